"""The parts of an expression, numbered from the root down and from left to right."""

from semantics.expressions import Binary, Expr, Unary, size


def operands(expr: Expr) -> tuple[Expr, ...]:
    if type(expr) is Binary:
        return (expr.left, expr.right)
    return (expr.operand,) if type(expr) is Unary else ()


def subexpressions(*exprs: Expr) -> list[Expr]:
    parts: list[Expr] = []
    pending = list(reversed(exprs))
    while pending:
        parts.append(part := pending.pop())
        if type(part) is Binary:  # without `operands`, since the search spends much of its time here
            pending += (part.right, part.left)
        elif type(part) is Unary:
            pending.append(part.operand)
    return parts


def with_subexpression(exprs: tuple[Expr, ...], number: int, new: Expr) -> tuple[Expr, ...]:
    """`exprs` with `new` for the part that `subexpressions` gives that number."""
    index = 0
    while number >= (parts := size(exprs[index])):
        number, index = number - parts, index + 1
    expr = exprs[index]
    if number and type(expr) is Binary:
        new = Binary(expr.op, *with_subexpression(operands(expr), number - 1, new))
    elif number and type(expr) is Unary:
        new = Unary(expr.op, *with_subexpression(operands(expr), number - 1, new))
    return (*exprs[:index], new, *exprs[index + 1 :])
