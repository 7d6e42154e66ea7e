"""Each reported mistake shows on its witness, and its twin does not."""

import pytest

import cotrace
from benchmarks.mistakes import MISTAKES, twins


def given_to_the_pass(text):
    return cotrace.compile(cotrace.parse(text, semantics="functional"), stop_after="sccp")


def trace(program, inputs, change=lambda program: program.body):
    run = cotrace.run(program.with_body(change(program)), inputs, [0] * 100, fuel=10_000)
    return run.events, run.outcome, run.value


@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_shows_on_its_witness_and_its_twin_does_not(name):
    mistake = MISTAKES[name]
    program = given_to_the_pass(mistake.witness)
    right = trace(program, mistake.inputs)
    assert trace(program, mistake.inputs, mistake.function) != right
    assert trace(program, mistake.inputs, getattr(twins, name)) == right
