"""A peephole pass with a plausible bug, and its fixed twin.

cotrace fuzz -x --pass examples/fold.py:buggy
cotrace fuzz -x --pass-command "python examples/fold.py buggy"
"""

import sys

import cotrace
from cotrace.il import Binary, Expr, Program, bottom_up, map_expressions


def sound_rules(expr: Expr) -> Expr:
    match expr:
        case Binary("+" | "-", left, 0) | Binary("*" | "/", left, 1):
            return left
        case Binary("=", Binary("-", left, right), 0):
            return Binary("=", left, right)
    return expr


def hasty_rules(expr: Expr) -> Expr:
    match expr:
        case Binary("<" | "<=" | ">" | ">=" as op, Binary("-", left, right), 0):
            return Binary(op, left, right)  # wrong where the subtraction wraps
    return sound_rules(expr)


def buggy(program: Program) -> Program:
    return program.with_body(map_expressions(program.body, lambda expr: bottom_up(expr, hasty_rules)))


def fixed(program: Program) -> Program:
    return program.with_body(map_expressions(program.body, lambda expr: bottom_up(expr, sound_rules)))


if __name__ == "__main__":
    chosen = {"buggy": buggy, "fixed": fixed}[sys.argv[1]]
    print(cotrace.show(chosen(cotrace.load("-"))))
