"""The framework for forward analyses (§15.3)."""

from typing import Generic

from compiler.analyses.lattice import Fact, Lattice, iterate
from compiler.analyses.order import postorder
from semantics.il.program import Program
from semantics.il.syntax import Apply, Binding, Block, Function, If


class ForwardAnalysis(Generic[Fact]):
    """The transformers, which must be monotone. By default each passes the fact on."""

    lattice: Lattice[Fact]

    def after_binding(self, binding: Binding, before: Fact) -> Fact:
        return before

    def into_branches(self, conditional: If, before: Fact) -> tuple[Fact, Fact]:
        return before, before

    def into_function(self, application: Apply, callee: Function, before: Fact) -> Fact:
        return before


def forward(program: Program, analysis: ForwardAnalysis[Fact], start: Fact) -> dict[Block, Fact]:
    """The least facts at the start of each block. A block at ⊥ is taken as never reached."""
    flow = program.flow
    bottom, join = analysis.lattice
    facts = dict.fromkeys(flow.blocks, bottom) | {program.body: start}

    def update(block: Block) -> list[Block]:
        fact, end = facts[block], block.end
        if fact == bottom or not flow.successors[block]:
            return []
        for binding in block.bindings:
            fact = analysis.after_binding(binding, fact)
        passed: tuple[Fact, ...] = ()
        if type(end) is If:
            passed = analysis.into_branches(end, fact)
        elif type(end) is Apply:
            passed = (analysis.into_function(end, flow.callee[end], fact),)
        changed = []
        for successor, arriving in zip(flow.successors[block], passed, strict=True):
            if (joined := join(facts[successor], arriving)) != facts[successor]:
                facts[successor] = joined
                changed.append(successor)
        return changed

    order = postorder(flow.blocks, flow.successors)
    iterate(list(reversed(order)), lambda: list(postorder(order, flow.predecessors)), update)
    return facts
