"""Where live ranges begin and end in each block, worked out from the functions' live-ins (§9.1.6)."""

from compiler.analyses.liveness import Live
from semantics.annotations import Liveness
from semantics.il.program import Program
from semantics.il.syntax import Binding, Block, Fun


class LiveRanges:
    def __init__(self, program: Program, live: Liveness) -> None:
        flow = program.flow
        self.at_start = {function.body: live.functions[function.name] for function in flow.functions}
        self.read_at_start: dict[Block, frozenset[str]] = {}
        """The part of `at_start` that is needed: a function's live-ins may claim more."""
        self.at_end: dict[Block, frozenset[str]] = {}
        """What is live before the statement that ends the block."""
        self.last_uses: dict[Binding, list[str]] = {}
        """The variables that a binding reads for the last time."""
        self.unread: set[Binding] = set()
        """The bindings whose value nothing reads."""
        self.pressure: dict[Block, int] = {}
        """The size of the block's largest live set."""
        transformer = Live(program)
        for block in reversed(flow.blocks):
            self._walk(block, transformer.after_bindings(block, self.at_start))

    def _walk(self, block: Block, live: set[str]) -> None:
        self.at_end[block] = frozenset(live)
        most = len(live)
        for binding in reversed(block.bindings):
            if type(binding) is Fun:
                continue
            if binding.name in live:
                live.remove(binding.name)
            else:
                self.unread.add(binding)
                most = max(most, len(live) + 1)
            last = self.last_uses[binding] = []
            for name in binding.uses:
                if name not in live:
                    live.add(name)
                    last.append(name)
            if len(live) > most:
                most = len(live)
        self.read_at_start[block] = frozenset(live)
        self.pressure[block] = max(most, len(self.at_start.setdefault(block, self.read_at_start[block])))
