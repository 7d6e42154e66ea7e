"""The names of the unknowns, and the way back from their values to a stimulus."""

from collections.abc import Callable, Iterable
from typing import TypeAlias

from semantics.traces import Stimulus

Values: TypeAlias = dict[str, int]
"""For unknowns, by name."""
Draw: TypeAlias = Callable[[], int]
"""Gives a value for an unknown that has none."""

_REPLY = "reply "


def input_name(name: str) -> str:
    return f"input {name}"


def reply_name(call: int) -> str:
    return f"{_REPLY}{call}"


def stimulus_of(values: Values, inputs: Iterable[str]) -> Stimulus:
    """What `values` leaves open is 0."""
    last = max([int(name.removeprefix(_REPLY)) for name in values if name.startswith(_REPLY)], default=0)
    return Stimulus(
        {name: values.get(input_name(name), 0) for name in inputs},
        tuple([values.get(reply_name(call), 0) for call in range(last + 1)]),
    )
