"""Ways out: the end of the program, and early exits."""

from collections.abc import Callable

from generators.building.branching.branches import branch, draw_condition
from generators.building.branching.decisions import draw_decision
from generators.building.branching.selections import decide
from generators.building.draft import Place
from generators.building.features import Feature
from generators.building.filling import Context, fill, fill_to
from generators.building.straight.expressions import comparison, test, variable
from generators.building.straight.variables import observe, total
from generators.trees.while_shapes import RUNNING_OFF
from semantics.il.syntax import Return


def give_result(place: Place) -> None:
    if Feature.CALL in place.draft.swarm.allowed and place.draft.wants(Feature.SELECTION, 0.15):
        if place.unobserved:
            observe(place)
        decide(place, draw_decision(place), lambda leaf, value: leaf.close(Return(value)))
        return
    if len(place.unobserved) > 4 or (place.unobserved and place.choices.chance(0.2)):
        observe(place)
    place.close(Return(total(place, place.unobserved or [variable(place)])))


def run_off(place: Place) -> None:
    if place.unobserved:
        observe(place)
    then, otherwise = branch(place, draw_condition(place))
    give_result(then())
    otherwise().close(Return(RUNNING_OFF))


def aside(place: Place, leave: Callable[[Place], None], limit: int, context: Context) -> bool:
    """A way out that at most one of several runs takes, so that the rest is still tested."""
    condition = test(place)
    values = place.values(condition) or []
    leaves_if = 2 * values.count(0) >= len(values)
    if len(values) > 1 and place.choices.chance(0.4):
        condition, leaves_if = comparison(place, "=", variable(place)), True
        if all(place.values(condition) or ()):
            return False
    then, otherwise = branch(place, condition)
    leave((then if leaves_if else otherwise)())
    fill_to((otherwise if leaves_if else then)(), limit, context)
    return True


def early_exit(place: Place, limit: int, context: Context) -> bool:
    """Return, or break or continue any enclosing construct."""
    draft, choices = place.draft, place.choices
    if context.exits and not draft.in_while and choices.chance(0.85):
        way_out = context.towards(choices.pick_late(context.exits))
    elif draft.size > limit - 16 and draft.size > draft.swarm.size // 2:
        way_out = context._replace(finish=give_result)
    else:
        return False

    def leave(inside: Place) -> None:
        draft.note(Feature.EARLY_EXIT)
        fill(inside, choices.between(0, 1), way_out)

    return aside(place, leave, limit, context)
