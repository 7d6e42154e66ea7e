"""Runs a program from its start, with each loop going round up to a bound."""

from collections import Counter

from oracles.solver.allowance import Allowance
from oracles.solver.symbolic.execution import Execution
from oracles.solver.symbolic.graph import Graph
from oracles.solver.symbolic.loops import Loop, Schedule
from oracles.solver.symbolic.paths import Arrival, Path
from oracles.solver.symbolic.terms import Term, Terms
from semantics.il.syntax import Block

DECIDED_STATEMENTS = 8192
"""For each round of the bound, a loop may run this many statements in rounds that no path leaves it in."""


class Unrolling(Execution):
    def __init__(self, graph: Graph, terms: Terms, bound: int, allowance: Allowance) -> None:
        super().__init__(graph, terms, allowance)
        self._bound = bound
        self._decided: Counter[Loop] = Counter()
        self._arrive(graph.program.body, 0, Arrival(Path(), graph.initial_values(terms)))
        self._run(graph.schedule)

    def _run(self, parts: Schedule) -> None:
        for part in parts:
            if isinstance(part, Loop):
                self._run_loop(part)
            else:
                self._run_block(part)

    def _run_loop(self, loop: Loop) -> None:
        rounds = 0
        entered: dict[int, Arrival] = {}
        while rounds <= self._bound:
            before, statements = self._waiting_at(loop.head), self.statements
            elsewhere = self._waiting - len(before)
            entered = self._run_block(loop.head)
            self._run(loop.body)
            after = self._waiting_at(loop.head)
            if not after:
                return
            # A round is free if all paths came back, unless they have made no progress.
            if self._waiting - len(after) <= elsewhere and after != before:
                self._decided[loop] += self.statements - statements
                if self._decided[loop] <= DECIDED_STATEMENTS * self._bound:
                    continue
            rounds += 1
        for calls, (path, values) in self._take(loop.head).items():
            self.turns[calls].cut.append(path.condition)
            if calls in entered:
                unchanged = self._terms.all_equal(values, entered[calls].values)
                self.turns[calls].stalled.append(self._terms.both(path.condition, unchanged))

    def _waiting_at(self, block: Block) -> list[tuple[Term, ...]]:
        return [arrival.values for group in self._arrivals.get(block, {}).values() for arrival in group]
