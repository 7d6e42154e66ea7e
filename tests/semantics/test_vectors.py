import pytest

from semantics.il.parser import parse_il
from semantics.languages import run_fast, run_reference
from semantics.traces import Budget
from tests.vectors import RUNS, VECTORS


def test_all_vectors_are_there():
    assert len(VECTORS) == 22


@pytest.mark.parametrize(("text", "semantics", "stimulus", "expected"), RUNS)
def test_both_interpreters_give_the_trace(text, semantics, stimulus, expected):
    program = parse_il(text, semantics=semantics)
    trace = run_reference(program, stimulus, Budget(10_000))
    assert trace[:3] == expected
    assert run_fast(program, stimulus, Budget(10_000)) == trace
