"""The checker says no, and names the phase."""

from dataclasses import replace

import pytest

import cotrace
from compiler.pipeline import phases_for
from oracles import checking, running
from oracles.checking import Checker
from semantics.languages import format_program, language_of, parse_program
from semantics.stages import Options, Stage
from semantics.traces import Stimulus

SOURCE = "s := 0; while (n > 0) { r := extern get (n); s := s + r * 3; n := n - 1; } return s - 1;"
STIMULI = [Stimulus({"n": 0}), Stimulus({"n": 3}, (4, 5))]


def check_with(name, spoil, *, validators=True):
    program, phases = cotrace.parse(SOURCE, "while"), []
    for phase in phases_for(language_of(program)):
        if phase.name == name:
            phase = phase._replace(run=lambda stage, options, run=phase.run: spoil(run(stage, options)))
        phases.append(phase if validators else phase._replace(judgments=()))
    return Checker(Options(), STIMULI, 1000).check(program, phases).failure


def edit(old, new):
    def spoil(stage):
        text = format_program(stage.program)
        assert old in text
        program = parse_program(text.replace(old, new, 1), language_of(stage.program).suffix)
        return replace(
            stage, program=replace(program, inputs=("n",)) if hasattr(program, "entry") else program
        )

    return spoil


def test_the_unbroken_pipeline_passes():
    assert check_with("ppc", lambda stage: stage) is None


@pytest.mark.parametrize("name", [phase.name for phase in cotrace.phases()[:-1]])
def test_traces_alone_blame_each_broken_phase(name):
    failure = check_with(name, edit("* 3", "* 4"), validators=False)
    assert (failure.phase, failure.kind, failure.stimulus) == (name, "wrong-trace", STIMULI[1])
    assert failure.message == "expected result 38, got result 51"


@pytest.mark.parametrize(
    ("old", "new", "kind", "words"),
    [
        ("mulli", "addi", "wrong-trace", "expected result 38"),
        ("lwz %r14, 8(%r1)", "nop", "fault", "r14"),
        ("blr", ".long 0", "fault", "illegal instruction"),
        ("mulli", "multiply", "fault", "does not assemble"),
        ("blr", "b .", "wrong-trace", "diverges"),
    ],
)
def test_broken_machine_code_is_blamed_on_ppc(old, new, kind, words):
    failure = check_with("ppc", edit(old, new))
    assert (failure.phase, failure.kind) == ("ppc", kind)
    assert words in failure.message


def test_a_phase_that_raises_is_a_finding():
    failure = check_with("sccp", lambda stage: 1 // 0)
    assert (failure.phase, failure.kind) == ("sccp", "crash")
    assert "ZeroDivisionError" in failure.message


def test_a_missing_annotation_is_a_finding():
    failure = check_with("dve", lambda stage: Stage(stage.program))
    assert (failure.phase, failure.kind) == ("dve", "invalid")


def test_a_phase_may_not_change_the_inputs():
    failure = check_with("eae", lambda stage: Stage(stage.il.with_body(stage.il.body, locations={"m": "n"})))
    assert (failure.phase, failure.kind) == ("eae", "invalid")


def test_a_validator_speaks_first_and_brings_the_traces():
    failure = check_with("copy-prop", edit("* 3", "* 4"))
    assert (failure.kind, failure.traces[1].value) == ("invalid", 51)
    assert "VOPT-LET" in failure.message


def test_a_difference_that_the_reference_does_not_show_is_our_own_bug_and_loud(monkeypatch):
    honest = running.run_fast

    def wrong_for_linear(program, stimulus, budget):
        trace = honest(program, stimulus, budget)
        return trace._replace(value=-5) if language_of(program) == "Linear" else trace

    monkeypatch.setattr(running, "run_fast", wrong_for_linear)
    for result in (
        cotrace.check(cotrace.parse(SOURCE, "while")),
        cotrace.fuzz(programs=2, seed=1, workers=1),
    ):
        assert (result.verdict, result.findings) == ("inconclusive", [])
        assert "after linear, the fast evaluator disagrees with the reference" in result.errors[0]


@pytest.mark.parametrize("name", ["resolve", "copy-prop", "assign", "linear"])
def test_a_long_run_still_names_the_phase_that_a_broken_validator_lets_through(name, monkeypatch):
    monkeypatch.setattr(checking, "VALIDATORS", dict.fromkeys(checking.VALIDATORS, lambda translation: None))
    monkeypatch.setitem(globals(), "STIMULI", [Stimulus({"n": 100}, (4, 5))])
    failure = check_with(name, edit("* 3", "* 4"))
    assert (failure.phase, failure.kind) == (name, "wrong-trace")
