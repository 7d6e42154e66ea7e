"""Calls a function in a child process, so that its crash or hang costs one call and no more."""

import os
import signal
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import Any, Generic, NoReturn, TypeVar

from semantics.text.errors import InputError

Request = TypeVar("Request")
Reply = TypeVar("Reply")

_GRACE_SECONDS = 1.0
_connections: set["Connection[Any, Any]"] = set()
"""This process's ends of its pipes. A child closes them, or the other side would never see them end."""


class Lost(Exception):
    """The child died or ran out of time."""

    def __init__(self, how: str, *, hung: bool = False) -> None:
        super().__init__(how)
        self.hung = hung


def allow(seconds: float) -> None:
    """In a child: end it if it is still at work after so long, even inside C code or with its parent gone."""
    signal.setitimer(signal.ITIMER_REAL, min(seconds, 10**8))


class Child:
    """A forked process in a group of its own, with a pipe to it. What it prints goes to standard error."""

    def __init__(self, main: Callable[["Connection[Any, Any]"], None]) -> None:
        self.connection, theirs = Pipe()
        _connections.add(self.connection)
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError, ValueError):
                stream.flush()
        self._pid = os.fork()
        if not self._pid:
            _live(main, theirs)
        theirs.close()
        with suppress(OSError):
            os.setpgid(self._pid, self._pid)

    def end(self) -> int:
        """Stops the child and all that it started. Returns its exit status, negative for a signal."""
        deadline = time.monotonic() + _GRACE_SECONDS
        # The pipe ends when the child has cleaned up.
        with suppress(EOFError, OSError):
            while time.monotonic() < deadline:
                os.killpg(self._pid, signal.SIGTERM)
                if self.connection.poll(_GRACE_SECONDS / 20):
                    self.connection.recv_bytes()
        with suppress(OSError):
            os.killpg(self._pid, signal.SIGKILL)
        _connections.discard(self.connection)
        self.connection.close()
        return os.waitstatus_to_exitcode(os.waitpid(self._pid, 0)[1])


class _Ended(BaseException):
    """SIGTERM, as an exception that lets `finally` end what the child started."""


def _raise_ended(*_: object) -> NoReturn:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    raise _Ended


def _unraisable(report: "sys.UnraisableHookArgs") -> None:
    """A signal that lands in a callback, such as the collector's, is swallowed. Wait for the next."""
    if report.exc_type is _Ended:
        signal.signal(signal.SIGTERM, _raise_ended)
    else:
        sys.__unraisablehook__(report)


def _live(main: Callable[["Connection[Any, Any]"], None], connection: "Connection[Any, Any]") -> NoReturn:
    status = 1
    try:
        os.setpgid(0, 0)
        sys.unraisablehook = _unraisable
        signal.signal(signal.SIGTERM, _raise_ended)
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.signal(signal.SIGTTOU, signal.SIG_IGN)
        if "faulthandler" in sys.modules:  # pytest's would print a stack for each crash that is a finding
            sys.modules["faulthandler"].disable()
        for inherited in _connections:
            inherited.close()
        _connections.clear()
        _connections.add(connection)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        sys.stdout = sys.stderr = open(2, "w", buffering=1, errors="replace", closefd=False)  # noqa: SIM115
        main(connection)
        status = 0
    except (_Ended, EOFError, ConnectionError):
        status = 0
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(status)


def describe_exit(status: int) -> str:
    if status >= 0:
        return f"exited with status {status}"
    return f"was killed by signal {-status} ({signal.strsignal(-status)})"


class Isolated(Generic[Request, Reply]):
    """The child is forked at the first call, and again after it is lost, so `function` need not pickle."""

    def __init__(
        self, function: Callable[[Request], Reply], cleanup: Callable[[], None] = lambda: None
    ) -> None:
        self._function, self._cleanup = function, cleanup
        self._child: Child | None = None

    def call(self, request: Request, timeout: float | None = None) -> Reply:
        """Raises `Lost`, or the `InputError` that the function raised."""
        child = self._child = self._child or Child(self._serve)
        try:
            child.connection.send((request, timeout))
            if not child.connection.poll(timeout):
                raise Lost("did not finish in time", hung=True)
            reply: Reply | InputError = child.connection.recv()
        except (EOFError, OSError):
            self._child = None
            status = child.end()
            hung = status == -signal.SIGALRM
            raise Lost("did not finish in time" if hung else describe_exit(status), hung=hung) from None
        except BaseException:
            self.close()
            raise
        if isinstance(reply, InputError):
            raise reply
        return reply

    def close(self) -> None:
        child, self._child = self._child, None
        if child:
            child.end()

    def _serve(self, connection: "Connection[Any, Any]") -> None:
        try:
            while True:
                request, timeout = connection.recv()
                allow(timeout + _GRACE_SECONDS if timeout else 0)
                try:
                    reply: Reply | InputError = self._function(request)
                except InputError as error:
                    reply = error
                allow(0)
                connection.send(reply)
        finally:
            self._cleanup()
