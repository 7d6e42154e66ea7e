"""Mistakes in rules for divisions."""

from benchmarks.mistakes.editing import simplified, simplified_by_block
from benchmarks.mistakes.facts import Facts, fits
from benchmarks.mistakes.ranges import known
from cotrace.il import Binary


def quotient_times_divisor(program, correct=False):
    """A product's constant merges with that of its operand. But a division has rounded."""
    facts = Facts(program)

    def rule(expr):
        match expr:
            case Binary("*", operand, int(c)):
                match facts.look(operand):
                    case Binary("*", x, int(d)) if fits(c * d):
                        return Binary("*", x, c * d)
                    case Binary("/", x, int(d)) if d > 0 and c % d == 0 and not correct:
                        return Binary("*", x, c // d)
        return None

    return simplified(program.body, rule)


def compared_quotient(program, correct=False):
    """`x / B < C` is `x < B * C`. But division truncates, and x may be negative."""
    facts = Facts(program)

    def rule(expr, block):
        match expr:
            case Binary("<" | ">=" as op, quotient, int(c)):
                match facts.look(quotient):
                    case Binary("/", x, int(b)) if b > 0 and fits(b * c):
                        if not correct or c > 0 or known(facts, x, block)[0] >= 0:
                            return Binary(op, x, b * c)
        return None

    return simplified_by_block(program.body, rule)


def split_dividend(program, correct=False):
    """For bounded x and y, `(x * A + y) / B` is `x * (A / B) + y / B`. But their signs may differ."""
    facts = Facts(program)

    def rule(expr, block):
        match expr:
            case Binary("/", Binary("+", Binary("*", x, int(a)), y), int(b)) if b > 0 < a and a % b == 0:
                (x_low, x_high), (y_low, y_high) = known(facts, x, block), known(facts, y, block)
                ends = x_low * a, x_high * a, x_low * a + y_low, x_high * a + y_high
                if all(map(fits, ends)) and (min(x_low, y_low) >= 0 or not correct):
                    return Binary("+", Binary("*", x, a // b), Binary("/", y, b))
        return None

    return simplified_by_block(program.body, rule)


def shifted_quotient(program, correct=False):
    """Dividing by a power of two is a shift, spelled here with `/`. But a shift rounds down."""
    facts = Facts(program)

    def rule(expr, block):
        match expr:
            case Binary("/", str(x), int(c)) if c > 1 and c.bit_count() == 1:
                if not correct or known(facts, x, block)[0] >= 0:
                    return Binary("-", expr, Binary("<", x, Binary("*", expr, c)))
        return None

    return simplified_by_block(program.body, rule)
