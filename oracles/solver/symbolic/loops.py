"""The order in which to run blocks so that paths meet at every join: a weak topological order.

Each block comes after those that lead to it, except that a loop leads back to its head, and a whole loop
comes before what follows it. This is Bourdoncle's algorithm, which also takes loops with several entries.
"""

import sys
from dataclasses import dataclass
from typing import TypeAlias

from oracles.solver.allowance import Allowance
from semantics.il.flow import Flow
from semantics.il.syntax import Block

_PLACED = sys.maxsize


@dataclass(eq=False, repr=False)
class Loop:
    head: Block
    body: "Schedule"


Schedule: TypeAlias = list[Block | Loop]


def schedule(flow: Flow, allowance: Allowance) -> Schedule:
    depths: dict[Block, int] = {}
    stack: list[Block] = []

    def ordered(entries: tuple[Block, ...]) -> Schedule:
        backwards: Schedule = []
        for block in entries:
            if block not in depths:
                visit(block, backwards)
        return backwards[::-1]

    def visit(block: Block, backwards: Schedule) -> int:
        """Returns the least depth on the stack that `block` leads back to."""
        allowance.spend()
        depth = depths[block] = len(stack)
        stack.append(block)
        least = _PLACED
        for successor in flow.successors[block]:
            least = min(least, depths[successor] if successor in depths else visit(successor, backwards))
        if least >= depth:
            while (member := stack.pop()) is not block:
                del depths[member]
            depths[block] = _PLACED
            backwards.append(Loop(block, ordered(flow.successors[block])) if least == depth else block)
            return _PLACED
        return least

    return ordered((flow.entry,))
