"""Your own analysis: which signs can each variable have? Run `python examples/signs.py FILE`.

A fact is a set of signs. Values wrap at 32 bits, so the sum of two positive numbers may be negative.
"""

import sys
from itertools import product

import cotrace
from cotrace.analyses import Lattice, SparseAnalysis, sparse
from cotrace.il import Binary, Unary, wrap

RANGES = {"-": (-(2**31), -1), "0": (0, 0), "+": (1, 2**31 - 1)}
ANY, TRUTH = frozenset(RANGES), frozenset("0+")


def between(low, high):
    """The signs of the numbers from `low` to `high`. If they do not fit, they wrap to anything."""
    if wrap(low) != low or wrap(high) != high:
        return ANY
    return frozenset(sign for sign, (least, most) in RANGES.items() if low <= most and least <= high)


def apply(op, left, right):
    if op == "/":  # dividing by 0 is stuck, and a quotient may be truncated to 0
        return set() if right == "0" else {"0"} if left == "0" else {"0", "+" if left == right else "-"}
    if op not in ("+", "-", "*"):
        return TRUTH if op in ("<", "<=", ">", ">=", "=") else ANY
    corners = product(RANGES[left], RANGES[right])
    results = [a + b if op == "+" else a - b if op == "-" else a * b for a, b in corners]
    return between(min(results), max(results))


class Signs(SparseAnalysis):
    lattice = Lattice(frozenset(), frozenset.union)
    top = ANY

    def value(self, expr, facts):
        match expr:
            case Binary(op, left, right):
                pairs = product(self.value(left, facts), self.value(right, facts))
                return frozenset().union(*[apply(op, *pair) for pair in pairs])
            case Unary("-", operand):
                return self.value(Binary("-", 0, operand), facts)
            case Unary(op):
                return ANY if op == "~" else TRUTH
        return facts[expr] if isinstance(expr, str) else between(expr, expr)

    def branches(self, condition, facts):
        signs = self.value(condition, facts)
        return bool(signs - {"0"}), "0" in signs


if __name__ == "__main__":
    # The SSA-based framework wants a program that binds each variable once.
    program = cotrace.compile(cotrace.load(sys.argv[1]), stop_after="rename-apart")
    print(cotrace.show(program))
    for name, signs in sorted(sparse(program, Signs())[0].items()):
        print(f"// {name}:", " ".join(sign for sign in RANGES if sign in signs) or "no value")
