"""Runs one program from a cut to the next cuts, and on through a few more."""

from heapq import heappop, heappush
from typing import NamedTuple

from oracles.solver.allowance import Allowance
from oracles.solver.symbolic.execution import Execution
from oracles.solver.symbolic.graph import Graph
from oracles.solver.symbolic.paths import Arrival, Path
from oracles.solver.symbolic.terms import Term, Terms
from semantics.il.syntax import Block

_MOST_APART = 8
"""So many runs that have passed different cuts are not merged, which keeps their values plain."""


class Stop(NamedTuple):
    """Under `condition`, the run comes to `block` with these values, and has not been stuck."""

    block: Block
    depth: int
    """How many cuts it has come to, this one included. At 0 it has not moved."""
    calls: int
    condition: Term
    values: tuple[Term, ...]


class Segment(Execution):
    def __init__(
        self,
        graph: Graph,
        terms: Terms,
        allowance: Allowance,
        prefix: str,
        start: Block,
        values: tuple[Term, ...],
        depth: int,
    ) -> None:
        super().__init__(graph, terms, allowance, prefix)
        self.stops = [Stop(start, 0, 0, 1, values)]
        self._ready: list[tuple[int, Block]] = []
        self._reached: dict[Block, None] = {}
        waiting = [(start, 0, Arrival(Path(), values))]
        for layer in range(1, depth + 1):
            groups = [[each] for each in waiting] if len(waiting) <= _MOST_APART else [waiting]
            waiting = [reached for group in groups for reached in self._run_layer(group)]
            stuck = terms.any_of([way for turn in self.turns.values() for way in turn.stuck])
            for block, calls, (path, arrived) in waiting:
                self.stops.append(Stop(block, layer, calls, terms.unless(path.condition, stuck), arrived))
        for _, calls, (path, _) in waiting:
            self.turns[calls].cut.append(path.condition)

    def computed(self) -> list[Term]:
        """The terms on which the run's further course depends."""
        found = [term for stop in self.stops for term in (stop.condition, *stop.values)]
        for turn in self.turns.values():
            for arrivals in turn.actions.values():
                found += [term for path, values in arrivals for term in (path.condition, *values)]
        return found

    def _run_layer(self, waiting: list[tuple[Block, int, Arrival]]) -> list[tuple[Block, int, Arrival]]:
        for block, calls, arrival in waiting:
            self._run_from(block, calls, arrival)
        while self._ready:
            self._run_block(heappop(self._ready)[1])
        reached, self._reached = self._reached, {}
        return [(block, *merged) for block in reached for merged in self._take(block).items()]

    def _arrive(self, block: Block, calls: int, arrival: Arrival) -> None:
        if block in self._graph.cuts:
            self._reached[block] = None
        elif block not in self._arrivals:
            heappush(self._ready, (self._graph.position[block], block))
        super()._arrive(block, calls, arrival)
