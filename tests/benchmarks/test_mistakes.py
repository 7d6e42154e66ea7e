"""Each reported mistake shows on its witness. Its twin is right there, and still changes programs."""

from contextlib import suppress
from functools import cache

import pytest

import cotrace
from benchmarks.mistakes import MISTAKES, twins


@cache
def after_sccp(text):
    return cotrace.compile(cotrace.parse(text, semantics="functional"), stop_after="sccp")


def behaviour(text, inputs, change=lambda program: program.body):
    program = after_sccp(text)
    inputs = {name: inputs.get(name, 1) for name in program.inputs}
    run = cotrace.run(program.with_body(change(program)), inputs, fuel=1000)
    return run.events, run.outcome, run.value


@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_shows_on_its_witness(name):
    mistake = MISTAKES[name]
    right = behaviour(mistake.witness, mistake.inputs)
    assert right[1] in ("result", "diverges")
    with suppress(ArithmeticError):  # the mistake is a crash
        assert behaviour(mistake.witness, mistake.inputs, mistake.function) != right


@pytest.mark.parametrize("name", MISTAKES)
def test_a_twin_changes_a_program_and_is_right_on_all_of_the_catalogue(name):
    twin, program = getattr(twins, name), after_sccp(MISTAKES[name].harmless or MISTAKES[name].witness)
    assert cotrace.show(program.with_body(twin(program))) != cotrace.show(program)
    for each in MISTAKES.values():
        for text in filter(None, (each.witness, each.harmless)):
            assert behaviour(text, each.inputs, twin) == behaviour(text, each.inputs), text
