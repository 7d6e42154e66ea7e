"""The framework for SSA-based forward analyses (§15.7): one fact for each variable, and reachability."""

from collections import deque
from collections.abc import Mapping
from typing import Generic

from compiler.analyses.lattice import Fact, Lattice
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
    reached = {program.body}
    unvisited = deque(reached)
    readers: dict[str, list[Statement]] = {}
    stale: dict[Statement, None] = {}

    def learn(name: str, fact: Fact) -> None:
        if name not in facts:
            facts[name] = fact
        elif (joined := join(facts[name], fact)) != facts[name]:
            facts[name] = joined
            stale.update(dict.fromkeys(readers.get(name, ())))

    def reach(block: Block) -> None:
        if block not in reached:
            reached.add(block)
            unvisited.append(block)

    def update(statement: Statement) -> None:
        if type(statement) is Let:
            learn(statement.name, analysis.value(statement.value, facts))
        elif type(statement) is Call:
            facts[statement.name] = top
        elif type(statement) is If:
            may_hold, may_fail = analysis.branches(statement.condition, facts)
            if may_hold:
                reach(statement.then)
            if may_fail:
                reach(statement.otherwise)
        elif type(statement) is Apply:
            callee = flow.callee[statement]
            for param, arg in zip(callee.params, statement.args, strict=True):
                learn(param, analysis.value(arg, facts))
            reach(callee.body)

    while unvisited:
        for statement in unvisited.popleft().statements:
            for name in statement.uses:
                if facts.setdefault(name, bottom) != top:
                    readers.setdefault(name, []).append(statement)
            update(statement)
        while stale:
            again = list(stale)
            stale.clear()
            for statement in again:
                update(statement)
    return facts, frozenset(reached)
