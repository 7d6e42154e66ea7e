"""The linear relations that hold of a set of vectors, modulo 2^32."""

from collections.abc import Iterable
from typing import TypeAlias

from oracles.solver.allowance import STEP, Allowance
from semantics.values import wrap

Vector: TypeAlias = dict[int, int]
"""The components that are not 0."""


class Span:
    def __init__(self, size: int, allowance: Allowance) -> None:
        self.relations: dict[int, Vector] = {index: {} for index in range(size)}
        """For each component that others determine, their coefficients. Those others are free."""
        self._size = size
        self._allowance = allowance
        self._basis: list[Vector] = []

    def add(self, vectors: Iterable[Vector]) -> None:
        rows, self._basis = [*self._basis, *vectors], []
        self.relations = {index: {} for index in range(self._size)}
        columns: dict[int, Vector] = {}
        for row, vector in enumerate(rows):
            for index, entry in vector.items():
                columns.setdefault(index, {})[row] = entry
        while columns := {index: column for index, column in columns.items() if column}:
            self._allowance.spend(STEP * sum(map(len, columns.values())))
            # The entry with the fewest factors of 2 divides all others.
            *_, pivot, row = min(
                (entry & -entry, abs(entry), index, row)
                for index, column in columns.items()
                for row, entry in column.items()
            )
            self._basis.append(rows[row])
            free, parts = columns.pop(pivot), {pivot: 1}
            _add(parts, -1, self.relations.pop(pivot))
            for index, column in columns.items():
                if row in column:
                    factor = _quotient(column[row], free[row])
                    _add(column, -factor, free)
                    _add(self.relations[index], factor, parts)


def _add(total: Vector, factor: int, vector: Vector) -> None:
    for index, entry in vector.items():
        if result := wrap(total.pop(index, 0) + factor * entry):
            total[index] = result


def _quotient(dividend: int, divisor: int) -> int:
    """The one nearest to 0, since an even divisor allows several."""
    twos = divisor & -divisor
    modulus = 2**32 // twos
    quotient = dividend // twos * pow(divisor // twos, -1, modulus) % modulus
    return quotient - modulus if 2 * quotient > modulus else quotient
