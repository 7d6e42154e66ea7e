"""A campaign's fresh programs: seeded batches, whose every choice Hypothesis's engine draws.

The engine is driven one test case at a time, and not through `@given`. That would begin every batch with the
same example, follow the user's profile, keep files in their folder, and refuse to run inside their own test.
"""

from collections.abc import Iterator, Sequence
from random import Random
from typing import Any

from hypothesis.internal.conjecture.data import ConjectureData
from hypothesis.internal.conjecture.providers import HypothesisProvider

from generators.building.cases import Case, any_case
from generators.drawing.choices import Choices
from semantics.languages import SOURCE_LANGUAGES, Language
from semantics.values import Operators

BATCH_SIZE = 16
HUGE_EVERY, FIRST_HUGE = 1_500, 300
"""A huge program costs as much as some forty others."""
_DRAW_BYTES = 128
_LARGEST = 256**_DRAW_BYTES - 1


class _Provider(HypothesisProvider):
    def _maybe_draw_constant(self, *args: Any, **keywords: Any) -> None:
        """Hypothesis would mix in the constants of whatever modules are loaded, and cache them on disk."""


def draw_cases(
    seed: int,
    batch: int,
    languages: Sequence[Language] = SOURCE_LANGUAGES,
    operators: Operators = Operators.LVC,
    *,
    huge: bool = False,
) -> Iterator[Case]:
    """The `BATCH_SIZE` cases of a batch, each drawn when it is asked for."""
    for number in range(batch * BATCH_SIZE, (batch + 1) * BATCH_SIZE):
        yield draw_case(seed, number, languages, operators, huge=huge)


def draw_case(
    seed: int,
    number: int,
    languages: Sequence[Language] = SOURCE_LANGUAGES,
    operators: Operators = Operators.LVC,
    *,
    huge: bool = False,
) -> Case:
    """It depends on nothing but the arguments. With `huge`, a rare one outgrows 16-bit offsets."""
    choices = Choices(_draws(Random(f"{seed} {number}")))
    return any_case(choices, languages, Operators(operators), huge=huge and number % HUGE_EVERY == FIRST_HUGE)


def _draws(random: Random) -> Iterator[bytes]:
    """Nothing will shrink them, so the engine need not record them, and then sets no limit on their size."""
    data = ConjectureData(random=random, provider=_Provider)
    while True:
        # As one integer it costs a twentieth, but some versions of Hypothesis favour short ones.
        drawn = data.draw_integer(0, _LARGEST, observe=False).to_bytes(_DRAW_BYTES)
        yield drawn if any(drawn[:4]) else data.draw_bytes(_DRAW_BYTES, _DRAW_BYTES, observe=False)
