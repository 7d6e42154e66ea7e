"""A few tests whose arms assign a few variables and go to one function.

Tests and arms are all made of the same few values. So they often agree with each other, follow from each
other, or all but do.
"""

from typing import NamedTuple

from generators.building.branching.branches import branch
from generators.building.draft import Place
from generators.building.features import Feature
from generators.building.filling import Context, define, fill_to, function_names, resume
from generators.building.labels import Label, Role, Slot, jump_with, plain_label
from generators.building.straight.expressions import atom, constant, test
from generators.building.straight.variables import temporary
from generators.drawing.numbers import EXTREMES, draw_number
from semantics.expressions import Binary, Expr
from semantics.il.syntax import Call, Fun, Let
from semantics.values import COMPARISONS, wrap


class _Arm(NamedTuple):
    assignments: tuple[tuple[str, Expr], ...]
    args: tuple[Expr, ...]


def switch(place: Place, limit: int, context: Context) -> bool:
    draft, choices = place.draft, place.choices
    draft.note(Feature.SWITCH)
    writer = _Switch(place)
    names = function_names(place, 1, context)
    join = plain_label(place, names[0], *[Slot(name, Role.LIVE) for name in writer.targets])
    define(place, [join])
    shared = None
    if not draft.in_while and choices.chance(0.2):
        shared = plain_label(place, draft.names.function())
        place.add(Fun((shared.function,)))
    writer.write(place, choices.pick((1, 2, 2, 3, 3, 4)), join, shared)
    if shared:
        writer.write(Place(draft, shared.function.body, place.scope), choices.between(0, 1), join)
    fill_to(resume(draft, join, place.scope, place.unobserved), limit, context.seeing(names))
    return True


class _Switch:
    def __init__(self, place: Place) -> None:
        self._choices = choices = place.choices
        self._passes = not place.draft.in_while
        key = choices.pick((0, 1, constant(place)))
        self._keys = (key, key, choices.pick((wrap(key + 1), wrap(key - 1), constant(place))))
        near = (*self._keys, wrap(key - 1), wrap(key + 1), choices.pick(EXTREMES))
        self._subjects = [
            place.draft.new_input(choices.shuffled((key, choices.pick(near), choices.pick(near))), place.runs)
            for _ in range(choices.pick((1, 1, 2)))
        ]
        self._relations = ("=",) if choices.chance(0.4) else ("=", *COMPARISONS)
        self.targets = [temporary(place, atom(place)) for _ in range(choices.pick((1, 1, 1, 2, 3)))]
        self._values: tuple[Expr, ...] = (*self._keys, *self.targets, *self._subjects, 0, 1)
        self._arms: list[_Arm] = []

    def write(self, place: Place, tests: int, join: Label, shared: Label | None = None) -> None:
        """A tree of so many tests. Some arms go on in the `shared` function."""
        choices = self._choices
        if tests:
            in_then = choices.pick((0, 0, tests - 1, choices.between(0, tests - 1)))
            for arm, count in zip(
                branch(place, self._test(place)), (in_then, tests - 1 - in_then), strict=True
            ):
                inside = arm()
                if count and place.draft.includes(Feature.CALL, 0.15):
                    inside.add(Call(place.draft.names.variable(), place.draft.names.externs[0], ()))
                self.write(inside, count, join, shared)
        elif shared and choices.chance(0.5):
            jump_with(place, shared, ())
        else:
            self._arms.append(written := self._arm())
            for name, value in written.assignments:
                place.add(Let(name, value))
            jump_with(place, join, written.args)

    def _test(self, place: Place) -> Expr:
        choices = self._choices
        if choices.chance(0.15):
            return test(place)
        left = choices.pick(self._subjects)
        others = [name for name in self._subjects if name != left] * 2
        rights: tuple[Expr, ...] = (*self._keys, *others)
        return Binary(choices.pick(self._relations), left, choices.pick(rights))

    def _value(self) -> Expr:
        choices = self._choices
        value = choices.pick(self._values)
        if choices.chance(0.12):
            return Binary(choices.pick("+-*"), choices.pick(self.targets), value)
        if choices.chance(0.12):  # which the tests on the way seem to decide
            offset = Binary(choices.pick("+-"), choices.pick(self._subjects), draw_number(choices))
            return Binary(choices.pick(COMPARISONS), offset, value)
        return value

    def _assignments(self, count: int) -> tuple[tuple[str, Expr], ...]:
        return tuple([(self._choices.pick(self.targets), self._value()) for _ in range(count)])

    def _arm(self) -> _Arm:
        """A new one, or an earlier one: as it is, reordered, or with another end."""
        choices = self._choices
        if not self._arms or choices.chance(0.4):
            if self._passes and choices.chance(0.6):
                return _Arm((), tuple([self._value() for _ in self.targets]))
            return _Arm(self._assignments(choices.between(1, len(self.targets) + 1)), tuple(self.targets))
        made, args = choices.pick(self._arms)
        match choices.between(0, 4):
            case 0 | 1:
                return _Arm(made, args)
            case 2 | 3 if len(made) > 1:
                return _Arm(tuple(choices.shuffled(made)), args)
            case 4 if made:
                return _Arm((*made[:-1], *self._assignments(choices.between(0, 2))), args)
        odd = choices.between(0, len(args) - 1)
        return _Arm(made, (*args[:odd], self._value(), *args[odd + 1 :]))
