"""The operators that a program draws from, and the right sides that suit each."""

from generators.building.draft import Place
from generators.drawing.choices import weighted
from generators.drawing.numbers import draw_distance, draw_mask, draw_number
from semantics.expressions import Binary, Expr
from semantics.values import COMPARISONS, SHIFTS

_LVC_ARITHMETIC = weighted({"+": 3, "-": 3, "*": 3, "/": 2})
_OTHERS = weighted({"%": 2, "&": 2, "|": 1, "^": 1, "<<": 1, ">>": 1, ">>>": 1})
_ALL_ARITHMETIC = _LVC_ARITHMETIC + _OTHERS
_BITWISE = ("&", "|", "^")


def arithmetic(place: Place) -> tuple[str, ...]:
    return _ALL_ARITHMETIC if place.draft.beyond_lvc else _LVC_ARITHMETIC


def operator(place: Place) -> str:
    choices = place.choices
    return choices.pick(COMPARISONS if choices.chance(0.3) else arithmetic(place))


def prefix(place: Place) -> str:
    return place.choices.pick("--!?~~" if place.draft.beyond_lvc else "--!?")


def constant_for(place: Place, op: str) -> int:
    choices = place.choices
    if op in SHIFTS:
        return draw_distance(choices)
    return draw_mask(choices) if op in _BITWISE and choices.chance(0.6) else draw_number(choices)


def operation(place: Place, op: str, left: Expr, right: Expr) -> Binary:
    """Few values are a distance, so a shift gets its right side cut down to one."""
    if op in SHIFTS:
        right = (
            right & 31 if type(right) is int else Binary("&", right, place.choices.pick((31, 31, 31, 15, 1)))
        )
    return Binary(op, left, right)
