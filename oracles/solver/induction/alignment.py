"""Proposes how far each program goes in one step of the game.

In a rotated, peeled or unrolled loop, one program must pass several cuts while the other passes one.
"""

from collections import Counter
from enum import Enum, auto
from itertools import product
from typing import NamedTuple, TypeAlias

from oracles.solver.asking.queries import NoValues
from oracles.solver.induction.questions import Questions
from oracles.solver.induction.segments import Stop
from oracles.solver.symbolic.graph import Graph
from oracles.solver.symbolic.terms import Term
from semantics.il.syntax import Block

Pair: TypeAlias = tuple[Stop, Stop]
"""Of the source and of the target."""


class Preference(Enum):
    NEAREST = auto()
    """The first cuts that follow the same number of calls."""
    ALIKE = auto()
    """The cuts at which the two programs hold the same values."""
    ALONE = auto()
    """The same, and one program may stay where it is."""


class Strategy(NamedTuple):
    preference: Preference
    depth: int
    """How many cuts one program may pass in a step."""
    with_z3: bool = True


STRATEGIES = (
    Strategy(Preference.NEAREST, 2, with_z3=False),
    Strategy(Preference.ALIKE, 3, with_z3=False),
    Strategy(Preference.NEAREST, 2),
    Strategy(Preference.ALIKE, 3),
    Strategy(Preference.ALIKE, 5),
    Strategy(Preference.ALONE, 2),
    Strategy(Preference.ALIKE, 9),
)


class Aligner:
    def __init__(self, graphs: tuple[Graph, Graph], strategy: Strategy, questions: Questions) -> None:
        self.depth = strategy.depth
        self._preference = strategy.preference
        self._questions = questions
        self._counterparts = _counterparts(*graphs)
        self._with_fewer_loops = int(len(graphs[1].heads) <= len(graphs[0].heads))

    def in_lock_step(self, source: list[Stop], target: list[Stop]) -> list[Pair] | None:
        """The pairs, if both programs come to their next cuts under the very same conditions."""
        left, right = [{(s.calls, s.condition): s for s in stops if s.depth} for stops in (source, target)]
        if left.keys() != right.keys():
            return None
        pairs = [(stop, right[key]) for key, stop in left.items()]
        if self._preference is Preference.NEAREST or not any(self._unshared(*pair) for pair in pairs):
            return pairs
        return None

    def pairs(self, given: Term, source: list[Stop], target: list[Stop]) -> list[Pair]:
        """Those that are the best one for some state that satisfies `given`, the best first."""
        terms = self._questions.terms
        offers = sorted([pair for pair in product(source, target) if self._is_offered(*pair)], key=self._rank)
        chosen = []
        covered: Term = 0
        for left, right in offers:
            both = terms.both(left.condition, right.condition)
            new = terms.unless(both, covered)
            if (
                self._is_evident(left, right)
                or self._questions.ask_roughly(given, new) is not NoValues.IMPOSSIBLE
            ):
                chosen.append((left, right))
                covered = terms.either(covered, both)
        return chosen

    def _is_offered(self, left: Stop, right: Stop) -> bool:
        moving = any if self._preference is Preference.ALONE else all
        return (
            left.calls == right.calls
            and moving((left.depth, right.depth))
            and min(left.depth, right.depth) <= 2
            and not self._questions.assuming(left.condition, right.condition).contradictory
        )

    def _is_evident(self, left: Stop, right: Stop) -> bool:
        return (
            self._preference is Preference.NEAREST
            and left.depth == right.depth == 1
            and (left.condition is right.condition or self._counterparts.get(left.block) is right.block)
        )

    def _rank(self, pair: Pair) -> tuple[int, ...]:
        depths = [stop.depth for stop in pair]
        if self._preference is Preference.NEAREST:
            return sum(depths), not self._is_evident(*pair)
        return min(depths) > 1, self._unshared(*pair), sum(depths), depths[self._with_fewer_loops]

    def _unshared(self, left: Stop, right: Stop) -> int:
        assumed = self._questions.assuming(left.condition, right.condition)
        return len({*assumed.simplified(left.values[::2])} ^ {*assumed.simplified(right.values[::2])})


def _counterparts(source: Graph, target: Graph) -> dict[Block, Block]:
    """Loops of the same name, and then the others in their order, if there are as many."""

    def named(graph: Graph) -> dict[str, Block]:
        names = [graph.program.flow.function_of[head].name for head in graph.heads]
        counts = Counter(names)
        return {name: head for name, head in zip(names, graph.heads, strict=True) if counts[name] == 1}

    left, right = named(source), named(target)
    found = {head: right[name] for name, head in left.items() if name in right}
    taken = {*found, *found.values()}
    others = [[head for head in graph.heads if head not in taken] for graph in (source, target)]
    return found | (dict(zip(*others, strict=True)) if len(others[0]) == len(others[1]) else {})
