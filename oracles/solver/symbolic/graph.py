"""What every symbolic run of one program needs to know of it."""

from math import inf

from oracles.solver.allowance import Allowance
from oracles.solver.symbolic.loops import Loop, schedule
from oracles.solver.symbolic.lowering import imperative
from oracles.solver.symbolic.terms import Term, Terms
from oracles.solver.symbolic.unknowns import input_name
from semantics.il.inputs import read_before_assigned
from semantics.il.syntax import Apply, Block, Call, Fun
from semantics.languages import Source

UNDEFINED = (0, 1)


class Graph:
    def __init__(self, program: Source, allowance: Allowance, *, cut_at_calls: bool = False) -> None:
        self.program = imperative(program)
        self.schedule = schedule(self.program.flow, allowance)
        self.live = {block: sorted(names) for block, names in read_before_assigned(self.program.flow).items()}
        """A state has two terms for each of these: its value, and one that is not 0 where it has none."""
        self.position: dict[Block, int] = {}
        """Only a jump to the head of a loop goes back in this order."""
        self.heads: list[Block] = []
        """Every entry of a loop counts, since the one that the schedule starts at is a matter of chance."""
        self.after: dict[Call, Block] = {}
        """With `cut_at_calls`, what follows each call in its block, as a block of its own."""
        pending: list[tuple[Block | Loop, Block]] = [
            (part, self.program.body) for part in self.schedule[::-1]
        ]
        while pending:
            part, enclosing = pending.pop()
            block = part.head if isinstance(part, Loop) else part
            for piece in (block, *(self._cut(block, allowance) if cut_at_calls else ())):
                self.position[piece] = len(self.position)
            if isinstance(part, Loop):
                pending += [(inner, block) for inner in part.body[::-1]]
            origins = [self.position.get(each, inf) for each in self.program.flow.predecessors[block]]
            if isinstance(part, Loop) or min(origins, default=inf) < self.position[enclosing]:
                self.heads.append(block)
        self.cuts = {*self.heads, *self.after.values()}

    def initial_values(self, terms: Terms) -> tuple[Term, ...]:
        held: dict[str, tuple[Term, Term]] = {
            here: (terms.unknown(input_name(name)), 0)
            for name, here in self.program.locations.items()
            if here
        }
        return tuple([part for name in self.live[self.program.body] for part in held.get(name, UNDEFINED)])

    def _cut(self, block: Block, allowance: Allowance) -> list[Block]:
        flow, backwards = self.program.flow, []
        live = {name for successor in flow.successors[block] for name in self.live[successor]}
        if isinstance(block.end, Apply) and block.end in flow.callee:
            live.difference_update(flow.callee[block.end].params)
        live.update(block.end.uses)
        for index, binding in reversed(list(enumerate(block.bindings))):
            if isinstance(binding, Call):
                allowance.spend(len(block.bindings))
                self.after[binding] = rest = Block(block.bindings[index + 1 :], block.end)
                self.live[rest] = sorted(live)
                backwards.append(rest)
            if not isinstance(binding, Fun):
                live.discard(binding.name)
                live.update(binding.uses)
        return backwards[::-1]
