"""Conditionals that only choose a value, in the shapes that if-conversion and jump threading look for."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from generators.building.draft import Place
from generators.building.features import Feature
from generators.building.straight.expressions import atom, constant, lookalike, other_variable, test, variable
from generators.building.straight.variables import around, steered
from generators.drawing.choices import weighted
from semantics.expressions import Binary, Expr, Unary
from semantics.values import COMPARISONS, wrap


class Decision(NamedTuple):
    condition: Expr
    then: Decision | Expr
    otherwise: Decision | Expr


def _truth(place: Place) -> Decision:
    condition = variable(place) if place.choices.chance(0.3) else test(place)
    return Decision(condition, *place.choices.pick(((1, 0), (1, 0), (0, 1), (-1, 0))))


def _operand(place: Place) -> Decision:
    """Minimum, maximum, absolute value, clamping, and what is easily taken for them."""
    choices, x = place.choices, variable(place)
    y: Expr = other_variable(place, x) if choices.chance(0.5) else choices.pick((0, constant(place)))
    distance = Binary("-", x, y) if y else x
    arms: tuple[Expr, Expr] = choices.pick(
        ((x, y), (x, y), (distance, Unary("-", distance)), (x, lookalike(place, y)))
    )
    return Decision(Binary(choices.pick(COMPARISONS), x, y), *choices.shuffled(arms))


def _short_circuit(place: Place) -> Decision:
    """`and` and `or`. The second test may be safe only after the first."""
    choices = place.choices
    yes, no = choices.shuffled((1, 0) if choices.chance(0.4) else (atom(place), atom(place)))
    if choices.chance(0.4):
        divisor = steered(place, choices.shuffled((0, 2, choices.pick((65536, -3)))))
        second = Binary("/", constant(place), divisor) if choices.chance(0.5) else variable(place)
        return Decision(divisor, Decision(second, yes, no), no)
    first, inner = test(place), Decision(test(place), yes, no)
    return Decision(first, inner, no) if choices.chance(0.5) else Decision(first, yes, inner)


def _correlated(place: Place) -> Decision:
    """Tests that the one before them settles, or all but settles."""
    choices, bound = place.choices, constant(place)
    subject = around(place, bound)
    first = Binary(choices.pick(COMPARISONS), subject, bound)

    def second(value: int) -> Decision:
        near = wrap(bound + choices.pick((0, 0, 0, 1, -1)))
        return Decision(Binary(choices.pick((first.op, *COMPARISONS)), subject, near), value, value + 1)

    return Decision(first, second(0), second(2))


def _ladder(place: Place) -> Decision:
    """A switch, or ever narrower ranges. One run goes all the way down."""
    choices = place.choices
    if not place.draft.includes(Feature.DEEP_CONDITIONAL, 1):
        return _correlated(place)
    first = choices.pick((0, 1, constant(place)))
    count, stride = choices.pick((3, 4, 5, 9, 10, 18)), choices.pick((1, 1, 2, 10))
    bounds = [wrap(first + stride * index) for index in range(count + 1)]
    subject = steered(place, [bounds[-2], choices.pick(bounds), choices.pick((bounds[-1], wrap(first - 1)))])
    op = choices.pick(("=", "=", "<=", ">"))
    rest: Decision | Expr = atom(place)
    for bound in reversed(bounds[:-1]):
        arms = (rest, atom(place)) if op == ">" else (atom(place), rest)
        rest = decision = Decision(Binary(op, subject, bound), *arms)
    return decision


_SHAPES: tuple[Callable[[Place], Decision], ...] = weighted(
    {_truth: 3, _operand: 3, _short_circuit: 3, _correlated: 2, _ladder: 3}
)


def draw_decision(place: Place) -> Decision:
    place.draft.note(Feature.SELECTION)
    return place.choices.pick(_SHAPES)(place)
