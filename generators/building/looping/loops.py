"""Loops of one function."""

from collections.abc import Callable
from functools import partial

from generators.building.draft import Place
from generators.building.features import Feature
from generators.building.filling import Context, define, fill_to, function_names, set_aside
from generators.building.labels import jump, new_label
from generators.building.looping.counters import loop_counter
from generators.building.straight.hazards import BY_ZERO, draw_hazard, risk
from generators.building.straight.statements import add_statements
from semantics.expressions import Unary
from semantics.il.syntax import If

_DEEPEST_LOOP = 4
_FEW_ROUNDS = (3, 3, 3, 4, 4, 5, 9)
_MANY_ROUNDS = (18, 34, 66, 102, 130, 258)


def may_loop(place: Place) -> bool:
    loops = place.scope.loops
    if not loops:
        return bool(place.runs)
    return loops < _DEEPEST_LOOP and place.draft.includes(Feature.NESTED_LOOP, 1)


def _invariant_hazard(place: Place, rounds: int | str) -> Callable[[Place], None]:
    """For the start of a loop's body: now and then, an operation that is safe only if the loop is entered."""
    if isinstance(rounds, int) or not place.draft.includes(Feature.GUARDED_DIVISION, 0.5):
        return lambda _: None
    if place.choices.chance(0.5):
        return partial(risk, hazard=BY_ZERO, operand=rounds)
    hazard = draw_hazard(place)
    values = [
        place.choices.pick(hazard.safe if count else hazard.unsafe) for count in place.values(rounds) or ()
    ]
    return partial(risk, hazard=hazard, operand=place.draft.new_input(values, place.runs))


def loop(place: Place, limit: int, context: Context) -> bool:
    """`fun head (...) = if test then ... head (...) else what follows in head (...)`."""
    draft, choices = place.draft, place.choices
    if not may_loop(place):
        return False
    draft.note(Feature.LOOP)
    is_long = not place.scope.loops and draft.includes_once(Feature.LONG_LOOP)
    most = 2 if place.scope.loops else choices.pick(_MANY_ROUNDS if is_long else _FEW_ROUNDS)
    counter = loop_counter(place, most)
    invariant = _invariant_hazard(place, counter.rounds)
    kept, after = set_aside(place, counter.rounds)
    names = function_names(place, 1, context)
    head = new_label(place, names[0], place.scope, counter)
    context, scope = context.seeing(names), head.scope(place.scope, repeats=True)
    define(place, [head])
    jump(place, head)
    body, rest = draft.rehearsal.hole(), draft.rehearsal.hole()
    at_head = Place(draft, head.function.body, scope)
    if not draft.in_while and choices.chance(0.3):
        at_head.close(If(Unary("!", counter.test), rest, body))
    else:
        at_head.close(If(counter.test, body, rest))
    inside = Place(draft, body, scope, head.carried)
    invariant(inside)
    end_of_body = draft.size + choices.between(1, min(24, max(2, (limit - draft.size) * 2 // 3)))
    inner = context.towards(head)
    if is_long:  # with a short body, so that the fuel lasts
        inside.unobserved.append(counter.name)
        if most < 100:
            add_statements(inside)
        jump(inside, head)
    else:
        add_statements(inside)
        if not (choices.chance(0.2) and loop(inside, end_of_body, inner)):
            fill_to(inside, end_of_body, inner)
    following = Place(draft, rest, head.scope(after, repeats=False), [*kept, *head.carried])
    if is_long or choices.chance(0.3):
        following.observe_later(counter.name)
    fill_to(following, limit, context)
    return True
