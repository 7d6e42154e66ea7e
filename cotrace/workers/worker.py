"""A worker: a process that does a job, under a watchdog that kills it if a step takes too long.

It is forked for the job, so the job gets its trees and functions as they are. Only messages are pickled.
"""

import gc
import os
import select
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Self, TypeVar

from cotrace.workers.child import Channel, Child, run_and_exit
from cotrace.workers.progress import Progress, Step
from oracles.outside.processes import describe_exit
from oracles.outside.stopwatch import Stopwatch
from semantics.limits import deep_recursion
from semantics.text.errors import InputError

Value = TypeVar("Value")

_TICK_SECONDS = 0.05
_OUT_OF_MEMORY_STATUS = 251
_COVERAGE_GRACE_SECONDS = 30.0
_CHECKS_BETWEEN_FULL_COLLECTIONS = 1000


class Lost(Exception):
    """The worker died or ran out of time. The message says which."""

    def __init__(self, step: Step, held: Any, status: int, hung: bool) -> None:
        self.step, self.held, self.status, self.hung = step, held, status, hung
        self.out_of_memory = status == _OUT_OF_MEMORY_STATUS
        how = "ran out of memory" if self.out_of_memory else describe_exit(status)
        super().__init__("did not finish in time" if hung else how)


class Worker:
    def __init__(self, job: Callable[[Channel], None]) -> None:
        self._progress, parent = Progress(), os.getpid()
        self._child = Child(lambda channel: _watch(job, channel, self._progress, parent))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._child.end(_COVERAGE_GRACE_SECONDS) if _coverage() else self._child.end()

    def send(self, message: object) -> None:
        with suppress(OSError):  # `receive` will say what became of it
            self._child.channel.send(message)

    def receive(self, meanwhile: Callable[[], None] = lambda: None) -> Any:
        """The job's next message. Raises `Lost`, or the `InputError` that the job raised."""
        channel = self._child.channel
        try:
            while not select.select([channel], [], [], _TICK_SECONDS)[0]:
                meanwhile()
                if self._child.has_ended() and not channel.poll():
                    raise EOFError
            message = channel.recv()
        except (EOFError, OSError):
            status, progress = self._child.end(0), self._progress
            raise Lost(progress.step, progress.held, *(progress.ending or (status, False))) from None
        if isinstance(message, InputError):
            raise message
        return message


def in_worker(function: Callable[[], Value]) -> Value:
    """Calls it in a fresh worker. Raises as `Worker.receive` does."""
    with Worker(lambda channel: channel.send(function())) as worker:
        value: Value = worker.receive()
        return value


def collect_garbage() -> None:
    """A worker collects only between checks: during one, it would walk a large program over and over."""
    gc.collect(2 if gc.get_count()[1] >= _CHECKS_BETWEEN_FULL_COLLECTIONS else 0)


def _watch(job: Callable[[Channel], None], channel: Channel, progress: Progress, parent: int) -> None:
    alive, held_by_worker = os.pipe()
    worker = os.fork()
    if not worker:
        run_and_exit(lambda: _work(job, channel, progress))
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    os.close(held_by_worker)
    try:
        serial, stopwatch, hung = 0, None, False
        while os.getppid() == parent:
            gone = bool(select.select([alive], [], [], _TICK_SECONDS)[0])
            pid, status = os.waitpid(worker, 0 if gone else os.WNOHANG)
            if pid:
                progress.end(os.waitstatus_to_exitcode(status), hung)
                return
            if (step := progress.step).serial != serial:
                serial, stopwatch = step.serial, Stopwatch(worker, step.seconds)
            elif stopwatch and stopwatch.expired() and progress.step.serial == serial:
                os.kill(worker, signal.SIGKILL)
                hung = True
    finally:
        os.killpg(0, signal.SIGKILL)  # with whatever the job left running


def _work(job: Callable[[Channel], None], channel: Channel, progress: Progress) -> None:
    progress.adopt()
    gc.disable()
    gc.freeze()
    try:
        with deep_recursion():
            job(channel)
    except InputError as error:
        channel.send(error)
    except MemoryError:
        os._exit(_OUT_OF_MEMORY_STATUS)
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        # A forked process runs no exit handlers, so what `pytest --cov` measured here would be lost.
        if coverage := _coverage():
            coverage.save()


def _coverage() -> Any:
    return "coverage" in sys.modules and sys.modules["coverage"].Coverage.current()
