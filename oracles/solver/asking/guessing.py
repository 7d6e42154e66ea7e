"""Tries a few values on a condition. One that many values satisfy can still be very hard for Z3."""

from collections.abc import Iterator
from functools import partial
from random import Random

from oracles.solver.allowance import STEP, Allowance
from oracles.solver.symbolic.terms import Node, evaluate
from oracles.solver.symbolic.unknowns import Draw, Values
from semantics.values import MAX_VALUE, MIN_VALUE

_RANGES = ((0, 0), (1, 1), *[(-8, 8), (1, 8), (-128, 128), (32, 128), (MIN_VALUE, MAX_VALUE)] * 3)
_KEPT = 0.6


def draws() -> Iterator[Draw]:
    """Sources of values, from small to large, and the same each time."""
    random = Random(0)
    for least, most in _RANGES:
        yield partial(random.randint, least, most)


def guess(nodes: list[Node], allowance: Allowance, near: Values | None = None) -> Values | None:
    """Values under which the last of `nodes` holds. Each node must come after its operands.

    Each try keeps most of the values that `near` has.
    """
    random = Random(0)
    for draw in draws() if nodes else ():
        allowance.spend(STEP * len(nodes))
        values = {name: value for name, value in (near or {}).items() if random.random() < _KEPT}
        if evaluate(nodes, values, draw)[nodes[-1]]:
            return values
    return None
