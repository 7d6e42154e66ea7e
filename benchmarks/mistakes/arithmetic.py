"""Mistakes in rules for expressions."""

from benchmarks.mistakes.editing import edited, replaced, simplified, simplified_by_block
from benchmarks.mistakes.facts import MIN, MIRRORED, Facts, fits, holds
from benchmarks.mistakes.ranges import known
from cotrace.il import Apply, Binary, Block, Return, Unary, wrap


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


def negated_dividend(program, correct=False):
    """`-x / C` is `x / -C`. But x may be the least integer."""
    facts = Facts(program)

    def rule(expr, block):
        match expr:
            case Binary("/", dividend, int(c)) if c != MIN:
                match facts.look(dividend):
                    case Unary("-", x) if not correct or known(facts, x, block)[0] > MIN:
                        return Binary("/", x, -c)
        return None

    return simplified_by_block(program.body, rule)


def stale_addition(program, correct=False):
    """`-a + b` is `b - a`, and `a + -b` is `a - b`. But after the first it is no longer an addition."""

    def negated(expr):
        match expr:
            case Unary("-", operand) | Binary("*", -1, operand) | Binary("*", operand, -1):
                return operand
        return None

    def rule(expr):
        if not isinstance(expr, Binary) or expr.op != "+":
            return None
        if (a := negated(expr.left)) is not None and negated(expr.right) is None:
            expr = Binary("-", expr.right, a)
            if correct:
                return expr
        return expr if (b := negated(expr.right)) is None else Binary("-", expr.left, b)

    return simplified(program.body, rule)


def difference_against_zero(program, correct=False):
    """`x - y` compares with 0 as x does with y. But only for equality, since it may wrap."""

    def rule(expr):
        match expr:
            case Binary(op, Binary("-", x, y), 0) if op in (("=",) if correct else ("=", "<=")):
                return Binary(op, x, y)
            case Binary(op, 0, Binary("-", x, y)) if op in (("=",) if correct else ("=", ">=")):
                return Binary(MIRRORED[op], x, y)
        return None

    return simplified(program.body, rule)


def moved_constant(program, correct=False):
    """For a small x, `x + C > D` is `x > D - C`. But that difference may wrap."""
    facts = Facts(program)

    def rule(expr, block):
        match expr:
            case Binary(">" | ">=" as op, Binary("+", x, int(c)), int(d)) if c > 0:
                low, high = known(facts, x, block)
                if low >= 0 and fits(high + c) and (fits(d - c) or not correct):
                    return Binary(op, x, wrap(d - c))
        return None

    return simplified_by_block(program.body, rule)


def constant_minus(program, correct=False):
    """Subtracting a constant is adding its negation. But the constant may be on the left."""

    def rule(expr):
        match expr:
            case Binary("-", str(x), int(c)):
                return Binary("+", x, wrap(-c))
            case Binary("-", int(c), str(x)) if not correct:
                return Binary("+", x, wrap(-c))
        return None

    return simplified(program.body, rule)


def compared_by_subtraction(program, correct=False):
    """After inlining, constants are compared by the sign of their difference. But it may wrap."""
    facts = Facts(program)

    def fold(expr):
        match expr:
            case Binary(op, int(a), int(b)) if op in MIRRORED:
                return int(holds(op, a - b if correct else wrap(a - b), 0))
        return None

    def change(block):
        if isinstance(jump := block.end, Apply):
            match (function := facts.functions[jump.function]).body:
                case Block((), Return()):
                    body = replaced(function.body, dict(zip(function.params, jump.args, strict=True)))
                    return Block(block.bindings, Return(simplified(body, fold).end.value))
        return None

    return edited(program.body, change)


def positive_by_negation(program, correct=False):
    """`x > 0` is the sign of `-x`. But the least integer is its own negation."""
    facts = Facts(program)

    def rule(expr, block):
        match expr:
            case Binary(">", x, 0) if not correct or known(facts, x, block)[0] > MIN:
                return Binary("<", Unary("-", x), 0)
        return None

    return simplified_by_block(program.body, rule)


def times_minus_one(program, correct=False):
    """A product with -1 is 0 minus an operand. But it must be the other one."""

    def rule(expr):
        match expr:
            case Binary("*", -1, x):
                return Binary("-", 0, x)
            case Binary("*", x, -1):
                return Binary("-", 0, x if correct else -1)
        return None

    return simplified(program.body, rule)


def true_as_minus_one(program, correct=False):
    """For a truth value c, `a * c + c` is `(a + 1) * c`. But true is 1, and not all ones."""
    facts = Facts(program)

    def rule(expr, block):
        if isinstance(expr, Binary) and expr.op == "+" and known(facts, c := expr.right, block) == (0, 1):
            match facts.look(expr.left):
                case Binary("*", left, right) if c in (left, right):
                    return Binary("*", Binary("+", left if right == c else right, 1 if correct else -1), c)
        return None

    return simplified_by_block(program.body, rule)
