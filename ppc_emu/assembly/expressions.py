"""The expressions in operands and directives, with the precedences of GNU `as`."""

import operator
import re
from collections.abc import Callable, Mapping

from ppc_emu.objects import HERE, MODIFIERS, Value
from semantics.text.errors import printable, shorten

SYMBOL = r"[A-Za-z_.$][A-Za-z0-9_.$]*"
_TOKEN = re.compile(rf"{SYMBOL}|[0-9][0-9A-Za-z]*|'[ -\[\]-~]'?|<<|>>|\S")
_NAME = re.compile(rf"{SYMBOL}|[0-9]{{1,9}}[bf]")
_NUMBER = re.compile(r"0[xX][0-9a-fA-F]{1,16}|0[bB][01]{1,64}|(0[0-7]{0,22})|[1-9][0-9]{0,19}")
_MODIFIER = re.compile(r"@([A-Za-z0-9@]*)")
_LEVELS = (("+", "-"), ("|", "&", "^"), ("*", "/", "%", "<<", ">>"))
_MAX_TOKENS = 100


class Malformed(Exception):
    """What is wrong with a line, and at which column. The reader adds the file and the line."""

    def __init__(self, problem: str, column: int) -> None:
        super().__init__(problem)
        self.column = column


def quote(text: str) -> str:
    return f"`{printable(shorten(text))}`"


def _quotient(left: int, right: int) -> int:
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


_ON_CONSTANTS: dict[str, Callable[[int, int], int]] = {
    "|": operator.or_,
    "&": operator.and_,
    "^": operator.xor,
    "*": operator.mul,
    "/": _quotient,
    "%": lambda left, right: left - right * _quotient(left, right),
    "<<": lambda left, right: left << min(right, 64),
    ">>": lambda left, right: left % 2**64 >> right,
}


def parse_value(text: str, column: int, constants: Mapping[str, int]) -> Value:
    """A modifier applies to the whole expression, wherever in it it is written."""
    modifier = ""
    if found := _MODIFIER.search(text):
        modifier = found[1].lower()
        if modifier not in (*MODIFIERS, "plt", "local"):
            raise Malformed(f"the modifier {quote(found[0])} is not supported", column + found.start())
        text = text[: found.start()] + text[found.end() :]
    constant, terms, _ = _Parser(text, column, constants).whole()
    if modifier == "plt":
        return Value(0, terms)  # the constant only tells a real linker which table r30 points to
    return Value(constant, terms, "" if modifier == "local" else modifier)


def parse_constant(text: str, column: int, constants: Mapping[str, int], low: int, high: int) -> int:
    value = parse_value(text, column, constants)
    if value.terms or value.modifier:
        raise Malformed(f"expected a number, not {quote(text)}", column)
    return check_range(value.constant, column, low, high)


def check_range(number: int, column: int, low: int, high: int) -> int:
    if not low <= number <= high:
        raise Malformed(f"{number} does not fit: the operand must be from {low} to {high}", column)
    return number


def _scaled(value: Value, factor: int) -> Value:
    return Value(factor * value.constant, tuple([(name, factor * times) for name, times in value.terms]))


class _Parser:
    def __init__(self, text: str, column: int, constants: Mapping[str, int]) -> None:
        self._text = text
        self._column = column
        self._constants = constants
        self._tokens = ["", *reversed(_TOKEN.findall(text))]

    def whole(self) -> Value:
        if len(self._tokens) > _MAX_TOKENS:
            raise Malformed("the expression is too long", self._column)
        value = self._binary(0)
        if self._tokens[-1]:
            raise self._bad()
        return value

    def _binary(self, level: int) -> Value:
        if level == len(_LEVELS):
            return self._unary()
        left = self._binary(level + 1)
        while self._tokens[-1] in _LEVELS[level]:
            op = self._tokens.pop()
            right = self._binary(level + 1)
            if op in "+-":
                right = _scaled(right, -1) if op == "-" else right
                left = Value(left.constant + right.constant, left.terms + right.terms)
            elif left.terms or right.terms:
                raise Malformed(f"`{op}` needs numbers, or symbols that were set before", self._column)
            else:
                try:
                    result = _ON_CONSTANTS[op](left.constant, right.constant)
                except (ZeroDivisionError, ValueError):
                    raise self._bad() from None
                left = Value((result + 2**63) % 2**64 - 2**63)
        return left

    def _unary(self) -> Value:
        token = self._tokens.pop()
        if token in ("+", "-", "~"):
            value = _scaled(self._unary(), 1 if token == "+" else -1)
            return value._replace(constant=value.constant - 1) if token == "~" else value
        if token == "(":
            value = self._binary(0)
            if self._tokens.pop() != ")":
                raise self._bad()
            return value
        if number := _NUMBER.fullmatch(token):
            return Value(int(token, 8 if number[1] else 0))
        if token in self._constants:
            return Value(self._constants[token])
        if _NAME.fullmatch(token):
            return Value(0, ((HERE if token == "$" else token, 1),))
        if token.startswith("'") and len(token) > 1:
            return Value(ord(token[1]))
        raise self._bad()

    def _bad(self) -> Malformed:
        return Malformed(
            f"bad operand {quote(self._text)}" if self._text else "an operand is missing", self._column
        )
