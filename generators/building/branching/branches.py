"""One conditional: what it tests, and the two places that it opens."""

from collections.abc import Callable
from functools import partial

from generators.building.draft import Place
from generators.building.features import Feature
from generators.building.straight.expressions import constant, test, variable
from generators.building.straight.hazards import hopeless
from generators.building.straight.statements import constant_expression
from generators.building.straight.variables import show, split, steered, steered_reply, temporary
from semantics.expressions import Binary, Expr, Unary, variables
from semantics.il.syntax import If
from semantics.values import COMPARISONS, wrap


def draw_condition(place: Place) -> Expr:
    draft, choices = place.draft, place.choices
    if draft.includes(Feature.CONSTANT_CONDITION, 0.12):
        return choices.pick((0, 1, constant(place))) if choices.chance(0.4) else constant_expression(place)
    if draft.wants(Feature.STUCK, 0.15):
        return hopeless(place)
    if draft.wants(Feature.CALL, 0.06):
        return steered_reply(place, choices.shuffled((0, choices.pick((1, 2, 65536)), -1)))
    if place.runs and choices.chance(0.15):
        # A new value just below, at and just above another.
        other = variable(place) if choices.chance(0.5) else constant(place)
        near = zip(place.values(other) or (), choices.shuffled((0, -1, 1)), strict=False)
        subject = steered(place, [wrap(value + offset) for value, offset in near])
        return Binary(choices.pick(COMPARISONS), subject, other)
    condition = test(place)
    if choices.chance(0.15):
        for _ in range(choices.between(1, 3)):
            condition = _retested(place, condition)
    if type(condition) is not str and choices.chance(draft.swarm.splitting / 2):
        name = temporary(place, split(place, condition))
        if choices.chance(0.2):  # the test has another use, before its branch or after
            show(place, [name])
        elif choices.chance(0.15):
            place.observe_later(name)
        return name
    return condition


def _retested(place: Place, condition: Expr) -> Expr:
    """The same test or its opposite, as a naive front end writes it."""
    if place.choices.chance(0.5):
        condition = temporary(place, condition)
    op = place.choices.pick("!!?-=")
    return Binary(op, condition, place.choices.pick((0, 0, 1))) if op == "=" else Unary(op, condition)


Arm = Callable[[], Place]
"""Opens a branch. Until then, runs can still arrive at it."""


def branch(place: Place, condition: Expr) -> tuple[Arm, Arm]:
    draft = place.draft
    then, otherwise = draft.rehearsal.hole(), draft.rehearsal.hole()
    values = place.values(condition) or ()
    if any(values) and not all(values):
        draft.note(Feature.STEERED_BRANCH)
    if type(condition) is Unary and condition.op == "!" and getattr(condition.operand, "op", "") == "=":
        draft.note(Feature.UNEQUAL_TEST)
    draft.note(Feature.BRANCH)
    place.close(If(condition, then, otherwise))
    # The branches dwell on what was tested, where a pass may believe that it knows something.
    scope = place.scope.copy()
    if tested := [name for name in variables(condition) if name in scope.operands]:
        scope.operands += tested
        scope.supplied += tested
        if len(tested) == len(variables(condition)):
            scope.computed.append(condition)
    return (
        partial(Place, draft, then, scope, place.unobserved),
        partial(Place, draft, otherwise, scope, place.unobserved),
    )
