"""Values are 32-bit two's complement integers, held signed. This is the table of the operators on them."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum, StrEnum
from operator import add, lshift, mul, sub

MIN_VALUE = -(2**31)
MAX_VALUE = 2**31 - 1


class Stuck(Exception):
    """No rule applies. The message says why."""


class Operators(StrEnum):
    """A set of operators: LVC's, or those and `% & | ^ ~ << >> >>>`."""

    LVC = "lvc"
    ALL = "all"

    @property
    def binary(self) -> tuple[str, ...]:
        return tuple(op for op, row in BINARY_OPERATORS.items() if self is Operators.ALL or row.in_lvc)

    @property
    def unary(self) -> tuple[str, ...]:
        return tuple(op for op, row in UNARY_OPERATORS.items() if self is Operators.ALL or row.in_lvc)


class Level(IntEnum):
    """How tightly an operator binds, from the loosest."""

    NOT = 0
    COMPARISON = 1
    OR = 2
    XOR = 3
    AND = 4
    SHIFT = 5
    SUM = 6
    PRODUCT = 7
    PREFIX = 8


@dataclass(frozen=True)
class UnaryOperator:
    meaning: Callable[[int], int]
    level: Level
    in_lvc: bool = True


@dataclass(frozen=True)
class BinaryOperator:
    meaning: Callable[[int, int], int]
    level: Level
    in_lvc: bool = True
    commutative: bool = False
    safe_right: Callable[[int], bool] | None = None
    """Only for an operator that can get stuck: the right sides with which it never does."""


def wrap(number: int) -> int:
    return ((number + 0x8000_0000) & 0xFFFF_FFFF) - 0x8000_0000


def divide(left: int, right: int) -> int:
    if right == 0:
        raise Stuck("division by zero")
    if right == -1 and left == MIN_VALUE:
        raise Stuck("-2147483648 / -1 overflows")
    return left // right if (left < 0) == (right < 0) else -(-left // right)


def remainder(left: int, right: int) -> int:
    if right == -1 and left == MIN_VALUE:
        raise Stuck("-2147483648 % -1 overflows")
    return left - divide(left, right) * right


def _distance(right: int) -> int:
    if not 0 <= right <= 31:
        raise Stuck(f"a shift by {right}")
    return right


def _safe_divisor(right: int) -> bool:
    return right not in (0, -1)


def _safe_distance(right: int) -> bool:
    return 0 <= right <= 31


UNARY_OPERATORS = {
    "-": UnaryOperator(lambda a: wrap(-a), Level.PREFIX),
    "!": UnaryOperator(lambda a: 0 if a else 1, Level.NOT),
    "?": UnaryOperator(lambda a: 1 if a else 0, Level.PREFIX),
    "~": UnaryOperator(lambda a: ~a, Level.PREFIX, in_lvc=False),
}

# Every interpreter spends its time here, so results that fit are not sent through `wrap`.
BINARY_OPERATORS = {
    "+": BinaryOperator(
        lambda a, b: c if -0x8000_0000 <= (c := a + b) <= 0x7FFF_FFFF else wrap(c),
        Level.SUM,
        commutative=True,
    ),
    "-": BinaryOperator(
        lambda a, b: c if -0x8000_0000 <= (c := a - b) <= 0x7FFF_FFFF else wrap(c), Level.SUM
    ),
    "*": BinaryOperator(
        lambda a, b: c if -0x8000_0000 <= (c := a * b) <= 0x7FFF_FFFF else wrap(c),
        Level.PRODUCT,
        commutative=True,
    ),
    "/": BinaryOperator(divide, Level.PRODUCT, safe_right=_safe_divisor),
    "<": BinaryOperator(lambda a, b: 1 if a < b else 0, Level.COMPARISON),
    "<=": BinaryOperator(lambda a, b: 1 if a <= b else 0, Level.COMPARISON),
    ">": BinaryOperator(lambda a, b: 1 if a > b else 0, Level.COMPARISON),
    ">=": BinaryOperator(lambda a, b: 1 if a >= b else 0, Level.COMPARISON),
    "=": BinaryOperator(lambda a, b: 1 if a == b else 0, Level.COMPARISON, commutative=True),
    "%": BinaryOperator(remainder, Level.PRODUCT, in_lvc=False, safe_right=_safe_divisor),
    "&": BinaryOperator(lambda a, b: a & b, Level.AND, in_lvc=False, commutative=True),
    "|": BinaryOperator(lambda a, b: a | b, Level.OR, in_lvc=False, commutative=True),
    "^": BinaryOperator(lambda a, b: a ^ b, Level.XOR, in_lvc=False, commutative=True),
    "<<": BinaryOperator(
        lambda a, b: wrap(a << _distance(b)), Level.SHIFT, in_lvc=False, safe_right=_safe_distance
    ),
    ">>": BinaryOperator(
        lambda a, b: a >> _distance(b), Level.SHIFT, in_lvc=False, safe_right=_safe_distance
    ),
    ">>>": BinaryOperator(
        lambda a, b: wrap((a & 0xFFFF_FFFF) >> _distance(b)),
        Level.SHIFT,
        in_lvc=False,
        safe_right=_safe_distance,
    ),
}

UNARY = {op: row.meaning for op, row in UNARY_OPERATORS.items()}
BINARY = {op: row.meaning for op, row in BINARY_OPERATORS.items()}
COMPARISONS = tuple(op for op, row in BINARY_OPERATORS.items() if row.level is Level.COMPARISON)
SHIFTS = tuple(op for op, row in BINARY_OPERATORS.items() if row.level is Level.SHIFT)
COMMUTATIVE = tuple(op for op, row in BINARY_OPERATORS.items() if row.commutative)
PARTIAL = tuple(op for op, row in BINARY_OPERATORS.items() if row.safe_right)
"""The operators that can get stuck."""
OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
"""For an order, the one that says the same with the operands swapped."""
EXACT = {"+": add, "-": sub, "*": mul, "<<": lshift}
"""The binary operators that can overflow, on unbounded integers."""


def operator_can_get_stuck(op: str, right: object = None) -> bool:
    """For some left side. A right side that is no `int` may be any value."""
    safe = BINARY_OPERATORS[op].safe_right
    return safe is not None and not (type(right) is int and safe(right))
