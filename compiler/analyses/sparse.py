"""The framework for SSA-based forward analyses (§15.7): one fact for each variable, and reachability."""

from collections.abc import Mapping
from typing import Generic

from compiler.analyses.lattice import Fact, Lattice, iterate
from compiler.analyses.order import postorder
from semantics.expressions import Expr
from semantics.il.program import Program
from semantics.il.syntax import Apply, Block, Call, If, Let, Statement


class SparseAnalysis(Generic[Fact]):
    """The transformers, which must be monotone. `facts` has every variable that is in scope."""

    lattice: Lattice[Fact]
    top: Fact
    """The greatest fact, which inputs and replies have."""

    def value(self, expr: Expr, facts: Mapping[str, Fact]) -> Fact:
        raise NotImplementedError

    def branches(self, condition: Expr, facts: Mapping[str, Fact]) -> tuple[bool, bool]:
        """May the condition be true, and may it be false?"""
        return True, True


def sparse(program: Program, analysis: SparseAnalysis[Fact]) -> tuple[dict[str, Fact], frozenset[Block]]:
    """For a renamed-apart program, the least fact of each variable reached, and the blocks reached."""
    flow = program.flow
    (bottom, join), top = analysis.lattice, analysis.top
    facts = dict.fromkeys(program.input_variables, top)
    order = list(reversed(postorder([program.body], flow.successors)))
    home = {statement: block for block in order for statement in block.statements}
    reached = {program.body}
    readers: dict[str, dict[Statement, None]] = {}

    def learn(name: str, fact: Fact, again: list[Statement]) -> None:
        if name not in facts:
            facts[name] = fact
        elif (joined := join(facts[name], fact)) != facts[name]:
            facts[name] = joined
            again += readers.get(name, ())

    def reach(block: Block, again: list[Statement]) -> None:
        if block not in reached:
            reached.add(block)
            again += block.statements

    def update(statement: Statement) -> list[Statement]:
        again: list[Statement] = []
        if home[statement] not in reached:
            return again
        for name in statement.uses:
            if facts.setdefault(name, bottom) != top:
                readers.setdefault(name, {})[statement] = None
        if type(statement) is Let:
            learn(statement.name, analysis.value(statement.value, facts), again)
        elif type(statement) is Call:
            facts[statement.name] = top
        elif type(statement) is If:
            may_hold, may_fail = analysis.branches(statement.condition, facts)
            if may_hold:
                reach(statement.then, again)
            if may_fail:
                reach(statement.otherwise, again)
        elif type(statement) is Apply:
            callee = flow.callee[statement]
            for param, arg in zip(callee.params, statement.args, strict=True):
                learn(param, analysis.value(arg, facts), again)
            reach(callee.body, again)
        return again

    iterate(list(home), update)
    return facts, frozenset(reached)
