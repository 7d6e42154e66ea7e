"""Proposes the invariant of one pair of cuts: the strongest that nothing has refuted yet.

A slot is one term of the two programs' states. Each candidate relates the slots now to what they were when
the loop was entered, and holds trivially at that time. So only a way back to the cuts can refute it.
"""

from collections.abc import Iterator, Sequence
from itertools import filterfalse, islice, product
from typing import NamedTuple

from oracles.solver.induction.linear import Span
from oracles.solver.symbolic.polynomials import Monomial, plus
from oracles.solver.symbolic.terms import Node, Term, Terms, evaluate, nodes_of
from oracles.solver.symbolic.unknowns import Values
from semantics.values import MIN_VALUE, wrap

_MOST_EXPRESSIONS = 48
_MOST_BOUNDS = 16


class Invariant(NamedTuple):
    """For some values of the `free` unknowns, the slots have these `values` and the `facts` hold."""

    values: tuple[Term, ...]
    facts: list[Term]
    free: dict[Node, int]
    """Each with the slot from which it takes its value."""

    def binding(self, slots: tuple[Term, ...]) -> dict[Node, Term]:
        return {unknown: slots[slot] for unknown, slot in self.free.items()}


class Sample(NamedTuple):
    entered: Sequence[int]
    now: Sequence[int]


class Candidates:
    def __init__(self, terms: Terms, prefix: str, size: int) -> None:
        self.now = tuple([terms.unknown(f"{prefix}slot {slot}") for slot in range(size)])
        self._entered = [terms.unknown(f"{prefix}slot {slot} on entry") for slot in range(size)]
        self._terms = terms
        self._changes = Span(size)
        self._samples: list[Values] = []
        self._expressions: list[Node] = []
        self._unexplored: set[int] = set()
        self._definitions: list[tuple[int, Term]] = []
        self._facts: list[Term] = []
        self._proposed: list[list[Term]] = []
        """For each fact of the last proposal, the candidates that it stands for."""

    def draw_on(self, computed: Sequence[Term]) -> None:
        """Go beyond linear relations, with what the programs compute from `now`."""
        over_slots: set[Term] = set(self.now)
        for node in nodes_of(*computed):
            if node.operands and all(isinstance(each, int) or each in over_slots for each in node.operands):
                over_slots.add(node)
                if node.op not in ("not", "and"):
                    self._expressions.append(node)
        self._unexplored = set(range(len(self.now)))

    def propose(self, entered: tuple[Term, ...]) -> Invariant:
        terms, relations = self._terms, self._changes.relations
        self._explore()
        values: list[Term] = list(self.now)
        for slot, relation in relations.items():
            offset = entered[slot]
            change: Term = 0
            for other, factor in relation.items():
                offset = terms.binary("-", offset, terms.binary("*", factor, entered[other]))
                change = terms.binary("+", change, terms.binary("*", factor, self.now[other]))
            values[slot] = terms.binary("+", offset, change)
        free = {unknown: slot for slot, unknown in enumerate(self.now) if slot not in relations}

        def here(candidates: list[Term]) -> list[Term]:
            meanings = zip([*self.now, *self._entered], [*values, *entered], strict=True)
            return terms.substituted(candidates, dict(meanings))

        for slot, definition in self._definitions:
            if (unknown := self.now[slot]) in free and unknown not in nodes_of(
                value := here([definition])[0]
            ):
                values = terms.substituted(values, {unknown: value})
                del free[unknown]
        first_round = terms.all_equal(free, [entered[slot] for slot in free.values()])
        facts: dict[Term, list[Term]] = {}
        for candidate, fact in zip(self._facts, here(self._facts), strict=True):
            facts.setdefault(terms.either(first_round, fact), []).append(candidate)
        self._proposed = list(facts.values())
        return Invariant(tuple(values), list(facts), free)

    def learn(self, sample: Sample) -> None:
        """Drops what does not hold of the sample."""
        changes = [wrap(now - then) for then, now in zip(*sample, strict=True)]
        if any(changes):
            self._changes.add(changes)
            names = [unknown.op for unknown in (*self._entered, *self.now)]
            self._samples.append(dict(zip(names, (*sample.entered, *sample.now), strict=True)))
            self._keep_what_holds(self._samples[-1:])

    def give_up_values(self, missed: dict[int, tuple[Term, Term]]) -> None:
        """For some slots, what they get and what was proposed. Relations survive if the errors keep them."""
        errors: dict[Monomial, list[int]] = {}
        for slot, pair in missed.items():
            if slot in self._changes.relations:
                got, proposed = map(self._terms.polynomial, pair)
                for monomial, coefficient in plus(got, proposed, -1).items():
                    errors.setdefault(monomial, [0] * len(self.now))[slot] = coefficient
        for vector in errors.values():
            self._changes.add(vector)
        self._definitions = [each for each in self._definitions if each[0] not in missed]

    def give_up_fact(self, index: int) -> None:
        self._facts = [fact for fact in self._facts if fact not in self._proposed[index]]

    def measures(self, invariant: Invariant) -> Iterator[Term]:
        """What might fall in each round, as a signed number."""
        terms = self._terms
        gaps = [terms.binary("-", *each.operands) for each in self._expressions if each.op in ("<", "=")]
        gaps = terms.substituted(gaps, dict(zip(self.now, invariant.values, strict=True)))
        for term in dict.fromkeys([*invariant.free, *gaps]):
            negated = terms.unary("-", term)
            size = terms.choice(terms.binary("<", term, 0), negated, term)
            yield from (term, terms.unary("~", term))
            yield from [terms.binary("+", MIN_VALUE, unsigned) for unsigned in (term, negated, size)]

    def _explore(self) -> None:
        """Adds the candidates for the slots that have turned out to change."""
        changing = [slot for slot in sorted(self._unexplored) if self._changes.relations.get(slot, True)]
        self._unexplored.difference_update(changing)
        for slot in changing:
            self._definitions += [(slot, definition) for definition in self._definitions_of(slot)]
            self._facts = list(dict.fromkeys([*self._facts, *self._facts_about(slot)]))
        if changing:
            self._keep_what_holds(self._samples)

    def _definitions_of(self, slot: int) -> Iterator[Term]:
        """The slot changes by as much as some expression does, or as its stride times some counter."""
        terms = self._terms
        others = [each for each in self._expressions if self.now[slot] not in nodes_of(each)]
        nonlinear: list[Term] = [*islice(filterfalse(self._is_linear, others), _MOST_EXPRESSIONS)]
        for node in self._expressions:
            if node.op in ("+", "-") and self.now[slot] in node.operands:
                strides = [
                    each for each in node.operands if isinstance(each, Node) and each is not self.now[slot]
                ]
                for stride, counter, sign in product(strides, self.now[::2], (1, -1)):
                    nonlinear.append(terms.binary("*", sign, terms.binary("*", stride, counter)))
        on_entry = terms.substituted(nonlinear, dict(zip(self.now, self._entered, strict=True)))
        for now, then in zip(nonlinear, on_entry, strict=True):
            yield terms.binary("+", terms.binary("-", self._entered[slot], then), now)

    def _facts_about(self, slot: int) -> Iterator[Term]:
        """The conditions that read the slot, how it lies to what is compared, and its lowest bits."""
        terms, now = self._terms, self.now[slot]
        comparisons = [each for each in self._expressions if each.op in ("<", "=")]
        own = [each for each in comparisons if now in nodes_of(each)][:_MOST_EXPRESSIONS]
        sides = [side for each in (*own, *comparisons) for side in each.operands if self._is_linear(side)]
        bounds = [
            each for each in dict.fromkeys([self._entered[slot], 0, *sides]) if now not in nodes_of(each)
        ]
        pairs = [(now, bound) for bound in bounds[:_MOST_BOUNDS]]
        conditions: list[Term] = [*own, *[terms.binary(op, *pair) for pair in pairs for op in "<>"]]
        for condition in conditions:
            yield from (condition, terms.negation(condition))
        for mask in (1, 3, 7):
            yield terms.negation(terms.binary("&", mask, terms.binary("-", now, self._entered[slot])))

    def _is_linear(self, term: Term) -> bool:
        return all(
            node.op in ("+", "-") or not node.operands or (node.op == "*" and type(node.operands[0]) is int)
            for node in nodes_of(term)
        )

    def _keep_what_holds(self, samples: list[Values]) -> None:
        for sample in samples:
            known = evaluate(nodes_of(*self._facts, *[term for _, term in self._definitions]), sample)
            self._facts = [fact for fact in self._facts if known.get(fact, fact)]
            self._definitions = [
                (slot, term)
                for slot, term in self._definitions
                if known.get(term, term) == sample[self.now[slot].op]
            ]
