"""Runs a pass's shell command as a filter, within a limit on its time and its output."""

import os
import re
import selectors
import signal
import subprocess
import tempfile
import time
from contextlib import suppress

from cotrace.isolation import describe_exit
from semantics.limits import MAX_FILE_BYTES
from semantics.stages import PhaseFailed
from semantics.text.errors import InputError, printable

_COMPLAINT_BYTES = 1500
_SHELL_REFUSES = re.compile(
    r"^/bin/sh: (?:-c: )?(?:(?:line )?\d+: )?"
    r"(.*(?:not found|Permission denied|No such file|[Ss]yntax error).*)",
    re.MULTILINE,
)


def filter_through(command: str, text: str, timeout: float) -> bytes:
    with tempfile.TemporaryFile() as given:
        given.write(text.encode())
        given.seek(0)
        process = subprocess.Popen(
            command, shell=True, stdin=given, stdout=subprocess.PIPE, stderr=subprocess.PIPE, process_group=0
        )
    with process:
        try:
            output, complaint = _collect(process, time.monotonic() + timeout)
        except subprocess.TimeoutExpired:
            raise PhaseFailed("the pass did not finish in time", hung=True) from None
        finally:
            with suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
    if output and not process.returncode:
        return output
    said = complaint.decode(errors="replace").strip()
    if refusal := _SHELL_REFUSES.search(said):
        raise InputError(f"cannot run the pass's command: {printable(refusal[1])}")
    problem = describe_exit(process.returncode) if process.returncode else "printed no program"
    raise PhaseFailed(f"the pass {problem}" + (f":\n{said}" if said else ""))


def _collect(process: subprocess.Popen[bytes], deadline: float) -> tuple[bytes, bytes]:
    """All of standard output, and the end of standard error."""
    assert process.stdout and process.stderr
    output, complaint = bytearray(), bytearray()
    with selectors.DefaultSelector() as selector:
        selector.register(process.stdout, selectors.EVENT_READ, output)
        selector.register(process.stderr, selectors.EVENT_READ, complaint)
        while selector.get_map():
            if time.monotonic() > deadline:
                raise subprocess.TimeoutExpired(process.args, 0)
            ready = selector.select(0.1)
            if not ready and process.poll() is not None and not (ready := selector.select(0)):
                break  # something that it left running holds the pipes
            for key, _ in ready:
                if chunk := os.read(key.fd, 1 << 16):
                    key.data.extend(chunk)
                else:
                    selector.unregister(key.fileobj)
            del complaint[:-_COMPLAINT_BYTES]
            if len(output) > MAX_FILE_BYTES:
                raise PhaseFailed(f"the pass printed more than the limit of {MAX_FILE_BYTES >> 20} MiB")
    process.wait(max(deadline - time.monotonic(), 0.1))
    return bytes(output), bytes(complaint)
