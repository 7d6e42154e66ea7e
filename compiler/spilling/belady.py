"""The default spiller, after Braun and Hack (2009): evict the value whose next use is farthest.

A loop's header takes into registers what the loop uses and sends to memory what it must do without.
The loads and spills for that fall on the way into the loop, so they run once.
"""

from bisect import bisect_right
from collections.abc import Collection
from functools import cached_property

from compiler.analyses.next_use import LOOP_EXIT, NEVER, Distances, NextUse
from compiler.spilling.walk import Places, SpillWalk
from semantics.annotations import Liveness, Spilling
from semantics.il.program import Program
from semantics.il.syntax import Block


def belady_spill(program: Program, live: Liveness, k: int) -> Spilling:
    return _Belady(program, live, k).spill_if_needed()


class _Belady(SpillWalk):
    _block: Block | None = None
    _uses_in_block: dict[str, list[int]]
    _after_block: Distances

    @cached_property
    def _next_use(self) -> NextUse:
        return NextUse(self.program, self.loops)

    @cached_property
    def _loop_pressure(self) -> dict[Block, int]:
        pressure = dict(self.ranges.pressure)
        for block in reversed(self.loops.order):
            if header := self.loops.enclosing.get(block):
                pressure[header] = max(pressure[header], pressure[block])
        return pressure

    def choose_cover(self, block: Block, arrivals: list[Places]) -> tuple[list[str], Collection[str]]:
        distance = self._next_use.at_start[block]
        nearest = sorted(self.ranges.at_start[block], key=lambda name: (distance.get(name, NEVER), name))
        if not arrivals:
            return nearest, ()
        always = set.intersection(*[arrival.registers for arrival in arrivals])
        stored = set.intersection(*[arrival.memory for arrival in arrivals])
        if block not in self.loops.headers:
            sometimes = set.union(*[arrival.registers for arrival in arrivals]) - always
            soon = [name for name in nearest if name in sometimes and distance.get(name, NEVER) < LOOP_EXIT]
            return [name for name in nearest if name in always] + soon, stored
        used = [name for name in nearest if distance.get(name, NEVER) < LOOP_EXIT]
        passing = nearest[len(used) :]
        room = self.k - (self._loop_pressure[block] - len(passing))
        if room < 0:
            # The loop will evict some of what it uses. What it does not change can be stored beforehand.
            return used, stored | set(used).difference(self.program.flow.function_of[block].params)
        return used + [name for name in passing if name in always][:room], stored

    def choose_victim(self, block: Block, index: int, candidates: list[str], memory: set[str]) -> str:
        if block is not self._block:
            self._block, self._uses_in_block = block, {}
            self._after_block = self._next_use.before_end(block, self._next_use.at_start)
            for position, binding in enumerate(block.bindings):
                for name in binding.uses:
                    self._uses_in_block.setdefault(name, []).append(position)

        def badness(name: str) -> tuple[int, bool]:
            positions = self._uses_in_block.get(name)
            if positions and positions[-1] > index:
                return positions[bisect_right(positions, index)], name in memory
            return self._after_block.get(name, NEVER), name in memory

        return max(candidates, key=badness)
