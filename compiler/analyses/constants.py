"""The analysis of SCCP (§14.3.1, §15.8), an instance of the SSA-based framework."""

from collections.abc import Mapping

from compiler.analyses.lattice import Lattice
from compiler.analyses.sparse import SparseAnalysis, sparse
from semantics.annotations import Constant, Constants, Extreme
from semantics.expressions import Binary, Expr, Unary
from semantics.il.program import Program
from semantics.values import BINARY, UNARY, Stuck

BOTTOM, TOP = Extreme.BOTTOM, Extreme.TOP


def _join(left: Constant, right: Constant) -> Constant:
    if left is BOTTOM or left == right:
        return right
    return left if right is BOTTOM else TOP


class _Constant(SparseAnalysis[Constant]):
    lattice = Lattice[Constant](BOTTOM, _join)
    top = TOP

    def value(self, expr: Expr, facts: Mapping[str, Constant]) -> Constant:
        """`ceval`."""
        if type(expr) is Binary:
            left = facts[expr.left] if type(expr.left) is str else self.value(expr.left, facts)
            right = expr.right if type(expr.right) is int else self.value(expr.right, facts)
            if type(left) is not int or type(right) is not int:
                return BOTTOM if left is BOTTOM or right is BOTTOM else TOP
            try:
                return BINARY[expr.op](left, right)
            except Stuck:
                return BOTTOM
        if type(expr) is Unary:
            operand = self.value(expr.operand, facts)
            return UNARY[expr.op](operand) if type(operand) is int else operand
        return facts[expr] if isinstance(expr, str) else expr

    def branches(self, condition: Expr, facts: Mapping[str, Constant]) -> tuple[bool, bool]:
        value = self.value(condition, facts)
        return (value is TOP, value is TOP) if isinstance(value, Extreme) else (value != 0, value == 0)


def constants(program: Program) -> Constants:
    return Constants(*sparse(program, _Constant()))
