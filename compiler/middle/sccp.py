"""Sparse conditional constant propagation (Fig. 14.5).

It only replaces expressions. The branches, bindings and parameters that this kills go in `uce-2` and `dve-2`.
"""

from collections.abc import Mapping

from compiler.analyses.constants import BOTTOM, constants
from semantics.expressions import Binary, Expr, Unary
from semantics.il.rewriting import map_expressions
from semantics.stages import Options, Stage
from semantics.values import BINARY, UNARY, Stuck


def sccp(stage: Stage, options: Options) -> Stage:
    program = stage.il
    found = constants(program)
    known = {name: value for name, value in found.values.items() if type(value) is int}
    assertions = {
        function.name: {param: known[param] for param in function.params if param in known}
        if function.body in found.reachable
        and all(found.values[each] is not BOTTOM for each in function.params)
        else None
        for function in program.flow.functions
    }
    body = map_expressions(program.body, lambda expr: _fold(expr, known))
    return Stage(program.with_body(body), constants=found, assertions=assertions)


def _fold(expr: Expr, known: Mapping[str, int]) -> Expr:
    """`cprop`."""
    if type(expr) is str:
        return known.get(expr, expr)
    if type(expr) is Binary:
        left, right = _fold(expr.left, known), _fold(expr.right, known)
        if type(left) is int and type(right) is int:
            try:
                return BINARY[expr.op](left, right)
            except Stuck:
                pass  # it stays, to get stuck if it is reached
        return expr if left is expr.left and right is expr.right else Binary(expr.op, left, right)
    if type(expr) is Unary:
        operand = _fold(expr.operand, known)
        if type(operand) is int:
            return UNARY[expr.op](operand)
        return expr if operand is expr.operand else Unary(expr.op, operand)
    return expr
