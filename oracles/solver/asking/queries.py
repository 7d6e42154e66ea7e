"""Asks Z3 whether a condition can hold, and for small values that make it.

Effort is counted in Z3's own resource units, not in seconds, and each query has a context of its own.
So the answers do not depend on the machine's speed or load, or on earlier queries.
"""

from enum import Enum, auto

from oracles.solver.allowance import STATEMENT, Allowance, Exhausted
from oracles.solver.asking.integers import integer_script
from oracles.solver.asking.smtlib import Formula
from oracles.solver.symbolic.unknowns import Values
from semantics.values import wrap

_MAGNITUDES = (0, 1, 8, 128, 2**15)
_MOST_SHRINKING_QUERIES = 32
_EFFORT_OF_A_CONTEXT = 4_000
_MEGABYTES = 2048
_INTEGERS = "QF_UFLIA"
_LARGEST_SETTING = 2**32 - 1


class NoValues(Enum):
    IMPOSSIBLE = auto()
    TOO_HARD = auto()


def solve(formula: Formula, effort: int, allowance: Allowance) -> Values | NoValues:
    # Multipliers and dividers are large circuits, and most differences between phases do not depend on them.
    if formula.nonlinear:
        answer = _ask(formula, formula.script(opaque=True), "QF_UFBV", effort, allowance)
        if answer is NoValues.IMPOSSIBLE:
            return answer
    return _ask(formula, formula.script(), "QF_BV", effort, allowance)


def solve_in_integers(formula: Formula, effort: int, allowance: Allowance) -> Values | NoValues:
    """What is impossible here is impossible, but values that are found may not satisfy the formula."""
    return _ask(formula, integer_script(formula.nodes), _INTEGERS, effort, allowance)


def shrink(formula: Formula, values: Values, effort: int, allowance: Allowance) -> Values:
    """Values that also satisfy `formula`, nearer to 0: first all of them at once, then one by one."""
    script, queries = formula.script(), 0
    for group in [list(values), *[[name] for name in values if len(values) > 1]]:
        for magnitude in _MAGNITUDES:
            narrower = script + "".join([formula.within(name, magnitude) for name in group])
            if any(abs(values[name]) > magnitude for name in group):
                queries += 1
                if queries > _MOST_SHRINKING_QUERIES:
                    return values
                try:
                    answer = _ask(formula, narrower, "QF_BV", effort, allowance)
                except Exhausted:
                    return values
                if isinstance(answer, NoValues):
                    continue
                values = answer
            script = narrower
            break
    return values


def _ask(formula: Formula, script: str, logic: str, effort: int, allowance: Allowance) -> Values | NoValues:
    import z3

    allowance.spend(_EFFORT_OF_A_CONTEXT + STATEMENT * len(formula.nodes))
    context = z3.Context()
    solver = z3.SolverFor(logic, ctx=context)
    solver.from_string(script)
    solver.set(
        rlimit=int(min(effort, allowance.effort_left, _LARGEST_SETTING)),
        timeout=int(min(max(1000 * allowance.seconds_left, 0) + 1, _LARGEST_SETTING)),
        max_memory=_MEGABYTES,
        ctrl_c=False,  # or Z3 would take Ctrl-C for itself and answer `unknown`
    )
    answer = solver.check()
    allowance.spent += getattr(solver.statistics(), "rlimit_count", 0)
    if answer != z3.sat:
        return NoValues.IMPOSSIBLE if answer == z3.unsat else NoValues.TOO_HARD
    model = solver.model()
    sort = z3.IntSort(context) if logic == _INTEGERS else z3.BitVecSort(32, context)
    return {
        name: wrap(model.eval(z3.Const(symbol, sort), model_completion=True).as_long())
        for name, symbol in formula.unknowns.items()
    }
