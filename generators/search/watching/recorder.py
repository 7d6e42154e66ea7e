"""What the probes call. It looks only at plain values, so it cannot set off any code of the user's."""

from collections.abc import Collection
from types import UnionType
from typing import Any, TypeVar

from generators.search.feedback import Compared
from generators.search.watching.probes import HIT, LEFT, MATCHED, OUTCOMES, RIGHT
from semantics.expressions import Binary, Unary

Value = TypeVar("Value")

_MOST_COMPARED = 2_000
_MOST_ROWS = 16
_TABLES = (dict, set, frozenset, tuple, list)
_PLAIN = (int, str, Binary, Unary)


class Recorder:
    """A comparison's middle number is for equal sides. The last is for greater, or for a near miss."""

    def __init__(self) -> None:
        self._branches: set[int] = set()
        self._compared: list[Compared] = []
        self._left: dict[int, Any] = {}
        self.probes = {
            HIT: self._branches.add,
            LEFT: self._on_left,
            RIGHT: self._on_right,
            MATCHED: self._on_match,
        }

    def take(self) -> tuple[Collection[int], list[Compared]]:
        """What happened since the last time."""
        taken = tuple(self._branches), self._compared
        self._branches.clear()
        self._compared = []
        return taken

    def _on_left(self, number: int, value: Value) -> Value:
        self._left[number] = value
        return value

    def _on_right(self, number: int, right: Any) -> Any:
        left, kind = self._left.get(number), type(right)
        self._left[number + OUTCOMES] = right  # in a chain, it is the next one's left side
        if kind is int and type(left) is int:
            self._branches.add(number + (left >= right) + (left > right))
        elif (
            left == right
            if kind is str and type(left) is str
            else left in right
            if type(left) is str and kind in _TABLES
            else (kind is type or kind is UnionType) and isinstance(left, right)
        ):
            self._branches.add(number + 1)
            return right
        elif isinstance(left, tuple) and isinstance(right, tuple | list | set):
            self._branches.add(number + {0: 1, 1: 2}.get(_fewest_misses(left, right), 0))
        if len(self._compared) < _MOST_COMPARED:
            self._compared.append((number + 1, left, right))
        return right

    def _on_match(self, number: int, value: object) -> None:
        if len(self._compared) < _MOST_COMPARED:
            self._compared.append((number, value, None))


def _fewest_misses(row: tuple[object, ...], other: Collection[object]) -> int:
    """In how many fields the row differs from the other one, or from the nearest one in a table."""
    rows = [each for each in (other, *other) if isinstance(each, tuple)] if len(other) <= _MOST_ROWS else []
    misses = [
        sum(
            [type(a) in _PLAIN and (type(a) is not type(b) or a != b) for a, b in zip(row, each, strict=True)]
        )
        for each in rows
        if len(each) == len(row)
    ]
    return min(misses, default=len(row) + 2)
