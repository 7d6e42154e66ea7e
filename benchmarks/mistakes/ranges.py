"""Intervals, and the comparisons that they decide."""

from benchmarks.mistakes.facts import MIRRORED, simplified
from cotrace.il import Binary


def decided(op, low, high, constant):
    """What `x op constant` gives for every x from low to high, or None."""
    if op == "=":
        return 0 if not low <= constant <= high else 1 if low == high else None
    least_above = constant + (op in ("<=", ">"))
    if low < least_above <= high:
        return None
    return int((high < least_above) == (op in ("<", "<=")))


def within(facts, block, subject, low, high):
    """The block without the comparisons that are decided because `subject` is from low to high."""

    def rule(expr):
        match expr:
            case Binary(op, left, int(constant)) if op in MIRRORED and facts.plain(left) == subject:
                return decided(op, low, high, constant)
            case Binary(op, int(constant), right) if op in MIRRORED and facts.plain(right) == subject:
                return decided(MIRRORED[op], low, high, constant)
        return None

    return simplified(block, rule)
