"""The domain of an analysis (§3.10), and the iteration to a fixed point (§15.2)."""

from collections.abc import Callable, Iterable, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import Generic, NamedTuple, TypeVar

from compiler.analyses.order import Node

Fact = TypeVar("Fact")

_USUAL_SWEEPS = 3


class Lattice(NamedTuple, Generic[Fact]):
    """A join-semilattice with a least element and no endless ascending chain. Facts compare with `==`."""

    bottom: Fact
    join: Callable[[Fact, Fact], Fact]


def iterate(
    order: Sequence[Node], other_order: Callable[[], Sequence[Node]], update: Callable[[Node], Iterable[Node]]
) -> None:
    """Update each node, and again whenever an update returns it, in sweeps along `order`.

    One order carries a fact out of a nest of loops in one sweep, but into it by one level a sweep.
    If a few sweeps are not enough, they therefore take turns with an order that does the opposite.
    """
    orders = [(order, {node: index for index, node in enumerate(order)})]
    stale = set(order)
    for sweep in count():
        if not stale:
            return
        if sweep == _USUAL_SWEEPS:
            other = other_order()
            orders.append((other, {node: index for index, node in enumerate(other)}))
        nodes, rank = orders[sweep % len(orders)]
        ahead = sorted([rank[node] for node in stale])
        while ahead:
            index = heappop(ahead)
            stale.remove(nodes[index])
            for node in update(nodes[index]):
                if node not in stale:
                    stale.add(node)
                    if rank[node] > index:
                        heappush(ahead, rank[node])
