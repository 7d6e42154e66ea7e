"""Makes a list of numbers simpler: constants, inputs and replies alike."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from generators.reduction.probing import boldest, in_chunks

_SIMPLEST = (1, -1, 2)


def complexity(number: int) -> int:
    """0, 1, -1, 2, -2, ..."""
    return 2 * abs(number) - (number > 0)


def simplify_numbers(start: Sequence[int], accepts: Callable[[Sequence[int]], bool]) -> None:
    numbers = list(start)

    def put(positions: Sequence[int], value: int) -> bool:
        changed = numbers.copy()
        for position in positions:
            changed[position] = value
        if accepted := accepts(changed):
            numbers[:] = changed
        return accepted

    def lower(positions: Sequence[int]) -> None:
        number = numbers[positions[0]]
        if any(put(positions, value) for value in _SIMPLEST if complexity(value) < complexity(number)):
            return
        sign = 1 if number > 0 else -1
        powers = [sign << exponent for exponent in range(1, 31) if 1 << exponent < abs(number)]
        # If the next power of two does not do, the number itself is most likely what matters.
        if powers and put(positions, powers.pop()):
            boldest(powers, lambda power: put(positions, power))
        elif 3 < abs(number) < 100:
            put(positions, 3 * sign)

    in_chunks(lambda: [index for index, number in enumerate(numbers) if number], lambda chunk: put(chunk, 0))
    equal: defaultdict[int, list[int]] = defaultdict(list)
    for position, number in enumerate(numbers):
        if number:
            equal[number].append(position)
    for positions in equal.values():
        # Together first: a failure at `x < 1000` with x = 1000 needs them to stay equal.
        if len(positions) > 1:
            if put(positions, 0):
                continue
            lower(positions)
        for position in positions:
            lower([position])
