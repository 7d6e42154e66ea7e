"""Immediate dominators, by the simple form of Lengauer and Tarjan's method."""

from semantics.il.flow import Flow
from semantics.il.syntax import Block


def immediate_dominators(flow: Flow) -> dict[Block, Block]:
    """For each block that the entry leads to, the last other block that every way to it passes."""
    number: dict[Block, int] = {}
    parent: list[int] = []
    pending = [(flow.entry, 0)]
    while pending:
        block, above = pending.pop()
        if block not in number:
            number[block] = here = len(parent)
            parent.append(above)
            for successor in flow.successors[block][::-1]:
                pending.append((successor, here))
    blocks = list(number)
    semi = list(range(len(blocks)))
    lowest: list[int] = semi.copy()
    ancestor, dominator = parent.copy(), parent.copy()
    waiting: dict[int, list[int]] = {}

    def lowest_on_path(node: int, top: int) -> int:
        """Of the node and its ancestors with numbers above `top`, one with the least semidominator."""
        if (above := ancestor[node]) > top:
            if semi[other := lowest_on_path(above, top)] < semi[lowest[node]]:
                lowest[node] = other
            ancestor[node] = ancestor[above]
        return lowest[node]

    for node in reversed(range(len(blocks))):
        for each in waiting.pop(node, ()):
            other = lowest_on_path(each, node)
            dominator[each] = other if semi[other] < node else node
        predecessors = flow.predecessors[blocks[node]]
        if len(predecessors) == 1:
            semi[node] = parent[node]
        elif node:
            for source in [number[each] for each in predecessors if each in number]:
                semi[node] = min(semi[node], source if source <= node else semi[lowest_on_path(source, node)])
            waiting.setdefault(semi[node], []).append(node)
    for node in range(1, len(blocks)):
        if dominator[node] != semi[node]:
            dominator[node] = dominator[dominator[node]]
    return {blocks[node]: blocks[dominator[node]] for node in range(1, len(blocks))}
