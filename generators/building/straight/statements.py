"""The kinds of statement."""

from collections.abc import Callable

from generators.building.draft import Place
from generators.building.features import Feature
from generators.building.straight import idioms
from generators.building.straight.expressions import (
    atom,
    constant,
    expression,
    instance,
    other_variable,
    variable,
)
from generators.building.straight.hazards import trap
from generators.building.straight.operators import operation, operator, prefix
from generators.building.straight.variables import (
    around,
    bind,
    call,
    observe,
    offer,
    show,
    split,
    steered,
    target,
    temporary,
    total,
    use_reply,
)
from generators.drawing.choices import weighted
from generators.drawing.numbers import CORNERS, NOTABLE, draw_distance, draw_mask
from semantics.expressions import Binary, Expr, Unary
from semantics.values import COMPARISONS, MAX_VALUE, PARTIAL, SHIFTS, wrap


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
            tables = (idioms.ARITHMETIC, idioms.TESTS, idioms.BITS)[: 2 + place.draft.beyond_lvc]
            expr = instance(place, choices.pick(choices.pick(tables)), letters)
        elif choices.chance(0.25):
            expr = Unary(prefix(place), operand())
        else:
            left = operand()
            expr = operation(place, operator(place), left, left if choices.chance(0.15) else operand())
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
        use_reply(place, reply)
        use_reply(place, call(place, args, extern))
    elif choices.chance(0.4):
        cancelled = choices.pick((Binary("*", reply, 0), Binary("*", 0, reply), Binary("-", reply, reply)))
        place.observe_later(temporary(place, cancelled))
    else:
        offer(place, reply)


def _sweep(place: Place) -> None:
    """One constant on both sides of every operator, for the rule that is wrong about just that one."""
    draft, choices = place.draft, place.choices
    if len(place.runs) < len(draft.rehearsal.runs) or not draft.includes_once(Feature.SWEEP):
        _compute(place)
        return
    number = draw_mask(choices) if draft.beyond_lvc and choices.chance(0.25) else choices.pick(NOTABLE)
    far = (wrap(-abs(number) - 1), choices.pick((number, 3)), choices.pick((MAX_VALUE, choices.word())))
    locked = place.scope.locked

    def held(name: str) -> str:
        place.scope.locked |= {name}  # or the reply to one of these calls could overwrite it
        return name

    near, subject = held(around(place, number)), held(steered(place, far))
    uses = [
        Binary(op, *operands)
        for operators, other in ((COMPARISONS, near), ("+-*/%&|^" if draft.beyond_lvc else "+-*/", subject))
        for op in operators
        for operands in ((other, number), (number, other))
    ]
    if draft.beyond_lvc:
        distance: Expr = held(steered(place, choices.shuffled((0, 31, draw_distance(choices)))))
        if place.scope.loops:
            distance = Binary("&", distance, 31)
        fixed = number if 0 <= number <= 31 else draw_distance(choices)
        uses += [
            Binary(op, *operands) for op in SHIFTS for operands in ((subject, fixed), (number, distance))
        ]
    safe = choices.shuffled([use for use in uses if use.op not in PARTIAL or place.values(use)])
    calls = 1 + len(safe) // 8
    for start in range(calls):
        show(place, safe[start::calls])
    place.scope.locked = locked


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


_KINDS: tuple[Callable[[Place], None], ...] = weighted(
    {_compute: 12, _update: 3, _copy: 2, _fold: 3, _dead: 1, _ask: 2, _sweep: 7, _nest: 2}
)


def add_statements(place: Place) -> None:
    """Add one statement, or a few that belong together."""
    draft = place.draft
    if len(place.unobserved) > draft.swarm.backlog:
        observe(place)
    elif draft.wants(Feature.STUCK, 0.06) and not draft.rehearsal.got_stuck:
        trap(place)
    else:
        place.choices.pick(_KINDS)(place)
