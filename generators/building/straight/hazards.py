"""Operations that can get stuck: where they are safe, and where they are not."""

from typing import NamedTuple

from generators.building.draft import Place
from generators.building.features import Feature
from generators.building.straight import idioms
from generators.building.straight.expressions import constant, instance
from generators.building.straight.variables import observe, show, split, steered, temporary
from semantics.expressions import Binary, Expr
from semantics.values import MAX_VALUE, MIN_VALUE


class Hazard(NamedTuple):
    """One way to get stuck, which depends on the value of `y`."""

    uses: tuple[Expr, ...]
    guards: tuple[Expr, ...]
    """Each is false for the unsafe values."""
    unsafe: tuple[int, ...]
    safe: tuple[int, ...]
    feature: Feature = Feature.GUARDED_DIVISION


_DIVISORS = (1, 2, 3, 5, 7, 9, -2, -3, 256, 65536, MAX_VALUE, MIN_VALUE)
_DIVIDENDS = (0, 1, 7, -1, -7, 65536, MAX_VALUE, MIN_VALUE + 1)
_DISTANCES = (0, 1, 5, 16, 31, 31)
BY_ZERO = Hazard(idioms.DIVISIONS, idioms.GUARDS, (0,), _DIVISORS)
_OVERFLOW = Hazard((Binary("/", "y", -1),), idioms.OVERFLOW_GUARDS, (MIN_VALUE,), _DIVIDENDS)
_LVC = (BY_ZERO, BY_ZERO, BY_ZERO, _OVERFLOW)
_ALL = (
    *_LVC,
    *[BY_ZERO._replace(uses=idioms.REMAINDERS)] * 2,
    _OVERFLOW._replace(uses=(Binary("%", "y", -1),)),
    *[Hazard(idioms.SHIFTS, idioms.FAR_GUARDS, (32, 32, 33, 63, 64, 256), _DISTANCES, Feature.GUARDED_SHIFT)]
    * 2,
    Hazard(idioms.SHIFTS, idioms.SIGN_GUARDS, (-1, -1, -32, MIN_VALUE), _DISTANCES, Feature.GUARDED_SHIFT),
)


def draw_hazard(place: Place) -> Hazard:
    return place.choices.pick(_ALL if place.draft.beyond_lvc else _LVC)


def exposed_to(place: Place, hazard: Hazard) -> str:
    """A new value that is unsafe in one of the runs."""
    pick = place.choices.pick
    values = place.choices.shuffled((pick(hazard.unsafe), pick(hazard.safe), pick(hazard.safe)))
    # In a loop, a reply would have these values only in the first round.
    return place.draft.new_input(values, place.runs) if place.scope.loops else steered(place, values)


def risk(place: Place, hazard: Hazard, operand: str) -> None:
    use = instance(place, place.choices.pick(hazard.uses), {"y": operand})
    place.observe_later(temporary(place, split(place, use)))


def hopeless(place: Place) -> Expr:
    """Stuck whatever the inputs are, as a constant folder can see."""
    hazard, choices = draw_hazard(place), place.choices
    letters: dict[str, Expr] = {"y": choices.pick(hazard.unsafe)}
    if choices.chance(0.6):
        letters["x"] = constant(place)
    return instance(place, choices.pick(hazard.uses), letters)


def trap(place: Place) -> None:
    """An operation that gets one of the runs stuck, or all of them."""
    choices = place.choices
    if choices.chance(0.12):
        show(place, [hopeless(place)])
        return
    hazard = draw_hazard(place)
    operand = exposed_to(place, hazard)
    if choices.chance(0.15):  # and nobody wants the result
        temporary(place, instance(place, choices.pick(hazard.uses), {"y": operand}))
        return
    if place.unobserved:  # a call that has to happen first
        observe(place)
    risk(place, hazard, operand)
