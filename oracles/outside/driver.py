"""A C program that calls compiled code and prints its trace, in the form of `Trace.lines`."""

from collections.abc import Container, Mapping, Sequence
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

from semantics.traces import Event, Stimulus

if TYPE_CHECKING:
    from jinja2 import Template

_START = "driver.start"
"""Not `_start`, which an extern may be called."""
_LINKERS_OWN = ("_end", "_edata", "__bss_start", "__end", "_SDA_BASE_", "_SDA2_BASE_")
"""The linker defines these whatever the driver says, so calls to them are diverted."""
SECONDS_FOR_A_RUN = 10
_EXTRA_CALLS = 100
"""How far past the source's calls a run may go before it is cut off."""


def link_options(externs: Container[str]) -> list[str]:
    diverted = [f"-Wl,--wrap={name}" for name in _LINKERS_OWN if name in externs]
    return ["-ffreestanding", "-nostdlib", "-static", f"-Wl,-e,{_START}", *diverted]


def driver_c(
    entry: str,
    inputs: Sequence[str],
    stimulus: Stimulus,
    externs: Mapping[str, int],
    expected: Sequence[Event],
) -> str:
    """`externs` has all that the code refers to, each with the count for calls that are not `expected`."""
    return driver_for_runs(entry, inputs, externs, [(stimulus, expected)])


def driver_for_runs(
    entry: str,
    inputs: Sequence[str],
    externs: Mapping[str, int],
    runs: Sequence[tuple[Stimulus, Sequence[Event]]],
) -> str:
    counts = {event.name: len(event.args) for _, events in runs for event in events} | dict(externs)
    counts.pop(entry, None)
    numbers = {name: number for number, name in enumerate(counts)}
    return _template().render(
        entry=entry,
        inputs=inputs,
        externs=counts,
        runs=[
            {
                "arguments": [stimulus.inputs.get(name, 0) for name in inputs],
                "replies": stimulus.replies,
                "calls": [(numbers.get(event.name, -1), len(event.args)) for event in events],
            }
            for stimulus, events in runs
        ],
        start=_START,
        link_options=link_options(counts),
        diverted=_LINKERS_OWN,
        seconds=SECONDS_FOR_A_RUN,
        extra_calls=_EXTRA_CALLS,
    )


@cache
def _template() -> "Template":
    from jinja2 import Environment, StrictUndefined

    environment = Environment(trim_blocks=True, keep_trailing_newline=True, undefined=StrictUndefined)
    return environment.from_string((files("oracles.outside") / "driver.c.jinja").read_text(encoding="utf-8"))
