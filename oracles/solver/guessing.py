"""Tries a few values on a condition. One that many values satisfy can still be very hard for Z3."""

from collections.abc import Callable
from random import Random

from oracles.solver.allowance import STEP, Allowance
from oracles.solver.terms import Node, Term
from oracles.solver.unknowns import Values
from semantics.values import BINARY, MAX_VALUE, MIN_VALUE, Stuck

_RANGES = ((0, 0), (1, 1), *[(-8, 8), (1, 8), (-128, 128), (32, 128), (MIN_VALUE, MAX_VALUE)] * 3)
_MEANINGS: dict[str, Callable[..., int]] = {
    **BINARY,
    "not": lambda condition: 1 - condition,
    "and": lambda left, right: left & right,
    "ite": lambda condition, then, otherwise: then if condition else otherwise,
}


def guess(nodes: list[Node], allowance: Allowance) -> Values | None:
    """Values under which the last of `nodes` holds. Each node must come after its operands."""
    random = Random(0)
    for least, most in _RANGES if nodes else ():
        allowance.spend(STEP * len(nodes))
        known: dict[Term, int] = {}
        for node in nodes:
            operands = [each if isinstance(each, int) else known[each] for each in node.operands]
            try:
                known[node] = _MEANINGS[node.op](*operands) if operands else random.randint(least, most)
            except Stuck:
                known[node] = 0
        if known[nodes[-1]]:
            return {node.op: known[node] for node in nodes if not node.operands}
    return None
