"""Values are 32-bit two's complement integers, held signed. This is what each operator means."""

from collections.abc import Callable

MIN_VALUE = -(2**31)
MAX_VALUE = 2**31 - 1


class Stuck(Exception):
    """No rule applies. The message says why."""


def wrap(number: int) -> int:
    return ((number + 0x8000_0000) & 0xFFFF_FFFF) - 0x8000_0000


def divide(left: int, right: int) -> int:
    if right == 0:
        raise Stuck("division by zero")
    if right == -1 and left == MIN_VALUE:
        raise Stuck("-2147483648 / -1 overflows")
    return left // right if (left < 0) == (right < 0) else -(-left // right)


UNARY: dict[str, Callable[[int], int]] = {
    "-": lambda a: wrap(-a),
    "!": lambda a: 0 if a else 1,
    "?": lambda a: 1 if a else 0,
}

# Every interpreter spends its time here, so results that fit are not sent through `wrap`.
BINARY: dict[str, Callable[[int, int], int]] = {
    "+": lambda a, b: c if -0x8000_0000 <= (c := a + b) <= 0x7FFF_FFFF else wrap(c),
    "-": lambda a, b: c if -0x8000_0000 <= (c := a - b) <= 0x7FFF_FFFF else wrap(c),
    "*": lambda a, b: c if -0x8000_0000 <= (c := a * b) <= 0x7FFF_FFFF else wrap(c),
    "/": divide,
    "<": lambda a, b: 1 if a < b else 0,
    "<=": lambda a, b: 1 if a <= b else 0,
    ">": lambda a, b: 1 if a > b else 0,
    ">=": lambda a, b: 1 if a >= b else 0,
    "=": lambda a, b: 1 if a == b else 0,
}

COMPARISONS = ("<", "<=", ">", ">=", "=")
