"""`splitSpill` (§13.3.4): load as late as possible, and let an oracle choose what to evict."""

from collections.abc import Collection

from compiler.spilling.walk import Places, SpillWalk
from semantics.annotations import Liveness, Spilling
from semantics.il.program import Program
from semantics.il.syntax import Block
from semantics.stages import EvictionOracle


def split_spill(program: Program, live: Liveness, k: int, oracle: EvictionOracle | None = None) -> Spilling:
    return _Split(program, live, k, oracle).spill_if_needed()


class _Split(SpillWalk):
    def __init__(self, program: Program, live: Liveness, k: int, oracle: EvictionOracle | None) -> None:
        super().__init__(program, live, k)
        self._oracle = oracle

    def choose_cover(self, block: Block, arrivals: list[Places]) -> tuple[list[str], Collection[str]]:
        """A function expects things where its first application has them."""
        if not arrivals:
            return self.program.input_variables, ()
        return sorted(arrivals[0].registers), arrivals[0].memory

    def choose_victim(self, block: Block, index: int, candidates: list[str], memory: set[str]) -> str:
        """Without a usable answer from the oracle, prefer what needs no store."""
        if self._oracle:
            statement = block.bindings[index] if index < len(block.bindings) else block.end
            if (answer := self._oracle(statement, tuple(candidates))) in candidates:
                return answer
        return max(candidates, key=memory.__contains__)
