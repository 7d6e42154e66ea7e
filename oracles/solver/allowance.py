"""What one game may cost, in seconds or in effort. Nothing else in the solver looks at the clock.

Effort is counted in Z3's resource units, and our own work is converted to them. It is the same on every run.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic

STATEMENT = 20
"""The effort of running one symbolically."""
STEP = 1
"""Of a step of the fast evaluator, or of computing one term's value."""


class Exhausted(Exception):
    pass


class Allowance:
    def __init__(self, seconds: float = inf, effort: float = inf) -> None:
        self.spent = 0
        self._end = monotonic() + seconds
        self._effort = effort

    @property
    def seconds_left(self) -> float:
        return self._end - monotonic()

    @property
    def effort_left(self) -> float:
        return self._effort - self.spent

    def spend(self, effort: int = STATEMENT) -> None:
        """Pays for work that is about to be done; raises `Exhausted` if it cannot."""
        if effort >= self.effort_left or self.seconds_left <= 0:
            raise Exhausted
        self.spent += effort

    @contextmanager
    def at_most(self, effort: int) -> Iterator[None]:
        before, self._effort = self._effort, min(self._effort, self.spent + effort)
        try:
            yield
        finally:
            self._effort = before
