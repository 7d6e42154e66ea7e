"""Mutations that add, move and remove bindings, and make values observable."""

from generators.search.mutations.mutant import Mutant, NoSite
from generators.search.sketch import (
    CALL,
    FUNCTION,
    LET,
    RETURN,
    Line,
    Place,
    copied,
    inputs_of,
    places_in,
    read_instead,
)
from semantics.expressions import Binary, Expr


def observation(mutant: Mutant, *values: Expr) -> Line:
    return Line(CALL, values, name=mutant.fresh(), target="put" if values else "get")


def use_somewhere(mutant: Mutant, name: str, lines: list[Line]) -> None:
    """Lets one of the lines read the variable."""
    inner = mutant.within(lines)
    if inner.parts:
        part = (
            inner.part()
            if mutant.dice.chance(0.4)
            else mutant.dice.pick([e for e in inner.parts if not e.number])
        )
        part.replace(name if mutant.dice.chance(0.7) else Binary(mutant.operator(), part.expr, name))


def observe(mutant: Mutant) -> None:
    dice, place = mutant.dice, mutant.place()
    kind = dice.random()
    if kind < 0.25 and place.variables:
        place.insert(observation(mutant, *place.variables[-3:]))
    elif kind < 0.7:
        place.insert(observation(mutant, mutant.variable(place)))
    else:
        place.insert(observation(mutant, mutant.condition(place) if kind < 0.9 else mutant.expression(place)))


def return_variable(mutant: Mutant) -> None:
    place = mutant.place(RETURN)
    value, old = mutant.variable(place), place.line.exprs[0]
    place.line.exprs = (value if type(old) is int or mutant.dice.chance(0.5) else Binary("+", old, value),)


def observe_unread(mutant: Mutant) -> None:
    """Every result gets its own number, and takes in the variables that nothing reads."""
    read = {part.expr for part in mutant.parts if type(part.expr) is str}
    read.update([place.line.name for place in mutant.places if place.line.kind is CALL and place.line.exprs])
    results: list[Expr] = []
    for number, place in enumerate(mutant.places):
        if place.line.kind is RETURN:
            value = place.line.exprs[0]
            if type(value) is int and value in results:
                value = number
            results.append(value)
            for name in [name for name in place.variables if name not in read][-3:]:
                value = name if type(value) is int else Binary("-", value, name)
            place.line.exprs = (value,)


def assignment(mutant: Mutant, place: Place) -> Line:
    """Of a variable that is in use, so that what follows reads the new value."""
    name = mutant.variable(place)
    value = mutant.operation(name, place) if mutant.dice.chance(0.6) else mutant.expression(place)
    return Line(LET, (value,), name=name)


def assign(mutant: Mutant) -> None:
    place = mutant.place()
    place.insert(assignment(mutant, place))


def define(mutant: Mutant) -> None:
    dice, place, name = mutant.dice, mutant.place(), mutant.fresh()
    value = mutant.condition(place) if dice.chance(0.25) else mutant.expression(place)
    line = Line(LET, (value,), name=name) if dice.chance(0.8) else Line(CALL, name=name, target="get")
    if dice.chance(0.8):
        use_somewhere(mutant, name, place.rest)
    place.insert(line)


def drop_binding(mutant: Mutant) -> None:
    place = mutant.place(LET, CALL, FUNCTION)
    del place.block[place.position]


def move_binding(mutant: Mutant) -> None:
    place = mutant.place(LET, CALL, FUNCTION)
    del place.block[place.position]
    near = place.block[max(0, place.position - 1) : place.position + 2]
    others = places_in(mutant.lines)
    mutant.dice.pick(
        [each for each in others if each.line in near] if mutant.dice.chance(0.5) else others
    ).insert(place.line)


def repeat_binding(mutant: Mutant) -> None:
    dice, original = mutant.dice, mutant.place(LET, CALL)
    (line,) = copied([original.line])
    place = dice.pick(mutant.places[mutant.places.index(original) + 1 :])
    if line.exprs and dice.chance(0.4):
        line.exprs = (mutant.varied(line.exprs[0], place), *line.exprs[1:])
    if dice.chance(0.6):
        line.name = mutant.fresh()
        use_somewhere(mutant, line.name, place.rest)
    place.insert(line)


def splice(mutant: Mutant) -> None:
    """A part of another program, or of this one, goes before some line, and reads the variables there."""
    dice, place = mutant.dice, mutant.place()
    donor = mutant.material.donor() if dice.chance(0.6) else copied(mutant.lines)
    graft = donor if dice.chance(0.6) else dice.pick(places_in(donor)).rest
    places = places_in(graft)
    if len(places) > 12:
        raise NoSite
    inputs = inputs_of(places)
    read_instead(graft, {name: mutant.variable(place) for name in inputs if dice.chance(0.6)})
    if dice.chance(0.75) and (ends := [each for each in places if each.line.kind is RETURN]):
        end = dice.pick(ends)
        result = end.line.exprs
        kept = (
            observation(mutant, *result)
            if dice.chance(0.5)
            else Line(LET, result, name=mutant.variable(place))
        )
        end.replace_rest(*[kept] * (type(result[0]) is not int), *place.rest)
    place.replace_rest(*graft)
