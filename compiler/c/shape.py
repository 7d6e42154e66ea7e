"""The loops and joins of an IL term, from one depth-first search of its blocks."""

from collections import Counter

from semantics.il.flow import Flow
from semantics.il.syntax import Block, Fun


class Shape:
    def __init__(self, flow: Flow) -> None:
        self._successors = flow.successors
        self._entered: dict[Block, int] = {}
        self._left: dict[Block, int] = {}
        self._clock = 0
        self._ways_in: Counter[Block] = Counter()
        """Not counting the jumps back."""
        self._jumps_back: dict[Block, list[Block]] = {}
        self._search(flow.entry)

    def _search(self, block: Block) -> None:
        self._entered[block] = self._clock = self._clock + 1
        for successor in reversed(self._successors[block]):
            if successor in self._entered and successor not in self._left:
                self._jumps_back.setdefault(successor, []).append(block)
                continue
            self._ways_in[successor] += 1
            if successor not in self._entered:
                self._search(successor)
        self._left[block] = self._clock = self._clock + 1

    def is_loop(self, block: Block) -> bool:
        return block in self._jumps_back

    def is_join(self, block: Block) -> bool:
        return self._ways_in[block] > 1

    def joins_defined_in(self, block: Block) -> list[Block]:
        """Each comes before those that it jumps forward to."""
        bodies = [each.body for group in block.bindings if type(group) is Fun for each in group.functions]
        return sorted(filter(self.is_join, bodies), key=lambda body: -self._left[body])

    def leads_back(self, arm: Block, loop: Block) -> bool:
        """A way back through a join that the search first reached from elsewhere is not seen."""
        return any(
            self._entered[arm] <= self._entered[each] < self._left[arm] for each in self._jumps_back[loop]
        )
