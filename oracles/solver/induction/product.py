"""Walks both programs together, from pair of cuts to pair of cuts, until every invariant is kept.

What is known at a place is stated in unknowns that belong to it or to earlier places. Each stands for its
value at the latest visit. A move to a place that is not yet built hands on all that is known. A move back
must keep the invariant there; if it does not, that is weakened, and all from there on is built again.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple, TypeAlias

from oracles.solver.asking.queries import NoValues
from oracles.solver.induction.alignment import Aligner, Pair
from oracles.solver.induction.invariants import Candidates, Invariant, Sample
from oracles.solver.induction.questions import Questions
from oracles.solver.induction.segments import Segment
from oracles.solver.rules import obligations
from oracles.solver.symbolic.graph import Graph
from oracles.solver.symbolic.paths import Arrival, Path, common_ancestor, merge
from oracles.solver.symbolic.terms import Node, Term, evaluate, nodes_of, numbers
from oracles.solver.symbolic.unknowns import Values
from semantics.il.syntax import Block
from semantics.stages import Relation

Cuts: TypeAlias = tuple[Block, Block]


class Move(NamedTuple):
    """Under `condition`, both programs come to `cuts` after the same number of calls."""

    origin: Place
    cuts: Cuts
    condition: Term
    calls: int
    values: tuple[Term, ...]
    alone: int | None
    """The program that moves, if the other one stays."""

    @property
    def terms(self) -> tuple[Term, ...]:
        return self.condition, *self.values


@dataclass(eq=False, repr=False)
class Place:
    cuts: Cuts
    prefix: str
    """Of the names of its unknowns."""
    way_in: Node
    """The unknown that says by which of the `entrances` the place was entered."""
    entrances: tuple[Move, ...]
    entered: Arrival
    invariant: Invariant
    path: Path
    """All that is known to hold here."""
    segments: list[Segment] = field(default_factory=list)
    moves: list[Move] = field(default_factory=list)
    returns: list[Move] = field(default_factory=list)
    """The moves back to here."""
    violations: list[Term] = field(default_factory=list)
    """The programs differ before they take one of the moves, or they go on and take none."""
    compared: Term = 0
    """The source returns or calls."""


class Product:
    def __init__(
        self,
        graphs: tuple[Graph, Graph],
        relation: Relation,
        aligner: Aligner,
        questions: Questions,
        samples: dict[Cuts, list[Sample]] | None = None,
        *,
        linear: bool = True,
    ) -> None:
        """Without `samples`, Z3 is not asked whether an invariant is kept: only equal terms show that."""
        self.places: dict[Cuts, Place] = {}
        self.candidates: dict[Cuts, Candidates] = {}
        self._graphs = graphs
        self._relation = relation
        self._aligner = aligner
        self._questions = questions
        self._terms = questions.terms
        self._samples = samples
        self._linear = linear
        self._shared_depth: dict[Cuts, int] = {}
        """Where a loop has several entries: how much of the path to the cuts is common to all."""
        self._build()
        self._state_obligations()

    def _build(self) -> None:
        pending: dict[Cuts, tuple[Move, ...]] = {
            (self._graphs[0].program.body, self._graphs[1].program.body): ()
        }
        pending_before = {}
        while pending:
            cuts = min(pending, key=self._order)
            pending_before[cuts] = pending.copy()
            self.places[cuts] = place = self._place(cuts, pending.pop(cuts))
            for move in place.moves:
                if move.cuts not in self.places:
                    pending[move.cuts] = (*pending.get(move.cuts, ()), move)
                elif not self._keeps(move):
                    while self.places.popitem()[0] != move.cuts:
                        pass
                    pending = pending_before[move.cuts]
                    break

    def _state_obligations(self) -> None:
        built = set()
        for cuts, place in self.places.items():
            built.add(cuts)
            moved = defaultdict(list)
            for move in place.moves:
                moved[move.calls].append(move.condition)
                if move.cuts in built:
                    self.places[move.cuts].returns.append(move)
            source, target = place.segments
            found = obligations(self._terms, source, target, self._relation, self._questions.allowance, moved)
            place.violations = found.differences + found.unfinished
            place.compared = self._terms.both(place.path.condition, found.compared)

    def _order(self, cuts: Cuts) -> tuple[int, int]:
        left, right = [graph.position[cut] for graph, cut in zip(self._graphs, cuts, strict=True)]
        return left + right, left

    def _place(self, cuts: Cuts, entrances: tuple[Move, ...]) -> Place:
        terms, prefix = self._terms, f"at {self._order(cuts)} "
        way_in = terms.unknown(f"{prefix}way in")
        entered = self._entered(cuts, entrances, way_in)
        if cuts not in self.candidates:
            self.candidates[cuts] = self._candidates(cuts, prefix, len(entered.values))
        invariant = self.candidates[cuts].propose(entered.values)
        path = entered.path.assuming(terms, terms.all_of(invariant.facts))
        place = Place(cuts, prefix, way_in, entrances, entered, invariant, path)
        place.segments = self._segments(cuts, prefix, invariant.values, 1)
        pairs = self._aligner.in_lock_step(*[segment.stops for segment in place.segments])
        if pairs is None:
            place.segments = self._segments(cuts, prefix, invariant.values, self._aligner.depth)
            pairs = self._aligner.pairs(path.condition, *[segment.stops for segment in place.segments])
        place.moves = self._moves(place, pairs)
        return place

    def _entered(self, cuts: Cuts, entrances: tuple[Move, ...], way_in: Node) -> Arrival:
        terms, arrivals = self._terms, []
        if not entrances:
            return Arrival(Path(), sum([graph.initial_values(terms) for graph in self._graphs], ()))
        for index, move in enumerate(entrances):
            chosen = terms.binary("=", way_in, index) if len(entrances) > 1 else 1
            arrivals.append(
                Arrival(move.origin.path.assuming(terms, terms.both(move.condition, chosen)), move.values)
            )
        path, values = merge(terms, arrivals)
        while path.parent and path.depth > self._shared_depth.get(cuts, path.depth):
            path = path.parent
        return Arrival(path, values)

    def _candidates(self, cuts: Cuts, prefix: str, size: int) -> Candidates:
        candidates = Candidates(self._terms, prefix, size, self._questions.allowance, linear=self._linear)
        if not self._linear:
            segments = self._segments(cuts, "any ", candidates.conjectures.now, 2)
            candidates.conjectures.draw_on([term for segment in segments for term in segment.computed()])
        candidates.learn((self._samples or {}).get(cuts, ()))
        return candidates

    def _segments(self, cuts: Cuts, prefix: str, values: tuple[Term, ...], depth: int) -> list[Segment]:
        middle = 2 * len(self._graphs[0].live[cuts[0]])
        return [
            Segment(graph, self._terms, self._questions.allowance, prefix, cut, own, depth)
            for graph, cut, own in zip(self._graphs, cuts, (values[:middle], values[middle:]), strict=True)
        ]

    def _moves(self, place: Place, pairs: list[Pair]) -> list[Move]:
        terms, moves = self._terms, []
        taken: list[tuple[tuple[int, int], Term]] = []
        for left, right in pairs:
            depths, both = (left.depth, right.depth), terms.both(left.condition, right.condition)
            assert left.calls == right.calls and any(depths)
            # An earlier pair has priority. Pairs of the same depths exclude each other anyway.
            condition = terms.unless(both, *[earlier for others, earlier in taken if others != depths])
            taken.append((depths, both))
            alone = None if all(depths) else int(right.depth > 0)
            values = self._questions.assuming(condition).simplified(left.values + right.values)
            moves.append(Move(place, (left.block, right.block), condition, left.calls, values, alone))
        return moves

    def _keeps(self, move: Move) -> bool:
        """Does a move back keep the invariant? If that cannot be shown, the next proposal is weaker."""
        place, candidates = self.places[move.cuts], self.candidates[move.cuts]
        shared = common_ancestor(place.entered.path, move.origin.path)
        if shared is not place.entered.path:
            self._shared_depth[move.cuts] = shared.depth
            return False
        expected, claims = self.claims(place, move.values)
        given = self._terms.both(move.origin.path.condition, move.condition)
        doubted = {index: claim for index, claim in enumerate(claims) if claim != 1}
        facts = {index - len(expected): claim for index, claim in doubted.items() if index >= len(expected)}
        if broken := self._broken_facts(given, facts):
            candidates.give_up_facts(broken)
            return False
        slots = {index: claim for index, claim in doubted.items() if index < len(expected)}
        missed = list(slots) if self._samples is None else []
        for group, answer in self._unproved(self._questions.ask, given, {} if missed else slots):
            if not isinstance(answer, NoValues):
                candidates.learn([_sample(place, move, answer)])
                return False
            missed += group
        if missed:
            candidates.give_up_values({slot: (move.values[slot], expected[slot]) for slot in missed})
        return not missed

    def _broken_facts(self, given: Term, facts: dict[int, Term]) -> list[int]:
        """Some of those that are not shown to hold, if there are any."""
        for group, answer in self._unproved(self._questions.ask_roughly, given, facts):
            if isinstance(answer, NoValues):
                return group
            known = evaluate(nodes_of(*facts.values()), dict(answer))
            if false := [index for index in group if not known.get(facts[index], facts[index])]:
                return false
            if len(group) == 1:
                return group
        return []

    def claims(self, place: Place, values: tuple[Term, ...]) -> tuple[list[Term], list[Term]]:
        """What the invariant expects the slots to be, and what must hold if it is to be true of `values`."""
        terms, invariant = self._terms, place.invariant
        anew = terms.substituted([*invariant.values, *invariant.facts], invariant.binding(values))
        expected, facts = anew[: len(values)], anew[len(values) :]
        return expected, [*[terms.binary("=", *pair) for pair in zip(expected, values, strict=True)], *facts]

    def _unproved(
        self, ask: Callable[[Term, Term], Values | NoValues], given: Term, claims: dict[int, Term]
    ) -> Iterator[tuple[list[int], Values | NoValues]]:
        """By halves: groups of claims with values against them, and single claims that are too hard."""
        groups = [list(claims)]
        while groups:
            group = groups.pop()
            answer = ask(given, self._terms.negation(self._terms.all_of([claims[each] for each in group])))
            if answer is NoValues.IMPOSSIBLE:
                continue
            if answer is not NoValues.TOO_HARD or len(group) == 1:
                yield group, answer
            if len(group) > 1:
                groups += [group[len(group) // 2 :], group[: len(group) // 2]]


def _sample(place: Place, move: Move, state: Values) -> Sample:
    random = Random(len(state))
    both = (place.entered.values, move.values)
    known = evaluate(nodes_of(*both[0], *both[1]), dict(state), lambda: random.randint(-99, 99))
    return Sample(*[numbers(values, known) for values in both])
