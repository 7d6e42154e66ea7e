"""Reachability (§15.4), an instance of the forward framework."""

from operator import or_

from compiler.analyses.forward import ForwardAnalysis, forward
from compiler.analyses.lattice import Lattice
from compiler.analyses.order import postorder
from semantics.annotations import Reachability
from semantics.expressions import evaluate
from semantics.il.program import Program
from semantics.il.syntax import If
from semantics.values import Stuck


def static_condition(conditional: If) -> bool | None:
    """The condition's truth, if it has one in the empty environment."""
    if conditional.uses:
        return None
    try:
        return evaluate(conditional.condition, {}) != 0
    except Stuck:
        return None


class _Reachable(ForwardAnalysis[bool]):
    lattice = Lattice(False, or_)

    def into_branches(self, conditional: If, before: bool) -> tuple[bool, bool]:
        truth = static_condition(conditional)
        return before and truth is not False, before and truth is not True


def reachability(program: Program) -> Reachability:
    flow = program.flow
    if all(block.end.uses for block in flow.blocks if type(block.end) is If):
        return frozenset(postorder([flow.entry], flow.successors))  # the same answer, sooner
    return frozenset([block for block, reached in forward(program, _Reachable(), True).items() if reached])
