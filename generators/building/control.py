"""Control flow: branches, loops and groups of functions, around the straight-line code."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from generators.building import idioms
from generators.building.branches import Arm, branch, draw_condition
from generators.building.counters import group_counter, loop_counter, unreliable_counter
from generators.building.decisions import Decision, draw_decision
from generators.building.draft import Draft, Place, Scope
from generators.building.expressions import comparison, constant, instance, lookalike, test, variable
from generators.building.features import Feature
from generators.building.labels import Label, Role, Slot, jump, jump_with, new_label, plain_label
from generators.building.statements import (
    add_statements,
    bind,
    divide,
    hopeless_division,
    observe,
    steered,
    temporary,
    total,
)
from generators.drawing.choices import weighted
from generators.drawing.numbers import draw_number
from generators.trees.while_shapes import RUNNING_OFF
from semantics.expressions import Binary, Expr, Unary, variables
from semantics.il.syntax import Apply, Block, Call, Fun, Function, If, Let, Return
from semantics.values import MAX_VALUE, MIN_VALUE

_DEEPEST_LOOP = 4
_FEW_ROUNDS = (3, 3, 3, 4, 4, 5, 9)
_MANY_ROUNDS = (18, 34, 66, 102, 130, 258)


class Context(NamedTuple):
    """Where code may go from here."""

    finish: Callable[[Place], None]
    """Ends a place that has used up its statements."""
    needed: tuple[str, ...] = ()
    """The functions that `finish` applies, which must not be shadowed."""
    exits: tuple[Label, ...] = ()
    visible: tuple[str, ...] = ()

    def seeing(self, names: Sequence[str]) -> Context:
        exits = tuple([label for label in self.exits if label.function.name not in names])
        return Context(self.finish, self.needed, exits, (*self.visible, *names))

    def towards(self, label: Label) -> Context:
        return Context(partial(jump, label=label), (label.function.name,), (*self.exits, label), self.visible)


def write_program(draft: Draft) -> Block:
    choices = draft.choices
    extremes = choices.shuffled((MIN_VALUE, MAX_VALUE, draw_number(choices)))
    around_zero = choices.shuffled((0, choices.pick((1, -1, 2, -3)), draw_number(choices)))
    inputs = [draft.new_input(values if choices.chance(0.7) else ()) for values in (extremes, around_zero)]
    inputs += [draft.new_input() for _ in range(draft.swarm.first_inputs - len(inputs))]
    body = draft.rehearsal.hole()
    draft.rehearsal.waiting[body] += draft.rehearsal.runs
    place = Place(
        draft, body, Scope(inputs, inputs, locked=frozenset(inputs[:1])), inputs if len(inputs) > 4 else ()
    )
    if Feature.LONG_BLOCK in draft.swarm.allowed:
        draft.note(Feature.LONG_BLOCK)
    if Feature.PRESSURE in draft.swarm.allowed:
        while len(place.unobserved) < draft.swarm.backlog:
            add_statements(place)
    runs_off = draft.in_while and draft.includes(Feature.RUNS_OFF_THE_END, 1)
    _fill(place, draft.swarm.size - draft.size, Context(_run_off if runs_off else _return))
    return body


def _fill(place: Place, size: int, context: Context) -> None:
    """Write about `size` statements, and end every path."""
    draft = place.draft
    limit = draft.size + size
    while (left := limit - draft.size) > 0:
        if left > 2 and place.choices.chance(draft.swarm.control):
            feature, least, construct = place.choices.pick(_CONSTRUCTS)
            if left >= least and feature in draft.swarm.allowed and construct(place, limit, context):
                return
        add_statements(place)
    context.finish(place)


def _fill_to(place: Place, limit: int, context: Context) -> None:
    _fill(place, limit - place.draft.size, context)


def _return(place: Place) -> None:
    if Feature.CALL in place.draft.swarm.allowed and place.draft.wants(Feature.SELECTION, 0.15):
        if place.unobserved:
            observe(place)
        _decide(place, draw_decision(place), lambda leaf, value: leaf.close(Return(value)))
        return
    if len(place.unobserved) > 4 or (place.unobserved and place.choices.chance(0.2)):
        observe(place)
    place.close(Return(total(place, place.unobserved or [variable(place)])))


def _run_off(place: Place) -> None:
    if place.unobserved:
        observe(place)
    then, otherwise = branch(place, draw_condition(place))
    _return(then())
    otherwise().close(Return(RUNNING_OFF))


def _decide(place: Place, decision: Decision | Expr, deliver: Callable[[Place, Expr], None]) -> None:
    if not isinstance(decision, Decision):
        deliver(place, decision)
        return
    then, otherwise = branch(place, decision.condition)
    _decide(then(), decision.then, deliver)
    _decide(otherwise(), decision.otherwise, deliver)


def _set_aside(place: Place, rounds: Expr = 0) -> tuple[list[str], Scope]:
    """Keep most unobserved values for after a construct. Returns them, and the scope to go on in."""
    through = place.choices.between(0, 2 if place.draft.swarm.parameters < 20 else 30)
    kept, place.unobserved = place.unobserved[through:], place.unobserved[:through]
    after = place.scope.copy()
    place.scope.locked |= {*kept, *variables(rounds)}
    place.scope.backlog += len(kept)
    return kept, after


def _function_names(place: Place, count: int, context: Context) -> list[str]:
    names = [place.draft.names.function() for _ in range(count)]
    hideable = [name for name in context.visible if name not in context.needed]
    if hideable and not place.draft.in_while and place.draft.includes(Feature.SHADOWED_FUNCTION, 0.5):
        names[place.choices.between(0, count - 1)] = place.choices.pick_late(hideable)
    return names


def _define(place: Place, labels: Sequence[Label]) -> None:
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


def _resume(draft: Draft, label: Label, after: Scope, kept: Sequence[str]) -> Place:
    place = Place(draft, label.function.body, label.scope(after, repeats=False), kept)
    for name in label.carried:
        place.observe_later(name)
    return place


def _share(place: Place, limit: int) -> int:
    """The size of a part of a construct. Code that no run reaches stays short."""
    most = max(1, (limit - place.draft.size) // 2)
    if not (place.runs or place.scope.loops):
        return place.choices.between(0, 1)
    return place.choices.between(0, min(most, 4 * max(1, len(place.runs)) ** 2))


_ArmWriter = Callable[[Arm, Arm, Context], None]


def _join(place: Place, condition: Expr, write: _ArmWriter, limit: int, context: Context) -> bool:
    """`fun join (...) = what follows in if condition then ... join (...) else ... join (...)`."""
    draft = place.draft
    kept, after = _set_aside(place)
    names = _function_names(place, 1, context)
    join = new_label(place, names[0], place.scope)
    context = context.seeing(names)
    _define(place, [join])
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
    _fill_to(_resume(draft, join, after, kept), limit, context)
    return True


def _diamond(place: Place, limit: int, context: Context) -> bool:
    def write(then: Arm, otherwise: Arm, inner: Context) -> None:
        for arm in (then, otherwise):
            inside = arm()
            if not (inside.runs or inside.scope.loops) and place.draft.wants(Feature.GUARDED_DIVISION, 0.3):
                inside.observe_later(temporary(inside, hopeless_division(inside)))
            _fill(inside, _share(inside, limit), inner)

    return _join(place, draw_condition(place), write, limit, context)


def _selection(place: Place, limit: int, context: Context) -> bool:
    """Branches that do nothing but pass a value to their join."""
    draft, decision = place.draft, draw_decision(place)
    names = _function_names(place, 1, context)
    join = plain_label(place, names[0], Slot(draft.names.variable(), Role.LIVE))
    _define(place, [join])
    _decide(place, decision, lambda leaf, value: jump_with(leaf, join, [value]))
    _fill_to(_resume(draft, join, place.scope, place.unobserved), limit, context.seeing(names))
    return True


def _guarded_division(place: Place, limit: int, context: Context) -> bool:
    choices = place.choices
    overflows = choices.chance(0.25)
    unsafe = MIN_VALUE if overflows else 0
    operand = steered(place, choices.shuffled((unsafe, choices.between(1, 9), constant(place))))
    guard = instance(
        place, choices.pick(idioms.OVERFLOW_GUARDS if overflows else idioms.GUARDS), {"y": operand}
    )
    negated = choices.chance(0.4)
    if negated:
        guard = Unary("!", guard) if choices.chance(0.5) else Binary("=", operand, unsafe)

    def write(then: Arm, otherwise: Arm, inner: Context) -> None:
        for arm, safe in ((then, not negated), (otherwise, negated)):
            inside = arm()
            if safe:
                divide(inside, operand, overflows=overflows)
            _fill(inside, choices.between(0, 1), inner)

    place.draft.note(Feature.GUARDED_DIVISION)
    return _join(place, guard, write, limit, context)


def _twins(place: Place, limit: int, context: Context) -> bool:
    """Branches that are equal, or equal but for one detail."""
    draft, choices = place.draft, place.choices

    def write(then: Arm, otherwise: Arm, inner: Context) -> None:
        first = then()
        _fill(first, choices.between(0, 2), inner)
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
    return _join(place, draw_condition(place), write, limit, context)


def _fork(place: Place, limit: int, context: Context) -> bool:
    """Branches that do not meet again here. Only near the end, as each sees fewer runs."""
    left = limit - place.draft.size
    if left > 10:
        return False
    for arm in branch(place, draw_condition(place)):
        _fill(arm(), left // 2 - 1, context)
    return True


def _aside(place: Place, leave: Callable[[Place], None], limit: int, context: Context) -> bool:
    """A way out that at most one of several runs takes, so that the rest is still tested."""
    condition = test(place)
    values = place.values(condition) or []
    leaves_if = 2 * values.count(0) >= len(values)
    if len(values) > 1 and place.choices.chance(0.4):
        condition, leaves_if = comparison(place, "=", variable(place)), True
        if all(place.values(condition) or ()):
            return False
    then, otherwise = branch(place, condition)
    leave((then if leaves_if else otherwise)())
    _fill_to((otherwise if leaves_if else then)(), limit, context)
    return True


def _early_exit(place: Place, limit: int, context: Context) -> bool:
    """Return, or break or continue any enclosing construct."""
    draft, choices = place.draft, place.choices
    if context.exits and not draft.in_while and choices.chance(0.85):
        way_out = context.towards(choices.pick_late(context.exits))
    elif draft.size > limit - 16 and draft.size > draft.swarm.size // 2:
        way_out = context._replace(finish=_return)
    else:
        return False

    def leave(inside: Place) -> None:
        draft.note(Feature.EARLY_EXIT)
        _fill(inside, choices.between(0, 1), way_out)

    return _aside(place, leave, limit, context)


def _endless_loop(place: Place, limit: int, context: Context) -> bool:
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

    return Feature.ENDLESS_LOOP not in draft.features and _aside(place, spin, limit, context)


def _idle_loop(place: Place, limit: int, context: Context) -> bool:
    """A loop with no effect and no result. All that it does is keep one run from ever going on."""
    draft = place.draft
    if place.scope.loops or len(place.runs) < 2 or not draft.includes_once(Feature.ENDLESS_LOOP):
        return False
    counter = unreliable_counter(place)
    del place.runs[0]  # or the rehearsal would never end
    names = _function_names(place, 1, context)
    head = plain_label(place, names[0], Slot(counter.name, Role.COUNTER))
    place.add(Fun((head.function,)))
    jump_with(place, head, [counter.start])
    again, done = branch(Place(draft, head.function.body, place.scope, place.unobserved), counter.test)
    jump_with(again(), head, [counter.step])
    following = done()
    following.scope = place.scope
    _fill_to(following, limit, context.seeing(names))
    return True


def _may_loop(place: Place) -> bool:
    loops = place.scope.loops
    if not loops:
        return bool(place.runs)
    return loops < _DEEPEST_LOOP and place.draft.includes(Feature.NESTED_LOOP, 1)


def _invariant_division(place: Place, rounds: int | str) -> Callable[[Place], None]:
    """For the start of a loop's body: now and then, a division that is safe only if the loop is entered."""
    if isinstance(rounds, int) or not place.draft.includes(Feature.GUARDED_DIVISION, 0.5):
        return lambda _: None
    if place.choices.chance(0.7):
        return partial(divide, operand=rounds)
    dividends = [7 if count else MIN_VALUE for count in place.values(rounds) or ()]
    return partial(divide, operand=steered(place, dividends), overflows=True)


def _loop(place: Place, limit: int, context: Context) -> bool:
    """`fun head (...) = if test then ... head (...) else what follows in head (...)`."""
    draft, choices = place.draft, place.choices
    if not _may_loop(place):
        return False
    draft.note(Feature.LOOP)
    is_long = not place.scope.loops and draft.includes_once(Feature.LONG_LOOP)
    most = 2 if place.scope.loops else choices.pick(_MANY_ROUNDS if is_long else _FEW_ROUNDS)
    counter = loop_counter(place, most)
    invariant = _invariant_division(place, counter.rounds)
    kept, after = _set_aside(place, counter.rounds)
    names = _function_names(place, 1, context)
    head = new_label(place, names[0], place.scope, counter)
    context, scope = context.seeing(names), head.scope(place.scope, repeats=True)
    _define(place, [head])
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
        if not (choices.chance(0.2) and _loop(inside, end_of_body, inner)):
            _fill_to(inside, end_of_body, inner)
    following = Place(draft, rest, head.scope(after, repeats=False), [*kept, *head.carried])
    if is_long or choices.chance(0.3):
        following.observe_later(counter.name)
    _fill_to(following, limit, context)
    return True


def _group(place: Place, limit: int, context: Context) -> bool:
    """A ring of mutually recursive functions with shortcuts, often entered at two points."""
    draft, choices = place.draft, place.choices
    if draft.in_while or not _may_loop(place):
        return False
    draft.note(Feature.LOOP)
    room = min(choices.pick((6, 6, 12)), (limit - draft.size) // 4)
    count = choices.between(1, 2)
    if room > 2 and draft.wants(Feature.LARGE_GROUP, 0.7):
        count = choices.between(3, room)
    counter = group_counter(place, count)
    entry = draw_condition(place) if count > 1 and draft.includes(Feature.IRREDUCIBLE_LOOP, 0.7) else None
    kept, after = _set_aside(place, counter.rounds)
    names = _function_names(place, count + 1, context)
    context, outer = context.seeing(names), place.scope.copy()
    join = new_label(place, names[0], outer)
    ring = [new_label(place, name, outer, counter) for name in names[1:]]
    for labels in ([join, *ring],) if choices.chance(0.3) else ([join], ring):
        _define(place, labels)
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
        inner = Context(partial(go_on, index=index), tuple(names), (*context.exits, join), context.visible)
        _fill(inside, choices.between(0, max(1, size)), inner)
    _fill_to(_resume(draft, join, after, kept), limit, context)
    return True


_Construct = Callable[[Place, int, Context], bool]
"""Writes everything up to the limit on the draft's size; or declines, and leaves the place open."""

# With the feature that allows it, and the room that it needs.
_CONSTRUCTS: tuple[tuple[Feature, int, _Construct], ...] = weighted(
    {
        (Feature.BRANCH, 4, _diamond): 7,
        (Feature.BRANCH, 3, _fork): 2,
        (Feature.SELECTION, 3, _selection): 5,
        (Feature.LOOP, 4, _loop): 8,
        (Feature.LOOP, 7, _group): 6,
        (Feature.EARLY_EXIT, 3, _early_exit): 4,
        (Feature.GUARDED_DIVISION, 4, _guarded_division): 2,
        (Feature.TWIN_BRANCHES, 4, _twins): 2,
        (Feature.ENDLESS_LOOP, 3, _endless_loop): 5,
        (Feature.ENDLESS_LOOP, 3, _idle_loop): 1,
    }
)
