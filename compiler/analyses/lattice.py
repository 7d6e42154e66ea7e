"""The domain of an analysis (§3.10), and the iteration that the three frameworks share (§15.2)."""

from collections.abc import Callable, Iterable, Sequence
from heapq import heappop, heappush
from typing import Generic, NamedTuple, TypeVar

from compiler.analyses.order import Node

Fact = TypeVar("Fact")


class Lattice(NamedTuple, Generic[Fact]):
    """A join-semilattice with a least element and no endless ascending chain. Facts compare with `==`."""

    bottom: Fact
    join: Callable[[Fact, Fact], Fact]


def iterate(order: Sequence[Node], update: Callable[[Node], Iterable[Node]]) -> None:
    """Update each node, and again whenever an update returns it, always the earliest in `order` first."""
    rank = {node: index for index, node in enumerate(order)}
    pending = list(range(len(order)))
    queued = [True] * len(order)
    while pending:
        index = heappop(pending)
        queued[index] = False
        for node in update(order[index]):
            index = rank[node]
            if not queued[index]:
                queued[index] = True
                heappush(pending, index)
