"""Loops that a run never leaves."""

from generators.building.branching.branches import branch
from generators.building.branching.exits import aside
from generators.building.draft import Place
from generators.building.features import Feature
from generators.building.filling import Context, fill_to, function_names
from generators.building.labels import Role, Slot, jump_with, plain_label
from generators.building.looping.counters import unreliable_counter
from generators.building.straight.expressions import variable
from generators.building.straight.variables import observe
from semantics.expressions import Binary, Unary
from semantics.il.syntax import Apply, Block, Call, Fun, Function, If, Let, Return


def endless_loop(place: Place, limit: int, context: Context) -> bool:
    draft, choices = place.draft, place.choices

    def spin(inside: Place) -> None:
        draft.note(Feature.ENDLESS_LOOP)
        if inside.unobserved:
            observe(inside)
        name, flipped = draft.names.function(), variable(inside)
        bindings: tuple[Let | Call, ...] = ()
        if draft.includes(Feature.CALL, 0.1):
            bindings = (Call(flipped, draft.names.externs[0], (flipped,)),)
        elif choices.chance(0.5):
            bindings = (Let(flipped, Unary("-", flipped)),)
        params = (flipped,) if not draft.in_while and choices.chance(0.7) else ()
        ring = [name] if draft.in_while or choices.chance(0.6) else [name, draft.names.function()]
        body = Block(bindings, Apply(ring[-1], params))
        if draft.in_while or choices.chance(0.3):
            holds = Binary("=", flipped, flipped) if choices.chance(0.5) else 1
            body = Block((), If(holds, body, Block((), Return(flipped))))
        way_back = [Function(each, params, Block((), Apply(name, params))) for each in ring[1:]]
        inside.add(Fun((Function(name, params, body), *way_back)))
        inside.close(Apply(name, params))

    return Feature.ENDLESS_LOOP not in draft.features and aside(place, spin, limit, context)


def idle_loop(place: Place, limit: int, context: Context) -> bool:
    """A loop with no effect and no result. All that it does is keep one run from ever going on."""
    draft = place.draft
    if len(place.runs) < 2 or not draft.includes_once(Feature.ENDLESS_LOOP):
        return False
    counter = unreliable_counter(place)
    del place.runs[0]  # or the rehearsal would never end
    names = function_names(place, 1, context)
    head = plain_label(place, names[0], Slot(counter.name, Role.COUNTER))
    place.add(Fun((head.function,)))
    jump_with(place, head, [counter.start])
    again, done = branch(Place(draft, head.function.body, place.scope, place.unobserved), counter.test)
    jump_with(again(), head, [counter.step])
    following = done()
    following.scope = place.scope
    fill_to(following, limit, context.seeing(names))
    return True
