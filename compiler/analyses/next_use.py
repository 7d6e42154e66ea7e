"""The distance to each variable's next use, after Braun and Hack; an instance of the backward framework."""

from collections.abc import Mapping

from compiler.analyses.backward import BackwardAnalysis, backward
from compiler.analyses.lattice import Lattice
from compiler.analyses.loops import Loops
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, If, Let

LOOP_EXIT = 10**7
"""The length of an edge that leaves a loop: any use inside the loop is nearer than any after it."""
NEVER = 10**15

Distances = dict[str, int]


def _nearer(left: Distances, right: Distances) -> Distances:
    joined = left.copy()
    for name, distance in right.items():
        if distance < joined.get(name, NEVER):
            joined[name] = distance
    return joined


class NextUse(BackwardAnalysis[Distances]):
    """An argument of an application is used where its parameter is."""

    lattice = Lattice[Distances]({}, _nearer)

    def __init__(self, program: Program, loops: Loops) -> None:
        self._callee = program.flow.callee
        self._depth = loops.depth
        self.at_start = backward(program, self)

    def before_end(self, block: Block, facts: Mapping[Block, Distances]) -> Distances:
        """Distances are counted from the start of the block."""
        end = block.end
        if type(end) is Apply:
            callee = self._callee[end]
            distances = self._along(block, callee.body, facts)
            passed = [distances.pop(param, NEVER) for param in callee.params]
            for arg, distance in zip(end.uses, passed, strict=True):
                if distance < distances.get(arg, NEVER):
                    distances[arg] = distance
            return distances
        distances = {}
        if type(end) is If:
            distances = _nearer(self._along(block, end.then, facts), self._along(block, end.otherwise, facts))
        for name in end.uses:
            distances[name] = len(block.bindings)
        return distances

    def _along(self, block: Block, successor: Block, facts: Mapping[Block, Distances]) -> Distances:
        length = len(block.bindings) + 1 + LOOP_EXIT * max(0, self._depth[block] - self._depth[successor])
        return {name: distance + length for name, distance in facts[successor].items()}

    def before_block(self, block: Block, facts: Mapping[Block, Distances]) -> Distances:
        distances = self.before_end(block, facts)
        for index in reversed(range(len(block.bindings))):
            binding = block.bindings[index]
            if type(binding) is Let or type(binding) is Call:
                distances.pop(binding.name, None)
                for name in binding.uses:
                    distances[name] = index
        return distances
