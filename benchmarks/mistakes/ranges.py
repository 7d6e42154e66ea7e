"""Intervals, and the comparisons that they decide."""

from benchmarks.mistakes.editing import simplified, simplified_by_block
from benchmarks.mistakes.facts import MAX, MIN, MIRRORED, fits
from cotrace.il import Binary, Unary

ANY = MIN, MAX


def decided(expr, interval):
    """What a comparison with a constant gives, if the `interval` of its other side settles that."""
    match expr:
        case Binary(op, other, int(constant)) if op in MIRRORED:
            pass
        case Binary(op, int(constant), other) if op in MIRRORED:
            op = MIRRORED[op]
        case _:
            return None
    if (bounds := interval(other)) == ANY:
        return None
    low, high = bounds
    if op == "=":
        return 0 if not low <= constant <= high else 1 if low == high else None
    least_above = constant + (op in ("<=", ">"))
    return None if low < least_above <= high else int((high < least_above) == (op in ("<", "<=")))


def within(facts, block, subject, bounds):
    """The block without the comparisons that are decided because `subject` is within those bounds."""
    return simplified(block, lambda e: decided(e, lambda x: bounds if facts.plain(x) == subject else ANY))


def decide_by(facts, interval):
    """The program without the comparisons that `interval(expr, block)` decides."""
    return simplified_by_block(facts.program.body, lambda e, block: decided(e, lambda x: interval(x, block)))


def known(facts, expr, block):
    """The interval of an expression, by its outermost operator and the branches around the block."""
    match facts.look(expr):
        case int(number):
            return number, number
        case Unary("!" | "?") | Binary("<" | "<=" | ">" | ">=" | "="):
            return 0, 1
        case Binary("/", _, int(divisor)) if abs(divisor) > 1:
            return -(-MIN // abs(divisor)), -MIN // abs(divisor)
    low, high = ANY
    for op, left, right in facts.guards[block]:
        if left == facts.plain(expr) and isinstance(right, int) and op != "!=":
            low = max(low, right + (op == ">")) if op in (">", ">=", "=") else low
            high = min(high, right - (op == "<")) if op in ("<", "<=", "=") else high
    return (low, high) if low <= high else ANY


def exact(low, high):
    return (low, high) if fits(low) and fits(high) else ANY
