"""A proof by coinduction (§6.2.5): the invariants of a product are a simulation.

From each place, the programs either end alike, or make the same calls and move to a place whose invariant
holds again. A move takes at least one step on each side (BISIM-SILENT). Where one program stays behind, a
measure must fall (BISIMINDEX-STUTTER, §6.2.4), so that neither can spin while the other does not.
"""

from collections.abc import Iterator
from enum import Enum, auto
from functools import cached_property, partial
from typing import NamedTuple

from oracles.solver.allowance import Allowance, Exhausted
from oracles.solver.induction.alignment import Aligner, Preference, Strategy
from oracles.solver.induction.product import Move, Place, Product
from oracles.solver.induction.questions import Questions
from oracles.solver.induction.sampling import samples_of
from oracles.solver.symbolic.graph import Graph
from oracles.solver.symbolic.terms import Term
from semantics.stages import Relation

_QUESTIONS_OF_AN_ATTEMPT = 16
"""It may cost as much as this many of the hardest."""


class Simulation(NamedTuple):
    compared: Term
    """If this cannot hold, the source neither returns nor calls."""


class Failure(Enum):
    """It says nothing about the programs."""

    FINAL = auto()
    TOO_HARD = auto()


class Inductions:
    """The attempts on one pair of programs."""

    def __init__(self, graphs: tuple[Graph, Graph], relation: Relation, allowance: Allowance) -> None:
        self._graphs = graphs
        self._relation = relation
        self._allowance = allowance
        self._questions = Questions(allowance)

    def attempt(self, strategy: Strategy, effort: int) -> Simulation | Failure:
        """`effort` is for each question."""
        questions = self._questions
        questions.effort, questions.gave_up = effort if strategy.with_z3 else 0, False
        try:
            with self._allowance.at_most(_QUESTIONS_OF_AN_ATTEMPT * effort):
                for product in self._products(strategy):
                    if _is_simulation(product, questions):
                        return Simulation(
                            questions.terms.any_of(place.compared for place in product.places.values())
                        )
        except Exhausted:
            self._allowance.spend()  # raises again if more than this attempt's share is used up
            return Failure.TOO_HARD
        return Failure.TOO_HARD if questions.gave_up and strategy.with_z3 else Failure.FINAL

    def _products(self, strategy: Strategy) -> Iterator[Product]:
        graphs = self._cut_at_calls if strategy.preference is Preference.ALONE else self._graphs
        aligner = Aligner(graphs, strategy, self._questions)
        product = partial(Product, graphs, self._relation, aligner, self._questions)
        if not strategy.with_z3:
            yield product()
        elif (samples := samples_of(product(), self._allowance)) is not None:
            yield product(samples, linear=True)
            yield product(samples, linear=False)

    @cached_property
    def _cut_at_calls(self) -> tuple[Graph, Graph]:
        """So that a program can wait after a call, while the other one runs a loop."""
        source, target = [Graph(graph.program, self._allowance, cut_at_calls=True) for graph in self._graphs]
        return source, target


def _is_simulation(product: Product, questions: Questions) -> bool:
    terms = questions.terms
    for place in product.places.values():
        unfounded = [terms.negation(claim) for claim in product.claims(place, place.entered.values)[1]]
        if not (
            questions.impossible(place.entered.path.condition, unfounded)
            and questions.impossible(place.path.condition, place.violations)
        ):
            return False
    return all(
        _stuttering_ends(product, place, side, questions)
        for place in product.places.values()
        for side in (0, 1)
    )


def _stuttering_ends(product: Product, place: Place, side: int, questions: Questions) -> bool:
    """If one program moved alone for ever, some place would be the earliest that it kept coming back to."""
    returns = [move for move in place.returns if move.alone == side]
    reached, pending = {place}, [place] if returns else []
    while pending:
        for move in pending.pop().moves:
            if move.alone == side and (further := product.places[move.cuts]) not in reached:
                reached.add(further)
                pending.append(further)
    returns = [move for move in returns if move.origin in reached]
    return not returns or any(
        all(_falls(measure, place, move, questions) for move in returns)
        for measure in product.candidates[place.cuts].conjectures.measures(
            place.invariant.values, list(place.invariant.free)
        )
    )


def _falls(measure: Term, place: Place, move: Move, questions: Questions) -> bool:
    terms = questions.terms
    [afterwards] = terms.substituted([measure], place.invariant.binding(move.values))
    stays = terms.unless(move.condition, terms.binary("<", afterwards, measure))
    return questions.impossible(move.origin.path.condition, [stays])
