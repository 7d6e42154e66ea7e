"""Mistakes in simplifying branches and jumps."""

from benchmarks.mistakes.facts import Facts, edited, replaced, uses, with_argument, with_arms
from cotrace.il import Apply, Binary, Block, Fun, If, Let


def default_edge(program, correct=False):
    """After `x = k`, the argument k is x. But not on the other edge to the same function."""
    facts = Facts(program)

    def change(block):
        match block.end:
            case If(condition, Block(bindings, Apply() as case), default):
                op, x, k = facts.look(condition), None, None
                if isinstance(op, Binary) and op.op == "=":
                    x, k = (op.right, op.left) if isinstance(op.left, int) else (op.left, op.right)
                if not (isinstance(x, str) and isinstance(k, int) and k in case.args):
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
