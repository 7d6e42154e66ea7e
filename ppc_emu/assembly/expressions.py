"""The expressions in operands and directives, with the precedences and 64-bit arithmetic of GNU `as`."""

import operator
import re
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from ppc_emu.objects import MODIFIERS
from semantics.text.errors import printable, shorten

SYMBOL = r"[A-Za-z_.$][A-Za-z0-9_.$]*"
CHARACTER = r"'(?:[ -\[\]-~]|\\[ -~])'?"
CONTROLS = {"b": 8, "f": 12, "n": 10, "r": 13, "t": 9}
_TOKEN = re.compile(rf"{SYMBOL}|[0-9][0-9A-Za-z]*|{CHARACTER}|@\w*|<<|>>|<>|[<>=!]=|&&|\|\||!\s*!|\S")
_NAME = re.compile(rf"{SYMBOL}|(?:0|[1-9][0-9]{{0,8}})[bf]")
_NUMBER = re.compile(r"0[xX][0-9a-fA-F]{1,16}|0[bB][01]{1,64}|(0[0-7]{0,21})|[1-9][0-9]{0,18}")
_DECIMAL = re.compile(r"-?[1-9][0-9]{0,9}|0")
_LEVELS = ("||", "&&", "== != <> < <= > >=", "+ -", "| & ^ !", "* / % << >>")
_LEVEL = {op: level for level, ops in enumerate(_LEVELS) for op in ops.split()}
_MAX_TOKENS = 100


class Operation(NamedTuple):
    op: str
    left: "Expr"
    right: "Expr"


Expr: TypeAlias = int | str | Operation
"""A `str` is a symbol, a numeric label such as `1b`, or a register with its `%`."""


class Malformed(Exception):
    """What is wrong with a line, and at which column. The reader adds the file and the line."""

    def __init__(self, problem: str, column: int) -> None:
        super().__init__(problem)
        self.column = column


def quote(text: str) -> str:
    return f"`{printable(shorten(text))}`"


def check_range(number: int, column: int, low: int, high: int) -> int:
    if not low <= number <= high:
        raise Malformed(f"{number} does not fit: the operand must be from {low} to {high}", column)
    return number


def _quotient(left: int, right: int) -> int:
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


_MEANINGS: dict[str, Callable[[int, int], int]] = {
    "||": lambda left, right: bool(left or right),
    "&&": lambda left, right: bool(left and right),
    "==": lambda left, right: -(left == right),
    "!=": lambda left, right: -(left != right),
    "<>": lambda left, right: -(left != right),
    "<": lambda left, right: -(left < right),
    "<=": lambda left, right: -(left <= right),
    ">": lambda left, right: -(left > right),
    ">=": lambda left, right: -(left >= right),
    "+": operator.add,
    "-": operator.sub,
    "|": operator.or_,
    "&": operator.and_,
    "^": operator.xor,
    "!": lambda left, right: left | ~right,
    "*": operator.mul,
    "/": _quotient,
    "%": lambda left, right: left - right * _quotient(left, right),
    "<<": operator.lshift,
    ">>": lambda left, right: left % 2**64 >> right,
}


def calculate(op: str, left: int, right: int, column: int) -> int:
    if op in ("/", "%") and (right == 0 or (left, right) == (-(2**63), -1)):
        raise Malformed(f"bad operand: it divides by {right}", column)
    if op in ("<<", ">>") and not 0 <= right < 64:
        raise Malformed(f"bad operand: it shifts by {right}", column)
    return _signed(_MEANINGS[op](left, right))


def _signed(number: int) -> int:
    return (number + 2**63) % 2**64 - 2**63


def parse_expression(text: str, column: int) -> tuple[Expr, str]:
    """The expression and its modifier, which also applies to what is added after it, as in `x@l+4`."""
    return (int(text), "") if _DECIMAL.fullmatch(text) else _Parser(text, column).whole()


class _Parser:
    def __init__(self, text: str, column: int) -> None:
        self._text = text
        self._column = column
        self._tokens = ["", *reversed(_TOKEN.findall(text))]

    def whole(self) -> tuple[Expr, str]:
        tokens, modifier = self._tokens, ""
        if len(tokens) > _MAX_TOKENS:
            raise Malformed("the expression is too long", self._column)
        expr = self._binary(0)
        if tokens[-1].startswith("@"):
            written = tokens.pop()
            if (modifier := written[1:].lower()) not in (*MODIFIERS, "plt", "local"):
                column = self._column + self._text.rindex(written)
                raise Malformed(f"the modifier {quote(written)} is not supported", column)
            while tokens[-1] in ("+", "-") and _NUMBER.fullmatch(tokens[-2]):
                expr = Operation(tokens.pop(), expr, self._unary())
        if tokens[-1]:
            raise self._bad()
        return expr, modifier

    def _binary(self, loosest: int) -> Expr:
        left = self._unary()
        while (level := _LEVEL.get(self._tokens[-1], -1)) >= loosest:
            left = Operation(self._tokens.pop(), left, self._binary(level + 1))
        return left

    def _unary(self) -> Expr:
        match token := self._tokens.pop():
            case "+":
                return self._unary()
            case "-":
                return Operation("-", 0, self._unary())
            case "~":
                return Operation("^", self._unary(), -1)
            case "!":
                return Operation("&", Operation("==", self._unary(), 0), 1)
            case "%" if _NAME.fullmatch(self._tokens[-1]) and f"%{self._tokens[-1]}" in self._text:
                return "%" + self._tokens.pop()
            case "(":
                expr = self._binary(0)
                if self._tokens.pop() == ")":
                    return expr
        if number := _NUMBER.fullmatch(token):
            return _signed(int(token, 8 if number[1] else 0))
        if _NAME.fullmatch(token):
            return token
        if re.fullmatch(CHARACTER, token):
            return CONTROLS.get(token[2], ord(token[2])) if token[1] == "\\" else ord(token[1])
        raise self._bad()

    def _bad(self) -> Malformed:
        return Malformed(
            f"bad operand {quote(self._text)}" if self._text else "an operand is missing", self._column
        )
