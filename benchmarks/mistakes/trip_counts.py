"""Mistakes in how often a loop goes round, and in what it leaves behind."""

from benchmarks.mistakes.editing import replaced
from benchmarks.mistakes.facts import NEGATED, Facts, fits, holds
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
            elif first is not None and loop.is_known_before(first):
                sums[param] = Binary("+", first, wrap(trips * step))
        return loop.with_parts(exit=replaced(loop.exit, sums))

    return each_loop(facts, change)


def count_overflows(program, correct=False):
    """A loop that counts down goes round `(start - limit + stride - 1) / stride` times. But the sum wraps."""
    facts = Facts(program)

    def change(loop):
        if not (count := loop.count()) or count.op != ">":
            return None
        start, stride = loop.start(count.counter), -count.step
        if not (trips := rounds(start, count)) or not fits(start - trips * stride):
            return None
        if not correct:
            trips = (start - count.limit + stride - 1) % 2**32 // stride
        return loop.with_parts(exit=replaced(loop.exit, {count.counter: wrap(start - trips * stride)}))

    return each_loop(facts, change)


def exit_on_true(program, correct=False):
    """A short loop is counted by stepping through its test. But it may go on where the test fails."""
    facts = Facts(program)

    def change(loop):
        if not (count := loop.count()) or not isinstance(count.limit, int):
            return None
        if not isinstance(value := loop.start(count.counter), int):
            return None
        op = count.op if correct or loop.stays else NEGATED[count.op]
        for _ in range(5):
            if not holds(op, value, count.limit):
                return loop.with_parts(exit=replaced(loop.exit, {count.counter: value}))
            value = wrap(value + count.step)
        return None

    return each_loop(facts, change)


def sum_without_itself(program, correct=False):
    """A parameter whose next value is a sum grows by the other operand. But neither may be the parameter."""
    facts = Facts(program)

    def change(loop):
        if not (count := loop.count()) or len(loop.back) != 1:
            return None
        start = loop.start(count.counter)
        if not (trips := rounds(start, count)) or not fits(start + trips * count.step):
            return None
        sums = {}
        for param in loop.function.params:
            match facts.look(loop.nexts(param)[0]):
                case Binary("+", str() | int() as left, str() | int() as right) if param != count.counter:
                    if correct and param not in (left, right):
                        continue
                    first, step = loop.start(param), right if left == param else left
                    if loop.is_known_before(total := Binary("+", first, Binary("*", step, wrap(trips)))):
                        sums[param] = total
        return loop.with_parts(exit=replaced(loop.exit, sums))

    return each_loop(facts, change)
