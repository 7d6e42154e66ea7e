"""Fills a place with statements and constructs, and holds what all constructs share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from generators.building.draft import Draft, Place, Scope
from generators.building.features import Feature
from generators.building.labels import Label, jump, new_label
from generators.building.straight.statements import add_statements
from semantics.expressions import Expr, variables
from semantics.il.syntax import Fun


class Context(NamedTuple):
    """What may be written here, and where it may go."""

    constructs: Sequence[tuple[Feature, int, Construct]]
    """Each with the feature that allows it, and the room that it needs."""
    finish: Callable[[Place], None]
    """Ends a place that has used up its statements."""
    needed: tuple[str, ...] = ()
    """The functions that `finish` applies, which must not be shadowed."""
    exits: tuple[Label, ...] = ()
    visible: tuple[str, ...] = ()

    def seeing(self, names: Sequence[str]) -> Context:
        exits = tuple([label for label in self.exits if label.function.name not in names])
        return Context(self.constructs, self.finish, self.needed, exits, (*self.visible, *names))

    def towards(self, label: Label) -> Context:
        return self.leading(partial(jump, label=label), (label.function.name,), label)

    def leading(self, finish: Callable[[Place], None], needed: Sequence[str], way_out: Label) -> Context:
        return Context(self.constructs, finish, tuple(needed), (*self.exits, way_out), self.visible)


Construct = Callable[[Place, int, Context], bool]
"""Writes everything up to the limit on the draft's size; or declines, and leaves the place open."""


def fill(place: Place, size: int, context: Context) -> None:
    """Write about `size` statements, and end every path."""
    draft, choices, swarm = place.draft, place.choices, place.draft.swarm
    limit = draft.size + size
    while (left := limit - draft.size) > 0 and choices.next_step():
        if left > 2 and choices.chance(swarm.control):
            if swarm.focus is not None and choices.chance(0.7):
                feature, least, construct = context.constructs[swarm.focus * len(context.constructs) >> 8]
            else:
                feature, least, construct = choices.pick(context.constructs)
            if left >= least and feature in swarm.allowed and construct(place, limit, context):
                return
        add_statements(place)
    context.finish(place)


def fill_to(place: Place, limit: int, context: Context) -> None:
    fill(place, limit - place.draft.size, context)


def set_aside(place: Place, rounds: Expr = 0) -> tuple[list[str], Scope]:
    """Keep most unobserved values for after a construct. Returns them, and the scope to go on in."""
    through = place.choices.between(0, 2 if place.draft.swarm.parameters < 20 else 30)
    kept, place.unobserved = place.unobserved[through:], place.unobserved[:through]
    after = place.scope.copy()
    place.scope.locked |= {*kept, *variables(rounds)}
    place.scope.backlog += len(kept)
    return kept, after


def function_names(place: Place, count: int, context: Context) -> list[str]:
    names = [place.draft.names.function() for _ in range(count)]
    hideable = [name for name in context.visible if name not in context.needed]
    if hideable and not place.draft.in_while and place.draft.includes(Feature.SHADOWED_FUNCTION, 0.5):
        names[place.choices.between(0, count - 1)] = place.choices.pick_late(hideable)
    return names


def define(place: Place, labels: Sequence[Label]) -> None:
    draft = place.draft
    functions = [label.function for label in labels]
    if not draft.in_while and draft.includes(Feature.UNREACHABLE_FUNCTION, 0.12):
        unused = new_label(place, draft.names.function(), place.scope)
        functions.append(unused.function)
        inside = Place(draft, unused.function.body, unused.scope(place.scope, repeats=False), unused.carried)
        add_statements(inside)
        jump(inside, place.choices.pick((*labels, unused)))
    if len(functions) > 2:
        draft.note(Feature.LARGE_GROUP)
    place.add(Fun(tuple(place.choices.shuffled(functions))))


def resume(draft: Draft, label: Label, after: Scope, kept: Sequence[str]) -> Place:
    place = Place(draft, label.function.body, label.scope(after, repeats=False), kept)
    for name in label.carried:
        place.observe_later(name)
    return place


def share(place: Place, limit: int) -> int:
    """The size of a part of a construct. Code that no run reaches stays short."""
    most = max(1, (limit - place.draft.size) // 2)
    if not (place.runs or place.scope.loops):
        return place.choices.between(0, 1)
    return place.choices.between(0, min(most, 4 * max(1, len(place.runs)) ** 2))
