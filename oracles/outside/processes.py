"""Runs an outside tool so that neither it nor its children outlive the time limit."""

import os
import signal
import subprocess
import tempfile
import threading
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from semantics.text.errors import InputError, printable

_QUOTED_CHARACTERS = 2000


class Finished(NamedTuple):
    status: int
    """Negative for a signal."""
    timed_out: bool
    output: str
    """Standard output and standard error together."""

    def complaint(self, folder: Path) -> str:
        """The start of the output, without the name of the temporary folder, which differs each time."""
        return printable(self.output.replace(f"{folder}{os.sep}", "")[:_QUOTED_CHARACTERS]).strip()


def run_tool(command: Sequence[str | Path], timeout: float, cwd: Path | None = None) -> Finished:
    """Raises `InputError` if the tool cannot be started."""
    # A file, not a pipe, which a stray child could hold open for ever.
    with tempfile.TemporaryFile() as output:
        try:
            process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, cwd=cwd, process_group=0
            )
        except (OSError, ValueError) as error:
            reason = error.strerror if isinstance(error, OSError) else error
            raise InputError(f"cannot run {printable(str(command[0]))}: {reason}") from None
        expired = threading.Event()

        def kill() -> None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)

        def expire() -> None:
            expired.set()
            kill()

        # `wait` with a timeout polls, and would add up to 50 ms to each run.
        timer = threading.Timer(timeout, expire)
        try:
            timer.start()
            process.wait()
        finally:
            timer.cancel()
            if process.returncode is None:
                kill()
                process.wait()
        timer.join()
        output.seek(0)
        return Finished(process.returncode, expired.is_set(), output.read().decode(errors="replace"))
