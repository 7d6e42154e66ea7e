"""How a phase can fail, whichever checker finds it."""

from dataclasses import dataclass
from enum import StrEnum

from semantics.traces import Outcome, Stimulus, Trace

SOURCE = "source"
"""The name of the stage before the first phase."""


class Kind(StrEnum):
    WRONG_TRACE = "wrong-trace"
    """The output calls, returns, gets stuck or runs on where its input does something else."""
    INVALID = "invalid"
    """A validator rejects the output or its annotations."""
    FAULT = "fault"
    """The machine code does not assemble, makes a wild access or breaks the ABI."""
    CRASH = "crash"
    """The phase raised, died, or gave something that is not a program."""
    HANG = "hang"


class PhaseFailed(Exception):
    """A phase from outside gave no program. The message is its own, and `place` is that of the `Failure`."""

    def __init__(self, message: str, *, hung: bool = False, place: str = "") -> None:
        super().__init__(message)
        self.hung, self.place = hung, place


@dataclass(frozen=True)
class Failure:
    phase: str
    kind: Kind
    message: str
    stimulus: Stimulus
    traces: tuple[Trace, Trace] | None = None
    """Of the phase's input and its output, if they differ."""
    place: str = ""
    """For a crash, what tells it from another: the exception, and where it was raised."""


def trace_failure(phase: str, reason: str, stimulus: Stimulus, traces: tuple[Trace, Trace]) -> Failure:
    kind = Kind.FAULT if traces[1].outcome is Outcome.FAULT else Kind.WRONG_TRACE
    return Failure(phase, kind, reason, stimulus, traces)
