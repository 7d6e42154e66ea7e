"""The types of the inner packages that `cotrace` offers under its own name."""

from oracles.relations import Verdict
from semantics.stages import Options
from semantics.text.errors import InputError
from semantics.traces import Event, Outcome, Trace

__all__ = ["Event", "InputError", "Options", "Outcome", "Trace", "Verdict"]
