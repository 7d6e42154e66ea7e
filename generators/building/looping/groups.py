"""Loops through several functions."""

from functools import partial

from generators.building.branching.branches import branch, draw_condition
from generators.building.draft import Place
from generators.building.features import Feature
from generators.building.filling import Context, define, fill, fill_to, function_names, resume, set_aside
from generators.building.labels import jump, new_label
from generators.building.looping.counters import group_counter
from generators.building.looping.loops import may_loop
from generators.building.straight.expressions import test


def group(place: Place, limit: int, context: Context) -> bool:
    """A ring of mutually recursive functions with shortcuts, often entered at two points."""
    draft, choices = place.draft, place.choices
    if draft.in_while or not may_loop(place):
        return False
    draft.note(Feature.LOOP)
    room = min(choices.pick((6, 6, 12)), (limit - draft.size) // 4)
    count = choices.between(1, 2)
    if room > 2 and draft.wants(Feature.LARGE_GROUP, 0.7):
        count = choices.between(3, room)
    counter = group_counter(place, count)
    entry = draw_condition(place) if count > 1 and draft.includes(Feature.IRREDUCIBLE_LOOP, 0.7) else None
    kept, after = set_aside(place, counter.rounds)
    names = function_names(place, count + 1, context)
    context, outer = context.seeing(names), place.scope.copy()
    join = new_label(place, names[0], outer)
    ring = [new_label(place, name, outer, counter) for name in names[1:]]
    for labels in ([join, *ring],) if choices.chance(0.3) else ([join], ring):
        define(place, labels)
    if entry is None:
        jump(place, ring[0])
    else:
        for arm, label in zip(branch(place, entry), (ring[0], choices.pick(ring[1:])), strict=True):
            jump(arm(), label)

    def go_on(inside: Place, index: int) -> None:
        # Only a function that tests the counter may take a shortcut, so every cycle has a test.
        if index == 0 or choices.chance(0.4):
            again, done = branch(inside, counter.test)
            jump(done(), join)
            inside = again()
            if choices.chance(0.4):
                shortcut, onwards = branch(inside, test(inside))
                jump(shortcut(), choices.pick(ring))
                inside = onwards()
        jump(inside, ring[(index + 1) % count])

    size = min(8, (limit - draft.size) // (2 * count))
    for index, label in enumerate(ring):
        inside = Place(draft, label.function.body, label.scope(outer, repeats=True), label.carried)
        inner = context.leading(partial(go_on, index=index), names, join)
        fill(inside, choices.between(0, max(1, size)), inner)
    fill_to(resume(draft, join, after, kept), limit, context)
    return True
