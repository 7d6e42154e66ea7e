"""Mistakes in merging a branch with those around it."""

from benchmarks.mistakes.editing import edited
from benchmarks.mistakes.facts import MAX, MIN, NEGATED, Facts, blocks, compared, fits, holds, leaf
from cotrace.il import Apply, Block, If, variables


def _arms(facts, block):
    """For each arm of a branch: what holds there, the arm, and the other arm."""
    if isinstance(end := block.end, If):
        yield facts.comparison(end.condition), end.then, end.otherwise
        yield facts.comparison(end.condition, taken=False), end.otherwise, end.then


def _as_both(tests, samples, candidates):
    """The candidate that holds where all the tests do. Each is an operator and its right side."""

    def truth(*tests):
        return [all(holds(op, sample, right) for op, right in tests) for sample in samples]

    return next((each for each in candidates if truth(each) == truth(*tests)), None)


def shared_block_strengthened(program, correct=False):
    """Two tests of x against y with one way out become one. But the second may be reached from elsewhere."""
    facts, changes = Facts(program), {}
    for block in blocks(program.body):
        for (op, *operands), inner, out in _arms(facts, block):
            into, params = inner, ()
            if leaf(inner) and isinstance(jump := inner.end, Apply):
                if any(type(arg) not in (str, int) for arg in jump.args):
                    continue
                if correct and len(facts.jumps[jump.function]) > 1:
                    continue
                inner, params = (function := facts.functions[jump.function]).body, function.params
            if inner.bindings or not leaf(out) or inner is block or changes.keys() & {block, inner}:
                continue
            if any(name in params for each in (*operands, *leaf(out)[1]) for name in variables(each)):
                continue
            for (second, *same), on, also_out in _arms(facts, inner):
                both = _as_both([(op, 0), (second, 0)], (-1, 0, 1), [(each, 0) for each in NEGATED])
                if same == operands and leaf(also_out) == leaf(out) and both and _in_scope(inner, operands):
                    changes[inner] = Block((), If(compared(both[0], *operands), on, also_out))
                    changes[block] = Block(block.bindings, (changes[inner] if into is inner else into).end)
    return edited(program.body, changes.get)


def _in_scope(block, operands):
    return {name for each in operands for name in variables(each)} <= {*block.end.uses}


def stale_condition(program, correct=False):
    """Two tests of x merge, and a third around them goes if it is implied. But not by the test that was."""
    facts = Facts(program)

    def samples(*constants):
        return [MIN, MAX, *(c + step for c in constants for step in (-1, 0, 1) if fits(c + step))]

    def merged(block):
        """x, the inner test, the test that replaces both, and the arms."""
        for (op, x, constant), inner, out in _arms(facts, block):
            for (second, same, other), on, also_out in _arms(facts, inner):
                if inner.bindings or not leaf(out) or leaf(also_out) != leaf(out) or not leaf(on):
                    continue
                if x == same and type(constant) is type(other) is int and _in_scope(block, [x]):
                    candidates = [(each, c) for each in NEGATED for c in (constant, other)]
                    tests = [(op, constant), (second, other)]
                    if both := _as_both(tests, samples(constant, other), candidates):
                        return x, (second, other), both, on, out
        return None

    def branch(block, x, _, test, on, out):
        return Block(block.bindings, If(compared(test[0], x, test[1]), on, out))

    def change(block):
        for (op, x, constant), early, inner in _arms(facts, block):
            if isinstance(constant, int) and not inner.bindings and (found := merged(inner)):
                same, old, new, on, _ = found
                test = new if correct else old
                reached = [each for each in samples(constant, test[1]) if holds(op, each, constant)]
                if x == same and leaf(early) == leaf(on) and all(holds(test[0], v, test[1]) for v in reached):
                    return branch(block, *found)
        return (found := merged(block)) and branch(block, *found)

    return edited(program.body, change)
