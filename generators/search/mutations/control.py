"""Mutations of branches, jumps, functions and loops."""

from generators.search.mutations.mutant import Mutant
from generators.search.mutations.statements import assignment, observation, use_somewhere
from generators.search.sketch import (
    FUNCTION,
    IF,
    JUMP,
    RETURN,
    Line,
    Place,
    branch,
    copied,
    every_line,
    function,
    inputs_of,
    jump,
    places_in,
    read_instead,
    returning,
)
from semantics.expressions import Binary, Expr, Unary
from semantics.values import OPPOSITE


def either_way(mutant: Mutant, condition: Expr, one: list[Line], other: list[Line]) -> Line:
    return branch(condition, one, other) if mutant.dice.chance(0.5) else branch(condition, other, one)


def negated(mutant: Mutant, condition: Expr) -> Expr:
    if type(condition) is Binary and condition.op in OPPOSITE and mutant.dice.chance(0.7):
        return Binary(OPPOSITE[condition.op], condition.left, condition.right)
    return condition.operand if type(condition) is Unary and condition.op == "!" else Unary("!", condition)


def _jumps_to(mutant: Mutant, name: str) -> list[Place]:
    return [place for place in mutant.places if place.line.kind is JUMP and place.line.target == name]


def _some_end(mutant: Mutant, place: Place) -> Line:
    """A return, or a jump that is mostly like another one to the same function."""
    dice = mutant.dice
    if not place.functions or dice.chance(0.3):
        results = [each.line.exprs[0] for each in mutant.places if each.line.kind is RETURN]
        return returning(dice.pick(results) if results and dice.chance(0.5) else mutant.atom(place))
    target = dice.pick_late(place.functions)
    others = [each.line.exprs for each in _jumps_to(mutant, target.name)]
    if others and dice.chance(0.75):
        return jump(
            target.name, [mutant.varied(e, place) if dice.chance(0.35) else e for e in dice.pick(others)]
        )
    return jump(
        target.name,
        [e if e in place.variables and dice.chance(0.5) else mutant.atom(place) for e in target.params],
    )


def some_bindings(mutant: Mutant, place: Place) -> list[Line]:
    return [
        assignment(mutant, place) if mutant.dice.chance(0.5) else observation(mutant, mutant.atom(place))
        for _ in range(mutant.dice.pick((0, 0, 0, 0, 1, 1, 2)))
    ]


def add_branch(mutant: Mutant) -> None:
    dice, place = mutant.dice, mutant.place()
    if dice.chance(0.35) and len(places_in(place.rest)) <= 5:
        arm = copied(place.rest)
        if dice.chance(0.7) and (parts := mutant.within(arm).parts):
            part = dice.pick(parts)
            part.replace(mutant.unlike(part.expr, place))
    else:
        arm = [_some_end(mutant, place)]
    place.replace_rest(
        either_way(mutant, mutant.condition(place), some_bindings(mutant, place) + arm, place.rest)
    )


def repeat_test(mutant: Mutant) -> None:
    """One arm begins with a test like that of its branch, which leads to the end of the other arm."""
    dice, place = mutant.dice, mutant.place(IF)
    arms, side = place.line.arms, dice.pick((0, 1))
    test = place.line.exprs[0]
    for _ in range(dice.pick((0, 1, 1, 2))):
        test = mutant.varied(test, place)
    ends = [each for arm in arms for each in every_line(arm) if each.kind is RETURN or each.kind is JUMP]
    way_out = copied(arms[1 - side] if len(arms[1 - side]) < 3 and dice.chance(0.6) else [dice.pick(ends)])
    if dice.chance(0.3):
        place.replace_rest(either_way(mutant, test, way_out, place.rest))
    else:
        arms[side][:] = [either_way(mutant, test, way_out, arms[side][:])]


def add_join(mutant: Mutant) -> None:
    """Two arms give their own values to some variables, and meet again."""
    dice, place, name = mutant.dice, mutant.place(), mutant.fresh()
    params = list({mutant.variable(place): None for _ in range(dice.pick((0, 1, 1, 1, 2, 2, 3)))})
    condition = mutant.condition(place)
    sides = [condition.left, condition.right] if type(condition) is Binary else [condition]

    def arm() -> list[Line]:
        args = [
            dice.pick((param, dice.pick((0, 1)), dice.pick(sides), mutant.expression(place)))
            for param in params
        ]
        return [*some_bindings(mutant, place), jump(name, args)]

    place.replace_rest(function(name, params, place.rest), branch(condition, arm(), arm()))


def choose_arm(mutant: Mutant) -> None:
    place = mutant.place(IF)
    place.replace_rest(*mutant.dice.pick(place.line.arms))


def swap_arms(mutant: Mutant) -> None:
    line = mutant.place(IF).line
    line.arms = line.arms[::-1]
    if mutant.dice.chance(0.6):
        line.exprs = (negated(mutant, line.exprs[0]),)


def change_condition(mutant: Mutant) -> None:
    place = mutant.place(IF)
    place.line.exprs = (mutant.condition(place),)


def change_end(mutant: Mutant) -> None:
    place = mutant.place(JUMP, RETURN) if mutant.dice.chance(0.85) else mutant.place()
    place.replace_rest(_some_end(mutant, place))


def change_target(mutant: Mutant) -> None:
    place = mutant.place(JUMP)
    target = mutant.dice.pick(place.functions)
    place.line.target = target.name
    place.line.exprs += tuple([mutant.atom(place) for _ in target.params[len(place.line.exprs) :]])


def change_arguments(mutant: Mutant) -> None:
    dice, place = mutant.dice, mutant.place(JUMP)
    args = list(place.line.exprs)
    index, other = dice.pick(range(len(args))), dice.pick(range(len(args)))
    if index != other and dice.chance(0.5):
        args[index], args[other] = args[other], dice.pick((args[index], args[index], args[other]))
    else:
        args[index] = mutant.atom(place)
    place.line.exprs = tuple(args)


def add_parameter(mutant: Mutant) -> None:
    """A new one, or for a variable or number of the body. On a way back it stays, counts, or lags behind."""
    dice, line, name = mutant.dice, mutant.place(FUNCTION).line, mutant.fresh()
    index, body = dice.pick(range(len(line.params) + 1)), mutant.within(line.arms[0])
    first = None
    if dice.chance(0.4) and (
        atoms := [e for e in body.parts if type(e.expr) is int or e.expr in body.inputs]
    ):
        part = dice.pick(atoms)
        part.replace(name)
        if type(first := part.expr) is str and first not in line.params:
            read_instead(body.lines, {first: name})
    elif dice.chance(0.85):
        ends = [each.line for each in body.places if each.line.kind is RETURN]
        use_somewhere(mutant, name, [dice.pick(ends)] if ends and dice.chance(0.7) else body.lines)
    inside = [place.line for place in body.places]
    for place in _jumps_to(mutant, line.name):
        arg, args = mutant.atom(place), place.line.exprs
        if place.line in inside:
            other = dice.pick(line.params or (name,))
            steps = (Binary("+", name, 1), Binary("+", name, arg), mutant.operation(name, place))
            arg = dice.pick((name, arg, other, *steps))
        elif first in line.params and line.params.index(first) < len(args):
            arg = args[line.params.index(first)] if dice.chance(0.5) else arg
        elif first is not None and dice.chance(0.6):
            arg = first
        place.line.exprs = (*args[:index], arg, *args[index:])
    line.params = (*line.params[:index], name, *line.params[index:])


def drop_parameter(mutant: Mutant) -> None:
    line = mutant.place(FUNCTION).line
    without_parameter(mutant.lines, line, mutant.dice.pick(range(len(line.params))))


def without_parameter(lines: list[Line], owner: Line, index: int) -> None:
    owner.params = owner.params[:index] + owner.params[index + 1 :]
    for line in every_line(lines):
        if line.kind is JUMP and line.target == owner.name:
            line.exprs = line.exprs[:index] + line.exprs[index + 1 :]


def outline(mutant: Mutant) -> None:
    """The rest of a block becomes a function, defined here or further out, and may get a second way in."""
    dice, place, name = mutant.dice, mutant.place(), mutant.fresh()
    params = list({mutant.variable(place): None for _ in range(dice.pick((0, 1, 1, 2)))})
    definition = function(name, params, place.rest)
    place.replace_rest(entry := jump(name, params))
    around = [each for each in places_in(mutant.lines) if entry in every_line(each.rest)]
    definition.joined = dice.chance(0.3)
    dice.pick((around[0], around[-1], dice.pick(around))).insert(definition)
    if dice.chance(0.6):
        now = mutant.within(mutant.lines)
        other = dice.pick([each for each in now.places if definition in each.functions])
        second = jump(name, [param if dice.chance(0.5) else now.atom(other) for param in params])
        if other.line.kind is RETURN and dice.chance(0.5):
            other.replace_rest(second)
        else:
            other.replace_rest(either_way(now, now.condition(other), [second], other.rest))


def add_edge(mutant: Mutant) -> None:
    """One arm of a branch ends by going on at some point of the other arm."""
    dice, fork, name = mutant.dice, mutant.place(IF), mutant.fresh()
    one, other = fork.line.arms if dice.chance(0.5) else fork.line.arms[::-1]
    goal, end = (
        dice.pick(places_in(one)),
        dice.pick([each for each in places_in(other) if each.line is each.block[-1]]),
    )
    params = [each for each in inputs_of(places_in(goal.rest)) if each in goal.variables]
    fork.insert(function(name, params, goal.rest))
    goal.replace_rest(jump(name, params))
    shown = [observation(mutant, *end.line.exprs)] if dice.chance(0.4) else []
    end.replace_rest(*shown, jump(name, [mutant.atom(fork) for _ in params]))


def inline_jump(mutant: Mutant) -> None:
    inline(mutant.place(JUMP))


def inline(place: Place) -> None:
    if target := place.target:
        body = copied(target.arms[0])
        read_instead(body, dict(zip(target.params, place.line.exprs, strict=False)))
        place.replace_rest(*body)


def regroup(mutant: Mutant) -> None:
    """A function joins another's group, or leaves its own."""
    place, other = mutant.place(FUNCTION), mutant.place(FUNCTION)
    if other.line in every_line([place.line]):
        place.line.joined = not place.line.joined
        return
    del place.block[place.position]
    place.line.joined = True
    other.block.insert(other.block.index(other.line) + 1, place.line)


def add_entry(mutant: Mutant) -> None:
    """A jump gets a sibling with other arguments."""
    dice, place = mutant.dice, mutant.place(JUMP)
    args = [mutant.varied(arg, place) if dice.chance(0.6) else arg for arg in place.line.exprs]
    other = [*some_bindings(mutant, place), jump(place.line.target, args)]
    place.replace_rest(either_way(mutant, mutant.condition(place), other, place.rest))
