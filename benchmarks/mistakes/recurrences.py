"""Mistakes about how a loop's parameters go from one round to the next."""

from benchmarks.mistakes.editing import edited, replaced, simplified, with_argument
from benchmarks.mistakes.facts import MAX, Facts, blocks, fits, uses
from benchmarks.mistakes.loops import each_loop, loops, rounds
from benchmarks.mistakes.ranges import known, within
from cotrace.il import Binary, Block, Call, Let, Unary, wrap


def _from_their_starts(facts, grows):
    """A parameter for which `grows(loop, param, next, highest)` is never below its start."""

    def change(loop):
        if len(loop.back) != 1:
            return None
        latch = next(block for block in blocks(loop.body) if block.end is loop.back[0])
        for param in loop.function.params:
            start, following = loop.start(param), facts.meaning(loop.nexts(param)[0])
            if isinstance(start, int) and grows(loop, param, following, lambda x: known(facts, x, latch)[1]):
                return within(facts, loop.header, param, (start, MAX))
        return None

    return each_loop(facts, change)


def negative_seed(program, correct=False):
    """A sum grows if what is added is a growing counter plus a constant. But that may start below 0."""
    facts = Facts(program)

    def grows(loop, param, following, highest):
        if not isinstance(following, Binary) or (following.op, following.left) != ("+", param):
            return False
        other, amount = facts.offset(following.right)
        if amount < 0 or other not in loop.function.params or not isinstance(seed := loop.start(other), int):
            return False
        step, top = loop.step(other) or 0, highest(other)
        bounded = all(map(fits, (top + step, top + amount, highest(param) + top + amount)))
        return step > 0 and bounded and (seed >= 0 or (amount > 0 and not correct))

    return _from_their_starts(facts, grows)


def growing_product(program, correct=False):
    """What is multiplied by a positive constant grows. But not if it is negative."""

    def grows(loop, param, following, highest):
        match following:
            case Binary("*", x, int(c)) | Binary("*", int(c), x) if x == param and c > 0:
                return fits(highest(param) * c) and (loop.start(param) >= 0 or not correct)
        return False

    return _from_their_starts(Facts(program), grows)


def single_round(program, correct=False):
    """A counter that only rises, and starts just below its limit, is constant. But it may wrap."""

    def change(loop):
        if not (count := loop.count()) or count.op != "<" or count.step < 0:
            return None
        if not isinstance(start := loop.start(count.counter), int) or count.limit != start + 1:
            return None
        if correct and not fits(start + count.step):
            return None
        return loop.with_parts(body=replaced(loop.body, {count.counter: start}))

    return each_loop(Facts(program), change)


def counter_of_last_round(program, correct=False):
    """After a counted loop the counter is known. But it is a step past that of the last round."""

    def change(loop):
        if not (count := loop.count()) or count.op != "<":
            return None
        start = loop.start(count.counter)
        if (trips := rounds(start, count)) is None or not fits(start + trips * count.step):
            return None
        last = wrap(start + (trips if correct else trips - 1) * count.step)
        return loop.with_parts(exit=replaced(loop.exit, {count.counter: last}))

    return each_loop(Facts(program), change)


def scaled_range(program, correct=False):
    """If only a multiple of the counter is used, the step and the limit are scaled. But so must the start."""
    facts, everywhere = Facts(program), uses(program.body)
    for loop in loops(facts):
        if not (count := loop.count()) or len(loop.back) != 1 or everywhere[count.counter] != 3:
            continue
        i, _, limit, step = count
        start, following = loop.start(i), loop.nexts(i)[0]
        test, increment = Binary("<", i, limit), Binary("+", i, step)
        if not rounds(start, count) or loop.test.condition != test or facts.look(following) != increment:
            continue
        if not loop.stays or (isinstance(following, str) and everywhere[following] != 1):
            continue
        match _factors(loop.body, i):
            case [c] if c > 1 and all(fits(c * each) for each in (start, step, limit + step)):
                new = {test: Binary("<", i, limit * c), increment: Binary("+", i, step * c)}
                # A stand-in, or the sum around a product could pass for the increment.
                new[Binary("*", i, c)] = "the product"
                header = replaced(simplified(loop.header, new.get), {"the product": i})
                place, entry = loop.function.params.index(i), loop.entries[0]
                jump = with_argument(entry, place, start * c if correct else start)
                entered = {b: Block(b.bindings, jump) for b in blocks(program.body) if b.end is entry}
                return edited(program.body, (entered | {loop.header: header}).get)
    return program.body


def _factors(block, name):
    found = []

    def note(expr):
        if isinstance(expr, Binary) and (expr.op, expr.left) == ("*", name) and isinstance(expr.right, int):
            found.append(expr.right)

    simplified(block, note)
    return found


def hoisted_past_a_branch(program, correct=False):
    """A division leaves two loops that are sure to run. But the inner one may stand under a branch."""
    facts = Facts(program)

    def runs(loop):
        return (count := loop.count()) and rounds(loop.start(count.counter), count)

    def change(outer):
        inside = {block.end for block in blocks(outer.body)}
        for inner in filter(runs, loops(facts)) if runs(outer) else ():
            if inner.test not in inside or (correct and inner.entries[0] is not outer.body.end):
                continue
            before = [each for loop in (outer, inner) for each in loop.header.bindings + loop.body.bindings]
            if any(isinstance(each, Call) for each in before):
                continue
            for binding in inner.body.bindings:
                match binding:
                    case Let(_, Binary("/") as quotient) if outer.is_known_before(quotient):
                        rest = Block(
                            tuple(b for b in inner.body.bindings if b is not binding), inner.body.end
                        )
                        header = edited(outer.header, {inner.body: rest}.get)
                        return Block((binding, *header.bindings), header.end)
        return None

    return each_loop(facts, change)


def checked_at_the_limit(program, correct=False):
    """`i < n` holds in a loop if it holds at its upper end. But counting down, that is not the limit."""
    facts = Facts(program)

    def change(loop):
        if not (count := loop.count()) or (count.op, count.step) != (">", -1):
            return None
        top = loop.start(count.counter) if correct or not isinstance(count.limit, str) else count.limit
        if loop.start(count.counter) is None or not loop.is_known_before(top):
            return None

        def rule(expr):
            match expr:
                case Binary("<", i, str(n)) if facts.plain(i) == count.counter and loop.is_known_before(n):
                    return Unary("?", Binary("+", Binary("<", top, n), expr))
            return None

        return loop.with_parts(body=simplified(loop.body, rule))

    return each_loop(facts, change)
