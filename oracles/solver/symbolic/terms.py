"""Symbolic 32-bit values, simplified as they are built and shared between both programs.

Equal terms are one object, and so are sums and products that are the same polynomial. So where the two
programs compute the same thing, however nonlinear, the question whether they differ folds to 0 and never
reaches Z3. A condition is a term that is 0 or 1.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias, final

from oracles.solver.symbolic.polynomials import Monomial, Polynomial, combined, plus
from oracles.solver.symbolic.unknowns import Draw, Values
from semantics.values import BINARY, COMMUTATIVE, MIN_VALUE, SHIFTS, Stuck, wrap

CONDITIONS = frozenset({"<", "=", "not", "and"})
_MEANINGS: dict[str, Callable[..., int]] = {
    **BINARY,
    "not": lambda condition: 1 - condition,
    "and": lambda left, right: left & right,
    "ite": lambda condition, then, otherwise: then if condition else otherwise,
}
_MOST_MONOMIALS = 12
"""A longer sum counts as one factor in the terms that use it."""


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
        self._by_age: list[Node] = []
        self._polynomials: dict[Node, Polynomial] = {}
        self._by_polynomial: dict[frozenset[tuple[Monomial, int]], Node] = {}

    def _node(self, op: str, *operands: Term) -> Node:
        node = self._nodes.get((op, operands))
        if node is None:
            node = self._nodes[op, operands] = Node(op, operands, len(self._nodes))
            self._by_age.append(node)
        return node

    def _arithmetic(self, op: str, *operands: Term) -> Term:
        if node := self._nodes.get((op, operands)):
            return node
        polynomial = combined(op, [self.polynomial(operand) for operand in operands])
        if polynomial is None:
            return self._node(op, *operands)
        match sorted(polynomial.items()) if len(polynomial) <= 2 else None:
            case [] | [((), _)]:
                return polynomial.get((), 0)
            case [((factor,), 1)]:
                return self._by_age[max(factor, ~factor)]
            case [((), 1), ((factor,), -1)] if factor < 0:
                return self.negation(self._by_age[~factor])
        key = frozenset(polynomial.items())
        if key not in self._by_polynomial:
            self._by_polynomial[key] = node = self._node(op, *operands)
            if len(polynomial) <= _MOST_MONOMIALS:
                self._polynomials[node] = polynomial
        return self._by_polynomial[key]

    def polynomial(self, term: Term) -> Polynomial:
        if isinstance(term, int):
            return {(): term} if term else {}
        if term.op == "not":
            return plus({(): 1}, self.polynomial(term.operands[0]), -1)
        return self._polynomials.get(term) or {(~term.serial if term.op in CONDITIONS else term.serial,): 1}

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
                return _void(op, left, right)
        if op in COMMUTATIVE and age(right) < age(left):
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
            case ("|" | "^", 0, other) | ("&", -1, other) | ("/", other, 1):
                return other
            case (("<<" | ">>" | ">>>"), _, 0):
                return left
            case "/", _, int(divisor) if MIN_VALUE < divisor < -1:
                return self.unary("-", self.binary("/", left, -divisor))
            case "<<", _, int(distance) if 0 < distance < 32:
                return self.binary("*", wrap(1 << distance), left)
            case "&", 0, _:
                return 0
            case (("*" | "&" | "|"), Node(one), Node(other_op)) if {one, other_op} <= CONDITIONS:
                return self.either(left, right) if op == "|" else self.both(left, right)
            case (("&" | "|"), _, _) if left is right:
                return left
            case "=", 0, Node(inner_op) if inner_op in CONDITIONS:
                return self.negation(right)
            case (("^" | "<" | "="), _, _) if left is right:
                return int(op == "=")
            case "=", _, _ if (gap := plus(self.polynomial(left), self.polynomial(right), -1)).keys() <= {()}:
                return int(not gap)
            case (("+" | "-" | "*"), _, _):
                return self._arithmetic(op, left, right)
        return self._node(op, left, right)

    def fails(self, op: str, left: Term, right: Term) -> Term:
        """The condition under which a binary operation is stuck."""
        if op in SHIFTS:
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
        if term.op in CONDITIONS:
            return self._node("not", term)
        match list(self.polynomial(term).items()):
            case [((factor,), -1)]:
                return self.negation(self._by_age[max(factor, ~factor)])
        return self._node("=", 0, term)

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

    def all_of(self, conditions: Iterable[Term]) -> Term:
        return self.negation(self.any_of([self.negation(condition) for condition in conditions]))

    def all_equal(self, left: Iterable[Term], right: Iterable[Term]) -> Term:
        return self.all_of([self.binary("=", *pair) for pair in zip(left, right, strict=True)])

    def choice(self, condition: Term, then: Term, otherwise: Term) -> Term:
        if then == otherwise or isinstance(condition, int):
            return then if condition else otherwise
        if condition.op == "not":
            return self._arithmetic("ite", condition.operands[0], otherwise, then)
        return self._arithmetic("ite", condition, then, otherwise)

    def rebuilt(self, node: Node, replacements: Mapping[Term, Term]) -> Term:
        """The node with its operands replaced."""
        operands = tuple([replacements.get(operand, operand) for operand in node.operands])
        if operands == node.operands:
            return node
        if node.op == "not":
            return self.negation(*operands)
        if node.op == "and":
            return self.both(*operands)
        return self.choice(*operands) if node.op == "ite" else self.binary(node.op, *operands)

    def substituted(self, terms: Sequence[Term], unknowns: Mapping[Node, Term]) -> list[Term]:
        replacements: dict[Term, Term] = {}
        for node in nodes_of(*terms, since=min(map(age, unknowns), default=len(self._nodes))):
            replacements[node] = unknowns[node] if node in unknowns else self.rebuilt(node, replacements)
        return [replacements.get(term, term) for term in terms]


def nodes_of(*terms: Term, since: int = 0) -> list[Node]:
    """The nodes that the terms are made of, each after its operands. None is older than `since`."""
    found: set[Node] = set()
    pending = list(terms)
    while pending:
        node = pending.pop()
        if isinstance(node, Node) and node not in found and node.serial >= since:
            found.add(node)
            pending += node.operands
    return sorted(found, key=age)


def evaluate(nodes: list[Node], values: Values, draw: Draw = int) -> dict[Term, int]:
    """The value of each node. Unknowns that `values` lacks are drawn, and added to it."""
    known: dict[Term, int] = {}
    for node in nodes:
        if not node.operands:
            known[node] = values[node.op] if node.op in values else values.setdefault(node.op, draw())
            continue
        operands = numbers(node.operands, known)
        try:
            known[node] = _MEANINGS[node.op](*operands)
        except Stuck:
            known[node] = _void(node.op, *operands)
    return known


def numbers(terms: Iterable[Term], known: dict[Term, int]) -> list[int]:
    return [term if isinstance(term, int) else known[term] for term in terms]


def _void(op: str, left: int, right: int) -> int:
    """What SMT-LIB makes of an operation that is stuck. A term must have one value, whoever computes it."""
    if op == "/":
        return left if right else 1 if left < 0 else -1
    if op == "%":
        return 0 if right else left
    return -1 if op == ">>" and left < 0 else 0
