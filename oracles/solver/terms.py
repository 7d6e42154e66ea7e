"""Symbolic 32-bit values, simplified as they are built and shared between both programs.

Equal terms are one object. So where the two programs compute the same thing, however nonlinear, the
question whether they differ folds to 0 and never reaches Z3. A condition is a term that is 0 or 1.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias, final

from semantics.values import BINARY, MIN_VALUE, Stuck, wrap

CONDITIONS = frozenset({"<", "=", "not", "and"})


@final
@dataclass(slots=True, eq=False, repr=False)
class Node:
    op: str
    """`ite`, one of `CONDITIONS`, or a binary operator. Without operands, the name of an unknown."""
    operands: tuple[Term, ...]
    serial: int
    """A node is younger than its operands."""


Term: TypeAlias = int | Node


def age(term: Term) -> int:
    """A sort key that puts constants first and does not depend on addresses."""
    return -1 if isinstance(term, int) else term.serial


class Terms:
    def __init__(self) -> None:
        self._nodes: dict[tuple[str, tuple[Term, ...]], Node] = {}

    def _node(self, op: str, *operands: Term) -> Node:
        node = self._nodes.get((op, operands))
        if node is None:
            node = self._nodes[op, operands] = Node(op, operands, len(self._nodes))
        return node

    def unknown(self, name: str) -> Node:
        return self._node(name)

    def unary(self, op: str, operand: Term) -> Term:
        if op in ("-", "~"):
            return self.binary("-", 0 if op == "-" else -1, operand)
        return self.truth(operand) if op == "?" else self.negation(operand)

    def binary(self, op: str, left: Term, right: Term) -> Term:
        """Where the operation `fails`, this is some value that does not matter."""
        if isinstance(left, int) and isinstance(right, int):
            try:
                return BINARY[op](left, right)
            except Stuck:
                return 0
        if op in ("+", "*", "=", "&", "|", "^") and age(right) < age(left):
            left, right = right, left
        match op, left, right:
            case ">", _, _:
                return self.binary("<", right, left)
            case "<=", _, _:
                return self.negation(self.binary("<", right, left))
            case ">=", _, _:
                return self.negation(self.binary("<", left, right))
            case "-", _, int(constant):
                return self.binary("+", wrap(-constant), left)
            case "+", int(outer), Node("+", (int(inner), rest)):
                return self.binary("+", wrap(outer + inner), rest)
            case ("+" | "|" | "^", 0, other) | ("*", 1, other) | ("&", -1, other) | ("/", other, 1):
                return other
            case (("<<" | ">>" | ">>>"), _, 0):
                return left
            case "<<", _, int(distance) if 0 < distance < 32:
                return self.binary("*", wrap(1 << distance), left)
            case (("*" | "&"), 0, _):
                return 0
            case (("&" | "|"), _, _) if left is right:
                return left
            case "=", 0, Node(inner_op) if inner_op in CONDITIONS:
                return self.negation(right)
            case (("-" | "^" | "<" | "="), _, _) if left is right:
                return int(op == "=")
        return self._node(op, left, right)

    def fails(self, op: str, left: Term, right: Term) -> Term:
        """The condition under which a binary operation is stuck."""
        if op in ("<<", ">>", ">>>"):
            return self.either(self.binary("<", right, 0), self.binary("<", 31, right))
        if op not in ("/", "%"):
            return 0
        overflows = self.both(self.binary("=", left, MIN_VALUE), self.binary("=", right, -1))
        return self.either(self.negation(right), overflows)

    def negation(self, term: Term) -> Term:
        if isinstance(term, int):
            return int(not term)
        if term.op == "not":
            return term.operands[0]
        return self._node("not", term) if term.op in CONDITIONS else self._node("=", 0, term)

    def truth(self, term: Term) -> Term:
        if isinstance(term, Node) and term.op in CONDITIONS:
            return term
        return self.negation(self.negation(term))

    def both(self, left: Term, right: Term) -> Term:
        """The conjunction of two conditions."""
        if age(right) < age(left):
            left, right = right, left
        if isinstance(left, int):
            return right if left else 0
        if left is right:
            return left
        assert isinstance(right, Node)
        return 0 if right.op == "not" and right.operands[0] is left else self._node("and", left, right)

    def either(self, left: Term, right: Term) -> Term:
        return self.negation(self.both(self.negation(left), self.negation(right)))

    def unless(self, condition: Term, *exceptions: Term) -> Term:
        for exception in exceptions:
            condition = self.both(condition, self.negation(exception))
        return condition

    def any_of(self, conditions: Iterable[Term]) -> Term:
        """The same term, in whatever order and however often the conditions are given."""
        result: Term = 0
        for condition in sorted(set(conditions), key=age):
            result = self.either(result, condition)
        return result

    def all_equal(self, left: Iterable[Term], right: Iterable[Term]) -> Term:
        return self.negation(
            self.any_of(self.negation(self.binary("=", *pair)) for pair in zip(left, right, strict=True))
        )

    def choice(self, condition: Term, then: Term, otherwise: Term) -> Term:
        if then == otherwise or isinstance(condition, int):
            return then if condition else otherwise
        if condition.op == "not":
            return self._node("ite", condition.operands[0], otherwise, then)
        return self._node("ite", condition, then, otherwise)


def nodes_of(term: Term) -> list[Node]:
    """The nodes that `term` is made of, each after its operands."""
    found: set[Node] = set()
    pending = [term]
    while pending:
        node = pending.pop()
        if isinstance(node, Node) and node not in found:
            found.add(node)
            pending += node.operands
    return sorted(found, key=age)
