"""Our own compiler as the subject: each phase is checked against the stage before it."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, ClassVar

from compiler.pipeline import phases_for
from cotrace.settings import Proof
from cotrace.subjects.subject import Subject
from cotrace.subjects.table import WITNESSES
from cotrace.subjects.task import BY_A_VALIDATOR, Goal, Result, Task
from cotrace.subjects.witnesses import ask_witnesses, require_working_witnesses
from cotrace.workers import progress
from oracles.checking import Checked, Checker
from oracles.failures import Failure, Kind
from oracles.judgments.table import decides
from oracles.relations import compare
from oracles.running import Runner
from semantics.languages import AnyProgram, Language, Source, format_program, language_of
from semantics.machine_code import MachineCode
from semantics.stages import Phase

_LEAST_SECONDS = 2.0
_SECONDS_PER_STATEMENT = 0.01
_SECONDS_PER_PAIR_OF_STATEMENTS = 1e-5
"""The growth that the manual allows a phase."""
_SECONDS_PER_STEP = 0.001
"""Far above what a step takes: an output may get a hundred times the fuel, and run twice."""


class BuiltIn(Subject):
    described_by: ClassVar[Any] = type(None)
    is_ours = is_provable = True

    def flags(self) -> list[str] | None:
        return []

    def needs(self, phase: str) -> str:
        return WITNESSES if phase == WITNESSES else ""

    def packed(self) -> dict[str, object]:
        return {}

    @classmethod
    def unpack(cls, fields: dict[str, object]) -> object:
        return None

    def require_usable(self) -> None:
        if self.is_ours or self.setup.all_phases:
            from ppc_emu import machine  # noqa: F401  (loaded once here, rather than in each worker)
        if self.setup.witnesses:
            require_working_witnesses()

    def phases(self, language: Language) -> tuple[Sequence[Phase], Sequence[Phase]]:
        """Those that only lead up to what is under test, and those to check."""
        return (), phases_for(language)

    def runner_for(self, program: AnyProgram) -> Runner:
        return Runner(program)

    def allowance(self, task: Task, goal: Goal | None) -> float:
        """The seconds for one of our own phases."""
        size, usual = task.program.size, max(2 * self.setup.timeout, _LEAST_SECONDS)
        growth = size * (_SECONDS_PER_STATEMENT + size * _SECONDS_PER_PAIR_OF_STATEMENTS)
        return (goal.patience if goal and goal.patience else usual) + growth

    def check(self, task: Task, goal: Goal | None = None) -> Result:
        unchecked, phases = self.phases(task.language)
        if goal and goal.phase != WITNESSES:
            names = [phase.name for phase in phases]
            phases = phases[: names.index(goal.phase) + 1 if goal.phase in names else 0]
        compiling = self.allowance(task, goal)
        running = compiling + _SECONDS_PER_STEP * task.fuel * len(task.stimuli)
        checked = Checker(
            task.options(self.setup.options),
            task.stimuli,
            task.fuel,
            confirm=not goal,
            may_be_slow=task.may_be_slow,
            runner_for=self.runner_for,
            announce=lambda phase, ours: progress.begin(phase, running if ours else compiling, ours=ours),
        ).check(task.program, phases, after=unchecked)
        result = Result(checked.failure, checked.doubts, errors=checked.errors)
        stages = checked.stages[len(unchecked) :]
        if task.proof:
            _prove(task.proof, phases, [program for _, program in stages], result)
        code = checked.stages[-1][1]
        if self.setup.witnesses and not result.failure and isinstance(code, MachineCode):
            progress.begin(WITNESSES)  # the tools have their own time limits
            result.failure = ask_witnesses(code, task.stimuli, checked.traces)
        for (_, before), (name, after) in pairwise(stages):
            result.changed[name] = getattr(before, "body", before) is not getattr(after, "body", after)
        if result.failure and not goal:
            self.explain(result.failure, checked, result)
        return result

    def explain(self, failure: Failure, checked: Checked, result: Result) -> None:
        """Adds what a report shows of a failure."""
        for name, program in checked.stages:
            try:
                text = format_program(program)
            except Exception:
                text = "(this output is too damaged to print)\n"
            result.stages.append([name, str(language_of(program)), text])
            if name == failure.phase:
                break


def _prove(proof: Proof, phases: Sequence[Phase], programs: list[AnyProgram], result: Result) -> None:
    """`programs` are the first phase's input and each output. The solver gets what no validator decided."""
    for index, phase in enumerate(phases):
        if phase.writes is Language.POWERPC or (result.failure and result.failure.phase == phase.name):
            return
        if index + 1 >= len(programs):
            result.unproved[phase.name] = "the check did not get this far"
        elif decides(phase):
            result.proved[phase.name] = BY_A_VALIDATOR
        elif programs[index] is programs[index + 1]:
            result.proved[phase.name] = "by changing nothing"
        else:
            _ask_solver(proof, phase, programs[index], programs[index + 1], result)
            if result.failure and result.failure.phase == phase.name:
                return


def _ask_solver(proof: Proof, phase: Phase, before: AnyProgram, after: AnyProgram, result: Result) -> None:
    from oracles.solver.game import prove
    from oracles.solver.results import Refuted, Undecided

    assert isinstance(before, Source) and isinstance(after, Source)
    progress.begin(phase.name, ours=True)
    answer = prove(before, after, phase.relation, bound=proof.bound, seconds=proof.seconds)
    if isinstance(answer, Undecided):
        result.unproved[phase.name] = answer.reason
    elif isinstance(answer, Refuted):
        traces = (answer.source_trace, answer.target_trace)
        reason = compare(*traces, phase.relation).reason
        result.failure = Failure(phase.name, Kind.WRONG_TRACE, reason, answer.stimulus, traces)
    else:
        result.proved[phase.name] = "by the solver"


SUBJECT = BuiltIn
