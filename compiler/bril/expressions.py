"""Expressions as instructions. Each function returns the variable that then holds the value."""

from compiler.bril.code import Code
from compiler.bril.library import FUNCTION_FOR
from compiler.bril.styles import Author, key_of, one_in, pick
from compiler.bril.variables import LOGICAL
from compiler.bril.widening import nearest_literal, widened
from semantics.bril.syntax import BOOL, INT
from semantics.expressions import Binary, Expr, Unary
from semantics.values import MAX_VALUE, MIN_VALUE

_ARITHMETIC = {"+": "add", "-": "sub", "*": "mul", "/": "div"}
_COMPARISONS = {"<": "lt", "<=": "le", ">": "gt", ">=": "ge", "=": "eq"}
_OPPOSITE = {"lt": "ge", "le": "gt", "gt": "le", "ge": "lt"}
_EXAMPLES = (MIN_VALUE, -100, -7, -3, -2, -1, 0, 1, 2, 3, 5, 42, 2**28 + 1, 2**29 + 1, MAX_VALUE)
_SPELLED_OUT = {
    "le": ("or", "lt", "eq"),
    "ge": ("or", "gt", "eq"),
    "eq": ("and", "le", "ge"),
    "lt": ("and", "le", "lt"),
    "gt": ("and", "gt", "ge"),
}


def value(code: Code, expr: Expr, kind: str | None = None, dest: str | None = None) -> str:
    """As `kind`, or as what it is. `dest` is written only once all of `expr` has been read."""
    own = code.variables.kind_of(expr)
    if isinstance(expr, int):
        return code.literal(expr != 0, dest) if kind == BOOL else _number(code, expr, dest)
    if kind == BOOL and own == INT:
        return _is_not_zero(code, expr, dest)
    if kind == INT and own == BOOL:
        return _as_number(code, expr, dest)
    if isinstance(expr, str):
        name = code.variables.name(expr)
        return code.compute("id", own, dest, name) if dest or code.author is Author.NAIVE_COMPILER else name
    if code.module.for_testing and type(expr) is Binary:
        _print_an_example(code, expr)
    return _logic(code, expr, dest) if own == BOOL else _arithmetic(code, expr, dest)


def _print_an_example(code: Code, expr: Binary) -> None:
    """Bril's programs are often written on constants, and ours seldom, which would leave folders idle."""
    key = f"{key_of(expr)} {key_of(expr.right)}"
    if (expr.op in _ARITHMETIC or expr.op in _COMPARISONS) and one_in(
        3 if expr.op == "/" else 16, "example", key
    ):
        left, right = (
            side if type(side) is int else _EXAMPLES[pick(len(_EXAMPLES), name, key)]
            for name, side in (("left", expr.left), ("right", expr.right))
        )
        if (left, right) != (expr.left, expr.right) and (right or expr.op != "/"):
            code.effect("print", value(code, Binary(expr.op, left, right)))


def _number(code: Code, constant: int, dest: str | None) -> str:
    number = widened(constant) if code.module.for_testing else constant
    literal = nearest_literal(number)
    if literal == number:
        return code.literal(number, dest)
    return code.compute("add", INT, dest, code.literal(literal), code.literal(number - literal))


def _is_not_zero(code: Code, expr: Expr, dest: str | None) -> str:
    kind_of = code.variables.kind_of
    if type(expr) is Binary and expr.op in ("*", "+", "|"):
        truths = [kind_of(expr.left), kind_of(expr.right)].count(BOOL)
        if truths >= {"|": 0, "*": 1, "+": 2}[expr.op]:
            return _connective(code, "and" if expr.op == "*" else "or", expr, dest)
    number, zero = value(code, expr, INT), code.literal(0)
    if one_in(3, "either side", key_of(expr)):
        below, above = (code.compute(op, BOOL, None, number, zero) for op in ("lt", "gt"))
        return code.compute("or", BOOL, dest, below, above)
    return code.compute("not", BOOL, dest, code.compute("eq", BOOL, None, number, zero))


def _as_number(code: Code, expr: Expr, dest: str | None) -> str:
    truth, way = value(code, expr, BOOL), pick(4, "as number", key_of(expr))
    if way < 2:
        return code.compute("call", INT, dest, truth, callee=code.module.from_library("as_int"))
    dest = dest or code.temporary(INT)
    yes, no, done = code.new_labels("yes", "no", "done")
    if way == 2:
        code.literal(0, dest)
        code.branch(truth, yes, done)
    else:
        code.branch(truth, yes, no)
        code.label(no)
        code.literal(0, dest)
        code.jump(done)
    code.label(yes)
    code.literal(1, dest)
    code.label(done)
    return dest


def _connective(code: Code, op: str, expr: Binary, dest: str | None) -> str:
    return code.compute(op, BOOL, dest, value(code, expr.left, BOOL), value(code, expr.right, BOOL))


def _logic(code: Code, expr: Unary | Binary, dest: str | None) -> str:
    if isinstance(expr, Unary):
        if expr.op == "?":
            return value(code, expr.operand, BOOL, dest)
        if code.variables.kind_of(expr.operand) == INT and type(expr.operand) is not int:
            return code.compute("eq", BOOL, dest, value(code, expr.operand, INT), code.literal(0))
        return code.compute("not", BOOL, dest, value(code, expr.operand, BOOL))
    if expr.op in LOGICAL:
        return _connective(code, LOGICAL[expr.op], expr, dest)
    op, sides = _COMPARISONS[expr.op], (value(code, expr.left, INT), value(code, expr.right, INT))
    way = pick(16, "comparison", key_of(expr))
    if way < 2 and op in _OPPOSITE:
        return code.compute("not", BOOL, dest, code.compute(_OPPOSITE[op], BOOL, None, *sides))
    if way in (2, 3):
        connective, *parts = _SPELLED_OUT[op]
        return code.compute(
            connective, BOOL, dest, *[code.compute(part, BOOL, None, *sides) for part in parts]
        )
    if way in (4, 5):  # as a front end folds `all` or `any` over a list of one
        start = code.literal(way == 4)
        operands = [start, code.compute(op, BOOL, None, *sides)]
        if one_in(2, "start last", key_of(expr)):
            operands.reverse()
        return code.compute("and" if way == 4 else "or", BOOL, dest, *operands)
    return code.compute(op, BOOL, dest, *sides)


def _arithmetic(code: Code, expr: Unary | Binary, dest: str | None) -> str:
    if isinstance(expr, Unary):
        operand = value(code, expr.operand, INT)
        if expr.op == "-" and one_in(3, "negation", key_of(expr)):
            return code.compute("mul", INT, dest, operand, code.literal(-1))
        return code.compute("sub", INT, dest, code.literal(0 if expr.op == "-" else -1), operand)
    left, right = value(code, expr.left, INT), value(code, expr.right, INT)
    if expr.op in _ARITHMETIC:
        return code.compute(_ARITHMETIC[expr.op], INT, dest, left, right)
    if expr.op == "%" and one_in(2, "remainder", key_of(expr)):
        whole = code.compute("mul", INT, None, code.compute("div", INT, None, left, right), right)
        return code.compute("sub", INT, dest, left, whole)
    return code.compute(
        "call", INT, dest, left, right, callee=code.module.from_library(FUNCTION_FOR[expr.op])
    )
