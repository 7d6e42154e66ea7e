"""The reference programs with their traces, computed by a separate interpreter."""

import json
from pathlib import Path

import pytest

from semantics.il.syntax import Semantics
from semantics.traces import Event, Stimulus

VECTORS = [json.loads(line) for line in Path(__file__).with_name("vectors.jsonl").read_text().splitlines()]

RUNS = [
    pytest.param(
        vector["program"],
        semantics,
        Stimulus(run["inputs"], tuple(run["replies"])),
        (
            tuple(Event(e["name"], tuple(e["args"]), e["result"]) for e in run[semantics]["events"]),
            run[semantics]["outcome"],
            run[semantics]["value"],
        ),
        id=f"{vector['name']}-{index}-{semantics}",
    )
    for vector in VECTORS
    for index, run in enumerate(vector["runs"])
    for semantics in Semantics
]
"""Text, semantics, stimulus, and the first three fields of the trace."""
