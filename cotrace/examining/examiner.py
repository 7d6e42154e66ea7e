"""Hands trials to a child process, and turns its death into a failure of the phase that it was in."""

import mmap
from contextlib import suppress
from typing import Self

from cotrace.examining.bench import Bench, Examination, Probe
from cotrace.examining.trial import Setup, Trial
from cotrace.isolation import Isolated, Lost
from cotrace.subjects.c_compiler import CCompiler
from oracles.checking import SOURCE, Failure, Kind

_NAME_BYTES = 64


class Examiner:
    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self._phase = mmap.mmap(-1, _NAME_BYTES)  # shared with the child
        bench = Bench(setup, self._publish)
        self._child = Isolated(bench.serve, bench.close)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._child.close()

    def _publish(self, phase: str) -> None:
        self._phase[:] = phase.encode().ljust(_NAME_BYTES)

    def prepare(self, trials: list[Trial]) -> None:
        """Says which trials come next, so that a C compiler can do them all in one call."""
        if isinstance(self.setup.under_test, CCompiler):
            with suppress(Lost):
                self._child.call(trials)

    def examine(self, trial: Trial, probe: Probe | None = None) -> Examination:
        self._publish(SOURCE)
        try:
            return self._child.call((trial, probe))
        except Lost as lost:
            phase, kind = self._phase[:].decode().strip(), Kind.HANG if lost.hung else Kind.CRASH
            failure = Failure(phase, kind, f"the worker {lost}", trial.stimuli[0])
            return Examination(failure, stages=[[SOURCE, str(trial.language), trial.text]])
