"""Generators aim at the edges of 32 bits. This moves those values to the edges of 64 bits."""

from semantics.bril.syntax import MAX_INT, wrap64

_NEAR = 2**16
_EDGES = {2**27: 2**31, 2**28: 2**32, 2**29: 2**53, 2**30: 2**62, 2**31: 2**63}
"""On the way lie the limits of a 32-bit integer and of a double, which a folder may wrongly compute in."""


def widened(value: int) -> int:
    for edge, wide in _EDGES.items():
        if abs(abs(value) - edge) <= _NEAR:
            return wrap64(value + (wide - edge if value > 0 else edge - wide))
    return value


def nearest_literal(value: int) -> int:
    """JavaScript reads JSON's numbers as doubles, and no two of these literals are the same double."""
    rounded = int(float(value))
    return rounded if rounded <= MAX_INT else MAX_INT
