"""Mistakes in the range of a loop's counter."""

from benchmarks.mistakes.editing import simplified
from benchmarks.mistakes.facts import MAX, MIN, MIRRORED, Facts, blocks, defined_in, fits
from benchmarks.mistakes.loops import each_loop, rounds
from benchmarks.mistakes.ranges import within
from cotrace.il import Binary, If, wrap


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
    bounds = (start, MAX) if count.step > 0 else (MIN, start)
    return loop.with_parts(body=within(loop.facts, loop.body, count.counter, bounds))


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


def mirrored_limit(program, correct=False):
    """A loop that counts down is checked for wrapping as its mirror image. But the least integer has none."""
    facts = Facts(program)

    def change(loop):
        if not (count := loop.count()) or count.op not in MIRRORED:
            return None
        checked = count
        if count.step < 0 and isinstance(count.limit, int) and not correct:
            checked = count._replace(op=MIRRORED[count.op], limit=wrap(-count.limit), step=-count.step)
        return _beyond_start(loop, count, loop.start(count.counter)) if _never_wraps(checked) else None

    return each_loop(facts, change)


def second_entry(program, correct=False):
    """A counter starts at the value of the loop's entry. But there may be another entry."""
    facts = Facts(program)

    def change(loop):
        if not (count := loop.count()) or not _never_wraps(count):
            return None
        starts = loop.starts(count.counter)[: None if correct else 1]
        if not all(isinstance(start, int) for start in starts):
            return None
        return _beyond_start(loop, count, min(starts) if count.step > 0 else max(starts))

    return each_loop(facts, change)


def least_step(program, correct=False):
    """A counter's last value is a whole number of strides down. But the least step has no stride."""
    facts = Facts(program)

    def change(loop):
        if not (count := loop.count()) or count.step > 0 or not rounds(loop.start(count.counter), count):
            return None
        start, stride = loop.start(count.counter), wrap(-count.step)
        if correct and count.step == MIN:
            return None
        if stride <= 0:
            raise OverflowError("expected a positive stride")
        last = start - (rounds(start, count) - 1) * stride
        if not fits(last - stride):
            return None
        return loop.with_parts(body=within(facts, loop.body, count.counter, (last, start)))

    return each_loop(facts, change)


def rejoined_guard(program, correct=False):
    """If every jump to a loop follows `next < n`, then `i < n` in it. But the other arm may rejoin first."""
    facts = Facts(program)
    guards = {block.end: list(found) for block, found in facts.guards.items()}
    for block in [] if correct else blocks(program.body):
        for join in defined_in(block) if isinstance(block.end, If) else []:
            guards[join.body.end].append(facts.comparison(block.end.condition))

    def is_below(jump, value, limit):
        if isinstance(value, int) and isinstance(limit, int):
            return value < limit
        sides = [side for guard in guards[jump] for side in facts.sides(guard)]
        return ("<", facts.plain(value), limit) in sides

    def change(loop):
        def rule(expr):
            for op, counter, limit in facts.sides(facts.comparison(expr)) if type(expr) is Binary else ():
                if op == "<" and counter in loop.function.params and loop.step(counter) == 1:
                    place, jumps = loop.function.params.index(counter), loop.entries + loop.back
                    if loop.is_known_before(limit) and all(is_below(j, j.args[place], limit) for j in jumps):
                        return 1
            return None

        return simplified(loop.header, rule)

    return each_loop(facts, change)
