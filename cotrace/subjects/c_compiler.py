"""A C compiler as the subject. Its one phase goes from the source, written as C, to code that runs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from zlib import crc32

from compiler.c.arithmetic import Arithmetic
from cotrace.subjects.c_checking import CChecker, Miss, Runs, Version
from cotrace.subjects.subject import Subject
from cotrace.subjects.table import WITNESSES
from cotrace.subjects.task import Goal, Marks, Result, Task
from cotrace.subjects.witnesses import ask_witnesses, require_working_witnesses
from cotrace.workers import progress
from generators.trees.subexpressions import subexpressions
from generators.trees.watching import expressions_in
from oracles.failures import SOURCE, Failure, Kind, trace_failure
from oracles.outside.machines.choosing import choose_machine
from oracles.outside.machines.harness import Harness
from oracles.outside.machines.machine import Mismatch
from oracles.outside.processes import Limit
from oracles.running import overruled
from semantics.expressions import Binary, Unary
from semantics.languages import Language, Source, run_fast, run_reference
from semantics.text.errors import InputError
from semantics.traces import Budget, Outcome
from semantics.values import COMPARISONS

CC = "cc"
_LEAST_SECONDS_FOR_TOOLS = 30.0
_CRASH_PLACE = re.compile(r"internal compiler error: .*|[Aa]ssertion .* failed|^the object does not link")

_FAMILIES = {
    "arithmetic": ("+", "-", "*", "<<"),
    "division": ("/", "%"),
    "comparison": (*COMPARISONS, "!", "?"),
    "right shift": (">>", ">>>"),
    "bitwise": ("&", "|", "^", "~"),
}
_MOST_STATEMENTS_TO_TELL, _SAMPLES = 5, 6


@dataclass(frozen=True)
class CCompiler:
    command: str
    """Run as `command -c IN.c -o OUT.o`."""
    link_with: str | None = None
    """What compiles the driver and links it: `cc`, unless the object is one for the PowerPC harness."""
    run_with: str | None = None
    """What starts the linked program, such as `qemu-riscv64`."""

    def flags(self) -> list[str]:
        given = {"--cc": self.command, "--link-with": self.link_with, "--run-with": self.run_with}
        return [word for flag, value in given.items() if value is not None for word in (flag, value)]


class Compiler(Subject):
    described_by = CCompiler
    under_test: CCompiler
    batch_size = 64

    def needs(self, phase: str) -> str:
        return CC

    def refusal(self, language: Language) -> str | None:
        takes = (Language.WHILE, Language.IL_I, Language.IL_F)
        return None if language in takes else f"a C compiler is tested on While and IL, not on {language}"

    def require_usable(self) -> None:
        compiler, self._timeout = self.under_test, 3 * self.setup.timeout
        seconds = max(self._timeout, _LEAST_SECONDS_FOR_TOOLS)
        machine = choose_machine(compiler.command, compiler.link_with, compiler.run_with, seconds)
        if self.setup.witnesses:
            if not isinstance(machine, Harness):
                raise InputError(
                    "--witnesses tests the PowerPC harness, in which this compiler's code does not run"
                )
            require_working_witnesses()
        self._checker = CChecker(compiler.command, machine)
        self._screened: dict[int, tuple[Task, Runs, Miss | None]] = {}

    def prepare(self, tasks: Sequence[Task]) -> None:
        progress.begin(CC, ours=True)  # each tool has a time limit of its own
        batch = [(task, runs) for task in tasks if (runs := _returning_runs(task))]
        suspicions = self._checker.screen([(task.program, runs) for task, runs in batch], self.setup.timeout)
        self._screened = {
            id(task): (task, runs, suspicion)
            for (task, runs), suspicion in zip(batch, suspicions, strict=True)
        }

    def check(self, task: Task, goal: Goal | None = None) -> Result:
        progress.begin(CC, ours=True)
        miss = None
        if screened := self._screened.pop(id(task), None):
            _, runs, suspicion = screened
            miss = suspicion and self._checker.confirm(suspicion, runs, self._timeout)
        elif runs := _returning_runs(task):
            miss = self._checker.check(
                task.program, runs, (goal and goal.patience) or self._timeout, not goal
            )
        compared = [stimulus for stimulus, _ in runs]
        doubts = {
            index: "C defines only the runs that return"
            for index, stimulus in enumerate(task.stimuli)
            if stimulus not in compared
        }
        result = Result(miss and _failure(miss), doubts, {CC: True} if runs else {})
        if miss and not goal:
            self._explain(task, miss, result)
        elif runs and not miss and self.setup.witnesses:
            progress.begin(WITNESSES, ours=True)
            code = self._checker.machine_code(Version(task.program, Arithmetic.WRAPPING, runs), self._timeout)
            if code:
                result.failure = ask_witnesses(code, compared, [trace for _, trace in runs])
        return result

    def _explain(self, task: Task, miss: Miss, result: Result) -> None:
        if isinstance(cause := miss.cause, Mismatch):
            reference = run_reference(task.program, cause.stimulus, Budget(task.fuel))
            if complaint := overruled((cause.expected,) * 2, (reference,) * 2):
                result.failure, result.errors = None, [complaint]
                return
            result.marks = _marks(task)
        result.attachments = self._checker.files_for_report(miss)
        result.stages = [[SOURCE, "C", result.attachments[".c"]]]


def _returning_runs(task: Task) -> Runs:
    assert isinstance(task.program, Source)
    runs = [(stimulus, run_fast(task.program, stimulus, Budget(task.fuel))) for stimulus in task.stimuli]
    return [run for run in runs if run[1].outcome is Outcome.RESULT]


def _failure(miss: Miss) -> Failure:
    cause = miss.cause
    if isinstance(cause, Mismatch):
        return trace_failure(CC, cause.reason, cause.stimulus, (cause.expected, cause.actual))
    kind = Kind.HANG if cause.exceeded is Limit.TIME else Kind.CRASH
    place = _CRASH_PLACE.search(str(cause))
    return Failure(CC, kind, str(cause), miss.version.runs[0][0], place=place[0] if place else "")


def _marks(task: Task) -> Marks:
    """Small programs tell two bugs apart by their kinds of operator.

    A large one has every kind. It draws a lot instead, so that a few are reduced, and resembles any bug.
    """
    if task.program.size > _MOST_STATEMENTS_TO_TELL:
        return ((f"sample {crc32(task.text.encode()) % _SAMPLES}",), ())
    parts = [part for expr in expressions_in(task.program) for part in subexpressions(expr)]
    used = {part.op for part in parts if isinstance(part, Unary | Binary)}
    families = [family for family, operators in _FAMILIES.items() if used.intersection(operators)]
    return ((", ".join(families),),)  # as one word, or a bug with fewer kinds would pass for this one


SUBJECT = Compiler
