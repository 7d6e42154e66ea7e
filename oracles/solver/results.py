"""What an attempt at a proof can come to, and whether one can be made at all."""

import importlib.util
from dataclasses import dataclass

from semantics.text.errors import InputError
from semantics.traces import Stimulus, Trace


@dataclass(frozen=True)
class Proved:
    """For all inputs and replies, the source ended within the bound and the target matched it."""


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


def require_solver() -> None:
    if importlib.util.find_spec("z3") is None:
        raise InputError("proving needs Z3: `pip install z3-solver`, or install cotrace with the extra `smt`")
