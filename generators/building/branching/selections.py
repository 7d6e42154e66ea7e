"""Conditionals whose arms only give values to what follows them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from generators.building.branching.branches import branch
from generators.building.branching.decisions import Decision, draw_decision
from generators.building.draft import Place
from generators.building.features import Feature
from generators.building.filling import Context, define, fill_to, function_names, resume
from generators.building.labels import Role, Slot, jump_with, plain_label
from generators.building.straight.expressions import atom, constant, test
from generators.building.straight.variables import steered, temporary
from semantics.expressions import Binary, Expr
from semantics.il.syntax import Let
from semantics.values import wrap


def decide(place: Place, decision: Decision | Expr, deliver: Callable[[Place, Expr], None]) -> None:
    if not isinstance(decision, Decision):
        deliver(place, decision)
        return
    then, otherwise = branch(place, decision.condition)
    decide(then(), decision.then, deliver)
    decide(otherwise(), decision.otherwise, deliver)


def selection(place: Place, limit: int, context: Context) -> bool:
    """Branches that do nothing but pass a value to their join."""
    draft, decision = place.draft, draw_decision(place)
    names = function_names(place, 1, context)
    join = plain_label(place, names[0], Slot(draft.names.variable(), Role.LIVE))
    define(place, [join])
    decide(place, decision, lambda leaf, value: jump_with(leaf, join, [value]))
    fill_to(resume(draft, join, place.scope, place.unobserved), limit, context.seeing(names))
    return True


class _Arm(NamedTuple):
    assignments: tuple[tuple[str, Expr], ...]
    args: tuple[Expr, ...]


def switch(place: Place, limit: int, context: Context) -> bool:
    """Arms that assign a few variables and go to one function, all from the same few values.

    So they often agree with each other, or with what their test says, in all but a detail.
    """
    draft, choices = place.draft, place.choices
    draft.note(Feature.SWITCH)
    keys = [choices.pick((0, 1, constant(place))) for _ in range(choices.pick((1, 1, 2, 2, 3)))]
    subject = steered(place, choices.shuffled((keys[0], keys[-1], wrap(keys[-1] + choices.pick((1, -1, 4))))))
    others = [test(place) if choices.chance(0.3) else None for _ in keys]
    targets = [temporary(place, atom(place)) for _ in range(choices.between(1, 3))]
    values: tuple[Expr, ...] = (*keys, *keys, *targets, subject, choices.between(0, 1), atom(place))

    def value() -> Expr:
        if choices.chance(0.2):
            return Binary(choices.pick("+-*"), choices.pick(targets), choices.pick(values))
        return choices.pick(values)

    def assignments(count: int) -> tuple[tuple[str, Expr], ...]:
        return tuple([(choices.pick(targets), value()) for _ in range(count)])

    def another(arms: Sequence[_Arm]) -> _Arm:
        if not arms or choices.chance(0.35):
            if not draft.in_while and choices.chance(0.5):
                return _Arm((), tuple([value() for _ in targets]))
            return _Arm(assignments(choices.between(1, 4)), tuple(targets))
        made, args = choices.pick(arms)
        match choices.between(0, 3):
            case 0:
                return _Arm(made, args)
            case 1 if len(made) > 1:
                return _Arm(tuple(choices.shuffled(made)), args)
            case 2 if made:
                return _Arm((*made[:-1], *assignments(choices.between(0, 2))), args)
        odd = choices.between(0, len(args) - 1)
        return _Arm(made, (*args[:odd], value(), *args[odd + 1 :]))

    names = function_names(place, 1, context)
    join = plain_label(place, names[0], *[Slot(name, Role.LIVE) for name in targets])
    define(place, [join])
    arms: list[_Arm] = []

    def write(inside: Place) -> None:
        arms.append(arm := another(arms))
        for name, assigned in arm.assignments:
            inside.add(Let(name, assigned))
        jump_with(inside, join, arm.args)

    rest = place
    for key, other in zip(keys, others, strict=True):
        then, otherwise = branch(rest, Binary("=", subject, key) if other is None else other)
        write(then())
        rest = otherwise()
    write(rest)
    fill_to(resume(draft, join, place.scope, place.unobserved), limit, context.seeing(names))
    return True
