"""Decides whether one program implements another, for all inputs and replies.

Inductions look for a proof. Unrollings to 1, 2, 4, ... rounds look for a counterexample, and are a proof if
no run is longer. Both wait in one queue with the questions that they raise, cheapest first, and what proves
too hard goes back with more effort. So nothing hard keeps an easy proof or counterexample from being found.
"""

import heapq
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from itertools import count
from typing import TypeAlias

from oracles.relations import Verdict, compare
from oracles.solver.allowance import STEP, Allowance, Exhausted
from oracles.solver.asking.guessing import draws, guess
from oracles.solver.asking.queries import NoValues, shrink, solve, solve_in_integers
from oracles.solver.asking.smtlib import Formula
from oracles.solver.induction.alignment import STRATEGIES, Strategy
from oracles.solver.induction.proof import Failure, Inductions, Simulation
from oracles.solver.results import (
    NothingCompared,
    Proved,
    Refuted,
    Sought,
    Undecided,
    check_limits,
    require_solver,
)
from oracles.solver.rules import obligations
from oracles.solver.symbolic.graph import Graph
from oracles.solver.symbolic.terms import Term, Terms
from oracles.solver.symbolic.unknowns import Values, stimulus_of
from oracles.solver.symbolic.unrolling import Unrolling
from semantics.languages import Source, run_fast, run_reference
from semantics.limits import deep_recursion
from semantics.stages import Relation
from semantics.traces import Budget, Outcome, Stimulus

_FIRST_EFFORT = 200_000
_EFFORT_OF_A_STATEMENT = 100
"""What it costs to unroll one, in Z3's units."""
_UP_TO_THE_FIRST_CALL = Budget(1_000, calls=1)
_SPARE_STEPS, _SPARE_CALLS = 200_000, 1_000
"""How far a replay may go beyond what was unrolled."""

_Task: TypeAlias = Callable[[], Proved | Refuted | Undecided | None]


def prove(
    source: Source, target: Source, relation: Relation, *, bound: int = 16, seconds: float = 10.0
) -> Proved | Refuted | Undecided:
    """`bound` is how often a loop may go round again; rounds that no path leaves it in are nearly free."""
    check_limits(bound, seconds)
    require_solver()
    with deep_recursion():
        try:
            return _Game(source, target, relation, bound, Allowance(seconds)).play()
        except Exhausted:
            return Undecided(f"the time limit of {seconds:g} s was met")


def find_counterexample(
    source: Source, target: Source, relation: Relation, *, effort: int = 100_000, bound: int = 4
) -> Sought:
    """Tries no proof and reads no clock, so the answer depends on nothing but the arguments."""
    require_solver()
    allowance = Allowance(effort=effort)
    with deep_recursion(), suppress(Exhausted):
        result = _Game(source, target, relation, bound, allowance, proving=False).play()
        if isinstance(result, Refuted):
            return Sought(result, allowance.spent)
    return Sought(None, allowance.spent)


class _Question(Enum):
    DIFFERENCE = auto()
    ONE_SIDED = auto()
    UNFINISHED = auto()


@dataclass
class _Attempt:
    """The game on one unrolling."""

    bound: int
    budget: Budget
    """Enough to replay any of its paths."""
    compared: Term
    unanswered: int = 0
    unfinished: bool = False
    """A path is known to go beyond the bound."""
    doubted: bool = False
    """The interpreters did not confirm a difference. That would be a bug, and must not become a proof."""


class _Game:
    def __init__(
        self,
        source: Source,
        target: Source,
        relation: Relation,
        bound: int,
        allowance: Allowance,
        *,
        proving: bool = True,
    ) -> None:
        self._proving = proving
        self._programs = (source, target)
        self._graphs = (Graph(source, allowance), Graph(target, allowance))
        self._inputs = sorted({*source.inputs, *target.inputs})
        self._relation = relation
        self._bound = bound
        self._allowance = allowance
        self._terms = Terms()
        self._impossible: set[Term] = {0}
        self._attempts: list[_Attempt] = []
        self._queue: list[tuple[int, int, _Task]] = []
        self._tickets = count()
        self._inductions = Inductions(self._graphs, relation, allowance)
        self._waiting_inductions = 0

    def play(self) -> Proved | Refuted | Undecided:
        if self._proving and any(graph.heads for graph in self._graphs):
            self._enqueue_induction(0, STRATEGIES, _FIRST_EFFORT)
        self._enqueue(0, partial(self._unroll, min(1, self._bound)))
        while self._queue:
            if result := heapq.heappop(self._queue)[2]():
                return result
            for attempt in self._attempts:
                if attempt.unanswered:
                    continue
                if attempt.doubted:
                    return Undecided("the solver found a difference that the interpreters do not show")
                if not attempt.unfinished:
                    return self._proved(attempt.compared)
                if attempt.bound == self._bound and not self._waiting_inductions:
                    self._queue.clear()
        return Undecided(f"no invariant was found, and a loop may run beyond the bound of {self._bound}")

    def _proved(self, compared: Term) -> Proved | NothingCompared:
        if compared == 1 or not self._proving:
            return Proved()
        for draw in draws():
            stimulus = Stimulus({name: draw() for name in self._inputs})
            trace = run_fast(self._programs[0], stimulus, _UP_TO_THE_FIRST_CALL)
            if trace.events or trace.outcome is Outcome.RESULT:
                return Proved()
        effort = max(_FIRST_EFFORT, 2 * self._allowance.spent)
        vacuous = compared == 0 or solve(Formula(compared), effort, self._allowance) is NoValues.IMPOSSIBLE
        self._allowance.spend()  # an answer that the clock cut short must not count
        return NothingCompared() if vacuous else Proved()

    def _enqueue_induction(self, turn: int, strategies: Sequence[Strategy], effort: int) -> None:
        if strategies:
            self._waiting_inductions += 1
            self._enqueue(turn, partial(self._induce, strategies, effort))

    def _induce(self, strategies: Sequence[Strategy], effort: int) -> Proved | NothingCompared | None:
        """Tries the first, and leaves the others for later."""
        self._waiting_inductions -= 1
        strategy, *others = strategies
        result = self._inductions.attempt(strategy, effort)
        if isinstance(result, Simulation):
            return self._proved(result.compared)
        self._enqueue_induction(effort, others, effort)
        if result is Failure.TOO_HARD:
            self._enqueue_induction(4 * effort, [strategy], 4 * effort)
        return None

    def _enqueue(self, effort: int, task: _Task) -> None:
        heapq.heappush(self._queue, (effort, next(self._tickets), task))

    def _unroll(self, bound: int) -> None:
        source, target = [Unrolling(graph, self._terms, bound, self._allowance) for graph in self._graphs]
        statements = source.statements + target.statements
        calls = max([*source.turns, *target.turns])
        found = obligations(self._terms, source, target, self._relation, self._allowance)
        spare = int(min(_SPARE_STEPS, self._allowance.effort_left / 32))
        attempt = _Attempt(bound, Budget(statements + spare, calls + _SPARE_CALLS), found.compared)
        self._attempts.append(attempt)
        self._pose(attempt, _Question.DIFFERENCE, found.differences, _FIRST_EFFORT)
        self._pose(attempt, _Question.ONE_SIDED, found.stalled, _FIRST_EFFORT)
        self._pose(attempt, _Question.ONE_SIDED, found.one_sided, _FIRST_EFFORT)
        if self._proving:
            self._pose(attempt, _Question.UNFINISHED, found.unfinished, _FIRST_EFFORT)
        else:
            attempt.unfinished = any(found.unfinished)
        if bound < self._bound:
            effort = max(_FIRST_EFFORT, 2 * statements * _EFFORT_OF_A_STATEMENT)
            self._enqueue(effort, partial(self._deepen, bound, found.unfinished))

    def _deepen(self, bound: int, unfinished: list[Term]) -> None:
        if not self._impossible.issuperset(unfinished):
            self._unroll(min(2 * bound, self._bound))

    def _pose(self, attempt: _Attempt, question: _Question, conditions: list[Term], effort: int) -> None:
        if conditions := [each for each in dict.fromkeys(conditions) if each not in self._impossible]:
            attempt.unanswered += 1
            self._enqueue(effort, partial(self._answer, attempt, question, conditions, effort))

    def _answer(
        self, attempt: _Attempt, question: _Question, conditions: list[Term], effort: int
    ) -> Refuted | None:
        """Can one of the conditions hold?"""
        attempt.unanswered -= 1
        if question is _Question.UNFINISHED and attempt.unfinished:
            return None
        formula = Formula(self._terms.any_of(conditions))
        answer = guess(formula.nodes, self._allowance) or solve(formula, effort, self._allowance)
        if answer is NoValues.TOO_HARD and self._proving:
            in_integers = solve_in_integers(formula, effort, self._allowance)
            answer = in_integers if in_integers is NoValues.IMPOSSIBLE else answer
        if answer is NoValues.IMPOSSIBLE:
            self._impossible.update(conditions)
        elif answer is NoValues.TOO_HARD:
            half = len(conditions) // 2
            for part in (conditions[:half], conditions[half:]):
                self._pose(attempt, question, part, 2 * effort if half else 4 * effort)
        elif question is _Question.UNFINISHED:
            attempt.unfinished = True
        elif refuted := self._replay(
            shrink(formula, answer, effort, self._allowance) if self._proving else answer, attempt.budget
        ):
            return refuted
        elif question is _Question.ONE_SIDED:
            attempt.unfinished = True
        else:
            attempt.doubted = True
        return None

    def _replay(self, values: Values, budget: Budget) -> Refuted | None:
        stimulus = stimulus_of(values, self._inputs)
        # The reference has the last word, but is slow to run out of fuel on a false lead.
        for run in (run_fast, run_reference):
            before, after = [run(program, stimulus, budget) for program in self._programs]
            self._allowance.spent += STEP * (before.steps + after.steps)
            if compare(before, after, self._relation).verdict is not Verdict.FAIL:
                return None
        return Refuted(stimulus, before, after)
