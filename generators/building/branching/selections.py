"""Conditionals whose arms only give values to what follows them."""

from collections.abc import Callable

from generators.building.branching.branches import branch
from generators.building.branching.decisions import Decision, draw_decision
from generators.building.draft import Place
from generators.building.filling import Context, define, fill_to, function_names, resume
from generators.building.labels import Role, Slot, jump_with, plain_label
from semantics.expressions import Expr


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
