"""Turns bytes into decisions. A smaller byte means an earlier option, which is a simpler one."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from hashlib import shake_128
from itertools import chain, count
from typing import TypeVar

Option = TypeVar("Option")

_REFILL = 1024
_FRACTIONS = [(255.5 - byte) / 256 for byte in range(256)]


def _stretched(data: bytes) -> Iterable[bytes]:
    return chain([data], (shake_128(b"%d " % index + data).digest(_REFILL) for index in count()))


class Choices:
    def __init__(self, source: bytes | Iterable[bytes]) -> None:
        """From endless draws; or from one string, whose hash takes over once it is used up."""
        draws = _stretched(source) if isinstance(source, bytes) else source
        self.byte: Callable[[], int] = chain.from_iterable(draws).__next__

    def next_step(self) -> bool:
        """Whether to go on. Only a source that is being shrunk says no."""
        return True

    def chance(self, probability: float) -> bool:
        return _FRACTIONS[self.byte()] < probability

    def between(self, low: int, high: int) -> int:
        """Both ends included, and fewer than 256 apart."""
        return low + (self.byte() * (high - low + 1) >> 8)

    def pick(self, options: Sequence[Option]) -> Option:
        if (size := len(options)) > 64:  # one byte would favour some of them
            return options[(self.byte() << 8 | self.byte()) * size >> 16]
        return options[self.byte() * size >> 8]

    def pick_late(self, options: Sequence[Option]) -> Option:
        """Prefers the last ones."""
        return options[-1 - (self.byte() ** 2 * len(options) >> 16)]

    def shuffled(self, options: Iterable[Option]) -> list[Option]:
        # With a default, `next` takes the option and ignores it; and no Python frame is needed.
        return sorted(options, key=partial(next, iter(self.byte, None)))

    def word(self) -> int:
        byte = self.byte
        return int.from_bytes((byte(), byte(), byte(), byte()), signed=True)


def weighted(weights: Mapping[Option, int]) -> tuple[Option, ...]:
    """A table for `pick`."""
    return tuple(option for option, weight in weights.items() for _ in range(weight))
