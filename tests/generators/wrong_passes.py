"""Small passes with plausible faults, and the differential check that exposes them."""

from collections.abc import Callable

from generators.trees.while_shapes import as_term
from semantics.expressions import Binary, Expr, Unary, bottom_up, substitute
from semantics.il.parser import parse_il
from semantics.il.program import Program
from semantics.il.rewriting import map_expressions, rewrite
from semantics.il.syntax import Apply, Block, Call, Fun, Function, If, Let, Return, Semantics
from semantics.languages import Source, run_fast
from semantics.traces import Budget, Outcome, Stimulus

Pass = Callable[[Program], Program]


def _matches(pattern: Expr, expr: Expr, bound: dict[str, Expr]) -> bool:
    if type(pattern) is str:
        fits = {"c": type(expr) is int, "d": type(expr) is int}.get(pattern, type(expr) is not int)
        return fits and bound.setdefault(pattern, expr) == expr
    if type(pattern) is int or type(pattern) is not type(expr):
        return pattern == expr
    if pattern.op != expr.op:
        return False
    if type(pattern) is Unary:
        return _matches(pattern.operand, expr.operand, bound)
    return _matches(pattern.left, expr.left, bound) and _matches(pattern.right, expr.right, bound)


def rewriting(rule: str) -> Pass:
    """`left => right`, where `c` and `d` match constants, and other letters anything else."""
    left, right = (parse_il(side).body.end.value for side in rule.split("=>"))

    def apply(expr: Expr) -> Expr:
        bound: dict[str, Expr] = {}
        return substitute(right, bound) if _matches(left, expr, bound) else expr

    return lambda program: program.with_body(map_expressions(program.body, lambda e: bottom_up(e, apply)))


RULES = (
    "x / 2 => (x - (x < 0)) / 2",
    "x * c / c => x",
    "x / c * c => x",
    "x + 1 > x => 1",
    "x - y < 0 => x < y",
    "!(x < y) => x > y",
    "-x < 0 => x > 0",
    "x / -1 => x",
    "!!x => x",
    "x - (y - z) => x - y - z",
    "x - c + d => x - (c + d)",
    "x / c / d => x / (c * d)",
    "x + c < d => x < d - c",
    "x <= x => 0",
    "0 - x => x",
    "c < x => x <= c",
    "x + 32768 => x + -32768",
    "x - -32768 => x + -32768",
    "x * 65536 => x * 32768",
    "x / 255 => x / 256",
    "x < 1000 => x <= 1000",
    "x / -2147483648 => 0",
    "1048577 >= x => 1048577 > x",
    "x <= -4194304 => x < -4194304",
    "8191 - x => x - 8191",
)


def _on_blocks(change: Callable[[Block, Program], Block]) -> Pass:
    return lambda program: program.with_body(rewrite(program.body, lambda block: change(block, program)))


@_on_blocks
def drop_unused_calls(block, program):
    read = {name for statement in program.statements() for name in statement.uses}
    return Block(tuple(b for b in block.bindings if type(b) is not Call or b.name in read), block.end)


@_on_blocks
def share_calls(block, _):
    bindings = list(block.bindings)
    for index, (first, second) in enumerate(zip(block.bindings, block.bindings[1:], strict=False), 1):
        if type(first) is type(second) is Call and (first.extern, first.args) == (second.extern, second.args):
            bindings[index] = Let(second.name, first.name)
    return Block(tuple(bindings), block.end)


@_on_blocks
def commute_everything(block, _):
    seen, bindings = {}, []
    for binding in block.bindings:
        if type(binding) is Let and type(value := binding.value) is Binary:
            earlier = seen.get(Binary(value.op, value.right, value.left))
            seen[value] = binding.name
            binding = Let(binding.name, earlier) if earlier else binding
        bindings.append(binding)
    return Block(tuple(bindings), block.end)


@_on_blocks
def hoist_divisions(block, _):
    end = block.end
    first = end.then.statements[0] if type(end) is If else None
    if type(first) is Let and type(first.value) is Binary and first.value.op == "/":
        return Block((*block.bindings, Let("hoisted", first.value)), end)
    return block


@_on_blocks
def merge_similar_branches(block, _):
    def outline(arm):
        return [(type(each), getattr(each, "name", None), each.uses) for each in arm.statements]

    end = block.end
    if type(end) is If and outline(end.then) == outline(end.otherwise):
        return Block(block.bindings + end.then.bindings, end.then.end)
    return block


@_on_blocks
def assume_equal_in_else(block, _):
    match block.end:
        case If(Binary("=", str(name), int(value)) as condition, then, otherwise):
            otherwise = Block((Let(name, value), *otherwise.bindings), otherwise.end)
            return Block(block.bindings, If(condition, then, otherwise))
    return block


@_on_blocks
def assume_true_is_one(block, _):
    match block.end:
        case If(str(name), then, otherwise):
            return Block(block.bindings, If(name, Block((Let(name, 1), *then.bindings), then.end), otherwise))
    return block


@_on_blocks
def pass_arguments_in_sequence(block, program):
    if type(end := block.end) is not Apply:
        return block
    params, args = program.flow.callee[end].params, []
    for arg in end.args:
        args.append(substitute(arg, dict(zip(params, args, strict=False))))
    return Block(block.bindings, Apply(end.function, tuple(args)))


@_on_blocks
def lose_ninth_argument(block, _):
    def narrowed(call):
        return Call(call.name, call.extern, (*call.args[:8], 0, *call.args[9:]))

    return Block(
        tuple(narrowed(b) if type(b) is Call and len(b.args) > 8 else b for b in block.bindings), block.end
    )


@_on_blocks
def leave_endless_loops(block, _):
    def left(function):
        spins = type(function.body.end) is Apply and function.body.end.function == function.name
        return Function(function.name, function.params, Block((), Return(0))) if spins else function

    return Block(
        tuple(Fun(tuple(map(left, b.functions))) if type(b) is Fun else b for b in block.bindings), block.end
    )


@_on_blocks
def enter_loops_untested(block, program):
    callee = program.flow.callee.get(block.end)
    defined_here = callee and any(
        type(b) is Fun and callee.name in [f.name for f in b.functions] for b in block.bindings
    )
    if not defined_here or callee.body.bindings or type(callee.body.end) is not If:
        return block
    peeled = Function("peeled", callee.params, rewrite(callee.body.end.then, _copied))
    return Block((*block.bindings, Fun((peeled,))), Apply("peeled", block.end.args))


@_on_blocks
def return_the_condition(block, _):
    match block.end:
        case If(condition, Block((), Return(1)), Block((), Return(0))):
            return Block(block.bindings, Return(condition))
    return block


@_on_blocks
def multiply_conditions(block, _):
    match block.end:
        case If(first, Block((), If(second, then, Block((), Apply() as no))), Block((), Apply() as also_no)):
            if (no.function, no.args) == (also_no.function, also_no.args):
                return Block(block.bindings, If(Binary("*", first, second), then, Block((), no)))
    return block


def _copied(block):
    end = block.end
    return Block(block.bindings, Apply(end.function, end.args) if type(end) is Apply else end)


def forget_closures(program: Program) -> Program:
    return program.with_body(program.body, Semantics.IMPERATIVE)


STRUCTURAL: dict[str, Pass] = {
    "drop unused calls": drop_unused_calls,
    "share calls": share_calls,
    "commute everything": commute_everything,
    "hoist divisions": hoist_divisions,
    "merge similar branches": merge_similar_branches,
    "assume equal in else": assume_equal_in_else,
    "assume true is one": assume_true_is_one,
    "pass arguments in sequence": pass_arguments_in_sequence,
    "lose ninth argument": lose_ninth_argument,
    "leave endless loops": leave_endless_loops,
    "enter loops untested": enter_loops_untested,
    "return the condition": return_the_condition,
    "multiply conditions": multiply_conditions,
    "forget closures": forget_closures,
}
WRONG_PASSES = {rule: rewriting(rule) for rule in RULES} | STRUCTURAL


def as_il(source: Source) -> Program:
    return source if isinstance(source, Program) else Program(as_term(source))


def differs(before: Program, after: Program, stimulus: Stimulus) -> bool:
    """Whether `after` fails to refine `before`."""
    if after is before:
        return False
    budget = Budget(2_000 + 2 * before.size)
    expected, actual = run_fast(before, stimulus, budget), run_fast(after, stimulus, budget)
    if expected.outcome in (Outcome.STUCK, Outcome.OUT_OF_FUEL):
        return actual.outcome is not Outcome.OUT_OF_FUEL and (
            actual.events[: len(expected.events)] != expected.events
        )
    return expected[:3] != actual[:3]


def exposes(wrong: Pass) -> Callable[[Source, Stimulus], bool]:
    def still_fails(source: Source, stimulus: Stimulus) -> bool:
        program = as_il(source)
        return differs(program, wrong(program), stimulus)

    return still_fails
