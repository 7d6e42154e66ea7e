"""Mistakes in the range of a value."""

from benchmarks.mistakes.facts import MAX, MIN, Facts, fits
from benchmarks.mistakes.ranges import ANY, decide_by, exact, known
from cotrace.il import Unary


def sum_range_wraps(program, correct=False):
    """A bounded value plus a constant is bounded. But only the lower end is held against wrapping."""
    facts = Facts(program)

    def interval(expr, block):
        base, amount = facts.offset(expr)
        low, high = known(facts, base, block)
        if not amount or low < 0 or high == MAX:
            return ANY
        return exact(low + amount, high + amount if correct else min(high + amount, MAX))

    return decide_by(facts, interval)


def negated_wrapped_sum(program, correct=False):
    """A negation does not overflow, so its range can be trusted. But the sum under it may have."""
    facts = Facts(program)

    def interval(expr, block):
        match facts.look(expr):
            case Unary("-", operand):
                base, amount = facts.offset(operand)
                low, high = (end + amount for end in known(facts, base, block))
                if low - amount > MIN and fits(low):
                    low, high = exact(low, high if correct else min(high, MAX))
                    return exact(-high, -low)
        return ANY

    return decide_by(facts, interval)


def previous_round(program, correct=False):
    """What holds of every argument holds of the parameter. But a branch speaks of this round's values."""
    facts = Facts(program)
    owners = {param: function for function in facts.functions.values() for param in function.params}

    def interval(expr, block):
        if not isinstance(expr, str) or not (function := owners.get(expr)):
            return ANY
        args = [jump.args[function.params.index(expr)] for jump in facts.jumps[function.name]]
        usable = facts.visible[function.name].union(() if correct else function.params)
        if not args or not all(isinstance(arg, int) or (type(arg) is str and arg in usable) for arg in args):
            return ANY
        lows, highs = zip(*[known(facts, arg, block) for arg in args], strict=True)
        return min(lows), max(highs)

    return decide_by(facts, interval)
