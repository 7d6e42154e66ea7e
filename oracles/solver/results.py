"""What an attempt at a proof can come to, and whether one can be made at all."""

import importlib.util
from dataclasses import dataclass
from typing import NamedTuple

from semantics.text.errors import InputError
from semantics.traces import Stimulus, Trace


@dataclass(frozen=True)
class Proved:
    """For all inputs and replies, the target matches the source, however long they run."""


@dataclass(frozen=True)
class Refuted:
    """A counterexample, with the traces that the reference interpreters gave for it."""

    stimulus: Stimulus
    source_trace: Trace
    target_trace: Trace


@dataclass(frozen=True)
class Undecided:
    reason: str
    """Names the bound or the time limit that was met."""


@dataclass(frozen=True)
class NothingCompared(Undecided):
    """The relation holds, but only because the source neither returns nor calls, whatever its inputs."""

    reason: str = "nothing was compared: on every input, the source gets stuck or spins before its first call"


class Sought(NamedTuple):
    """What a search for a counterexample came to."""

    counterexample: Refuted | None
    effort: int


def check_limits(bound: int, seconds: float) -> None:
    if not isinstance(bound, int) or isinstance(bound, bool) or bound < 0:
        raise InputError(f"the bound of a proof must be a whole number, 0 or more, not {bound!r}")
    if not isinstance(seconds, int | float) or isinstance(seconds, bool) or not seconds > 0:
        raise InputError(f"the time for a proof must be a number of seconds above 0, not {seconds!r}")


def require_solver() -> None:
    if importlib.util.find_spec("z3") is None:
        raise InputError("proving needs Z3: `pip install z3-solver`, or install cotrace with the extra `smt`")
