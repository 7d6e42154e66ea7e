"""Expressions that a wrong rewrite would match, over values at which it would show."""

from collections.abc import Callable

from generators.building.draft import Place
from generators.building.features import Feature
from generators.building.straight import idioms
from generators.building.straight.operators import arithmetic, constant_for, operation, operator, prefix
from generators.drawing.choices import Choices, weighted
from generators.drawing.numbers import (
    EXTREMES,
    POWERS_OF_TWO,
    draw_distance,
    draw_mask,
    draw_number,
    draw_related,
)
from semantics.expressions import Binary, Expr, Unary
from semantics.values import COMPARISONS, SHIFTS, wrap

_IDIOMS = idioms.ARITHMETIC + idioms.TESTS
_BIT_IDIOMS = idioms.BITS + idioms.BIT_TESTS
_FACTORS = (2, 3, 4, 5, 7, 8, 10, -1, -2, -3, 1, 2)


def variable(place: Place) -> str:
    scope, choices = place.scope, place.choices
    return choices.pick(scope.supplied) if choices.chance(0.4) else choices.pick_late(scope.operands)


def other_variable(place: Place, first: Expr) -> str:
    second = variable(place)
    return second if second != first else place.choices.pick(place.scope.operands)


def constant(place: Place) -> int:
    return draw_number(place.choices)


def atom(place: Place) -> Expr:
    return constant(place) if place.choices.chance(0.2) else variable(place)


def _distance(choices: Choices, first: Expr | None) -> int:
    if type(first) is int and choices.chance(0.6):
        return choices.pick((first, 32 - first, 32 - first, 31 - first, first + 1)) & 31
    return draw_distance(choices)


def _mask(choices: Choices, bound: dict[str, Expr]) -> int:
    """Often one that the idiom's other constants single out."""
    if type(other := bound.get("m")) is int and choices.chance(0.5):
        return choices.pick((other, ~other, other & draw_mask(choices), other | draw_mask(choices)))
    if type(distance := bound.get("k")) is int and choices.chance(0.6):
        bit = 1 << choices.pick((distance, 32 - distance))
        return wrap(choices.pick((bit - 1, bit - 1, -bit, bit, 2 * bit - 1)))
    return draw_mask(choices) if choices.chance(0.7) else draw_number(choices)


def _letter(place: Place, name: str, bound: dict[str, Expr]) -> Expr:
    choices = place.choices
    if name in "xyz":
        return other_variable(place, bound.get("x", 0))
    if name in "cd":
        first = bound.get("c")
        return draw_related(choices, first) if type(first) is int and choices.chance(0.4) else constant(place)
    if name in "pq":
        return choices.pick(POWERS_OF_TWO[:4] if choices.chance(0.3) else POWERS_OF_TWO)
    if name in "kl":
        return _distance(choices, bound.get("k"))
    return _mask(choices, bound) if name in "mn" else choices.pick(_FACTORS)


def instance(place: Place, idiom: Expr, bound: dict[str, Expr]) -> Expr:
    """The idiom with its letters and comparisons filled in. `bound` has those that are settled."""
    if type(idiom) is str:
        return bound[idiom] if idiom in bound else bound.setdefault(idiom, _letter(place, idiom, bound))
    if type(idiom) is Binary:
        op = idiom.op
        if op in ("<", ">"):
            op = str(bound.setdefault(op, place.choices.pick(COMPARISONS)))
        return Binary(op, instance(place, idiom.left, bound), instance(place, idiom.right, bound))
    return Unary(idiom.op, instance(place, idiom.operand, bound)) if type(idiom) is Unary else idiom


def comparison(place: Place, op: str, left: Expr) -> Binary:
    """`left` against a constant, on either side; as a rule, one that `left` hits or just misses in a run."""
    choices = place.choices
    values = place.values(left)
    if values and choices.chance(0.9):
        bound = choices.pick(values)
        if bound in EXTREMES:  # which are so common that they would crowd out the other constants
            bound = choices.pick(values)
        bound = wrap(bound + choices.pick((0, 0, 0, 0, 0, 0, 1, -1)))
    else:
        bound = constant(place)
    return Binary(op, bound, left) if choices.chance(0.3) else Binary(op, left, bound)


def _two_variables(place: Place, op: str = "") -> Expr:
    left = variable(place)
    return operation(place, op or operator(place), left, other_variable(place, left))


def _with_constant(place: Place) -> Expr:
    choices = place.choices
    if choices.chance(0.5):
        return comparison(place, choices.pick(COMPARISONS), choices.pick(place.scope.supplied))
    op = choices.pick(arithmetic(place))
    if choices.chance(0.25):
        return operation(place, op, constant(place), variable(place))
    return Binary(op, variable(place), constant_for(place, op))


def _tree(place: Place) -> Expr:
    """Any two or three operators over very few leaves: the rules that no table has thought of."""
    choices = place.choices
    first, number = variable(place), constant(place)
    second = other_variable(place, first)
    related, tiny = draw_related(choices, number), choices.between(-1, 2)
    leaves: tuple[Expr, ...] = (first, second, number, first, second, related, tiny)

    def grow(expr: Expr) -> Expr:
        if choices.chance(0.18):
            return Unary(prefix(place), expr)
        op, other = operator(place), choices.pick(leaves)
        if choices.chance(0.12):
            return operation(
                place, op, expr, operation(place, operator(place), choices.pick(leaves[:2]), other)
            )
        return operation(place, op, other, expr) if choices.chance(0.4) else operation(place, op, expr, other)

    tree = grow(grow(first))
    while choices.chance(0.1):
        tree = grow(tree)
    return tree


def _idiom(place: Place, table: tuple[Expr, ...] = _IDIOMS, x: str | None = None) -> Expr:
    if not place.draft.includes(Feature.IDIOM, 1):
        return _tree(place)
    expr = instance(place, place.choices.pick(table), {"x": x} if x else {})
    if type(expr) is Binary and expr.op in COMPARISONS and type(expr.right) is int:
        aimed = abs(expr.right) > 1 and place.choices.chance(0.5)
        return comparison(place, expr.op, expr.left) if aimed else expr
    return expr


def _overflow(place: Place) -> Expr:
    return _idiom(place, idioms.OVERFLOWS, place.draft.inputs[0] if place.choices.chance(0.8) else None)


def _bit_idiom(place: Place) -> Expr:
    return _idiom(place, _BIT_IDIOMS)


def _bit_test(place: Place) -> Expr:
    return _idiom(place, idioms.BIT_TESTS)


def _again(place: Place) -> Expr:
    """An earlier expression, or one easily taken for it. Its variables may have changed since."""
    if not (place.scope.computed and place.draft.wants(Feature.COMMON_SUBEXPRESSION, 1)):
        return _with_constant(place)
    earlier = place.choices.pick_late(place.scope.computed)
    return lookalike(place, earlier) if place.choices.chance(0.5) else earlier


def lookalike(place: Place, expr: Expr) -> Expr:
    """`expr` with one small difference."""
    choices = place.choices
    if type(expr) is Binary:
        match choices.between(0, 4):
            case 0 | 1 | 2 if expr.op in SHIFTS:
                return Binary(choices.pick(SHIFTS), expr.left, expr.right)
            case 0 | 1:
                return Binary(expr.op, expr.right, expr.left)
            case 2:
                op = choices.pick(COMPARISONS if expr.op in COMPARISONS else arithmetic(place))
                return operation(place, op, expr.left, expr.right)
            case 3:
                return Binary(expr.op, lookalike(place, expr.left), expr.right)
        return operation(place, expr.op, expr.left, lookalike(place, expr.right))
    if type(expr) is Unary:
        return Unary(prefix(place), expr.operand)
    return wrap(expr + choices.pick((1, -1, 65536))) if type(expr) is int else other_variable(place, expr)


_Shape = Callable[[Place], Expr]
_SHAPES: tuple[_Shape, ...] = weighted(
    {_two_variables: 2, _with_constant: 9, _idiom: 10, _overflow: 5, _tree: 5, _again: 3}
)
_ALL_SHAPES = _SHAPES + (_bit_idiom,) * 18


def expression(place: Place) -> tuple[Expr, list[int]]:
    """An expression on which no run gets stuck here, with its values."""
    while True:
        expr = place.choices.pick(_ALL_SHAPES if place.draft.beyond_lvc else _SHAPES)(place)
        if (values := place.values(expr)) is not None:
            return expr, values


def _threshold(place: Place) -> Expr:
    return comparison(place, place.choices.pick(COMPARISONS), variable(place))


def _order(place: Place) -> Expr:
    return _two_variables(place, place.choices.pick(COMPARISONS))


def _computed_threshold(place: Place) -> Expr:
    return comparison(place, place.choices.pick(COMPARISONS), expression(place)[0])


def _negation(place: Place) -> Expr:
    return Unary(place.choices.pick("!!!?"), place.choices.pick((_threshold, _order, variable))(place))


def _inequality(place: Place) -> Expr:
    return Unary("!", comparison(place, "=", variable(place)))


def _difference(place: Place) -> Expr:
    """True, but not 1."""
    return comparison(place, "-", variable(place))


def _test_idiom(place: Place) -> Expr:
    return _idiom(place, idioms.TESTS)


_TESTS: tuple[_Shape, ...] = weighted(
    {_threshold: 6, _order: 3, variable: 3, _negation: 2, _inequality: 1, _difference: 1}
    | {_computed_threshold: 2, _test_idiom: 3, _overflow: 2, _again: 3}
)
_ALL_TESTS = _TESTS + (_bit_test,) * 7


def test(place: Place) -> Expr:
    """A condition that sends the runs different ways, if a few tries find one."""
    tries = 3 if len(place.runs) > 1 else 1
    while True:
        expr = place.choices.pick(_ALL_TESTS if place.draft.beyond_lvc else _TESTS)(place)
        if (values := place.values(expr)) is not None:
            tries -= 1
            if not tries or (any(values) and not all(values)):
                return expr
