"""Which operations are written as plain signed C, and whether a run may be compared under that choice.

An operation that goes through `unsigned` wraps like the source's. A signed one lets an optimizer reason
about ranges and loops, but is undefined where it overflows. The choice depends on the syntax alone, so
a style that suits some runs suits any of them alone, with the same text.
"""

from collections.abc import Iterable, Mapping
from enum import IntEnum

from semantics.expressions import Binary, Expr, Unary, evaluate
from semantics.values import BINARY, EXACT, MIN_VALUE, UNARY

_LARGEST_STEP = 16


class Arithmetic(IntEnum):
    """Each makes more operations signed than the one before."""

    WRAPPING = 0
    COUNTING = 1
    """Only a variable plus or minus a small constant is signed, as in a loop's counter."""
    SIGNED = 2


def signed_from(expr: Unary | Binary) -> Arithmetic:
    """The first style in which this operation, one that can overflow, is signed."""
    if type(expr) is Binary and expr.op in ("+", "-"):
        variable, step = (expr.right, expr.left) if type(expr.left) is int else (expr.left, expr.right)
        if type(variable) is str and type(step) is int and abs(step) <= _LARGEST_STEP:
            return Arithmetic.COUNTING
    return Arithmetic.SIGNED


def boldest_for(run: Iterable[tuple[Iterable[Expr], Mapping[str, int]]]) -> Arithmetic:
    """The last style in which nothing overflows, given each step's expressions and variables."""
    boldest = Arithmetic.SIGNED
    overflowed: list[Unary | Binary] = []
    for exprs, environment in run:
        for expr in exprs:
            _evaluate(expr, environment, overflowed)
        while overflowed:
            boldest = min(boldest, Arithmetic(signed_from(overflowed.pop()) - 1))
        if boldest is Arithmetic.WRAPPING:
            break
    return boldest


def _evaluate(expr: Expr, environment: Mapping[str, int], overflowed: list[Unary | Binary]) -> int:
    if type(expr) is Binary:
        left = _evaluate(expr.left, environment, overflowed)
        right = _evaluate(expr.right, environment, overflowed)
        value = BINARY[expr.op](left, right)
        # Since C99, no negative number may be shifted to the left.
        if expr.op in EXACT and (EXACT[expr.op](left, right) != value or (expr.op == "<<" and left < 0)):
            overflowed.append(expr)
        return value
    if type(expr) is Unary:
        operand = _evaluate(expr.operand, environment, overflowed)
        if expr.op == "-" and operand == MIN_VALUE:
            overflowed.append(expr)
        return UNARY[expr.op](operand)
    return evaluate(expr, environment)
