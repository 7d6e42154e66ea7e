"""Mutations that add a loop, from the whole space of starts, steps, limits and tests."""

from generators.search.mutations.control import either_way, negated, some_bindings
from generators.search.mutations.mutant import Mutant
from generators.search.mutations.statements import observation
from generators.search.sketch import (
    JUMP,
    LET,
    RETURN,
    Line,
    Place,
    branch,
    function,
    jump,
    places_in,
    returning,
)
from semantics.expressions import Binary, Expr, Unary
from semantics.values import COMPARISONS, wrap


def add_loop(mutant: Mutant) -> None:
    """What follows goes after the loop, or into it."""
    dice, place, name = mutant.dice, mutant.place(), mutant.fresh()
    counter = mutant.fresh() if dice.chance(0.7) else mutant.variable(place)
    inner = place._replace(variables=(*place.variables, counter))
    start, following, op, limit = _counting(mutant, place, counter)
    header: list[Line] = []
    body, tests_next = some_bindings(mutant, inner), dice.chance(0.25)
    if dice.chance(0.2):
        (header if tests_next else body).append(line := Line(LET, (following,), name=mutant.fresh()))
        following = line.name
    params, starts, nexts = [counter], [start], [following]
    if dice.chance(0.5) and (total := mutant.variable(place)) != counter:
        params.append(total)
        starts.append(0 if dice.chance(0.5) else total)
        nexts.append(
            Binary("+", total, 1 if dice.chance(0.5) else counter)
            if dice.chance(0.5)
            else mutant.expression(inner)
        )
    back, after = jump(name, nexts), place.rest
    if dice.chance(0.35):
        body, after = body + _leading_to(mutant, after, back), [returning(dice.pick(params))]
    else:
        body.append(back)
    test: Expr = Binary(op, following if tests_next else counter, limit)
    test = Unary("!", test) if op == "=" else test
    end = branch(test, body, after) if dice.chance(0.75) else branch(negated(mutant, test), after, body)
    place.replace_rest(function(name, params, [*header, end]), jump(name, starts))


def _counting(mutant: Mutant, place: Place, counter: str) -> tuple[Expr, Expr, str, Expr]:
    """The counter's first and next value, and its test. Between numbers it makes a few rounds."""
    dice = mutant.dice
    step = dice.pick((1, 1, 1, -1, 2, -2, 3, mutant.number(), mutant.number()))
    first = dice.pick((0, 0, 1, mutant.number()))
    limit: Expr = wrap(first + step * dice.pick((1, 2, 3, 4, 5)) + dice.pick((0, 0, 1, -1)))
    if dice.chance(0.5):
        limit = mutant.variable(place) if dice.chance(0.7) else mutant.expression(place)
    following: Expr = Binary("+", counter, step)
    if dice.chance(0.1):
        following = mutant.operation(counter, place)
    elif step < 0 and dice.chance(0.5):
        following = Binary("-", counter, wrap(-step))
    ops = COMPARISONS if dice.chance(0.25) else ("<", "<", "<=") if step > 0 else (">", ">", ">=")
    return first if dice.chance(0.7) else mutant.variable(place), following, dice.pick(ops), limit


def _leading_to(mutant: Mutant, lines: list[Line], end: Line) -> list[Line]:
    """The lines, which now show one of their results and go on to `end`."""
    ends = [place for place in places_in(lines) if place.line.kind in (RETURN, JUMP)]
    place = mutant.dice.pick([each for each in ends if each.line.kind is RETURN] or ends)
    shown = [expr for expr in place.line.exprs if type(expr) is not int]
    place.replace_rest(*[observation(mutant, *shown)] * bool(shown), end)
    return lines


def add_endless_loop(mutant: Mutant) -> None:
    place, name = mutant.place(RETURN, JUMP), mutant.fresh()
    if mutant.dice.chance(0.5):
        spin = [function(name, (), [*some_bindings(mutant, place), jump(name, ())]), jump(name, ())]
        place.replace_rest(either_way(mutant, mutant.condition(place), spin, place.rest))
    else:
        test = either_way(mutant, mutant.condition(place), [jump(name, ())], place.rest)
        place.replace_rest(function(name, (), [test]), jump(name, ()))
