"""Functions as the targets of jumps: what their parameters are for, and what a jump passes."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from generators.building.draft import Place, Scope
from generators.building.features import Feature
from generators.building.straight.expressions import atom, constant, expression, variable
from generators.building.straight.variables import observe, total
from semantics.expressions import Binary, Expr
from semantics.il.syntax import Apply, Function, Let
from semantics.values import wrap


class Counter(NamedTuple):
    name: str
    start: Expr
    step: Expr
    test: Expr
    """True while the loop is to go on."""
    rounds: int | str


class Role(Enum):
    LIVE = auto()
    COUNTER = auto()
    DEAD = auto()
    """Never observed; or a second parameter of the same name, which loses to the first."""
    CONSTANT = auto()
    ALMOST_CONSTANT = auto()
    LAGGING = auto()
    """Starts like the counter and follows it, so that it looks constant for a round or two."""
    SUMMING = auto()
    """Changes by one rule in every round, so that it has a closed form."""


class Slot(NamedTuple):
    """A variable that every jump to a label gives a value."""

    name: str
    role: Role
    value: int = 0
    step: Expr = 0
    """The next value of a lagging or a summing slot."""


@dataclass(slots=True)
class Label:
    function: Function
    """If it has no parameters, jumps assign the slots instead."""
    slots: list[Slot]
    counter: Counter | None
    jumps: int = 0

    @property
    def carried(self) -> list[str]:
        """The slots whose values are to be observed."""
        return [slot.name for slot in self.slots if slot.role not in (Role.DEAD, Role.COUNTER)]

    def scope(self, outer: Scope, *, repeats: bool) -> Scope:
        """The scope at the start of the function. Code that `repeats` may jump back to it."""
        scope = outer.copy()
        live = [slot.name for slot in self.slots if slot.role is Role.LIVE]
        for name, role, value, _ in self.slots:
            if role in (Role.CONSTANT, Role.ALMOST_CONSTANT):
                scope.computed.append(Binary("=", name, value))
            if role is not Role.DEAD:
                scope.operands.append(name)
        if repeats:
            scope.locked |= {slot.name for slot in self.slots if slot.name not in live}
            scope.loops += 1
        return scope


def new_label(place: Place, name: str, outer: Scope, counter: Counter | None = None) -> Label:
    draft, choices = place.draft, place.choices
    fresh = draft.names.variable
    passes = _passes_arguments(place)
    reusable = choices.shuffled(_unique(outer.operands[-8:], outer.locked))
    slots = []
    for _ in range(choices.between(0, draft.swarm.parameters) if passes else choices.between(1, 2)):
        reuse = reusable and draft.includes(Feature.SHADOWED_VARIABLE, 0.5)
        slots.append(Slot(reusable.pop() if reuse else fresh(), Role.LIVE))
    # Without parameters these slots are plain variables, which count as no feature.
    includes = draft.includes if passes else draft.wants
    if includes(Feature.CONSTANT_PARAMETER, 0.15):
        slots.append(Slot(fresh(), Role.CONSTANT, constant(place)))
    if draft.wants(Feature.ALMOST_CONSTANT_PARAMETER, 0.25):
        slots.append(Slot(fresh(), Role.ALMOST_CONSTANT, constant(place)))
    if includes(Feature.DEAD_PARAMETER, 0.2):
        slots.append(Slot(fresh(), Role.DEAD))
    if counter and draft.wants(Feature.ALMOST_CONSTANT_PARAMETER, 0.3):
        # The last one first, as without parameters they are assigned in this order.
        chain = [*[fresh() for _ in range(choices.between(1, 3))], counter.name]
        slots += [Slot(follower, Role.LAGGING, step=leader) for follower, leader in pairwise(chain)]
    if counter:
        slots.append(Slot(counter.name, Role.COUNTER))
    if passes:
        slots = choices.shuffled(slots)
        if slots and draft.includes(Feature.DUPLICATE_PARAMETER, 0.1):
            first = choices.between(0, len(slots) - 1)
            slots.insert(choices.between(first + 1, len(slots)), Slot(slots[first].name, Role.DEAD))
    params = tuple([slot.name for slot in slots]) if passes else ()
    return Label(Function(name, params, draft.rehearsal.hole()), slots, counter)


def plain_label(place: Place, name: str, *slots: Slot, counter: Counter | None = None) -> Label:
    """With just these slots."""
    params = tuple([slot.name for slot in slots]) if _passes_arguments(place) else ()
    return Label(Function(name, params, place.draft.rehearsal.hole()), list(slots), counter)


def summing_label(place: Place, name: str, counter: Counter) -> Label:
    """For a loop that needs no body: its counter, and values that count, sum up or follow its rounds."""
    choices, slots = place.choices, [Slot(counter.name, Role.COUNTER)]
    owns = [place.draft.names.variable() for _ in range(choices.pick((0, 1, 1, 1, 2, 2)))]
    for own in owns:
        number = constant(place)
        terms: tuple[Expr, ...] = (1, 1, number, counter.name, counter.name, place.draft.inputs[0], *owns)
        step = choices.pick(terms)
        if not choices.chance(0.25):
            step = Binary(choices.pick("++++-*"), choices.pick(terms) if choices.chance(0.2) else own, step)
        slot = Slot(own, Role.SUMMING, choices.pick((0, 0, 1, number)), step)
        slots.insert(choices.between(0, len(slots)), slot)
    return plain_label(place, name, *slots, counter=counter)


def _passes_arguments(place: Place) -> bool:
    return place.draft.functional or (not place.draft.in_while and place.choices.chance(0.7))


def _unique(names: Sequence[str], without: Collection[str]) -> list[str]:
    return [name for name in dict.fromkeys(names) if name not in without]


def jump(place: Place, label: Label) -> None:
    """End the place with a jump that takes its unobserved values along."""
    draft, function = place.draft, label.function
    live = [index for index, slot in enumerate(label.slots) if slot.role is Role.LIVE]
    if place.unobserved and Feature.CALL in draft.swarm.allowed and len(place.unobserved) > 3 * len(live):
        observe(place)
    args = [_argument(place, label, slot) for slot in label.slots]
    if function.params and len(live) > 1:
        _rearrange(place, label, args, live)
    passed = [args[index] for index in live]
    if live and (left_over := [name for name in place.unobserved if name not in passed]):
        index = place.choices.pick(live)
        args[index] = total(place, (args[index], *left_over))
    jump_with(place, label, args)


def jump_with(place: Place, label: Label, args: Sequence[Expr]) -> None:
    draft, function = place.draft, label.function
    label.jumps += 1
    if not function.params:
        for slot, arg in zip(label.slots, args, strict=True):
            if arg != slot.name:
                place.add(Let(slot.name, arg))
    application = Apply(function.name, tuple(args) if function.params else ())
    draft.rehearsal.callees[application] = function
    if draft.in_while:
        draft.size -= 1  # While falls through instead.
    place.close(application)


def _argument(place: Place, label: Label, slot: Slot) -> Expr:
    choices = place.choices
    name, role, value, step = slot
    inside = name in place.scope.locked
    match role:
        case Role.COUNTER:
            assert label.counter
            return label.counter.step if inside else label.counter.start
        case Role.LAGGING:
            assert label.counter
            return step if inside else label.counter.start
        case Role.SUMMING:
            return step if inside else value
        case Role.DEAD:
            return Binary("+", name, variable(place)) if inside else atom(place)
        case Role.ALMOST_CONSTANT if label.jumps == 1 or (label.jumps and choices.chance(0.3)):
            if label.function.params:
                place.draft.note(Feature.ALMOST_CONSTANT_PARAMETER)
            other = wrap(choices.pick((value + 1, value - 1, value + 65536)))
            return choices.pick((other, other, Binary("+", name, 1) if inside else variable(place)))
        case Role.CONSTANT | Role.ALMOST_CONSTANT:
            return name if inside and choices.chance(0.5) else value
    if name in place.scope.operands and not choices.chance(0.35):
        return name
    if place.unobserved and not choices.chance(0.3):
        return choices.pick(place.unobserved)
    return expression(place)[0] if choices.chance(0.3) else atom(place)


def _rearrange(place: Place, label: Label, args: list[Expr], live: Sequence[int]) -> None:
    """Arguments that come out wrong if they are passed one after another."""
    draft, choices = place.draft, place.choices
    defined = [index for index in live if label.slots[index].name in place.scope.operands]
    if len(defined) > 1 and draft.includes(Feature.PERMUTED_ARGUMENTS, 0.7):
        order = choices.shuffled(defined)
        while len(order) > 1:
            length = choices.between(2, len(order))
            cycle, order = order[:length], order[length:]
            for position, index in enumerate(cycle):
                args[index] = label.slots[cycle[position - 1]].name
            if choices.chance(0.25):  # a chain, and not a cycle
                args[cycle[0]] = atom(place)
            elif choices.chance(0.3):  # as in `fib (b + 1, a + b)`
                for index in cycle:
                    args[index] = total(place, (args[index], atom(place)))
    elif draft.includes(Feature.REPEATED_ARGUMENT, 0.3):
        first, second = choices.shuffled(live)[:2]
        args[second] = args[first]
