"""Takes the parts of a conjunction for granted, inside each other and in other terms.

Most questions about two like programs are plain contradictions, which this sees without Z3.
"""

from collections.abc import Sequence

from oracles.solver.allowance import STEP, Allowance
from oracles.solver.symbolic.terms import Node, Term, Terms, age, nodes_of

_ROUNDS = 8


class Assumption:
    def __init__(self, terms: Terms, condition: Term, allowance: Allowance) -> None:
        self.contradictory = False
        self._terms = terms
        self._allowance = allowance
        self._known: dict[Node, int] = {}
        """Conditions, each with the value that it must have."""
        self._note([(condition, 1)])
        before = 0
        for _ in range(_ROUNDS):
            if self.contradictory or len(self._known) == before:
                break
            before, simpler = len(self._known), self._simpler(list(self._known))
            self._note([(terms.rebuilt(node, simpler), truth) for node, truth in self._known.items()])

    def simplified(self, values: Sequence[Term]) -> tuple[Term, ...]:
        """Terms that have the same values wherever the condition holds."""
        simpler = self._simpler(values)
        return tuple([simpler.get(value, value) for value in values])

    def _note(self, pending: list[tuple[Term, int]]) -> None:
        while pending:
            term, truth = pending.pop()
            if isinstance(term, int):
                self.contradictory |= term != truth
            elif term.op == "not":
                pending.append((term.operands[0], 1 - truth))
            elif term in self._known:
                self.contradictory |= self._known[term] != truth
            else:
                self._known[term] = truth
                if term.op == "and" and truth:
                    pending += [(operand, 1) for operand in term.operands]

    def _simpler(self, values: Sequence[Term]) -> dict[Term, Term]:
        nodes = nodes_of(*values, since=min(map(age, self._known), default=0))
        self._allowance.spend(STEP * len(nodes))
        simpler: dict[Term, Term] = {}
        for node in nodes:
            simpler[node] = self._known[node] if node in self._known else self._terms.rebuilt(node, simpler)
        return simpler
