"""The verdict table, cell by cell."""

import pytest

import cotrace
from oracles.relations import compare
from oracles.running import Runner, hold_against
from semantics.stages import Relation
from semantics.traces import Budget, Event, Outcome, Stimulus, Trace

A, B = Event("a", (1,), 0), Event("a", (2,), 0)


def run(events, outcome, value=None):
    return Trace(tuple(events), Outcome(outcome), value)


@pytest.mark.parametrize(
    ("before", "after", "equivalence", "refinement"),
    [
        (run([A], "result", 1), run([A], "result", 1), "pass", "pass"),
        (run([A], "result", 1), run([A], "result", 2), "fail", "fail"),
        (run([A], "result", 1), run([B], "result", 1), "fail", "fail"),
        (run([A], "result", 1), run([], "result", 1), "fail", "fail"),
        (run([A], "result", 1), run([A, A], "out-of-fuel"), "fail", "fail"),
        (run([A], "result", 1), run([A], "stuck"), "fail", "fail"),
        (run([A], "result", 1), run([A], "diverges"), "fail", "fail"),
        (run([A], "result", 1), run([A], "fault"), "fail", "fail"),
        (run([A], "result", 1), run([A], "out-of-fuel"), "inconclusive", "inconclusive"),
        (run([A], "stuck"), run([A], "stuck"), "pass", "pass"),
        (run([A], "stuck"), run([A, B], "result", 3), "fail", "pass"),
        (run([A], "stuck"), run([A], "fault"), "fail", "pass"),
        (run([A], "stuck"), run([], "stuck"), "fail", "fail"),
        (run([A], "stuck"), run([B], "stuck"), "fail", "fail"),
        (run([A], "diverges"), run([A], "diverges"), "pass", "pass"),
        (run([A], "diverges"), run([A], "result", 0), "fail", "fail"),
        (run([A], "diverges"), run([A], "stuck"), "fail", "fail"),
        (run([A], "diverges"), run([A, A], "diverges"), "fail", "fail"),
        (run([A], "out-of-fuel"), run([A], "out-of-fuel"), "inconclusive", "inconclusive"),
        (run([A], "out-of-fuel"), run([A, B], "result", 0), "inconclusive", "inconclusive"),
        (run([A, A], "out-of-fuel"), run([A], "out-of-fuel"), "inconclusive", "inconclusive"),
        (run([A], "out-of-fuel"), run([B], "out-of-fuel"), "fail", "fail"),
        (run([A, A], "out-of-fuel"), run([A], "result", 0), "fail", "fail"),
        (run([A], "fault"), run([A], "fault"), "inconclusive", "inconclusive"),
    ],
)
def test_verdict(before, after, equivalence, refinement):
    assert compare(before, after, Relation.EQUIVALENCE).verdict == equivalence
    assert compare(before, after, Relation.REFINEMENT).verdict == refinement


@pytest.mark.parametrize(
    ("source", "target", "verdict"),
    [
        ("7", "fun f (i) = if i < 50000 then f (i + 1) else 7 in f (0)", "pass"),
        ("7", "fun f (i) = f (i + 1) in f (0)", "fail"),
        ("fun f () = f () in f ()", "fun f (i) = f (i + 1) in f (0)", "inconclusive"),
        ("fun f () = f () in f ()", "fun f (i) = if i < 50000 then f (i + 1) else 7 in f (0)", "fail"),
    ],
)
def test_an_output_that_is_out_of_fuel_gets_far_more(source, target, verdict):
    source, target = Runner(cotrace.parse(source)), Runner(cotrace.parse(target))
    expected = source.run(Stimulus(), Budget(100))
    assert hold_against(source, expected, target, Stimulus(), Relation.REFINEMENT, 100)[1].verdict == verdict
