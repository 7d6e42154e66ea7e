"""A forked process with a pipe to it."""

import os
import select
import signal
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import Any, NoReturn, TypeAlias

Channel: TypeAlias = "Connection[Any, Any]"

_SECONDS_BETWEEN_SIGNALS = 0.05
_TOO_LATE = f"Signal {signal.SIGTERM:d} ignored"
"""What Python reports if one arrives just as the child, already on its way out, starts to ignore it."""
_channels: set[Channel] = set()
"""This process's ends of its pipes. A child closes them, or the other side would never see them end."""


class Child:
    """It is in a process group of its own, and what it prints goes to standard error."""

    def __init__(self, main: Callable[[Channel], None]) -> None:
        self.channel, theirs = Pipe()
        _channels.add(self.channel)
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError, ValueError):
                stream.flush()
        self._status: int | None = None
        self._pid = os.fork()
        if not self._pid:
            run_and_exit(lambda: main(_settle(theirs)))
        theirs.close()
        with suppress(OSError):
            os.setpgid(self._pid, self._pid)

    def has_ended(self, *, wait: bool = False) -> bool:
        if self._status is None:
            pid, status = os.waitpid(self._pid, 0 if wait else os.WNOHANG)
            self._status = os.waitstatus_to_exitcode(status) if pid else None
        return self._status is not None

    def end(self, grace: float = 1.0) -> int:
        """Stops the child and all that it started. Returns its exit status, negative for a signal."""
        deadline = time.monotonic() + grace
        # The pipe ends when the child has cleaned up.
        with suppress(EOFError, OSError):
            while not self.channel.closed and time.monotonic() < deadline:
                os.killpg(self._pid, signal.SIGTERM)
                if self.channel.poll(_SECONDS_BETWEEN_SIGNALS):
                    self.channel.recv_bytes()
        if not self.channel.closed:
            with suppress(OSError):
                os.killpg(self._pid, signal.SIGKILL)
        _channels.discard(self.channel)
        self.channel.close()
        self.has_ended(wait=True)
        return self._status or 0


class _Ended(BaseException):
    """SIGTERM, as an exception that lets `finally` end what the child started."""


def _raise_ended(*_: object) -> NoReturn:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    raise _Ended


def _unraisable(report: "sys.UnraisableHookArgs") -> None:
    """A signal that lands in a callback, such as the collector's, is swallowed. Wait for the next."""
    if report.exc_type is _Ended:
        signal.signal(signal.SIGTERM, _raise_ended)
    elif not str(report.exc_value).startswith(_TOO_LATE):
        sys.__unraisablehook__(report)


def run_and_exit(main: Callable[[], None]) -> NoReturn:
    """All that a forked process does: it must never return into its parent's code."""
    status = 1
    try:
        main()
        status = 0
    except (_Ended, EOFError, ConnectionError):
        status = 0
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(status)


def _settle(channel: Channel) -> Channel:
    os.setpgid(0, 0)
    sys.unraisablehook = _unraisable
    signal.signal(signal.SIGTERM, _raise_ended)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGTTOU, signal.SIG_IGN)
    if "faulthandler" in sys.modules:  # pytest's would print a stack for each crash that is a finding
        sys.modules["faulthandler"].disable()
    for inherited in _channels:
        inherited.close()
    _channels.clear()
    _channels.add(channel)
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    if _nobody_reads(2):  # a pass that prints would seem to crash
        os.dup2(nothing, 2)
    os.dup2(2, 1)
    sys.stdout = sys.stderr = open(2, "w", buffering=1, errors="replace", closefd=False)  # noqa: SIM115
    return channel


def _nobody_reads(descriptor: int) -> bool:
    poller = select.poll()
    poller.register(descriptor, select.POLLERR | select.POLLHUP)
    return bool(poller.poll(0))
