"""What every machine does: hold the functions of an object against the runs of their sources."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from oracles.running import Runner
from semantics.traces import Stimulus, Trace

Signature = tuple[str, int]
"""An extern with a number of arguments."""


class Routine(NamedTuple):
    """A function of the object."""

    entry: str
    source: Runner
    externs: Mapping[Signature, str]
    """With their names in C."""
    runs: Sequence[tuple[Stimulus, Trace]]
    """The source's, all of which return."""


class Mismatch(NamedTuple):
    reason: str
    stimulus: Stimulus
    expected: Trace
    actual: Trace
    timed_out: bool = False


class Machine(Protocol):
    def name_externs(self, signatures: Sequence[Signature]) -> dict[Signature, str]: ...

    def run(self, code: bytes, routines: Sequence[Routine], patient: bool) -> list[Mismatch | None]:
        """The first run of each routine that differs. Unless `patient`, a slow run may pass for endless.

        Raises `BuildFailed` if the object is at fault, and `InputError` if the set-up is.
        """

    def driver_for_report(self, routine: Routine) -> str:
        """A C program that makes the routine's first run and prints the trace."""
