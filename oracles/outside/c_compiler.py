"""Calls the C compiler that is under test."""

import shlex
import tempfile
from pathlib import Path

from oracles.outside.processes import run_tool
from semantics.text.decoding import read_bytes
from semantics.text.errors import InputError


class CompilerFailed(Exception):
    """The compiler started, but gave no object."""

    def __init__(self, message: str, timed_out: bool = False) -> None:
        super().__init__(message)
        self.timed_out = timed_out


def compile_c(command: str, text: str, timeout: float) -> bytes:
    """The object that `command -c IN.c -o OUT.o` writes. Raises `InputError` if that cannot be started."""
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"cannot read the compiler's command {command!r}: {str(error).lower()}") from None
    if not words:
        raise InputError("the compiler's command is empty")
    with tempfile.TemporaryDirectory(prefix="cotrace-") as name:
        folder = Path(name)
        source, target = folder / "program.c", folder / "program.o"
        source.write_text(text, encoding="utf-8")
        finished = run_tool([*words, "-c", source, "-o", target], timeout)
        if finished.timed_out:
            raise CompilerFailed(f"{words[0]} did not finish in {timeout:g} seconds", timed_out=True)
        if finished.status == 0 and target.is_file():
            return read_bytes(target)
        if finished.status < 0:
            problem = f"was killed by signal {-finished.status}"
        else:
            problem = f"exited with status {finished.status}" if finished.status else "wrote no object"
        raise CompilerFailed(f"{words[0]} {problem}\n{finished.complaint(folder)}".strip())
