"""The framework for backward analyses (§15.5)."""

from collections.abc import Mapping
from typing import Generic

from compiler.analyses.lattice import Fact, Lattice, iterate
from compiler.analyses.order import postorder
from semantics.il.program import Program
from semantics.il.syntax import Binding, Block, Fun


class BackwardAnalysis(Generic[Fact]):
    """The transformers, which must be monotone. `facts` (Δ) holds the fact at the start of each block."""

    lattice: Lattice[Fact]
    reads_definitions = False
    """Set this if the fact before a `fun` depends on those of its bodies."""

    def before_end(self, block: Block, facts: Mapping[Block, Fact]) -> Fact:
        raise NotImplementedError

    def before_binding(self, binding: Binding, after: Fact, facts: Mapping[Block, Fact]) -> Fact:
        return after

    def before_block(self, block: Block, facts: Mapping[Block, Fact]) -> Fact:
        """Override this to carry one mutable fact through the block instead of a copy for each statement."""
        fact = self.before_end(block, facts)
        for binding in reversed(block.bindings):
            fact = self.before_binding(binding, fact, facts)
        return fact


def backward(program: Program, analysis: BackwardAnalysis[Fact]) -> dict[Block, Fact]:
    """The least facts at the start of each block."""
    flow = program.flow
    facts = dict.fromkeys(flow.blocks, analysis.lattice.bottom)
    dependents = flow.predecessors
    if analysis.reads_definitions:
        dependents = dependents | {
            function.body: [*dependents[function.body], block]
            for block in flow.blocks
            for group in block.bindings
            if type(group) is Fun
            for function in group.functions
        }

    def update(block: Block) -> list[Block]:
        fact = analysis.before_block(block, facts)
        if fact == facts[block]:
            return []
        facts[block] = fact
        return dependents[block]

    order = list(postorder(flow.blocks, flow.successors))
    iterate(order, lambda: list(reversed(postorder(order, dependents))), update)
    return facts
