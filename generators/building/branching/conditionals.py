"""Conditionals whose arms hold code of their own."""

from collections.abc import Callable

from generators.building.branching.branches import Arm, branch, draw_condition
from generators.building.draft import Place
from generators.building.features import Feature
from generators.building.filling import (
    Context,
    define,
    fill,
    fill_to,
    function_names,
    resume,
    set_aside,
    share,
)
from generators.building.labels import new_label
from generators.building.straight.expressions import instance, lookalike
from generators.building.straight.hazards import draw_hazard, exposed_to, hopeless, risk
from generators.building.straight.variables import bind, temporary
from semantics.expressions import Binary, Expr, Unary, variables
from semantics.il.syntax import Apply, Call, Fun, Let

_ArmWriter = Callable[[Arm, Arm, Context], None]


def with_join(place: Place, condition: Expr, write: _ArmWriter, limit: int, context: Context) -> bool:
    """`fun join (...) = what follows in if condition then ... join (...) else ... join (...)`."""
    draft = place.draft
    kept, after = set_aside(place)
    names = function_names(place, 1, context)
    join = new_label(place, names[0], place.scope)
    context = context.seeing(names)
    define(place, [join])
    captured = place.choices.pick(after.operands)
    if (
        not draft.in_while
        and captured not in (*place.scope.locked, *join.carried, *variables(condition))
        and draft.includes(Feature.CAPTURE, 0.3)
    ):
        # IL/F reads the old value after the join, and IL/I the new one.
        bind(place, captured, Binary("+", captured, place.choices.between(1, 9)))
        kept.append(captured)
    write(*branch(place, condition), context.towards(join))
    fill_to(resume(draft, join, after, kept), limit, context)
    return True


def diamond(place: Place, limit: int, context: Context, condition: Expr | None = None) -> bool:
    def write(then: Arm, otherwise: Arm, inner: Context) -> None:
        for arm in (then, otherwise):
            inside = arm()
            if not (inside.runs or inside.scope.loops) and place.draft.wants(Feature.GUARDED_DIVISION, 0.3):
                inside.observe_later(temporary(inside, hopeless(inside)))
            fill(inside, share(inside, limit), inner)

    return with_join(place, draw_condition(place) if condition is None else condition, write, limit, context)


def guarded(place: Place, limit: int, context: Context) -> bool:
    choices = place.choices
    hazard = draw_hazard(place)
    operand = exposed_to(place, hazard)
    guard = instance(place, choices.pick(hazard.guards), {"y": operand})
    negated = choices.chance(0.4)
    if negated:
        just_one = len(hazard.unsafe) == 1 and choices.chance(0.5)
        guard = Binary("=", operand, hazard.unsafe[0]) if just_one else Unary("!", guard)

    def write(then: Arm, otherwise: Arm, inner: Context) -> None:
        for arm, safe in ((then, not negated), (otherwise, negated)):
            inside = arm()
            if safe:
                risk(inside, hazard, operand)
            fill(inside, choices.between(0, 1), inner)

    place.draft.note(hazard.feature)
    return with_join(place, guard, write, limit, context)


def twins(place: Place, limit: int, context: Context) -> bool:
    """Branches that are equal, or equal but for one detail."""
    draft, choices = place.draft, place.choices

    def write(then: Arm, otherwise: Arm, inner: Context) -> None:
        first = then()
        fill(first, choices.between(0, 2), inner)
        second, model = otherwise(), first.block
        assert type(model.end) is Apply
        locked = first.scope.locked
        odd = choices.between(0, len(model.bindings) + 1)
        for index, binding in enumerate(model.bindings):
            assert not isinstance(binding, Fun)
            differs = index == odd and binding.name not in locked
            if type(binding) is Let:
                second.add(Let(binding.name, lookalike(second, binding.value) if differs else binding.value))
            elif differs and choices.chance(0.5):
                second.add(Call(binding.name, choices.pick(draft.names.externs), binding.args))
            else:
                second.add(Call(binding.name, binding.extern, varied(second, binding.args, differs)))
        end = Apply(model.end.function, varied(second, model.end.args, odd == len(model.bindings)))
        draft.rehearsal.callees[end] = draft.rehearsal.callees[model.end]
        second.close(end)

    def varied(second: Place, args: tuple[Expr, ...], differs: bool) -> tuple[Expr, ...]:
        odd = choices.between(0, len(args) - 1) if differs and args else None
        return tuple([lookalike(second, arg) if index == odd else arg for index, arg in enumerate(args)])

    draft.note(Feature.TWIN_BRANCHES)
    return with_join(place, draw_condition(place), write, limit, context)


def fork(place: Place, limit: int, context: Context) -> bool:
    """Branches that do not meet again here. Only near the end, as each sees fewer runs."""
    left = limit - place.draft.size
    if left > 10:
        return False
    for arm in branch(place, draw_condition(place)):
        fill(arm(), left // 2 - 1, context)
    return True
