"""Proposes the invariant of one pair of cuts: the strongest that nothing has refuted yet.

A slot is one term of the two programs' states. Each candidate relates the slots now to what they were when
the loop was entered, and holds trivially at that time. So only a way back to the cuts can refute it.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from oracles.solver.allowance import STEP, Allowance
from oracles.solver.induction.conjectures import Conjectures
from oracles.solver.induction.linear import Span, Vector
from oracles.solver.symbolic.polynomials import Monomial, plus
from oracles.solver.symbolic.terms import Node, Term, Terms, evaluate, nodes_of
from oracles.solver.symbolic.unknowns import Values
from semantics.values import wrap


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
    def __init__(self, terms: Terms, prefix: str, size: int, allowance: Allowance, *, linear: bool) -> None:
        """With `linear`, there are only the linear relations between the slots' changes."""
        self.conjectures = Conjectures(terms, prefix, size, allowance)
        self._now, self._entered = self.conjectures.now, self.conjectures.entered
        self._terms = terms
        self._allowance = allowance
        self._changes = Span(size, allowance)
        self._samples: list[Values] = []
        self._unexplored = set(range(0 if linear else size))
        self._definitions: list[tuple[int, Term]] = []
        self._facts: list[Term] = []
        self._proposed: list[list[Term]] = []
        """For each fact of the last proposal, the candidates that it stands for."""

    def propose(self, entered: tuple[Term, ...]) -> Invariant:
        terms, relations = self._terms, self._changes.relations
        self._explore()
        values: list[Term] = list(self._now)
        for slot, relation in relations.items():
            offset = entered[slot]
            change: Term = 0
            for other, factor in relation.items():
                self._allowance.spend()
                offset = terms.binary("-", offset, terms.binary("*", factor, entered[other]))
                change = terms.binary("+", change, terms.binary("*", factor, self._now[other]))
            values[slot] = terms.binary("+", offset, change)
        free = {unknown: slot for slot, unknown in enumerate(self._now) if slot not in relations}

        def here(candidates: list[Term]) -> list[Term]:
            self._allowance.spend(STEP * len(values))
            meanings = zip([*self._now, *self._entered], [*values, *entered], strict=True)
            return terms.substituted(candidates, dict(meanings))

        for slot, definition in self._definitions:
            unknown = self._now[slot]
            if unknown in free and unknown not in nodes_of(value := here([definition])[0]):
                values = terms.substituted(values, {unknown: value})
                del free[unknown]
        facts: dict[Term, list[Term]] = defaultdict(list)
        if self._facts:
            first_round = terms.all_equal(free, [entered[slot] for slot in free.values()])
            for candidate, fact in zip(self._facts, here(self._facts), strict=True):
                facts[terms.either(first_round, fact)].append(candidate)
        self._proposed = list(facts.values())
        return Invariant(tuple(values), list(facts), free)

    def learn(self, samples: Iterable[Sample]) -> None:
        """Drops what does not hold of the samples."""
        names = [unknown.op for unknown in (*self._entered, *self._now)]
        changes, states = [], []
        for entered, now in samples:
            if entered != now:
                pairs = enumerate(zip(entered, now, strict=True))
                changes.append({slot: wrap(new - old) for slot, (old, new) in pairs if new != old})
                states.append(dict(zip(names, (*entered, *now), strict=True)))
        self._changes.add(changes)
        self._samples += states
        self._keep_what_holds(states)

    def give_up_values(self, missed: dict[int, tuple[Term, Term]]) -> None:
        """For some slots, what they get and what was proposed. Relations survive if the errors keep them."""
        errors: dict[Monomial, Vector] = defaultdict(dict)
        for slot, pair in missed.items():
            if slot in self._changes.relations:
                got, proposed = map(self._terms.polynomial, pair)
                for monomial, coefficient in plus(got, proposed, -1).items():
                    errors[monomial][slot] = coefficient
        self._changes.add(errors.values())
        self._definitions = [each for each in self._definitions if each[0] not in missed]

    def give_up_facts(self, indices: list[int]) -> None:
        broken = {candidate for index in indices for candidate in self._proposed[index]}
        self._facts = [fact for fact in self._facts if fact not in broken]

    def _explore(self) -> None:
        """Adds the candidates for the slots that have turned out to change."""
        changing = [slot for slot in sorted(self._unexplored) if self._changes.relations.get(slot, True)]
        self._unexplored.difference_update(changing)
        for slot in changing:
            self._definitions += [(slot, definition) for definition in self.conjectures.definitions(slot)]
            self._facts = list(dict.fromkeys([*self._facts, *self.conjectures.facts(slot)]))
        if changing:
            self._keep_what_holds(self._samples)

    def _keep_what_holds(self, samples: list[Values]) -> None:
        for sample in samples:
            nodes = nodes_of(*self._facts, *[term for _, term in self._definitions])
            self._allowance.spend(STEP * len(nodes))
            known = evaluate(nodes, sample)
            self._facts = [fact for fact in self._facts if known.get(fact, fact)]
            self._definitions = [
                (slot, term)
                for slot, term in self._definitions
                if known.get(term, term) == sample[self._now[slot].op]
            ]
