"""A pass that is a shell command, which filters Bril's JSON."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from compiler.bril.emit import Translation, translate
from cotrace.subjects.filters import Filter, require_runnable
from cotrace.subjects.subject import Change, Setup, Subject
from cotrace.subjects.task import Goal, Result, Task
from cotrace.workers import progress
from generators.bril.reduction import reduce_bril
from generators.reduction.reducer import reduce
from generators.search.episode import ONE_BY_ONE
from oracles.bril import Invalid, read_output
from oracles.failures import SOURCE, Failure, Kind, PhaseFailed, trace_failure
from oracles.relations import Verdict
from oracles.running import Runner, hold_against
from semantics.bril.json_form import format_bril_json
from semantics.bril.syntax import BrilProgram
from semantics.bril.text import format_arguments_line, format_bril
from semantics.languages import Language
from semantics.stages import Relation
from semantics.traces import Budget, Stimulus
from semantics.values import Operators

BRIL = "bril"
_STEPS_PER_STATEMENT = 10
"""A statement of a source takes about four instructions, and many more through a helper function."""
_SECONDS_PER_INSTRUCTION = 0.003
_QUESTIONS = 160
"""Each starts a process. What is left of a source after so many goes more quickly once it is Bril."""


@dataclass(frozen=True)
class BrilPass:
    command: str
    """Run in a shell, with a program's JSON on its standard input."""

    def flags(self) -> list[str]:
        return ["--bril", self.command]


def _as_bril(task: Task) -> tuple[Translation, int]:
    """The task's program, which may be Bril already, and the fuel for it."""
    program: Any = task.program
    if isinstance(program, BrilProgram):
        return Translation(program, lambda stimulus: stimulus), task.fuel
    return translate(program, for_testing=True), _STEPS_PER_STATEMENT * task.fuel


class BrilFilter(Subject):
    described_by = BrilPass
    operators = Operators.LVC
    phase = BRIL
    pace = ONE_BY_ONE

    def __init__(self, under_test: BrilPass, setup: Setup) -> None:
        super().__init__(under_test, setup)
        self._filter = Filter(under_test.command, BRIL)

    def needs(self, phase: str) -> str:
        return BRIL

    def require_usable(self) -> None:
        require_runnable(self.under_test.command)

    def refusal(self, language: Language) -> str | None:
        return None

    def check(self, task: Task, goal: Goal | None = None) -> Result:
        progress.begin(BRIL, ours=True)
        (before, arguments_for), fuel = _as_bril(task)
        arguments = [arguments_for(stimulus) for stimulus in task.stimuli]
        result = self._compare(before, arguments, fuel, goal)
        if result.failure:
            stimulus = task.stimuli[arguments.index(result.failure.stimulus)]
            result.failure = replace(result.failure, stimulus=stimulus)
        if result.stages and task.language is not Language.BRIL:
            result.attachments = {Language.BRIL.suffix: result.stages[0][2]}
        return result

    def change(self, task: Task) -> Change | None:
        (before, _), _ = _as_bril(task)
        try:
            return Change(before, self._apply(before, None))
        except (PhaseFailed, Invalid):
            return None

    def reduce(
        self,
        program: Any,
        stimulus: Stimulus,
        still_fails: Callable[[Any, Stimulus], bool],
        seconds: float,
        on_progress: Callable[[Any, Stimulus], None],
    ) -> tuple[Any, Stimulus]:
        if not isinstance(program, BrilProgram):
            return reduce(
                program, stimulus, still_fails, seconds=seconds, questions=_QUESTIONS, on_progress=on_progress
            )

        def fails(candidate: BrilProgram) -> bool:
            if failed := still_fails(candidate, Stimulus(candidate.arguments)):
                on_progress(candidate, Stimulus(candidate.arguments))
            return failed

        start, questions = program.with_arguments(stimulus.inputs), _QUESTIONS + 2 * program.size
        reduced = reduce_bril(start, fails, seconds=seconds, questions=questions)
        return reduced, Stimulus(reduced.arguments)

    def as_given(self, task: Task) -> Task | None:
        if task.language is Language.BRIL:
            return None
        (before, arguments_for), fuel = _as_bril(task)
        program: Any = before
        return replace(task, program=program, stimuli=tuple(map(arguments_for, task.stimuli)), fuel=fuel)

    def _apply(self, before: BrilProgram, goal: Goal | None) -> BrilProgram:
        patience = math.inf if self.setup.debug else (goal and goal.patience) or self.setup.timeout
        seconds = patience + _SECONDS_PER_INSTRUCTION * before.size
        output = self._filter.output(format_bril_json(before), seconds)
        progress.begin(BRIL, ours=True)
        return read_output(output, before)

    def _compare(
        self, before: BrilProgram, arguments: list[Stimulus], fuel: int, goal: Goal | None
    ) -> Result:
        result, after = Result(changed={BRIL: False}), None
        try:
            after = self._apply(before, goal)
        except PhaseFailed as failed:
            kind = Kind.HANG if failed.hung else Kind.CRASH
            result.failure = Failure(BRIL, kind, str(failed), arguments[0], place=failed.place)
        except Invalid as invalid:
            after = invalid.program
            result.failure = Failure(BRIL, Kind.INVALID, str(invalid), arguments[0], place=invalid.rule)
        except MemoryError as error:
            return Result(doubts=dict.fromkeys(range(len(arguments)), f"{BRIL}: out of memory: {error}"))
        result.changed[BRIL] = after is not None and after is not before
        if after and after is not before and not result.failure:
            _run_both(Runner(before), Runner(after), arguments, fuel, result)
        if result.failure and not goal:
            header = format_arguments_line(before.with_arguments(result.failure.stimulus.inputs))
            result.stages = [
                [name, str(Language.BRIL), header + format_bril(BrilProgram(program.functions))]
                for name, program in ((SOURCE, before), (BRIL, after))
                if program
            ]
        return result


def _run_both(source: Runner, target: Runner, arguments: list[Stimulus], fuel: int, result: Result) -> None:
    for index, stimulus in enumerate(arguments):
        expected = source.run(stimulus, Budget(fuel))
        trace, comparison = hold_against(source, expected, target, stimulus, Relation.REFINEMENT, fuel)
        if comparison.verdict is Verdict.FAIL:
            result.failure = trace_failure(BRIL, comparison.reason, stimulus, (expected, trace))
            return
        if comparison.verdict is Verdict.INCONCLUSIVE:
            result.doubts[index] = f"{BRIL}: {comparison.reason}"


SUBJECT = BrilFilter
