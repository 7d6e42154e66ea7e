"""Picks stimuli: tame ones, aimed ones and edge values."""

from collections.abc import Iterator, Sequence
from itertools import chain, count, cycle, islice

from generators.drawing.choices import Choices
from generators.drawing.numbers import CORNERS, draw_number, draw_related
from generators.stimuli.steering import constants_of, steer
from semantics.languages import Interpreted
from semantics.traces import Stimulus
from semantics.values import MAX_VALUE, MIN_VALUE

_TAME = 4
"""So many stimuli come first that are small and positive, for which ordinary loops end soon."""
_REPLIES = 5


def choose_stimuli(
    programs: Sequence[Interpreted], inputs: Sequence[str], count: int, seed: int = 0
) -> list[Stimulus]:
    """`count` stimuli: tame ones, then ones aimed at the programs' comparisons, in turn with edge values."""
    choices = Choices(b"stimuli %d" % seed)
    tame = [_tame(choices, inputs, index) for index in range(min(count, _TAME))]
    aimed = steer(programs, tame)
    drawn = _drawn(choices, inputs, constants_of(programs))
    mixed = chain.from_iterable(chain(islice(aimed, 2), islice(drawn, 1)) for _ in range(count))
    return list(islice(chain(tame, mixed), count))


def _tame(choices: Choices, inputs: Sequence[str], index: int) -> Stimulus:
    values = {name: choices.between(1, 4 + 4 * index) for name in inputs}
    # The 0 ends a loop that reads until there is no more.
    return Stimulus(values, (*[choices.between(1, 9) for _ in range(_REPLIES - 2 + index)], 0))


def _drawn(choices: Choices, inputs: Sequence[str], constants: Sequence[int]) -> Iterator[Stimulus]:
    def value(boldness: float) -> int:
        if not choices.chance(boldness):
            return choices.between(-3, 12)
        if constants and choices.chance(0.4):
            return draw_related(choices, choices.pick(constants))
        return draw_number(choices)

    for index in count():
        if index in (0, 3):
            yield Stimulus(dict.fromkeys(inputs, -index // 3), (-index // 3,))
        # Sums and differences wrap only where two values are extreme at once.
        if index in (1, 2):
            extremes = cycle((MIN_VALUE, MAX_VALUE) if index == 1 else (MAX_VALUE, MIN_VALUE))
            yield Stimulus(dict(zip(inputs, extremes, strict=False)), tuple(islice(extremes, _REPLIES)))
        elif index % 3 == 1:
            corners = tuple([choices.pick(CORNERS) for _ in range(_REPLIES)])
            yield Stimulus({name: choices.pick(CORNERS) for name in inputs}, corners)
        # With only some values bold, the one that bounds a loop often stays small.
        boldness = (0.5, 1.0, 0.25)[index % 3]
        replies = tuple([value(boldness) for _ in range(_REPLIES)])
        yield Stimulus({name: value(boldness) for name in inputs}, replies)
