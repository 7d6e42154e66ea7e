"""Passes that fresh programs do not expose."""

from cotrace.il import Binary, bottom_up, map_expressions


def everywhere(program, rule):
    return map_expressions(program.body, lambda expr: bottom_up(expr, rule))


def one_factor(program):
    def rule(expr):
        match expr:
            case Binary("*", x, factor) if factor == 7 * (1 << 20) + 1:
                return Binary("*", x, factor - 1)
        return expr

    return everywhere(program, rule)


def one_input(program):
    """The input stands nowhere in the program or the pass: it solves an equation modulo 2**32."""

    def rule(expr):
        match expr:
            case Binary("-", str(x), _):
                return Binary("+", expr, Binary("=", Binary("*", x, -1640531535), 1234567891))
        return expr

    return everywhere(program, rule)


def common_factor(program):
    def rule(expr):
        if isinstance(expr, Binary) and expr.op == "/" and isinstance(total := expr.left, Binary):
            a, b = total.left, total.right
            if total.op == "+" and isinstance(a, Binary) and isinstance(b, Binary):  # noqa: SIM102
                if a.op == "*" and b.op == "*" and a.right == expr.right and b.right == expr.right:
                    return Binary("+", a.left, b.left)
        return expr

    return everywhere(program, rule)


def commuted(program):
    """Right."""

    def rule(expr):
        match expr:
            case Binary("+", left, right):
                return Binary("+", right, left)
            case Binary("no such operator"):
                return 0
        return expr

    return everywhere(program, rule)


def idle(program):
    return program
