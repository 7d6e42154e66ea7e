"""Depth-first order of a graph."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def postorder(roots: Iterable[Node], successors: Mapping[Node, Sequence[Node]]) -> dict[Node, int]:
    """The nodes in postorder, each with the position at which its descendants in the search begin.

    The last successor is searched first, so that the reverse order follows the first ones.
    """
    order: dict[Node, int] = {}
    seen: set[Node] = set()
    for root in roots:
        if root not in seen:
            _search(root, successors, seen, order)
    return order


def _search(
    node: Node, successors: Mapping[Node, Sequence[Node]], seen: set[Node], order: dict[Node, int]
) -> None:
    seen.add(node)
    first = len(order)
    for successor in successors[node][::-1]:
        if successor not in seen:
            _search(successor, successors, seen, order)
    order[node] = first
