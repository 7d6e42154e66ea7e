"""Mistakes in the range of a loop's counter."""

from benchmarks.mistakes.facts import MAX, MIN, Facts, fits
from benchmarks.mistakes.loops import each_loop
from benchmarks.mistakes.ranges import within


def _never_wraps(count):
    _, op, limit, step = count
    if op not in (("<", "<=") if step > 0 else (">", ">=")):
        return False
    furthest = limit if isinstance(limit, int) else MAX if step > 0 else MIN
    return fits(furthest + {"<": -1, ">": 1}.get(op, 0) + step)


def _beyond_start(loop, count, start):
    """A counter that does not wrap stays on one side of its start."""
    if not isinstance(start, int):
        return None
    low, high = (start, MAX) if count.step > 0 else (MIN, start)
    return loop.with_parts(body=within(loop.facts, loop.body, count.counter, low, high))


def limit_wraps(program, correct=False):
    """A limit `n - C` leaves room for a step of C. But the subtraction may have wrapped."""
    facts = Facts(program)

    def leaves_room(count):
        room = -facts.offset(count.limit)[1]
        return count.op in ("<", "<=") and room > 0 and 0 < count.step <= room + (count.op == "<")

    def change(loop):
        if (count := loop.count()) and (_never_wraps(count) or (not correct and leaves_room(count))):
            return _beyond_start(loop, count, loop.start(count.counter))
        return None

    return each_loop(facts, change)
