"""What might be true of a slot that changes in a loop, judging by what the two programs compute there."""

from collections.abc import Iterator, Sequence
from itertools import product

from oracles.solver.allowance import STEP, Allowance
from oracles.solver.symbolic.terms import Node, Term, Terms, nodes_of
from semantics.values import MIN_VALUE

_MOST_DEFINITIONS = 48
_MOST_TESTS = 16
_MOST_STEPS = 3


class Conjectures:
    """They are terms over `now` and `entered`, the unknowns for the slots now and on entry to the loop."""

    def __init__(self, terms: Terms, prefix: str, size: int, allowance: Allowance) -> None:
        self.now = tuple([terms.unknown(f"{prefix}slot {slot}") for slot in range(size)])
        self.entered = tuple([terms.unknown(f"{prefix}slot {slot} on entry") for slot in range(size)])
        self._terms = terms
        self._allowance = allowance
        self._expressions: list[Node] = []
        self._reads: dict[Term, set[Node]] = {unknown: {unknown} for unknown in self.now}
        self._nonlinear: set[Term] = set()

    def draw_on(self, computed: Sequence[Term]) -> None:
        for node in nodes_of(*computed):
            inner = [each for each in node.operands if isinstance(each, Node)]
            if inner and all(each in self._reads for each in inner):
                self._reads[node] = set().union(*[self._reads[each] for each in inner])
                linear = node.op in ("+", "-") or (node.op == "*" and len(inner) == 1)
                if not linear or not self._nonlinear.isdisjoint(inner):
                    self._nonlinear.add(node)
                if node.op not in ("not", "and"):
                    self._expressions.append(node)

    def definitions(self, slot: int) -> Iterator[Term]:
        """The slot changes by as much as some expression does, or as its stride times some counter."""
        terms, now = self._terms, self.now[slot]
        self._allowance.spend(STEP * len(self._expressions))
        others = [
            each for each in self._expressions if each in self._nonlinear and now not in self._reads[each]
        ]
        found: list[Term] = [*others[:_MOST_DEFINITIONS]]
        sums = [each.operands for each in self._expressions if each.op in ("+", "-") and now in each.operands]
        strides = [each for both in sums for each in both if isinstance(each, Node) and each is not now]
        for stride, counter, sign in product(strides[:_MOST_STEPS], self.now[::2], (1, -1)):
            self._allowance.spend()
            found.append(terms.binary("*", sign, terms.binary("*", stride, counter)))
        on_entry = terms.substituted(found, dict(zip(self.now, self.entered, strict=True)))
        for value, then in zip(found, on_entry, strict=True):
            yield terms.binary("+", terms.binary("-", self.entered[slot], then), value)

    def facts(self, slot: int) -> Iterator[Term]:
        """The slot moves by whole steps. Its tests come out one way, now or a step ago. It has bounds."""
        terms, now, entered = self._terms, self.now[slot], self.entered[slot]
        sums = [each.operands for each in self._expressions if each.op == "+"]
        steps = [step for step, rest in sums if isinstance(step, int) and rest is now][:_MOST_STEPS]
        for size in sorted({2, *map(abs, steps)} - {1}):
            op, operand = ("%", size) if size & (size - 1) else ("&", size - 1)
            yield terms.negation(terms.binary(op, terms.binary("-", now, entered), operand))
        tests = [each for each in self._comparisons() if now in self._reads[each]][:_MOST_TESTS]
        linear = [test for test in tests if self._nonlinear.isdisjoint(test.operands)]
        conditions: list[Term] = [*tests]
        for step in steps:
            conditions += terms.substituted(linear, {now: terms.binary("-", now, step)})
        bounds = [side for test in linear for side in test.operands if now not in self._reads.get(side, ())]
        for bound in (entered, 0, *bounds) if tests else ():
            conditions += (terms.binary("<", now, bound), terms.binary(">", now, bound))
        for condition in conditions:
            yield from (condition, terms.negation(condition))

    def measures(self, values: Sequence[Term], changing: Sequence[Term]) -> Iterator[Term]:
        """What might fall in each round, as a signed number, where the slots have these values."""
        terms = self._terms
        gaps = [terms.binary("-", *each.operands) for each in self._comparisons()]
        gaps = terms.substituted(gaps, dict(zip(self.now, values, strict=True)))
        for term in dict.fromkeys([*changing, *gaps]):
            negated = terms.unary("-", term)
            size = terms.choice(terms.binary("<", term, 0), negated, term)
            yield from (term, terms.unary("~", term))
            yield from [terms.binary("+", MIN_VALUE, unsigned) for unsigned in (term, negated, size)]

    def _comparisons(self) -> list[Node]:
        return [each for each in self._expressions if each.op in ("<", "=")]
