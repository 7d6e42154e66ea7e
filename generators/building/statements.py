"""Straight-line code: computing values, and getting them to where a trace shows them."""

from collections.abc import Callable, Sequence

from generators.building import idioms
from generators.building.draft import Place
from generators.building.expressions import (
    OPERATORS,
    atom,
    constant,
    expression,
    instance,
    other_variable,
    variable,
)
from generators.building.features import Feature
from generators.drawing.choices import weighted
from generators.drawing.numbers import CORNERS, NOTABLE
from semantics.abi import ARGUMENT_REGISTERS
from semantics.expressions import Binary, Expr, Unary
from semantics.il.syntax import Call, Let
from semantics.values import COMPARISONS, MAX_VALUE, MIN_VALUE, wrap


def temporary(place: Place, value: Expr) -> str:
    name = place.draft.names.variable()
    place.add(Let(name, value))
    return name


def split(place: Place, expr: Expr) -> Expr:
    """Now and then, move the operands of `expr` into `let`s of their own."""
    choices, rate = place.choices, place.draft.swarm.splitting

    def operand(part: Expr) -> Expr:
        if type(part) is str or not choices.chance(rate / 8 if type(part) is int else rate):
            return part
        name = temporary(place, split(place, part))
        if choices.chance(0.15):  # a rewrite must keep an operand that has another use
            place.observe_later(name)
        return name

    if rate and type(expr) is Binary:
        return Binary(expr.op, operand(expr.left), operand(expr.right))
    return Unary(expr.op, operand(expr.operand)) if rate and type(expr) is Unary else expr


def target(place: Place) -> str:
    """A variable to bind: a new one, or one whose value nobody waits for."""
    draft = place.draft
    if draft.wants(Feature.SHADOWED_VARIABLE, draft.swarm.overwriting):
        name = place.choices.pick_late(place.scope.operands)
        if place.is_free(name):
            draft.note(Feature.SHADOWED_VARIABLE)
            return name
    return draft.names.variable()


def bind(place: Place, name: str, value: Expr) -> None:
    place.add(Let(name, value))
    place.scope.operands.append(name)
    place.observe_later(name)


def total(place: Place, terms: Sequence[Expr]) -> Expr:
    """An expression that changes whenever one of the terms does."""
    result = terms[0]
    for term in terms[1:]:
        if place.choices.chance(0.1):
            result = Binary("*", result, place.choices.pick((3, 5, 31)))
        result = Binary(place.choices.pick("+-"), result, term)
    return result


def call(place: Place, args: Sequence[Expr], extern: str | None = None) -> str:
    name = target(place)
    place.add(Call(name, extern or place.choices.pick(place.draft.names.externs), tuple(args)))
    place.draft.note(Feature.CALL)
    if len(args) > len(ARGUMENT_REGISTERS):
        place.draft.note(Feature.WIDE_CALL)
    return name


def _offer(place: Place, supplied: str) -> None:
    place.scope.operands.append(supplied)
    place.scope.supplied.append(supplied)


def steered(place: Place, values: Sequence[int]) -> str:
    """A new input or reply that has these values, in turn, in the runs that come by.

    A reply has them only the first time round a loop.
    """
    draft = place.draft
    if len(draft.inputs) >= draft.swarm.most_inputs and Feature.CALL in draft.swarm.allowed:
        return steered_reply(place, values)
    _offer(place, name := draft.new_input(values, place.runs))
    return name


def steered_reply(place: Place, values: Sequence[int]) -> str:
    _offer(place, name := call(place, ()))
    for index, run in enumerate(place.runs):
        run.replies[-1] = run.environment[name] = values[index % len(values)]
    return name


def around(place: Place, bound: int) -> str:
    """A new value that is at, just below and just above the bound."""
    return steered(place, [bound, *place.choices.shuffled((wrap(bound - 1), wrap(bound + 1)))])


def observe(place: Place) -> None:
    """Hand the waiting values to an extern; in a program without calls, sum them up."""
    draft, choices = place.draft, place.choices
    if draft.wants(Feature.CALL, 0.15) and draft.includes(Feature.UNUSED_REPLY, 1):
        call(place, ())  # where the most values are live
    args: list[Expr] = choices.shuffled(place.unobserved)
    place.unobserved = []
    if Feature.CALL not in draft.swarm.allowed:
        bind(place, target(place), total(place, args))
        return
    if draft.wants(Feature.WIDE_CALL, 0.4):
        args += [atom(place) for _ in range(choices.between(8, 14) - len(args))]
    elif len(args) > len(ARGUMENT_REGISTERS):
        args[3:] = [total(place, args[3:])]
    if choices.chance(0.3):
        extra = expression(place)[0] if choices.chance(0.6) else choices.pick((atom(place), *args))
        args.insert(choices.between(0, len(args)), extra)
    _use_reply(place, call(place, args))


def _use_reply(place: Place, reply: str) -> None:
    if reply in place.scope.operands or not place.draft.includes(Feature.UNUSED_REPLY, 0.3):
        _offer(place, reply)
        if place.choices.chance(0.2):
            place.observe_later(reply)


def _compute(place: Place) -> None:
    expr, values = expression(place)
    if any(expr is earlier for earlier in place.scope.computed):
        place.draft.note(Feature.COMMON_SUBEXPRESSION)
    elif type(expr) is Binary:
        inner = type(expr.left) is Binary and place.choices.chance(0.3)
        place.scope.computed.append(expr.left if inner else expr)
    expr = split(place, expr)
    if not values or max(values) > 1 or min(values) < -1 or place.choices.chance(0.12):
        bind(place, target(place), expr)
    else:  # Computing on with truth values would soon leave nothing but zeros.
        place.observe_later(temporary(place, expr))


def _update(place: Place) -> None:
    name = variable(place)
    if name in place.scope.locked or not place.draft.includes(Feature.SHADOWED_VARIABLE, 1):
        _compute(place)
    else:
        bind(place, name, total(place, (name, split(place, expression(place)[0]))))


def _copy(place: Place) -> None:
    """A copy, which often outlives its original; or a swap."""
    if not place.draft.includes(Feature.COPY, 1):
        _compute(place)
        return
    original, copy = variable(place), target(place)
    bind(place, copy, original)
    if original not in place.scope.locked and place.draft.wants(Feature.SHADOWED_VARIABLE, 0.5):
        other = other_variable(place, original)
        if other not in place.scope.locked and place.choices.chance(0.4):
            bind(place, original, other)
            bind(place, other, copy)
        else:
            bind(place, original, total(place, (original, atom(place))))


def constant_expression(place: Place) -> Expr:
    """Work for a constant folder."""
    choices = place.choices

    def operand() -> int:
        return choices.pick(CORNERS) if choices.chance(0.3) else constant(place)

    while True:
        if choices.chance(0.25):
            letters: dict[str, Expr] = {letter: operand() for letter in "xyz"}
            expr = instance(place, choices.pick(choices.pick((idioms.ARITHMETIC, idioms.TESTS))), letters)
        elif choices.chance(0.25):
            expr = Unary(choices.pick("--!?"), operand())
        else:
            left = operand()
            expr = Binary(choices.pick(OPERATORS), left, left if choices.chance(0.15) else operand())
        if place.values(expr) is not None:
            break
    if type(expr) is Binary and choices.chance(0.4):
        return Binary(expr.op, temporary(place, expr.left), expr.right)
    return expr


def _fold(place: Place) -> None:
    if not place.draft.includes(Feature.CONSTANT_EXPRESSION, 1):
        _compute(place)
    elif place.choices.chance(0.3):
        bind(place, target(place), constant(place))
    else:
        place.observe_later(temporary(place, constant_expression(place)))


def _dead(place: Place) -> None:
    """A value that is never read, or is overwritten first."""
    if place.draft.includes(Feature.DEAD_CODE, 1):
        name = temporary(place, split(place, expression(place)[0]))
        if place.choices.chance(0.3):
            bind(place, name, expression(place)[0])
    else:
        _compute(place)


def _ask(place: Place) -> None:
    """A call for the sake of its reply: once, twice over, or for a value that cancels out."""
    draft, choices = place.draft, place.choices
    if Feature.CALL not in draft.swarm.allowed:
        _compute(place)
        return
    args = [atom(place) for _ in range(choices.between(0, 2))]
    extern = choices.pick(draft.names.externs)
    reply = call(place, args, extern)
    if draft.includes(Feature.REPEATED_CALL, 0.6):
        _use_reply(place, reply)
        _use_reply(place, call(place, args, extern))
    elif choices.chance(0.4):
        cancelled = choices.pick((Binary("*", reply, 0), Binary("*", 0, reply), Binary("-", reply, reply)))
        place.observe_later(temporary(place, cancelled))
    else:
        _offer(place, reply)


def _show(place: Place, values: Sequence[Expr]) -> None:
    """Observe these at once, so that they do not add to the pressure."""
    rate = place.draft.swarm.splitting
    args = [temporary(place, each) if place.choices.chance(rate) else each for each in values]
    if Feature.CALL in place.draft.swarm.allowed:
        _use_reply(place, call(place, args))
    else:
        place.observe_later(temporary(place, total(place, args)))


def _sweep(place: Place) -> None:
    """One constant on both sides of every operator, for the rule that is wrong about just that one."""
    draft, choices = place.draft, place.choices
    if len(place.runs) < len(draft.rehearsal.runs) or not draft.includes_once(Feature.SWEEP):
        _compute(place)
        return
    number = choices.pick(NOTABLE)
    far = (wrap(-abs(number) - 1), choices.pick((number, 3)), choices.pick((MAX_VALUE, choices.word())))
    uses = [
        Binary(op, *operands)
        for operators, subject in ((COMPARISONS, around(place, number)), ("+-*/", steered(place, far)))
        for op in operators
        for operands in ((subject, number), (number, subject))
    ]
    safe = choices.shuffled([use for use in uses if use.op != "/" or place.values(use)])
    for start in range(3):
        _show(place, safe[start::3])


def _nest(place: Place) -> None:
    """An expression that is deep on the right, where an evaluator runs out of room, or on both sides."""
    choices = place.choices
    if not place.draft.includes_once(Feature.DEEP_EXPRESSION):
        _compute(place)
        return
    expr, rightwards = atom(place), choices.pick((1, 1, 0.5))
    for _ in range(choices.pick((6, 10, 18, 34))):
        other = Binary("*", variable(place), atom(place)) if choices.chance(0.4) else variable(place)
        op = choices.pick("+-")
        expr = Binary(op, other, expr) if choices.chance(rightwards) else Binary(op, expr, other)
    bind(place, target(place), expr)


def divide(place: Place, operand: str, *, overflows: bool = False) -> None:
    """A division that is stuck where the operand is 0; if it `overflows`, where it is the smallest value."""
    idiom = Binary("/", "y", -1) if overflows else place.choices.pick(idioms.DIVISIONS)
    quotient = instance(place, idiom, {"y": operand})
    place.observe_later(temporary(place, split(place, quotient)))


def hopeless_division(place: Place) -> Expr:
    """Stuck whatever the inputs are, as a constant folder can see."""
    dividend = constant(place) if place.choices.chance(0.6) else variable(place)
    return Binary("/", MIN_VALUE, -1) if place.choices.chance(0.3) else Binary("/", dividend, 0)


def _trap(place: Place) -> None:
    """A division that gets one of the runs stuck, or all of them."""
    choices = place.choices
    match choices.between(0, 7):
        case 0:
            dividend = steered(place, choices.shuffled((MIN_VALUE, 7, -1)))
            _show(place, [Binary("/", dividend, -1)])
        case 1:
            _show(place, [hopeless_division(place)])
        case 2:
            temporary(place, Binary("/", variable(place), steered(place, choices.shuffled((0, 1, 3)))))
        case _:
            divisor = steered(place, choices.shuffled((0, 2, -3)))
            if place.unobserved:  # a call that has to happen first
                observe(place)
            divide(place, divisor)


_KINDS: tuple[Callable[[Place], None], ...] = weighted(
    {_compute: 12, _update: 3, _copy: 2, _fold: 3, _dead: 1, _ask: 2, _sweep: 7, _nest: 2}
)


def add_statements(place: Place) -> None:
    """Add one statement, or a few that belong together."""
    draft = place.draft
    if len(place.unobserved) > draft.swarm.backlog:
        observe(place)
    elif draft.wants(Feature.STUCK, 0.06) and not draft.rehearsal.got_stuck:
        _trap(place)
    else:
        place.choices.pick(_KINDS)(place)
