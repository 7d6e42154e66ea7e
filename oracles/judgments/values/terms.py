"""Values as terms, each stored once, so that equal terms are equal values.

Terms know constant folding, commuted operands and mirrored comparisons. No rule discards an operand
that is not constant, so a term has a value only if all its parts have one.
"""

from collections.abc import Callable, Mapping
from typing import TypeAlias

from semantics.expressions import Binary, Expr, Unary
from semantics.values import BINARY, COMMUTATIVE, UNARY, Stuck, operator_can_get_stuck

Term: TypeAlias = int | str
"""A constant, an unknown, or `#` and the number of an operation on terms."""

_MIRRORED = {">": "<", ">=": "<="}
_SAME_TRUTH = {"?": False, "-": False, "!": True}
"""The unary operators that tell whether their operand is zero, and whether they say the opposite."""


def _ignore(risk: Term) -> None:
    pass


class Terms:
    def __init__(self) -> None:
        self._numbered: dict[tuple[Term, ...], Term] = {}
        self._tests: dict[Term, tuple[Term, bool]] = {}
        self._partial: set[Term] = set()
        self.stuck: set[Term] = set()
        """The operations on constants that have no value."""

    def of(self, expr: Expr, gamma: Mapping[str, Term], on_risk: Callable[[Term], object] = _ignore) -> Term:
        """γ gives the variables' terms. `on_risk` is told each operation that might get stuck."""
        if type(expr) is Binary:
            left, right = expr.left, expr.right
            if type(left) is str:
                left = gamma[left]
            elif not isinstance(left, int):
                left = self.of(left, gamma, on_risk)
            if type(right) is str:
                right = gamma[right]
            elif not isinstance(right, int):
                right = self.of(right, gamma, on_risk)
            term = self._numbered.get(key := (expr.op, left, right))
            if term is None:
                term = self._numbered[key] = self._binary(*key)
            if term in self._partial:
                on_risk(term)
            return term
        if type(expr) is Unary:
            return self._unary(expr.op, self.of(expr.operand, gamma, on_risk))
        return gamma[expr] if type(expr) is str else expr

    def test(self, term: Term) -> tuple[Term, bool]:
        """The term as a condition: one that stands for all that test the same, and whether it is negated."""
        return (1, term == 0) if type(term) is int else self._tests.get(term, (term, False))

    def _unary(self, op: str, operand: Term) -> Term:
        if type(operand) is int:
            return UNARY[op](operand)
        term = self._number(op, operand)
        if op in _SAME_TRUTH:
            tested, negated = self.test(operand)
            self._tests[term] = tested, negated != _SAME_TRUTH[op]
        return term

    def _binary(self, op: str, left: Term, right: Term) -> Term:
        if type(left) is int and type(right) is int:
            try:
                return BINARY[op](left, right)
            except Stuck:
                self.stuck.add(self._number(op, left, right))
        elif op in _MIRRORED:
            op, left, right = _MIRRORED[op], right, left
        elif op in COMMUTATIVE and (type(left) is int or (type(right) is str and right < str(left))):
            left, right = right, left
        if op == "=" and right == 0:
            return self._unary("!", left)
        term = self._number(op, left, right)
        if op == "<=":
            self._tests[term] = self._number("<", right, left), True
        elif operator_can_get_stuck(op, right):
            self._partial.add(term)
        return term

    def _number(self, *operation: Term) -> Term:
        return self._numbered.setdefault(operation, f"#{len(self._numbered)}")
