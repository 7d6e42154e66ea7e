"""Connects the guided search to a subject, for one episode."""

from dataclasses import replace
from importlib.util import find_spec

from cotrace.campaign.held import Held, begin_our_own
from cotrace.campaign.plan import Plan
from cotrace.subjects.task import Task
from cotrace.workers import progress
from generators.building.cases import Case
from generators.search.episode import Episode, Pace, Target
from generators.search.feedback import Clues, Effect
from generators.search.watching.watch import Watch
from generators.trees.while_shapes import as_term
from semantics.il.program import Program
from semantics.languages import Source
from semantics.stages import Relation
from semantics.traces import Stimulus

_SOLVER_EFFORT = 60_000
_LEAST_EFFORT = 700
_MICROSECONDS_PER_EFFORT = 1.5


class Guide:
    def __init__(self, plan: Plan, pace: Pace, watch: Watch | None, first: int) -> None:
        """What it learns depends on the number of its first program, and on no earlier one."""
        self._plan, self._watch, self._number = plan, watch, first
        if watch:
            watch.forget()
        target = Target(
            self._apply,
            lambda: plan.draw(self._number),
            pace,
            plan.languages,
            plan.operators,
            watch.clues if watch else Clues(),
            _refute if find_spec("z3") else None,
        )
        self._proposals = iter(Episode(f"{plan.seed} {first}", target))

    def program(self, number: int) -> tuple[Task, Case]:
        self._number = number
        self._begin_searching()
        case, fuel = next(self._proposals)
        task = self._plan.task(number, case)
        return replace(task, fuel=min(task.fuel, fuel)) if fuel else task, case

    def _begin_searching(self) -> None:
        begin_our_own(self._number, "the search", self._plan.subject.setup.timeout)

    def _apply(self, source: Source) -> Effect | None:
        stimulus = Stimulus(dict.fromkeys(source.inputs, 0))
        task = self._plan.task(self._number, Case(source, (stimulus,), frozenset()))
        progress.hold(Held(self._number, task))
        if self._watch:
            self._watch.take()
        change = self._plan.subject.change(task)
        self._begin_searching()
        if change is None:
            return None
        if isinstance(change.before, Program) and isinstance(change.after, Program):
            return Effect(change.before, change.after, *(self._watch.take() if self._watch else ((), ())))
        program = source if isinstance(source, Program) else Program(as_term(source))
        return Effect(program, program if change.after is change.before else None)


def _refute(before: Program, after: Program) -> tuple[Stimulus | None, int]:
    from oracles.solver.game import find_counterexample

    try:
        found, effort = find_counterexample(before, after, Relation.REFINEMENT, effort=_SOLVER_EFFORT)
    except Exception:  # it only suggests stimuli, which is not worth an episode
        found, effort = None, _SOLVER_EFFORT
    return found.stimulus if found else None, int(_MICROSECONDS_PER_EFFORT * max(effort, _LEAST_EFFORT))
