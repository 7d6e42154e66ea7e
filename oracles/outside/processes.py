"""Runs an outside tool within limits on time, memory and output. Nothing that it starts outlives it."""

import os
import selectors
import signal
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from oracles.outside.stopwatch import Stopwatch
from semantics.limits import MAX_FILE_BYTES
from semantics.text.errors import InputError, printable

MAX_TOOL_MEMORY = 4 * 2**30
_QUOTED_CHARACTERS = 2000
_KEPT_ERROR_BYTES = 1 << 16


class Limit(StrEnum):
    TIME = "time"
    MEMORY = "memory"
    OUTPUT = "output"


class Finished(NamedTuple):
    status: int
    """Negative for a signal."""
    exceeded: Limit | None
    """The limit for which it was killed."""
    stdout: bytes
    stderr: str
    """Its start and its end, if it is long."""

    @property
    def timed_out(self) -> bool:
        return self.exceeded is Limit.TIME

    @property
    def output(self) -> str:
        return self.stdout.decode(errors="replace") + self.stderr

    def complaint(self, folder: Path) -> str:
        """The start of the output, without the name of the temporary folder, which differs each time."""
        return printable(self.output.replace(f"{folder}{os.sep}", "")[:_QUOTED_CHARACTERS]).strip()


def describe_exit(status: int) -> str:
    if status >= 0:
        return f"exited with status {status}"
    return f"was killed by signal {-status} ({signal.strsignal(-status)})"


def run_tool(
    command: Sequence[str | Path],
    timeout: float,
    cwd: Path | None = None,
    *,
    stdin: bytes = b"",
    environment: Mapping[str, str] | None = None,
    most_output: int = MAX_FILE_BYTES,
    most_memory: int = MAX_TOOL_MEMORY,
) -> Finished:
    """`timeout` is by the `Stopwatch`. Raises `InputError` if the tool cannot be started."""
    pipe = subprocess.PIPE
    _undertaker.start()
    try:
        process = subprocess.Popen(
            command, 0, stdin=pipe, stdout=pipe, stderr=pipe, cwd=cwd, env=environment, process_group=0
        )
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"cannot run {printable(str(command[0]))}: {reason}") from None
    stdout, stderr = bytearray(), bytearray()
    with process:
        try:
            _undertaker.name(process.pid)
            exceeded = _attend(process, stdin, stdout, stderr, timeout, most_output, most_memory)
        finally:
            with suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
            _undertaker.name(None)
    return Finished(process.returncode, exceeded, bytes(stdout), stderr.decode(errors="replace"))


def _attend(
    process: subprocess.Popen[bytes],
    stdin: bytes,
    stdout: bytearray,
    stderr: bytearray,
    timeout: float,
    most_output: int,
    most_memory: int,
) -> Limit | None:
    assert process.stdin and process.stdout and process.stderr
    stopwatch, unsent = Stopwatch(process.pid, timeout), memoryview(stdin)
    os.set_blocking(process.stdin.fileno(), False)
    with selectors.DefaultSelector() as selector:
        selector.register(process.stdin, selectors.EVENT_WRITE)
        selector.register(process.stdout, selectors.EVENT_READ, stdout)
        selector.register(process.stderr, selectors.EVENT_READ, stderr)
        while not stopwatch.expired():
            # Something that it left running may hold the pipes, so its own end is what counts.
            if not selector.get_map():
                with suppress(subprocess.TimeoutExpired):
                    process.wait(stopwatch.pause)
            ended = process.poll() is not None
            ready = selector.select(0 if ended else stopwatch.pause) if selector.get_map() else []
            if ended and not ready:
                return None
            for key, _ in ready:
                if key.fileobj is process.stdin:
                    try:
                        unsent = unsent[os.write(key.fd, unsent) :]
                    except BrokenPipeError:
                        unsent = unsent[:0]
                    if not unsent:
                        selector.unregister(process.stdin)
                        process.stdin.close()
                elif chunk := os.read(key.fd, 1 << 16):
                    key.data.extend(chunk)
                else:
                    selector.unregister(key.fileobj)
            del stderr[_KEPT_ERROR_BYTES:-_KEPT_ERROR_BYTES]
            if len(stdout) > most_output:
                return Limit.OUTPUT
            if stopwatch.resident_bytes > most_memory:
                return Limit.MEMORY
    return Limit.TIME


class _Undertaker:
    """A shell that kills the running tool if this process dies, even by `kill -9`: its pipe then ends."""

    _SCRIPT = 'while read group; do last=$group; done; [ "$last" ] && kill -9 "-$last"'

    def __init__(self) -> None:
        self._pipe: int | None = None
        os.register_at_fork(after_in_child=self._forget)

    def start(self) -> None:
        if self._pipe is None:
            theirs, self._pipe = os.pipe()
            quiet = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
            actions = [(os.POSIX_SPAWN_DUP2, theirs, 0), *quiet]
            os.posix_spawn("/bin/sh", ["sh", "-c", self._SCRIPT], {}, file_actions=actions, setpgroup=0)
            os.close(theirs)

    def name(self, group: int | None) -> None:
        try:
            if self._pipe is not None:
                os.write(self._pipe, f"{group or ''}\n".encode())
        except BrokenPipeError:
            self._forget()

    def _forget(self) -> None:
        if self._pipe is not None:
            os.close(self._pipe)
        self._pipe = None


_undertaker = _Undertaker()
