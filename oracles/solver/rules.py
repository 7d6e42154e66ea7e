"""The rules of Fig. 6.1, as conditions under which two symbolic runs fail to meet them.

At each turn the target must answer the source's call with the same call (BISIM-EXTERN), its result with the
same result, and being stuck with being stuck (BISIM-TERM). Under refinement a stuck source asks for nothing
(SIM-ERROR). The steps between two turns are silent, and their number does not matter (Lemma 6.2).
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from oracles.solver.allowance import Allowance
from oracles.solver.symbolic.execution import Execution, Turn
from oracles.solver.symbolic.paths import Arrival, merge
from oracles.solver.symbolic.terms import Term, Terms
from semantics.stages import Relation


@dataclass
class Obligations:
    """The relation holds if none of these conditions can."""

    differences: list[Term] = field(default_factory=list)
    """The traces differ."""
    unfinished: list[Term] = field(default_factory=list)
    """A program meets the bound."""
    one_sided: list[Term] = field(default_factory=list)
    """The part of `unfinished` in which only one program does. It may diverge."""
    stalled: list[Term] = field(default_factory=list)
    """The part of `one_sided` in which it does diverge."""
    compared: Term = 0
    """No obligation: the source returns or calls, so that there is something to compare."""


class _Player:
    """One program at the current turn, with what has happened to it up to and in that turn."""

    def __init__(self, terms: Terms, execution: Execution) -> None:
        self._terms = terms
        self._turns = execution.turns
        self.turn = Turn()
        self.ways_to_be_stuck: set[Term] = set()
        self.stuck: Term = 0
        self.cut: Term = 0
        self.cut_now: Term = 0

    def advance(self, calls: int) -> None:
        terms = self._terms
        self.turn = self._turns[calls]
        self.ways_to_be_stuck.update(self.turn.stuck)
        self.stuck = terms.either(self.stuck, terms.any_of(self.turn.stuck))
        self.cut_now = terms.any_of(self.turn.cut)
        self.cut = terms.either(self.cut, self.cut_now)


def obligations(
    terms: Terms,
    source: Execution,
    target: Execution,
    relation: Relation,
    allowance: Allowance,
    moved: Mapping[int, list[Term]] | None = None,
) -> Obligations:
    """`moved` has, by their number of calls, the conditions under which an induction takes over."""
    found = Obligations()
    moved = moved or {}
    gone: Term = 0
    left, right = _Player(terms, source), _Player(terms, target)
    for calls in sorted({*source.turns, *target.turns}):
        allowance.spend()
        left.advance(calls)
        right.advance(calls)
        if calls == 0:
            moves = [arrival.path.condition for group in left.turn.actions.values() for arrival in group]
            found.compared = terms.unless(terms.any_of(moves), left.stuck)
        differences = _stuck_alone(terms, right, left)
        if relation is Relation.EQUIVALENCE:
            differences += _stuck_alone(terms, left, right)
        for action, arrivals in left.turn.actions.items():
            unanswered = _unanswered(terms, arrivals, right.turn.actions[action])
            if (differs := terms.unless(unanswered, left.stuck, right.cut)) != 0:
                # One for each path, so that a hard path need not hide an easy one.
                differences += [terms.both(arrival.path.condition, differs) for arrival in arrivals]
        gone = terms.any_of([gone, *moved.get(calls, ())])
        found.differences += [terms.unless(difference, gone) for difference in differences]
        excused = left.stuck if relation is Relation.REFINEMENT else 0
        for player, other, void in ((left, right, (left.stuck,)), (right, left, (right.stuck, excused))):
            found.unfinished.append(terms.unless(player.cut_now, *void))
            alone = terms.unless(player.cut_now, other.cut_now, other.cut, *void)
            found.one_sided.append(alone)
            found.stalled.append(terms.both(alone, terms.any_of(player.turn.stalled)))
    found.unfinished = [terms.unless(unfinished, gone) for unfinished in found.unfinished]
    return found


def _stuck_alone(terms: Terms, player: _Player, other: _Player) -> list[Term]:
    ways = [way for way in player.turn.stuck if way not in other.ways_to_be_stuck]
    return [terms.unless(way, other.stuck, other.cut) for way in ways]


def _unanswered(terms: Terms, moves: list[Arrival], answers: list[Arrival]) -> Term:
    """The source makes one of the moves, and the target does not make it with the same values."""
    move = merge(terms, moves)
    if not answers:
        return move.path.condition
    answer = merge(terms, answers)
    matches = terms.both(answer.path.condition, terms.all_equal(move.values, answer.values))
    return terms.unless(move.path.condition, matches)
