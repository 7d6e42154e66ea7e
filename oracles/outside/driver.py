"""A freestanding C program that calls PowerPC code and prints its trace, in the form of `Trace.lines`."""

from collections.abc import Container, Mapping, Sequence

from oracles.outside.templates import render
from semantics.symbols import extern_behind
from semantics.traces import Event, Stimulus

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
    """`externs` has all symbols that the code refers to, with the count for calls that are not `expected`."""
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
    return render(
        "powerpc_driver.c.jinja",
        entry=entry,
        inputs=inputs,
        externs=counts,
        shown={symbol: (extern_behind(symbol) or [symbol])[0] for symbol in counts},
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
