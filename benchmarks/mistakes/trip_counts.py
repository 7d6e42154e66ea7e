"""Mistakes in how often a loop goes round, and in what it leaves behind."""

from benchmarks.mistakes.facts import Facts, fits, replaced
from benchmarks.mistakes.loops import each_loop, rounds
from cotrace.il import Binary, wrap


def counter_wraps(program, correct=False):
    """After a loop between constants, a sum of constants is known. But the last step may wrap."""
    facts = Facts(program)

    def change(loop):
        if not (count := loop.count()) or not (trips := rounds(loop.start(count.counter), count)):
            return None
        if correct and not fits(loop.start(count.counter) + trips * count.step):
            return None
        sums = {}
        for param in loop.function.params:
            first, step = loop.start(param), loop.step(param)
            if param == count.counter or not step:
                continue
            if isinstance(first, int):
                sums[param] = wrap(first + trips * step)
            elif isinstance(first, str) and first in facts.visible[loop.function.name]:
                sums[param] = Binary("+", first, wrap(trips * step))
        return loop.with_parts(exit=replaced(loop.exit, sums))

    return each_loop(facts, change)
