"""Mistakes in simplifying branches and jumps."""

from copy import copy

from benchmarks.mistakes.editing import edited, replaced, with_argument, with_arms
from benchmarks.mistakes.facts import Facts, leaf, uses
from cotrace.il import Apply, Binary, Block, Call, Fun, If, Let


def _case(facts, condition):
    """`(x, k)` for a condition that is `x = k`."""
    match facts.look(condition):
        case Binary("=", str(x), int(k)) | Binary("=", int(k), str(x)):
            return x, k
    return None, None


def default_edge(program, correct=False):
    """After `x = k`, the argument k is x. But not on the other edge to the same function."""
    facts = Facts(program)

    def change(block):
        match block.end:
            case If(condition, Block(bindings, Apply() as case), default):
                x, k = _case(facts, condition)
                if k not in case.args:
                    return None
                place = case.args.index(k)
                match default:
                    case Block((), Apply(case.function, args)) if not correct and args[place] == k:
                        default = Block((), with_argument(default.end, place, x))
                return with_arms(block, Block(bindings, with_argument(case, place, x)), default)
        return None

    return edited(program.body, change)


def comparison_used_twice(program, correct=False):
    """A comparison with a constant moves into its branch. But it may be used on the way there."""
    everywhere = uses(program.body)

    def change(block):
        if not isinstance(end := block.end, If):
            return None
        for binding in block.bindings:
            match binding:
                case Let(end.condition, Binary("=", str(), int()) | Binary("=", int(), str())):
                    between = sum(e.uses.count(binding.name) for e in block.bindings if type(e) is not Fun)
                    if everywhere[binding.name] == 1 + (0 if correct else between):
                        rest = tuple(each for each in block.bindings if each is not binding)
                        return Block(rest, If(binding.value, end.then, end.otherwise))
        return None

    return edited(program.body, change)


def threaded_back_edge(program, correct=False):
    """A jump whose test is known goes straight on. But a parameter among its arguments has its old value."""
    facts = Facts(program)

    def change(block):
        if not isinstance(jump := block.end, Apply) or len(facts.jumps[jump.function]) != 2:
            return None
        function = facts.functions[jump.function]
        given = dict(zip(function.params, jump.args, strict=True))
        match function.body:
            case Block((), If(str(flag), then, otherwise)) if isinstance(given.get(flag), int):
                arm = then if given[flag] else otherwise
                if arm.bindings or isinstance(arm.end, If):
                    return None
                if not correct:
                    given = {p: given.get(arg, arg) if type(arg) is str else arg for p, arg in given.items()}
                return Block(block.bindings, replaced(arm, given).end)
        return None

    return edited(program.body, change)


def arms_taken_as_equal(program, correct=False):
    """After `x = k`, an arm with a constant does as the other does with x. But the constant must be k."""
    facts = Facts(program)

    def change(block):
        if not isinstance(end := block.end, If):
            return None
        (x, k), case, default = _case(facts, end.condition), leaf(end.then), leaf(end.otherwise)
        if not (x and case and default) or case[0] != default[0]:
            return None
        match [pair for pair in zip(case[1], default[1], strict=True) if pair[0] != pair[1]]:
            case [(int(constant), other)] if other == x and (constant == k or not correct):
                return Block(block.bindings, end.otherwise.end)
        return None

    return edited(program.body, change)


def early_otherwise(program, correct=False):
    """`x = k` and then `y = k`, with one default, can start with `x = y`. But there may be a call between."""
    facts = Facts(program)

    def change(block):
        match block.end:
            case If(first, Block(between, If(second, both, inner)), outer) if leaf(outer):
                (x, k), (y, other) = _case(facts, first), _case(facts, second)
                if not x or k != other or leaf(inner) != leaf(outer):
                    return None
                if any(not isinstance(each, Fun) and each.name == y for each in between):
                    return None
                if correct and any(isinstance(each, Call) for each in between):
                    return None
                equal = Block((), If(first, Block(between + both.bindings, both.end), inner))
                return Block(block.bindings, If(Binary("=", x, y), equal, outer))
        return None

    return edited(program.body, change)


def forwarded_twice(program, correct=False):
    """Two branches on one condition merge, each arm with its own value. But that may be passed on twice."""
    facts = Facts(program)

    def change(block):
        match block.end:
            case If(test, Block((), Apply(name, [yes])), Block((), Apply(same, [no]))) if name == same:
                join = facts.functions[name]
                (value,), end = join.params, join.body.end
                if join.body.bindings or not isinstance(end, If) or end.condition != test:
                    return None
                if value in end.uses or not (leaf(end.then) and leaf(end.otherwise)):
                    return None
                then = replaced(end.then, {value: yes}).end
                if isinstance(then, Apply) and not correct:
                    for place in [at for at, arg in enumerate(end.then.end.args) if arg == value][1:]:
                        then = with_argument(then, place, no)
                otherwise = replaced(end.otherwise, {value: no}).end
                return Block(block.bindings, If(test, Block((), copy(then)), Block((), copy(otherwise))))
        return None

    return edited(program.body, change)
