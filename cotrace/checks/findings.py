"""From a failed task to a finding, with the command that shows it again."""

import os
from collections.abc import Iterable

from cotrace.results import Finding
from cotrace.settings import TIMEOUT
from cotrace.shell import as_path, command_line
from cotrace.subjects.subject import Subject
from cotrace.subjects.table import WITNESSES
from cotrace.subjects.task import Result, Task
from oracles.failures import Failure
from oracles.relations import first_difference
from semantics.bril.text import format_value
from semantics.languages import Language
from semantics.text.errors import printable, shorten
from semantics.traces import Outcome

_MESSAGE_CHARACTERS = 4000
_CALLS_AFTER_THE_DIFFERENCE = 20


def describe(subject: Subject, task: Task, result: Result) -> Finding:
    assert result.failure
    finding = finding_of(result.failure, task.language, task.text, task.program.size, task.fuel)
    finding.k, finding.spiller, finding.hints = task.k, task.spiller, dict(task.hints)
    finding.stages, finding.attachments = result.stages, result.attachments
    finding.needs = subject.needs(finding.phase)
    finding.reproduce = reproduction(finding, subject)
    return finding


def finding_of(failure: Failure, language: Language, text: str, statements: int, fuel: int) -> Finding:
    message = shorten(printable(failure.message), _MESSAGE_CHARACTERS)
    inputs, replies = dict(failure.stimulus.inputs), list(failure.stimulus.replies)
    finding = Finding(
        failure.phase, str(failure.kind), message, str(language), text, statements, inputs, replies, fuel
    )
    if failure.traces:
        index = finding.first_difference = first_difference(*failure.traces)
        for trace, lines in zip(failure.traces, (finding.expected, finding.actual), strict=True):
            shown = trace.events[: index + _CALLS_AFTER_THE_DIFFERENCE]
            more = len(trace.events) - len(shown)
            lines += [*map(str, shown), *([f"({more:,} more calls)"] if more else [])]
            stopped = trace.outcome is Outcome.OUT_OF_FUEL and len(trace.events) > index
            lines.append("(not run further)" if stopped else trace.ending)
    return finding


def subject_flags(subject: Subject, phase: str) -> list[str] | None:
    if (flags := subject.flags()) is None:
        return None
    timeout = subject.setup.timeout
    flags += ["--witnesses"] if phase == WITNESSES else []
    return flags + ([] if timeout == TIMEOUT else ["--timeout", f"{timeout:g}"])


def reproduction(finding: Finding, subject: Subject) -> str:
    flags = subject_flags(subject, finding.phase)
    if flags is None:
        return without_flags(finding)
    if finding.path:
        return command_line(["cotrace", "replay", as_path(finding.path), *flags])
    flags += ["-k", str(finding.k), *(["--spiller", finding.spiller] if finding.spiller else [])]
    lines = finding.program.splitlines()
    if (suffix := Language(finding.language).suffix) in (".il", ".while"):  # which need no line ends
        header = [line for line in lines if line.startswith("//")]
        hints = [f"% {one} -> {other};" for one, other in finding.hints.items() if suffix == ".il"]
        lines = [*header, " ".join(line.strip() for line in (*hints, *lines[len(header) :]))]
    printing = command_line(["printf", r"%s\n", *lines])
    file = "-" if suffix == ".il" else f"finding{suffix}"
    checking = command_line(["cotrace", "check", file, *stimulus_flags(finding), *flags])
    return f"{printing} | {checking}" if file == "-" else f"{printing} > {file} && {checking}"


def without_flags(finding: Finding) -> str:
    """For a pass that no flag can name, such as a closure."""
    if test := os.environ.get("PYTEST_CURRENT_TEST"):
        return pytest_command(test.rpartition(" (")[0])
    call = f"cotrace.replay({finding.path!r}, ...)" if finding.path else "cotrace.check(program, ...)"
    return printable(f"# no flag can name this pass: give it a name in a module, or call {call}")


def pytest_command(test: str, flags: Iterable[str] = ()) -> str:
    return command_line(["pytest", as_path(test), *flags])


def stimulus_flags(finding: Finding) -> list[str]:
    flags = [
        word
        for name, value in finding.inputs.items()
        for word in ("--input", f"{name}={format_value(value)}")
    ]
    return [*flags, "--replies=" + ",".join(map(str, finding.replies))]
