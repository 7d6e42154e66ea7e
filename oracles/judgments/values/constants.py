"""`const` (Fig. 14.4): κ covers every value that a variable can have in code that can run."""

from collections.abc import Mapping

from oracles.judgments.rejection import Rejection
from semantics.annotations import Constant, Constants, Extreme
from semantics.expressions import Expr, Unary
from semantics.il.program import Program
from semantics.il.syntax import Apply, Call, If, Let, Statement
from semantics.values import BINARY, UNARY, Stuck

BOTTOM, TOP = Extreme.BOTTOM, Extreme.TOP


def check_constants(program: Program, constants: Constants) -> None:
    kappa, reachable = constants.values, constants.reachable

    def require(rule: str, statement: Statement | None, name: str, value: Constant) -> None:
        claimed = kappa.get(name, BOTTOM)
        if not (claimed is TOP or value is BOTTOM or claimed == value):
            shown = [str(getattr(each, "value", each)) for each in (claimed, value)]
            raise Rejection(
                rule, program, statement, f"{{}} is claimed to be {shown[0]}, but is {shown[1]}", [name]
            )

    if program.body not in reachable:
        raise Rejection("CONSTPROP-ENTRY", program, None, "the start of the program is not marked reachable")
    for name in program.input_variables:
        require("CONSTPROP-ENTRY", None, name, TOP)
    for block in program.flow.blocks:
        if block not in reachable:
            continue
        for binding in block.bindings:
            if type(binding) is Call:
                require("CONSTPROP-CALL", binding, binding.name, TOP)
            elif type(binding) is Let and kappa.get(binding.name) is not TOP:
                require("CONSTPROP-LET", binding, binding.name, _abstract(binding.value, kappa))
        end = block.end
        if type(end) is If and (value := _abstract(end.condition, kappa)) is not BOTTOM:
            taken = (end.then, end.otherwise) if value is TOP else (end.then if value else end.otherwise,)
            if not reachable.issuperset(taken):
                raise Rejection("CONSTPROP-IF", program, end, "a branch that may run is not marked", end.uses)
        elif type(end) is Apply:
            callee = program.flow.callee[end]
            if callee.body not in reachable:
                raise Rejection("CONSTPROP-APP", program, end, "the function is not marked reachable")
            for param, arg in zip(callee.params, end.args, strict=True):
                if kappa.get(param) is not TOP:
                    require("CONSTPROP-APP", end, param, _abstract(arg, kappa))


def _abstract(expr: Expr, kappa: Mapping[str, Constant]) -> Constant:
    """`ceval`. Operators are strict, so one part without a value leaves the whole without one."""
    if isinstance(expr, int):
        return expr
    if isinstance(expr, str):
        return kappa.get(expr, BOTTOM)
    parts = (expr.operand,) if type(expr) is Unary else (expr.left, expr.right)
    facts = [_abstract(part, kappa) for part in parts]
    values = [fact for fact in facts if type(fact) is int]
    if len(values) < len(facts):
        return BOTTOM if BOTTOM in facts else TOP
    try:
        return UNARY[expr.op](*values) if type(expr) is Unary else BINARY[expr.op](*values)
    except Stuck:
        return BOTTOM
