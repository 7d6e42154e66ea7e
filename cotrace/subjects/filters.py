"""Runs a user's shell command as a filter, and tells a command that cannot start from one that crashes."""

import os
import re
import shlex

from cotrace.settings import quoted
from cotrace.workers import progress
from oracles.failures import PhaseFailed
from oracles.outside.processes import MAX_TOOL_MEMORY, Limit, describe_exit, run_tool
from semantics.limits import MAX_FILE_BYTES
from semantics.text.errors import InputError, printable

_REMEMBERED = 256
_COMPLAINT_CHARACTERS = 1500
_SCRIPT = re.compile(r"[\w./-]+\.(py|sh|js|ts|rb|pl)")
_SHELL_REFUSES = re.compile(
    r"^/bin/sh: (?:-c: )?(?:(?:line )?\d+: )?"
    r"(.*(?:not found|Permission denied|No such file|[Ss]yntax error).*)",
    re.MULTILINE,
)
_PYTHON_FRAME = re.compile(r'^  File "(?:.*/)?(.*)", line (\d+).*\n(?:    .*\n)*(?=(\w[\w.]*))', re.MULTILINE)
_SOURCE_PLACE = re.compile(r"([\w-]+\.[a-z]{1,4}):(\d+)")
_OUT_OF_MEMORY = re.compile(r"^MemoryError$|[Oo]ut of memory|Cannot allocate memory|bad_alloc", re.MULTILINE)


class Filter:
    """It keeps its latest answers: many candidates of a reduction or a search reach a pass as one text."""

    def __init__(self, command: str, phase: str) -> None:
        self._command, self._phase = command, phase
        self._outputs: dict[str, bytes] = {}

    def output(self, text: str, seconds: float) -> bytes:
        """Raises as `filter_through` does."""
        if text not in self._outputs:
            if len(self._outputs) >= _REMEMBERED:
                del self._outputs[next(iter(self._outputs))]
            progress.begin(self._phase)  # the command has a time limit of its own
            self._outputs[text] = filter_through(self._command, text, seconds)
        return self._outputs[text]


def require_runnable(command: str) -> None:
    """An interpreter would start, fail to find its script, and look like a pass that crashes."""
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"cannot read the pass's command {quoted(command)}: {str(error).lower()}") from None
    if not words:
        raise InputError("the pass's command is empty")
    script = next((word for word in words[1:] if not word.startswith("-")), "")
    if _SCRIPT.fullmatch(script) and not os.path.exists(script):
        raise InputError(f"cannot run the pass's command: there is no file {quoted(script)}")


def filter_through(command: str, text: str, seconds: float) -> bytes:
    """Raises `PhaseFailed` for a finding, `InputError` for bad usage, and `MemoryError`."""
    # Or a pass that walks a set of names would answer differently each time, and its case would not replay.
    environment = os.environ | {"PYTHONHASHSEED": os.environ.get("PYTHONHASHSEED") or "0"}
    finished = run_tool(["/bin/sh", "-c", command], seconds, stdin=text.encode(), environment=environment)
    if finished.exceeded is Limit.TIME:
        raise PhaseFailed("the pass did not finish in time", hung=True)
    if finished.exceeded is Limit.OUTPUT:
        raise PhaseFailed(
            f"the pass printed more than the limit of {MAX_FILE_BYTES >> 20} MiB", place="output"
        )
    if finished.exceeded is Limit.MEMORY:
        raise MemoryError(f"the pass took more than the limit of {MAX_TOOL_MEMORY >> 30} GiB")
    if finished.stdout and not finished.status:
        return finished.stdout
    said = _last_lines(finished.stderr.strip())
    if refusal := _SHELL_REFUSES.search(said):
        raise InputError(f"cannot run the pass's command: {printable(refusal[1])}")
    if _OUT_OF_MEMORY.search(said):
        raise MemoryError(f"the pass said {quoted(said.splitlines()[-1])}")
    problem = describe_exit(finished.status) if finished.status else "printed no program"
    raise PhaseFailed(f"the pass {problem}" + (f":\n{said}" if said else ""), place=_place(said) or problem)


def _last_lines(complaint: str) -> str:
    if len(complaint) <= _COMPLAINT_CHARACTERS:
        return complaint
    end = complaint[-_COMPLAINT_CHARACTERS:]
    return "...\n" + (end.partition("\n")[2] or end)


def _place(complaint: str) -> str:
    """Where it says that it crashed. The rest of a message may quote the program, and so differ each time."""
    if frames := _PYTHON_FRAME.findall(complaint):
        file, line, exception = frames[-1]
        return exception if exception == "RecursionError" else f"{exception} at {file}:{line}"
    place = _SOURCE_PLACE.search(complaint)
    return place[0] if place else ""
