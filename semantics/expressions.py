"""Expressions (§4.1), shared by all languages. A constant is an `int` and a variable is a `str`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias, final

from semantics.values import (
    BINARY,
    BINARY_OPERATORS,
    OPPOSITE,
    UNARY,
    UNARY_OPERATORS,
    Level,
    Operators,
    Stuck,
    operator_can_get_stuck,
)


class _Operation:
    """Equality and hashing by structure, without the recursion in C that a dataclass would use."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        return _same(self, other)

    def __hash__(self) -> int:
        return hash(repr(self))

    def __repr__(self) -> str:
        assert isinstance(self, Unary | Binary)
        return f"<{format_expression(self)}>"


@final
@dataclass(slots=True, eq=False, repr=False)
class Unary(_Operation):
    """`op` is one of `- ! ? ~`."""

    op: str
    operand: Expr


@final
@dataclass(slots=True, eq=False, repr=False)
class Binary(_Operation):
    """`op` is one of `+ - * / % & | ^ << >> >>> < <= > >= =`."""

    op: str
    left: Expr
    right: Expr


Expr: TypeAlias = int | str | Unary | Binary
Atom: TypeAlias = int | str


def _same(a: object, b: object) -> bool:
    if a is b:
        return True
    if type(a) is Binary:
        return type(b) is Binary and a.op == b.op and _same(a.left, b.left) and _same(a.right, b.right)
    if type(a) is Unary:
        return type(b) is Unary and a.op == b.op and _same(a.operand, b.operand)
    return type(a) is type(b) and a == b


def evaluate(expr: Expr, environment: Mapping[str, int]) -> int:
    """The value of `expr`; raises `Stuck` if it has none."""
    try:
        if type(expr) is Binary:
            left, right = expr.left, expr.right
            if type(left) is not int:
                left = environment[left] if type(left) is str else evaluate(left, environment)
            if type(right) is not int:
                right = environment[right] if type(right) is str else evaluate(right, environment)
            return BINARY[expr.op](left, right)
        if type(expr) is Unary:
            return UNARY[expr.op](evaluate(expr.operand, environment))
        return expr if isinstance(expr, int) else environment[expr]
    except KeyError as missing:
        raise undefined(missing.args[0]) from None


def undefined(variable: str) -> Stuck:
    return Stuck(f"{variable} is undefined")


def variables(expr: Expr) -> tuple[str, ...]:
    """Each occurrence of a variable, from left to right."""
    if type(expr) is str:
        return (expr,)
    if type(expr) is Binary and type(left := expr.left) is str:  # most are, in flat code
        if type(right := expr.right) is str:
            return (left, right)
        if type(right) is int:
            return (left,)
    found: list[str] = []
    _collect(expr, found)
    return tuple(found)


def variables_of_all(exprs: Iterable[Expr]) -> tuple[str, ...]:
    found: list[str] = []
    for expr in exprs:
        if type(expr) is str:
            found.append(expr)
        else:
            _collect(expr, found)
    return tuple(found)


def _collect(expr: Expr, found: list[str]) -> None:
    if type(expr) is Binary:
        left, right = expr.left, expr.right
        if type(left) is str:
            found.append(left)
        elif type(left) is not int:
            _collect(left, found)
        if type(right) is str:
            found.append(right)
        elif type(right) is not int:
            _collect(right, found)
    elif type(expr) is Unary:
        _collect(expr.operand, found)
    elif type(expr) is str:
        found.append(expr)


def size(expr: Expr) -> int:
    """The number of operators, variables and constants."""
    if type(expr) is Binary:
        return 1 + size(expr.left) + size(expr.right)
    return 1 + size(expr.operand) if type(expr) is Unary else 1


def negated(condition: Expr) -> Expr:
    """Only as a condition: `!!x` is not `x` as a value."""
    if type(condition) is Unary and condition.op == "!":
        return condition.operand
    if type(condition) is Binary and condition.op in OPPOSITE:
        return Binary(OPPOSITE[condition.op], condition.left, condition.right)
    return Unary("!", condition)


def can_get_stuck(expr: Expr) -> bool:
    """Might an operator in `expr` have no result, though every variable has a value?"""
    if type(expr) is Binary:
        here = operator_can_get_stuck(expr.op, expr.right)
        return here or can_get_stuck(expr.left) or can_get_stuck(expr.right)
    return type(expr) is Unary and can_get_stuck(expr.operand)


def operators_needed(exprs: Iterable[Expr]) -> Operators:
    """The smallest set that has every operator in `exprs`."""
    pending = list(exprs)
    while pending:
        expr = pending.pop()
        if type(expr) is Binary:
            if not BINARY_OPERATORS[expr.op].in_lvc:
                return Operators.ALL
            pending += (expr.left, expr.right)
        elif type(expr) is Unary:
            if not UNARY_OPERATORS[expr.op].in_lvc:
                return Operators.ALL
            pending.append(expr.operand)
    return Operators.LVC


def substitute(expr: Expr, replacements: Mapping[str, Expr]) -> Expr:
    """`expr` with its variables replaced. What does not change is returned as the same object."""
    if type(expr) is str:
        return replacements.get(expr, expr)
    if type(expr) is Binary:
        left, right = expr.left, expr.right
        left = replacements.get(left, left) if type(left) is str else substitute(left, replacements)
        if type(right) is not int:
            right = replacements.get(right, right) if type(right) is str else substitute(right, replacements)
        return expr if left is expr.left and right is expr.right else Binary(expr.op, left, right)
    if type(expr) is Unary:
        operand = substitute(expr.operand, replacements)
        return expr if operand is expr.operand else Unary(expr.op, operand)
    return expr


def substitute_all(exprs: Iterable[Expr], replacements: Mapping[str, Expr]) -> tuple[Expr, ...]:
    new = replacements.get
    return tuple([new(expr, expr) if type(expr) is str else substitute(expr, replacements) for expr in exprs])


def bottom_up(expr: Expr, change: Callable[[Expr], Expr]) -> Expr:
    """Apply `change` to every subexpression, operands first."""
    if type(expr) is Binary:
        expr = Binary(expr.op, bottom_up(expr.left, change), bottom_up(expr.right, change))
    elif type(expr) is Unary:
        expr = Unary(expr.op, bottom_up(expr.operand, change))
    return change(expr)


# Plain numbers, which are quicker to print and parse with than the members of `Level`.
NOT_LEVEL, COMPARISON_LEVEL, PREFIX_LEVEL = int(Level.NOT), int(Level.COMPARISON), int(Level.PREFIX)
LEVEL = {op: int(row.level) for op, row in BINARY_OPERATORS.items()}


def format_expression(expr: Expr) -> str:
    parts: list[str] = []
    _format(expr, NOT_LEVEL, parts)
    return "".join(parts)


def format_arguments(exprs: Iterable[Expr]) -> str:
    return "(" + ", ".join([format_expression(expr) for expr in exprs]) + ")"


def _format(expr: Expr, context: int, parts: list[str]) -> None:
    if type(expr) is Binary:
        level = LEVEL[expr.op]
        if level < context:
            parts.append("(")
        _format(expr.left, level + (level == COMPARISON_LEVEL), parts)
        parts.append(f" {expr.op} ")
        _format(expr.right, level + 1, parts)
        if level < context:
            parts.append(")")
    elif type(expr) is Unary:
        enclosed = expr.op == "!" and context > NOT_LEVEL
        parts.append("(!" if enclosed else expr.op)
        if expr.op == "-" and type(expr.operand) is int:
            parts.append(f"({expr.operand})")  # `-5` would read back as a constant
        else:
            _format(expr.operand, PREFIX_LEVEL, parts)
        if enclosed:
            parts.append(")")
    else:
        parts.append(str(expr))
