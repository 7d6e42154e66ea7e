"""Mistakes in rules for expressions."""

from benchmarks.mistakes.facts import MIN, Facts, simplified
from cotrace.il import Binary, Unary, wrap


def negated_quotient(program, correct=False):
    """`-(x / C)` is `x / -C`. But the least integer is its own negation."""
    facts = Facts(program)

    def rule(expr):
        if isinstance(expr, Unary) and expr.op == "-":
            match facts.look(expr.operand):
                case Binary("/", x, int(c)) if abs(c) != 1 and not (correct and c == MIN):
                    return Binary("/", x, wrap(-c))
        return None

    return simplified(program.body, rule)
