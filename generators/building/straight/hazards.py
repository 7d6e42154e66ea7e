"""Operations that can get stuck: where they are safe, and where they are not."""

from generators.building.draft import Place
from generators.building.straight import idioms
from generators.building.straight.expressions import constant, instance, variable
from generators.building.straight.variables import observe, show, split, steered, temporary
from semantics.expressions import Binary, Expr
from semantics.values import MIN_VALUE


def divide(place: Place, operand: str, *, overflows: bool = False) -> None:
    """A division that is stuck where the operand is 0; if it `overflows`, where it is the smallest value."""
    idiom = Binary("/", "y", -1) if overflows else place.choices.pick(idioms.DIVISIONS)
    quotient = instance(place, idiom, {"y": operand})
    place.observe_later(temporary(place, split(place, quotient)))


def hopeless(place: Place) -> Expr:
    """Stuck whatever the inputs are, as a constant folder can see."""
    dividend = constant(place) if place.choices.chance(0.6) else variable(place)
    return Binary("/", MIN_VALUE, -1) if place.choices.chance(0.3) else Binary("/", dividend, 0)


def trap(place: Place) -> None:
    """A division that gets one of the runs stuck, or all of them."""
    choices = place.choices
    match choices.between(0, 7):
        case 0:
            dividend = steered(place, choices.shuffled((MIN_VALUE, 7, -1)))
            show(place, [Binary("/", dividend, -1)])
        case 1:
            show(place, [hopeless(place)])
        case 2:
            temporary(place, Binary("/", variable(place), steered(place, choices.shuffled((0, 1, 3)))))
        case _:
            divisor = steered(place, choices.shuffled((0, 2, -3)))
            if place.unobserved:  # a call that has to happen first
                observe(place)
            divide(place, divisor)
