"""The Hypothesis strategy for cases, and repeatable batches of its draws."""

from collections.abc import Callable
from functools import cache
from hashlib import shake_128

from hypothesis import given, settings
from hypothesis import strategies as st

from generators.strategies.cases import cases as cases

BATCH_SIZE = 16
CHOICE_BYTES = 64
"""Enough for the language, the size and the mix of features."""

_CHOICES = st.binary(min_size=CHOICE_BYTES, max_size=CHOICE_BYTES)


def draw_choices(seed: int, batch: int) -> list[bytes]:
    """What `cases` draws, for `build_case`. It depends on nothing but the two numbers.

    Hypothesis's own search would not do for a campaign. It starts every run with the same example, mixes in
    constants from whatever modules are loaded, and caches those on disk. Its entry point for outside fuzzers
    does none of that.
    """
    draw = _drawer()
    # Hypothesis may spend a second byte on whether to go on, before each one that it delivers.
    return [
        draw(shake_128(f"{seed} {batch} {n}".encode()).digest(3 * CHOICE_BYTES)) for n in range(BATCH_SIZE)
    ]


@cache
def _drawer() -> Callable[[bytes], bytes]:
    drawn: list[bytes] = []

    @settings(database=None, deadline=None)
    @given(_CHOICES)
    def collect(choices: bytes) -> None:
        drawn.append(choices)

    def draw(entropy: bytes) -> bytes:
        collect.hypothesis.fuzz_one_input(entropy)  # type: ignore[attr-defined]
        return drawn.pop()

    return draw
