"""The time limit of one proof. Nothing else in the solver looks at the clock."""

from time import monotonic


class OutOfTime(Exception):
    pass


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._end = monotonic() + seconds

    def check(self) -> float:
        """The seconds that are left; raises `OutOfTime` if there are none."""
        left = self._end - monotonic()
        if left <= 0:
            raise OutOfTime
        return left
