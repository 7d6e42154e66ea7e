"""The loop nest, by Tarjan's method. It only guides heuristics, so a second way into a loop is ignored."""

from weakref import WeakKeyDictionary

from compiler.analyses.order import postorder
from semantics.il.flow import Flow
from semantics.il.syntax import Block


class Loops:
    def __init__(self, flow: Flow) -> None:
        descendants_from = postorder(flow.blocks, flow.successors)
        position = self.position = {block: index for index, block in enumerate(descendants_from)}
        """In postorder."""
        self.order = list(reversed(descendants_from))
        """Reverse postorder: each block comes after those that dominate it."""
        self.headers: set[Block] = set()
        self.enclosing: dict[Block, Block] = {}
        """The header of the innermost loop around a block; for a header, of the next loop out."""
        collapsed: dict[Block, Block] = {}
        for header in descendants_from:
            if header not in flow.function_of:
                continue
            inside = range(descendants_from[header], position[header] + 1)
            pending = [each for each in flow.predecessors[header] if position[each] in inside]
            if pending:
                self.headers.add(header)
            while pending:
                block = _outermost(pending.pop(), collapsed)
                if block is not header:
                    collapsed[block] = self.enclosing[block] = header
                    pending += [each for each in flow.predecessors[block] if position[each] in inside]

        self.depth: dict[Block, int] = {}
        for block in self.order:
            outer = self.depth[self.enclosing[block]] if block in self.enclosing else 0
            self.depth[block] = outer + (block in self.headers)


def _outermost(block: Block, collapsed: dict[Block, Block]) -> Block:
    if block in collapsed:
        collapsed[block] = _outermost(collapsed[block], collapsed)
    return collapsed.get(block, block)


_known: WeakKeyDictionary[Flow, Loops] = WeakKeyDictionary()


def loops_of(flow: Flow) -> Loops:
    """Phases that leave a program as it is share the answer."""
    if flow not in _known:
        _known[flow] = Loops(flow)
    return _known[flow]
