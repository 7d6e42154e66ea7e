"""Mutations of what a program computes."""

from collections.abc import Callable

from generators.search.mutations.mutant import Mutant, Part
from generators.search.sketch import CALL, LET, RETURN, Line, every_line, read_instead
from generators.trees.subexpressions import operands
from semantics.expressions import Binary, Expr, Unary, bottom_up
from semantics.values import MAX_VALUE, MIN_VALUE, MIRRORED, wrap


def _everywhere(lines: list[Line], change: Callable[[Expr], Expr]) -> None:
    for line in every_line(lines):
        line.exprs = tuple([bottom_up(expr, change) for expr in line.exprs])


def _replace(mutant: Mutant, part: Part, new: Expr) -> None:
    """At times with all its equals, since a rule may need them to stay equal."""
    if mutant.dice.chance(0.25):
        _everywhere(mutant.lines, lambda expr: new if expr == part.expr else expr)
    else:
        part.replace(new)


def _some_number(mutant: Mutant) -> Part:
    """Seldom one that is only returned or shown."""
    part = mutant.part(int)
    for _ in range(2):
        if part.place.line.kind in (RETURN, CALL) and part.expr in part.place.line.exprs:
            part = mutant.part(int)
    return part


def change_number(mutant: Mutant) -> None:
    part = _some_number(mutant)
    _replace(mutant, part, mutant.unlike(part.expr, part.place))


def to_an_edge(mutant: Mutant) -> None:
    """Up to three numbers, mostly to the same edge."""
    dice = mutant.dice
    high = dice.chance(0.5)
    for _ in range(dice.pick((1, 2, 2, 3))):
        distance = dice.pick((1, 1, 2, 3, 5, 1 << 28, 1 << 30)) * dice.chance(0.45)
        _some_number(mutant).replace(MAX_VALUE - distance if high else MIN_VALUE + distance)
        high ^= dice.chance(0.3)


def change_many_numbers(mutant: Mutant) -> None:
    dice, known = mutant.dice, mutant.numbers
    share = dice.pick((0.3, 0.6, 1))

    def change(expr: Expr) -> Expr:
        if type(expr) is int and dice.chance(share):
            known.append(expr := mutant.number())
        return expr

    _everywhere(mutant.lines, change)


def move_numbers(mutant: Mutant) -> None:
    """Shifts or scales some of them alike, which keeps their order and a loop's rounds until they wrap."""
    dice = mutant.dice
    anchor = dice.pick(mutant.numbers)
    goal = mutant.number() if dice.chance(0.5) else MAX_VALUE + dice.pick((0, 0, 1, 1, -1, 2, -2))
    scale, shift = (goal // anchor, 0) if anchor and dice.chance(0.3) else (1, goal - anchor)
    for part in mutant.parts:
        if type(part.expr) is int and (part.expr == anchor or dice.chance(0.5)):
            part.replace(wrap(part.expr * scale + shift))


def change_variable(mutant: Mutant) -> None:
    part = mutant.part(str)
    part.replace(mutant.unlike(part.expr, part.place))


def change_operand(mutant: Mutant) -> None:
    part = mutant.part(int, str)
    _replace(mutant, part, mutant.variable(part.place) if type(part.expr) is int else mutant.number())


def change_operator(mutant: Mutant) -> None:
    part = mutant.part(Binary, Unary)
    _replace(mutant, part, mutant.unlike(part.expr, part.place))


def swap_operands(mutant: Mutant) -> None:
    part = mutant.part(Binary)
    expr = part.expr
    assert type(expr) is Binary
    op = MIRRORED.get(expr.op, expr.op) if mutant.dice.chance(0.6) else expr.op
    part.replace(Binary(op, expr.right, expr.left))


def add_operator(mutant: Mutant) -> None:
    part = mutant.part()
    operand = mutant.variable(part.place) if type(part.expr) is int else part.expr
    _replace(mutant, part, mutant.operation(operand, part.place))


def add_offset(mutant: Mutant) -> None:
    part = mutant.part(str)
    _replace(mutant, part, Binary(mutant.dice.pick("+-"), part.expr, mutant.number() or 1))


def drop_operator(mutant: Mutant) -> None:
    part = mutant.part(Binary, Unary)
    part.replace(mutant.dice.pick(operands(part.expr)))


def change_expression(mutant: Mutant) -> None:
    part = mutant.part()
    part.replace(mutant.expression(part.place))


def repeat_expression(mutant: Mutant) -> None:
    part, model = mutant.part(), mutant.part().expr
    part.replace(mutant.varied(model, part.place) if mutant.dice.chance(0.3) else model)


def use_shape(mutant: Mutant) -> None:
    part = mutant.part()
    part.replace(mutant.shaped(mutant.dice.pick(mutant.material.shapes), part.place, part.expr))


def name_expression(mutant: Mutant) -> None:
    """By a `let` just before it, or further out."""
    part, name = mutant.part(Binary, Unary), mutant.fresh()
    place = part.place
    part.replace(name)
    if mutant.dice.chance(0.3):
        place = mutant.dice.pick([each for each in mutant.places if _leads_to(each.rest, place.line)])
    if mutant.dice.chance(0.5):
        _everywhere(place.rest, lambda expr: name if expr == part.expr else expr)
    place.insert(Line(LET, (part.expr,), name=name))


def _leads_to(lines: list[Line], line: Line) -> bool:
    return line in every_line(lines)


def inline_variable(mutant: Mutant) -> None:
    place = mutant.place(LET)
    del place.block[place.position]
    read_instead(place.rest, {place.line.name: place.line.exprs[0]})
