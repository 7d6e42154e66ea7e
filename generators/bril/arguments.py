"""Chooses arguments for a Bril program's `main`."""

from collections.abc import Iterator, Sequence
from itertools import chain, count, islice

from generators.drawing.choices import Choices
from generators.drawing.numbers import draw_number
from semantics.bril.syntax import BOOL, MAX_INT, MIN_INT, BrilProgram, typed, wrap64
from semantics.traces import Stimulus

_TAME = 4
_EDGES = (0, -1, 1, MAX_INT, MIN_INT, -2, 2**31, 2**32, MIN_INT + 1, MAX_INT - 1, 2**53 + 1, 2**62, -(2**62))


def choose_arguments(programs: Sequence[BrilProgram], number: int) -> list[Stimulus]:
    """Those of `# ARGS:` and small positive ones first; then edges and the programs' constants, and others.

    The programs have the same inputs.
    """
    names, kinds = programs[0].inputs, programs[0].input_types
    choices = Choices(b"arguments")
    stated = [[each.arguments[name] for name in names] for each in programs if each.arguments]
    tame = [
        [choices.between(0, 1) if kind == BOOL else choices.between(1, 4 + 4 * index) for kind in kinds]
        for index in range(_TAME)
    ]
    # A constant that only one program has is the likeliest place for them to differ.
    constants = [set(program.constants) for program in programs]
    ordered = sorted(set().union(*constants), key=lambda c: (all(c in each for each in constants), abs(c), c))
    notable = list(dict.fromkeys([*[wrap64(c + near) for c in ordered for near in (0, 1, -1)], *_EDGES]))

    def aimed() -> Iterator[list[int]]:
        for value in dict.fromkeys(chain(*zip(notable, _EDGES, strict=False), notable)):
            yield [value] * len(names)
            for at in range(len(names)) if len(names) > 1 else ():
                base = choices.pick(stated + tame)
                yield [*base[:at], value, *base[at + 1 :]]

    def draw(kind: str, boldness: float) -> int:
        if kind == BOOL:
            return choices.between(0, 1)
        if not choices.chance(boldness):
            return choices.between(-3, 12)
        return choices.pick(notable[:256]) if choices.chance(0.6) else draw_number(choices)

    drawn = ([draw(kind, (0.25, 0.5, 1.0)[index % 3]) for kind in kinds] for index in count())
    targets = aimed()
    mixed = chain.from_iterable(chain(islice(targets, 2), islice(drawn, 1)) for _ in range(number))
    chosen = islice(chain(stated, tame, mixed), number)
    return [Stimulus(dict(zip(names, map(typed, kinds, values), strict=True))) for values in chosen]
