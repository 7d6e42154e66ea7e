"""A program under mutation, and the numbers, variables and expressions that a mutation draws for it."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import count
from random import Random
from typing import NamedTuple, TypeVar

from generators.drawing.numbers import EXTREMES, NOTABLE, POWERS_OF_TWO, SMALL
from generators.search.feedback import ANY_EXPRESSION, ANY_NUMBER, ANY_VARIABLE
from generators.search.sketch import Kind, Line, Place, inputs_of, places_in
from generators.trees.subexpressions import subexpressions, with_subexpression
from semantics.expressions import Binary, Expr, Unary
from semantics.values import COMPARISONS, MAX_VALUE, MIN_VALUE, SHIFTS, Operators, wrap

Option = TypeVar("Option")


class NoSite(Exception):
    """The program has nothing that this mutation applies to."""


class Dice(Random):
    def pick(self, options: Sequence[Option]) -> Option:
        if not options:
            raise NoSite
        return options[int(self.random() * len(options))]

    def pick_late(self, options: Sequence[Option]) -> Option:
        return options[-1 - int(self.random() ** 2 * len(options))]

    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def number(self, known: Sequence[int] = ()) -> int:
        """An edge, or a relative of the known numbers."""
        if known and self.chance(0.4):
            return self.relative(self.pick(known), known)
        kind = self.random()
        if kind < 0.4:
            return self.pick(SMALL)
        if kind < 0.58:
            return self.pick(EXTREMES)
        if kind < 0.68:
            return wrap(MAX_VALUE + self.pick((1, -1)) * self.pick((2, 3, 4, 5, 8, 10, 16, 100)))
        if kind < 0.78:
            return wrap(self.getrandbits(4) << 28)
        if kind < 0.84:
            return self.pick(POWERS_OF_TWO)
        if kind < 0.95:
            return self.pick(NOTABLE)
        return wrap(self.getrandbits(32)) >> self.pick((0, 0, 8, 16, 24))

    def relative(self, number: int, known: Sequence[int]) -> int:
        kind = self.random()
        if kind < 0.3:
            return number
        if kind < 0.6:
            return wrap(number + self.pick((1, -1, 1, -1, 1, -1, 2, -2, 3, -3, 4, -5)))
        other = self.pick(known)
        if kind < 0.8:
            return wrap(
                self.pick((-number, 2 * number, number // 2, number + other, number - other, number * other))
            )
        edge = self.pick((MAX_VALUE, MIN_VALUE, 2**32))
        near = self.pick(
            (edge - number, edge + number, edge // (number or 1), number + other * self.pick((2, 3)))
        )
        return wrap(near + self.pick((0, 0, 1, -1)))


class Material(NamedTuple):
    dice: Dice
    operators: Operators
    numbers: Sequence[int]
    shapes: Sequence[Expr]
    """Those of the pass's source."""
    donor: Callable[[], list[Line]]
    """Some other program worth keeping."""


class Part(NamedTuple):
    """A subexpression of a line."""

    place: Place
    number: int
    expr: Expr

    def replace(self, new: Expr) -> None:
        line = self.place.line
        line.exprs = with_subexpression(line.exprs, self.number, new)


class Mutant:
    """Good for one mutation: its views of the lines are not kept up to date."""

    def __init__(self, lines: list[Line], material: Material, boldness: float) -> None:
        """With little boldness, numbers stay small and variables few, so that more of them coincide."""
        self.lines, self.material, self.boldness = lines, material, boldness
        self.dice = material.dice
        self.places = places_in(lines)

    @cached_property
    def inputs(self) -> tuple[str, ...]:
        return inputs_of(self.places)

    @cached_property
    def parts(self) -> list[Part]:
        return [
            Part(place, number, expr)
            for place in self.places
            for number, expr in enumerate(subexpressions(*place.line.exprs))
        ]

    @cached_property
    def numbers(self) -> list[int]:
        return [part.expr for part in self.parts if type(part.expr) is int]

    @cached_property
    def _unused_names(self) -> Iterator[str]:
        taken = set(self.inputs)
        for place in self.places:
            taken.update(place.line.params, (place.line.name, place.line.target))
        return (name for number in count() if (name := f"v{number}") not in taken)

    def within(self, lines: list[Line]) -> "Mutant":
        return Mutant(lines, self.material, self.boldness)

    def fresh(self) -> str:
        return next(self._unused_names)

    def place(self, *kinds: Kind) -> Place:
        return self.dice.pick(
            [each for each in self.places if each.line.kind in kinds] if kinds else self.places
        )

    def part(self, *types: type) -> Part:
        return self.dice.pick(
            [each for each in self.parts if type(each.expr) in types] if types else self.parts
        )

    def number(self) -> int:
        dice, clues = self.dice, self.material.numbers
        if not dice.chance(self.boldness):
            if self.numbers and dice.chance(0.3):
                return wrap(dice.pick(self.numbers) + dice.pick((0, 0, 1, -1)))
            return dice.pick((0, 0, 0, 1, 1, 1, 2, 2, -1, -1, 3, 4, 5, -2))
        if clues and dice.chance(0.15):
            return dice.relative(dice.pick(clues), clues) if dice.chance(0.5) else dice.pick(clues)
        return dice.number(self.numbers)

    def variable(self, place: Place) -> str:
        visible = self.inputs + place.variables
        if not visible or self.dice.chance(0.3 if not self.inputs else 0.12 / len(self.inputs) ** 2):
            return self.fresh()
        return self.dice.pick_late(visible)

    def atom(self, place: Place) -> Expr:
        return self.variable(place) if self.dice.chance(0.55) else self.number()

    def operator(self) -> str:
        return self.dice.pick(("+", "-", "+", "-", "*", "/", *self.material.operators.binary))

    def operation(self, operand: Expr, place: Place) -> Expr:
        """Some operator, with `operand` on one side."""
        dice = self.dice
        if dice.chance(0.15):
            return Unary(dice.pick(self.material.operators.unary), operand)
        op = self.operator()
        other = self.atom(place) if dice.chance(0.85) else self.expression(place)
        if op in SHIFTS and type(other) is int:
            other &= 31
        return Binary(op, operand, other) if dice.chance(0.75) else Binary(op, other, operand)

    def known(self, place: Place) -> Expr:
        """An operation that the program has already, if it has any."""
        operations = [
            part.expr for part in self.parts if type(part.expr) is Binary or type(part.expr) is Unary
        ]
        return self.dice.pick(operations) if operations else self.operation(self.variable(place), place)

    def expression(self, place: Place) -> Expr:
        kind = self.dice.random()
        if kind < 0.35:
            return self.atom(place)
        if kind < 0.5:
            return self.known(place)
        if kind < 0.6 and self.material.shapes:
            return self.shaped(self.dice.pick(self.material.shapes), place, self.variable(place))
        return self.operation(self.variable(place), place)

    def condition(self, place: Place) -> Expr:
        dice, kind = self.dice, self.dice.random()
        if kind < 0.12:
            return self.variable(place)
        if kind < 0.5 and (tests := [e.line.exprs[0] for e in self.places if e.line.kind is Kind.IF]):
            return self.varied(dice.pick(tests), place) if dice.chance(0.7) else dice.pick(tests)
        left = self.variable(place) if dice.chance(0.8) else self.expression(place)
        test = Binary(
            dice.pick(COMPARISONS), left, self.number() if dice.chance(0.65) else self.variable(place)
        )
        return Unary("!", test) if dice.chance(0.1) else test

    def varied(self, expr: Expr, place: Place) -> Expr:
        """With one operator, variable or number changed."""
        number, part = self.dice.pick(list(enumerate(subexpressions(expr))))
        return with_subexpression((expr,), number, self.unlike(part, place))[0]

    def unlike(self, expr: Expr, place: Place) -> Expr:
        dice = self.dice
        if type(expr) is Binary:
            op = dice.pick(COMPARISONS) if expr.op in COMPARISONS and dice.chance(0.85) else self.operator()
            return Binary(op, expr.left, expr.right)
        if type(expr) is Unary:
            return Unary(dice.pick(self.material.operators.unary), expr.operand)
        if type(expr) is int:
            return dice.relative(expr, self.numbers or (1,)) if dice.chance(0.25) else self.number()
        return self.variable(place) if dice.chance(0.8) else self.known(place)

    def shaped(self, shape: Expr, place: Place, old: Expr) -> Expr:
        """The shape with its holes filled, by as much of `old` as fits them."""
        dice, operators = self.dice, self.material.operators
        if type(shape) is Binary:
            op, left, right = self.operator(), old, self.atom(place)
            if type(old) is Binary and dice.chance(0.8):
                op, left, right = old.op if dice.chance(0.7) else op, old.left, old.right
            elif shape.left == ANY_NUMBER or type(shape.left) is int or dice.chance(0.2):
                left, right = right, left
            left, right = self.shaped(shape.left, place, left), self.shaped(shape.right, place, right)
            return Binary(shape.op if shape.op in operators.binary else op, left, right)
        if type(shape) is Unary:
            op = shape.op if shape.op in operators.unary else dice.pick(operators.unary)
            return Unary(op, self.shaped(shape.operand, place, old.operand if type(old) is Unary else old))
        if shape == ANY_NUMBER:
            return old if type(old) is int else self.number()
        if shape == ANY_VARIABLE:
            return old if type(old) is str else self.variable(place)
        if shape == ANY_EXPRESSION:
            return self.variable(place) if type(old) is int and dice.chance(0.4) else old
        return shape
