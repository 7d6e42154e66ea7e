"""Runs a pass's command as a filter, within a limit on its time and its output."""

import os
import selectors
import signal
import subprocess
import tempfile
import time
from contextlib import suppress

from cotrace.isolation import describe_exit
from cotrace.subjects.user_pass import command_words
from semantics.limits import MAX_FILE_BYTES
from semantics.stages import PhaseFailed
from semantics.text.errors import InputError

_COMPLAINT_BYTES = 1500


def filter_through(command: str, text: str, timeout: float) -> bytes:
    with tempfile.TemporaryFile() as given:
        given.write(text.encode())
        given.seek(0)
        try:
            process = subprocess.Popen(
                command_words(command),
                stdin=given,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                process_group=0,
            )
        except OSError as error:
            raise InputError(f"cannot run the pass's command: {error.strerror}") from None
    with process:
        try:
            output, complaint = _collect(process, time.monotonic() + timeout)
        except subprocess.TimeoutExpired:
            raise PhaseFailed("the pass did not finish in time", hung=True) from None
        finally:
            if process.returncode is None:
                with suppress(OSError):
                    os.killpg(process.pid, signal.SIGKILL)
    if process.returncode:
        said = complaint.decode(errors="replace").strip()
        raise PhaseFailed(f"the pass {describe_exit(process.returncode)}" + (f":\n{said}" if said else ""))
    return output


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
                break  # a server that it started holds the pipes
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
