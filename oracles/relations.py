"""Trace equivalence (Def. 5.1) and refinement (Def. 5.17), decided on one pair of runs."""

from enum import StrEnum
from typing import NamedTuple

from semantics.stages import Relation
from semantics.traces import Outcome, Trace


class Verdict(StrEnum):
    PASS = "pass"
    PROVED = "proved"
    FAIL = "fail"
    INCONCLUSIVE = "inconclusive"


class Comparison(NamedTuple):
    verdict: Verdict
    reason: str = ""


_PASS = Comparison(Verdict.PASS)


def compare(before: Trace, after: Trace, relation: Relation) -> Comparison:
    """Does `after` implement `before`? A run that is only out of fuel is never a failure here."""
    if before.outcome is Outcome.FAULT:
        return Comparison(Verdict.INCONCLUSIVE, f"the source has no meaning here ({before.ending})")
    if before[:3] == after[:3] and before.outcome is not Outcome.OUT_OF_FUEL:
        return _PASS
    shared = min(len(before.events), len(after.events))
    if before.events[:shared] != after.events[:shared]:
        return _differs(before, after)
    if before.outcome is Outcome.STUCK and relation is Relation.REFINEMENT and shared == len(before.events):
        return _PASS
    if after.outcome is Outcome.FAULT:
        return _differs(before, after)
    for run in (before, after):
        # A run that was cut off might yet have done what the other did.
        if run.outcome is Outcome.OUT_OF_FUEL and len(run.events) == shared:
            return Comparison(Verdict.INCONCLUSIVE, f"out of fuel after {run.steps:,} steps")
    return _differs(before, after)


def first_difference(before: Trace, after: Trace) -> int:
    """The index of the first of the traces' lines that differs."""
    pairs = zip(before.events, after.events, strict=False)
    shared = min(len(before.events), len(after.events))
    return next((index for index, (left, right) in enumerate(pairs) if left != right), shared)


def _differs(before: Trace, after: Trace) -> Comparison:
    index = first_difference(before, after)
    expected, got = (
        str(run.events[index]) if index < len(run.events) else run.ending for run in (before, after)
    )
    return Comparison(Verdict.FAIL, f"expected {expected}, got {got}")
