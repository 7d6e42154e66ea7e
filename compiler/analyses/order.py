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

    def visit(node: Node) -> None:
        seen.add(node)
        first = len(order)
        for successor in reversed(successors[node]):
            if successor not in seen:
                visit(successor)
        order[node] = first

    for root in roots:
        if root not in seen:
            visit(root)
    return order
