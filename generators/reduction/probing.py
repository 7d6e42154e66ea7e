"""Ways to find out much with few questions, and the clock that stops the asking."""

from collections.abc import Callable, Sequence
from time import monotonic
from typing import TypeVar

Item = TypeVar("Item")


class OutOfTime(Exception):
    pass


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._end = monotonic() + seconds

    def check(self) -> None:
        if monotonic() >= self._end:
            raise OutOfTime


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
