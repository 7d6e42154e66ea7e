"""Climbs from small inputs toward ones that run too long, until the fuel is in use.

A rung is the long stimulus with every value clamped to one bound. How the steps grew between the last two
rungs says how far the next may go, so all the rungs together cost little more than the top one.
"""

import math
from collections.abc import Callable

from semantics.traces import Stimulus

_FIRST_BOUND = 3
_LEAST_STRIDE = 1.1
_GROWTH, _LAST_GROWTH = 5, 3.3
"""How many times the steps of the rung before it a rung is meant to take, at most and at the top."""
_TOP = 0.9
"""The share of the fuel that the last rung aims at."""


def clamped(stimulus: Stimulus, bound: int) -> Stimulus:
    def clamp(value: int) -> int:
        return max(-bound, min(value, bound))

    inputs = {name: clamp(value) for name, value in stimulus.inputs.items()}
    return Stimulus(inputs, tuple(map(clamp, stimulus.replies)))


def magnitude(stimulus: Stimulus) -> int:
    return max(map(abs, (*stimulus.inputs.values(), *stimulus.replies)))


def climb(toward: Stimulus, steps_of: Callable[[Stimulus, int], int | None], least: int, fuel: int) -> int:
    """`steps_of` runs a stimulus with some fuel, at least `least`, and gives `None` if that was too little.

    It stops where the steps no longer grow, and returns those of the longest run that ended.
    """
    bound, below, longest, ceiling = _FIRST_BOUND, (1, 0), 0, magnitude(toward)
    while True:
        steps = steps_of(clamped(toward, bound), min(fuel, least + 8 * _GROWTH * longest))
        if steps is None:
            if bound < 1.5 * below[0] + 1:
                return longest
            ceiling, bound = bound - 1, math.isqrt(bound * below[0]) + 1
            continue
        longest = max(longest, steps)
        if bound >= ceiling or steps > fuel * _TOP**2 or least < steps <= below[1]:
            return longest
        # The steps are taken to be a power of the bound.
        power = math.log(steps / below[1]) / math.log(bound / below[0]) if 0 < below[1] < steps else 0
        room = fuel * _TOP / max(steps, 1)
        growth = room if room < _GROWTH else min(_GROWTH, room / _LAST_GROWTH)
        stride = max(_LEAST_STRIDE, growth ** (1 / max(power, 1))) if below[1] else 2
        below, bound = (bound, steps), min(ceiling, int(bound * stride) + 1)
