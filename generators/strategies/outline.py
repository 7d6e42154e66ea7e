"""The outline of a plain program: a flat list of lines, with a decision for each part of each.

Every list of lines spells a well-formed program, and all kinds of line begin alike. So a shrinker can drop
any line, or turn it into a simpler kind, and the others still mean what they did.
"""

from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple, Protocol, TypeVar

from generators.drawing.choices import Choices, weighted
from generators.drawing.numbers import draw_number
from semantics.expressions import Binary, Expr, Unary
from semantics.values import SHIFTS, Operators

Option = TypeVar("Option")

TARGETS = ("a", "b", "x", "y", "z")
COUNTER = "i"
VARIABLES = ("x", "y", "z", "a", "b", COUNTER)
"""A plain program's inputs are among these."""
MAX_DEPTH = 4

_LINES, _EXPRESSION, _ITEM = range(1, 4)
_FEW_LINES = 8
_GROWS = (0.8, 0.5, 0.25, 0.15)
"""The chance of an operator, by the depth in the expression."""


class Decisions(Protocol):
    """`False`, the first option and 0 are the simplest."""

    def chance(self, probability: float) -> bool: ...

    def pick(self, options: Sequence[Option]) -> Option: ...

    def number(self) -> int: ...

    def begin(self, kind: int) -> None:
        """A part starts. One of the same kind could stand in its place."""

    def end(self, parts: int = 1) -> None: ...


class FromBytes:
    """Decisions at a byte each, where nothing is going to shrink them."""

    def __init__(self, choices: Choices) -> None:
        self._choices = choices

    def chance(self, probability: float) -> bool:
        return self._choices.chance(probability)

    def pick(self, options: Sequence[Option]) -> Option:
        return self._choices.pick(options)

    def number(self) -> int:
        return draw_number(self._choices)

    def begin(self, kind: int) -> None:
        pass

    def end(self, parts: int = 1) -> None:
        pass


class Kind(Enum):
    RETURN = auto()
    LET = auto()
    CALL = auto()
    JUMP = auto()
    IF = auto()
    JOIN = auto()
    """Functions without a cycle."""
    CYCLE = auto()
    """A loop that may not end."""
    LOOP = auto()
    """One that counts down a variable which nothing else assigns."""


class Line(NamedTuple):
    kind: Kind
    name: int
    """Which variable, function or extern."""
    exprs: tuple[Expr, ...]
    parameters: int = 0
    functions: int = 1
    rounds: int = 1


_KINDS = weighted(dict(zip(Kind, (3, 8, 5, 7, 4, 2, 1, 3), strict=True)))
_DEFINING = (Kind.JOIN, Kind.CYCLE, Kind.LOOP)
# The chance of a first expression, a second and a third. None is 0, so that a line can change its kind.
_ONE, _SOME = (0.99, 0.01, 0.01), (0.85, 0.6, 0.4)


class Expressions:
    def __init__(
        self,
        decisions: Decisions,
        operators: Operators,
        variables: Sequence[str] = VARIABLES,
        max_depth: int = MAX_DEPTH,
    ) -> None:
        self._decisions = decisions
        self._operators = [(op, False) for op in operators.binary] + [(op, True) for op in operators.unary]
        self._leaves = (*variables, *[""] * (len(variables) // 2 + 1))
        """The empty ones stand for a constant."""
        self._max_depth = max_depth

    def draw(self, recent: Sequence[str] = (), depth: int = 0) -> Expr:
        """It favours the `recent` variables."""
        decisions = self._decisions
        decisions.begin(_EXPRESSION)
        expr: Expr
        if depth < self._max_depth and decisions.chance(_GROWS[min(depth, 3)]):
            op, is_unary = decisions.pick(self._operators)
            left = self.draw(recent, depth + 1)
            if is_unary:
                expr = Unary(op, left)
            else:
                right = self.draw(recent, depth + 1)
                if op in SHIFTS and decisions.chance(0.9):  # few values are a distance
                    right = right & 31 if type(right) is int else Binary("&", right, 31)
                expr = Binary(op, left, right)
        else:
            expr = (
                decisions.pick((*self._leaves, *recent, *recent, *[""] * len(recent))) or decisions.number()
            )
        decisions.end()
        return expr


def draw_outline(decisions: Decisions, operators: Operators, most: int) -> list[Line]:
    """Each line's part holds all later lines, so the inner part in place of the outer drops that line."""
    expression = Expressions(decisions, operators).draw
    lines: list[Line] = []
    recent: tuple[str, ...] = ("x", "y", "z")
    while not lines or (len(lines) < most and decisions.chance(0.97 if len(lines) < _FEW_LINES else 0.8)):
        decisions.begin(_LINES)
        kind, name = decisions.pick(_KINDS), decisions.pick(range(len(TARGETS)))
        exprs: list[Expr] = []
        is_list = kind is Kind.CALL or kind is Kind.JUMP
        for probability in _SOME if is_list else _ONE:
            decisions.begin(_ITEM)
            if more := decisions.chance(probability):
                exprs.append(expression(recent, int(is_list)))
            decisions.end()
            if not more:
                break
        if kind in _DEFINING:
            sizes = map(decisions.pick, ((0, 1, 1, 2, 2, 3), (1, 1, 1, 1, 2, 2, 3), (1, 2, 2, 3, 3, 4, 0)))
            lines.append(Line(kind, name, tuple(exprs), *sizes))
        else:
            lines.append(Line(kind, name, tuple(exprs)))
        if kind is not Kind.IF and kind is not Kind.JUMP:
            recent = (COUNTER if kind is Kind.LOOP else TARGETS[name], *recent[:2])
    decisions.end(len(lines))
    return lines
