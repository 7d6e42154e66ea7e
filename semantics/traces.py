"""What goes into a run and what can be seen of it (§5)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple


@dataclass(frozen=True)
class Stimulus:
    """All that the outside decides: the inputs, and what external calls return, in turn and repeating."""

    inputs: Mapping[str, int] = field(default_factory=dict)
    replies: tuple[int, ...] = (0,)

    def reply(self, call: int) -> int:
        return self.replies[call % len(self.replies)]


class Event(NamedTuple):
    name: str
    args: tuple[int, ...]
    result: int

    def __str__(self) -> str:
        return f"{self.name}({', '.join(map(str, self.args))}) -> {self.result}"


class Outcome(StrEnum):
    RESULT = "result"
    STUCK = "stuck"
    DIVERGES = "diverges"
    """A state came back with no call between."""
    OUT_OF_FUEL = "out-of-fuel"
    FAULT = "fault"
    """Machine code made a wild access, met an illegal instruction or broke the ABI."""


class Trace(NamedTuple):
    events: tuple[Event, ...]
    outcome: Outcome
    value: int | None = None
    steps: int = 0
    reason: str = ""
    """Why the run got stuck or faulted."""

    @property
    def ending(self) -> str:
        if self.outcome is Outcome.RESULT:
            return "result" if self.value is None else f"result {self.value}"
        return f"{self.outcome}: {self.reason}" if self.reason else str(self.outcome)

    def lines(self) -> list[str]:
        return [*map(str, self.events), self.ending]


ANY_NUMBER = 2**62


class Budget(NamedTuple):
    """A run is out of fuel once it has made `steps` steps, or right after its call number `calls`."""

    steps: int
    calls: int = ANY_NUMBER


class Step(NamedTuple):
    """One step of a run, for people to read: a rule and a statement, or an address and an instruction."""

    rule: str
    text: str
