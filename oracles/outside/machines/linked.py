"""An object for any machine, linked with a driver and run by the system or an emulator.

The driver reads runs from its standard input, so it is compiled once. That takes fixed names for the
externs: `call2_0` is a routine's first extern with two arguments.
"""

import re
import shlex
import signal
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from oracles.outside.c_compiler import BuildFailed, build, compile_c, split_command
from oracles.outside.machines.machine import Mismatch, Routine, Signature
from oracles.outside.processes import Finished, describe_exit, run_tool
from oracles.outside.templates import render
from oracles.relations import Verdict, compare
from semantics.stages import Relation
from semantics.text.errors import InputError
from semantics.traces import Event, Outcome, Stimulus, Trace

_USUAL_INPUTS = frozenset(range(25))
_USUAL_EXTERNS = frozenset({(count, rank) for count in range(41) for rank in range(3)})
"""The first driver has these. A program that needs more gets another."""

_LEAST_SECONDS, _SECONDS_PER_OPERATOR, _PATIENCE = 0.1, 2e-6, 20
"""Of processor time for a run: far more than an emulator needs."""
_LINE = re.compile(rb"^(call|result|cut|clobbered)((?: -?\d{1,10})*)\r?\n", re.MULTILINE)
_SET_UP = re.compile(r"(undefined (reference to|symbol:?)|unresolved symbol) ?[`'\"]?_\w|recompile with -fP")
"""Support routines start with an underscore: the linker lacks the compiler's library, or wants other code."""


class _Run(NamedTuple):
    number: int
    """Of its routine."""
    routine: Routine
    stimulus: Stimulus
    expected: Trace
    seconds: float


class Linked:
    def __init__(self, link_with: str, run_with: str | None, timeout: float) -> None:
        self._linker = split_command(link_with, "linker")
        self._runner = split_command(run_with, "runner") if run_with else []
        self._timeout = timeout
        self._inputs, self._externs = _USUAL_INPUTS, _USUAL_EXTERNS
        self._objects: dict[object, bytes] = {}
        """In memory, so that workers inherit them and leave nothing behind."""
        self.static = False
        self.complaint = ""
        """What the latest process wrote to its standard error."""

    def name_externs(self, signatures: Sequence[Signature]) -> dict[Signature, str]:
        return {each: f"call{count}_{rank}" for (count, rank), each in _ranked(signatures).items()}

    def driver_for_report(self, routine: Routine) -> str:
        stimulus, expected = routine.runs[0]
        return render(
            "report_driver.c.jinja",
            entry=routine.entry,
            arguments={name: stimulus.inputs.get(name, 0) for name in routine.source.inputs or ()},
            replies=stimulus.replies,
            externs=routine.externs,
            expected=expected.lines(),
            linker=self._linker + ["-static"] * self.static,
            runner=self._runner,
        )

    def run(self, code: bytes, routines: Sequence[Routine], patient: bool) -> list[Mismatch | None]:
        pending = [
            _Run(number, routine, stimulus, expected, _seconds(routine, expected, patient))
            for number, routine in enumerate(routines)
            for stimulus, expected in routine.runs
        ]
        found: list[Mismatch | None] = [None] * len(routines)
        with tempfile.TemporaryDirectory(prefix="cotrace-") as folder:
            program = self._link(code, routines, Path(folder))
            # A crash ends the process, and another takes over the routines that are left.
            while pending:
                traces = list(self._perform(program, pending))
                for run, trace in zip(pending, traces, strict=False):
                    found[run.number] = found[run.number] or _mismatch(run, trace)
                pending = [run for run in pending[len(traces) :] if not found[run.number]]
        return found

    def _link(self, code: bytes, routines: Sequence[Routine], folder: Path) -> Path:
        self._inputs |= {len(routine.source.inputs or ()) for routine in routines}
        self._externs |= {key for routine in routines for key in _ranked(list(routine.externs))}
        objects = {
            folder / "driver.o": self._own(
                "batch_driver.c.jinja", inputs=self._inputs, externs=self._externs
            ),
            folder / "entries.o": self._own(
                "entries.c.jinja", entries=tuple([each.entry for each in routines])
            ),
            folder / "program.o": code,
        }
        for path, content in objects.items():
            path.write_bytes(content)
        try:
            build([*self._linker, *["-static"] * self.static, *objects], folder / "program", self._timeout)
        except BuildFailed as failure:
            if _SET_UP.search(str(failure)):
                raise InputError(f"--link-with does not suit the compiler's objects: {failure}") from None
            raise BuildFailed(f"the object does not link: {failure}", failure.exceeded) from None
        return folder / "program"

    def _own(self, template: str, **values: object) -> bytes:
        """An object of ours, compiled once."""
        key = (template, *values.values())
        if key not in self._objects:
            try:
                self._objects[key] = compile_c(
                    shlex.join(self._linker), render(template, **values), self._timeout
                )
            except BuildFailed as failure:
                raise InputError(f"--link-with cannot compile the driver: {failure}") from None
        return self._objects[key]

    def _perform(self, program: Path, runs: Sequence[_Run]) -> Iterator[Trace]:
        """The traces of the runs, up to the first that does not return."""
        numbers = sum([3 + len(event.args) for run in runs for event in run.expected.events])
        finished = run_tool(
            [*self._runner, program],
            self._timeout + 2 * max([run.seconds for run in runs]),
            stdin="".join(map(_request, runs)).encode(),
            most_output=2**22 + 12 * numbers,
        )
        self.complaint = finished.stderr.replace(str(program), program.name)
        lines = _LINE.finditer(finished.stdout)
        for run in runs:
            trace = _read_trace(run, lines, finished)
            yield trace
            if trace.outcome is not Outcome.RESULT:
                return


def _ranked(signatures: Sequence[Signature]) -> dict[tuple[int, int], Signature]:
    """By the number of arguments, and the rank among those with as many."""
    seen: Counter[int] = Counter()
    ranked = {}
    for name, count in signatures:
        ranked[count, seen[count]] = (name, count)
        seen[count] += 1
    return ranked


def _seconds(routine: Routine, expected: Trace, patient: bool) -> float:
    operators = expected.steps * (10 + routine.source.heaviest_step)
    return _LEAST_SECONDS * (_PATIENCE if patient else 1) + _SECONDS_PER_OPERATOR * operators


def _request(run: _Run) -> str:
    arguments = [run.stimulus.inputs.get(name, 0) for name in run.routine.source.inputs or ()]
    calls = len(run.expected.events) + 1
    replies = run.stimulus.replies[:calls]
    numbers = [run.number, int(1000 * run.seconds), calls, len(arguments), *arguments, len(replies), *replies]
    return " ".join(map(str, numbers)) + "\n"


def _read_trace(run: _Run, lines: Iterator[re.Match[bytes]], finished: Finished) -> Trace:
    externs = _ranked(list(run.routine.externs))
    events: list[Event] = []
    for line in lines:
        match line[1], [int(number) for number in line[2].split()]:
            case b"call", [rank, *args]:
                name, _ = externs.get((len(args), rank), (f"call{len(args)}_{rank}", 0))
                events.append(Event(name, tuple(args), run.stimulus.reply(len(events))))
            case b"result", [value]:
                return Trace(tuple(events), Outcome.RESULT, value)
            case b"cut", _:
                return Trace(tuple(events), Outcome.OUT_OF_FUEL)
            case b"clobbered", _:
                reason = "the function changed a register or memory of its caller"
                return Trace(tuple(events), Outcome.FAULT, reason=reason)
    if finished.timed_out or finished.status == -signal.SIGVTALRM:
        return Trace(tuple(events), Outcome.OUT_OF_FUEL)
    ending = f"went past the limit on its {finished.exceeded}" if finished.exceeded else None
    return Trace(
        tuple(events), Outcome.FAULT, reason=f"the program {ending or describe_exit(finished.status)}"
    )


def _mismatch(run: _Run, trace: Trace) -> Mismatch | None:
    verdict, reason = compare(run.expected, trace, Relation.REFINEMENT)
    if verdict is Verdict.PASS:
        return None
    if verdict is Verdict.INCONCLUSIVE:
        reason = f"the input needs {run.expected.steps:,} steps, and the output is not done"
        reason += f" after {run.seconds:.1f} seconds"
    return Mismatch(reason, run.stimulus, run.expected, trace, verdict is Verdict.INCONCLUSIVE)
