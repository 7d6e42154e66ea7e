"""Calls the C compiler that is under test, and the other tools that make a program of its object."""

import re
import shlex
import tempfile
from collections.abc import Sequence
from pathlib import Path

from oracles.outside.processes import Limit, describe_exit, run_tool
from semantics.limits import MAX_FILE_BYTES
from semantics.text.errors import InputError, printable

_NOT_THE_PROGRAM = re.compile(r"\[-Werror|No space left on device|Disk quota exceeded")


class BuildFailed(Exception):
    """The compiler or the linker started, but did not write its file."""

    def __init__(self, message: str, exceeded: Limit | None = None) -> None:
        super().__init__(message)
        self.exceeded = exceeded


def split_command(command: str, whose: str) -> list[str]:
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"cannot read the {whose}'s command {command!r}: {str(error).lower()}") from None
    if not words:
        raise InputError(f"the {whose}'s command is empty")
    return words


def compile_c(command: str, text: str, timeout: float) -> bytes:
    """The object that `command -c IN.c -o OUT.o` writes. Raises `InputError` if that cannot be started."""
    words = split_command(command, "compiler")
    with tempfile.TemporaryDirectory(prefix="cotrace-") as name:
        source, target = Path(name, "program.c"), Path(name, "program.o")
        source.write_text(text, encoding="utf-8")
        build([*words, "-c", source], target, timeout)
        return target.read_bytes()


def build(command: Sequence[str | Path], target: Path, timeout: float) -> None:
    """Runs `command -o target`."""
    target.unlink(missing_ok=True)
    finished = run_tool([*command, "-o", target], timeout)
    tool, size = printable(str(command[0])), target.stat().st_size if target.is_file() else 0
    if finished.timed_out:
        raise BuildFailed(f"{tool} did not finish in {timeout:.3g} seconds", Limit.TIME)
    if exceeded := finished.exceeded or (Limit.OUTPUT if size > MAX_FILE_BYTES else None):
        raise BuildFailed(f"{tool} went past the limit on its {exceeded}", exceeded)
    if finished.status or not size:
        problem = describe_exit(finished.status) if finished.status else f"wrote no {target.name}"
        if match := _NOT_THE_PROGRAM.search(finished.output):
            advice = "leave out -Werror: generated C draws warnings" if "-W" in match[0] else match[0]
            raise InputError(f"{tool} {problem}; {advice}")
        raise BuildFailed(f"{tool} {problem}\n{finished.complaint(target.parent)}".strip())
