"""The numbers at which compilers go wrong: for constants, inputs and replies alike."""

from generators.drawing.choices import Choices
from semantics.values import MAX_VALUE, MIN_VALUE, wrap

SMALL = (0, 1, 2, -1, 0, 1, 2, -1, 3, 4, -2, 5, 7, 8, -3, 6, 10, 16, -4, 9, -5, -7, -8, 3)
EXTREMES = (MAX_VALUE, MIN_VALUE, MAX_VALUE, MIN_VALUE, MIN_VALUE, MAX_VALUE - 1, MIN_VALUE + 1)
# Where an immediate stops fitting an instruction, and what people type.
EDGES = (255, 256, 32767, 32768, -32768, -32769, 65535, 65536, -65536, 32768, -32768, 65536, 100, 1000)
POWERS_OF_TWO = tuple(1 << exponent for exponent in range(1, 31))
ROUND = (12, 24, 31, 60, 127, -128, -256, 360, 10_000, 1_000_000, -100, -1000, -32767, -65535, 65537)
PATTERNS = tuple(map(wrap, (0x7FFF_8000, 0x7FFF_0000, 0x8000_8000, 0xFFFF_00FF, 0x1_8000, 0x5555_5555)))
CORNERS = (MIN_VALUE, MIN_VALUE, MAX_VALUE, -1, -1, 0, 1)
# What a rewrite rule may single out. The likelier ones stand in more than one of these tables.
NOTABLE = (
    *POWERS_OF_TWO,
    *(near for power in POWERS_OF_TWO for near in (-power, power - 1, power + 1)),
    *dict.fromkeys(SMALL + EXTREMES),
    *dict.fromkeys(EDGES + ROUND),
)


def draw_number(choices: Choices) -> int:
    kind = choices.byte()
    if kind < 76:
        return choices.pick(SMALL)
    if kind < 88:
        return choices.between(-64, 128)
    if kind < 144:
        return choices.pick(EDGES)
    if kind < 188:
        return choices.pick(POWERS_OF_TWO)
    if kind < 204:
        power = choices.pick(POWERS_OF_TWO)
        return choices.pick((-power, power - 1, -power, power + 1))
    if kind < 224:
        return choices.pick(EXTREMES)
    if kind < 238:
        return choices.pick(ROUND + PATTERNS)
    return choices.word() >> choices.pick((16, 12, 0, 0))


def draw_related(choices: Choices, number: int) -> int:
    return wrap(choices.pick((number, number, number + 1, number - 1, -number, 2 * number, number // 2)))


def draw_distance(choices: Choices) -> int:
    return (
        choices.pick((0, 1, 1, 2, 8, 15, 16, 24, 30, 31, 31))
        if choices.chance(0.6)
        else choices.between(0, 31)
    )


def draw_mask(choices: Choices) -> int:
    """A run of ones, which may wrap around, or a pattern that fits one half of a word."""
    if choices.chance(0.2):
        return wrap((choices.word() & 0xFFFF) << choices.pick((0, 16)))
    run = ((2 << draw_distance(choices)) - 1) << (draw_distance(choices) if choices.chance(0.5) else 0)
    return wrap(~run if choices.chance(0.3) else run)
