"""What a campaign's worker is at, should it be lost."""

from typing import NamedTuple

from cotrace.subjects.task import Task
from cotrace.workers import progress

_LEAST_SECONDS = 2.0


class Held(NamedTuple):
    number: int
    task: Task | None = None
    """`None` while the program is being generated."""


def begin_our_own(number: int, step: str, timeout: float) -> None:
    """If the worker is lost from here on, no program is to blame."""
    progress.hold(Held(number))
    progress.begin(step, max(timeout, _LEAST_SECONDS), ours=True)
