"""Ways to find out much with few questions, and the allowance that stops the asking."""

from collections.abc import Callable, Sequence
from time import monotonic
from typing import TypeVar

Item = TypeVar("Item")


class Spent(Exception):
    pass


class Allowance:
    """Seconds and questions. Only the questions run out at the same point on every machine."""

    def __init__(self, seconds: float, questions: float) -> None:
        self._start = monotonic()
        self._seconds, self._questions = seconds, questions
        self.asked = 0
        self.share = 1.0
        """How much of both may be used by now."""

    def check(self) -> None:
        share = self.share
        if self.asked >= share * self._questions or monotonic() - self._start >= share * self._seconds:
            raise Spent


def in_chunks(items: Callable[[], Sequence[Item]], remove: Callable[[Sequence[Item]], bool]) -> None:
    """Delta debugging: try all items, then halves, and so on. After a success they are listed anew."""
    left = items()
    width = len(left)
    while width:
        start = 0
        while start < len(left):
            if remove(left[start : start + width]):
                left = items()
            else:
                start += width
        width = 0 if width == 1 else max(1, (min(width, len(left)) + 1) // 2)


def boldest(options: Sequence[Item], works: Callable[[Item], bool]) -> None:
    """Bisect for the first option that works, as if all after it did too."""
    low, high = 0, len(options)
    while low < high:
        middle = (low + high) // 2
        if works(options[middle]):
            high = middle
        else:
            low = middle + 1
