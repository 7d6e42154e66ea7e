"""The linear relations that hold of a set of vectors, modulo 2^32."""

from semantics.values import wrap


class Span:
    def __init__(self, size: int) -> None:
        self.relations: dict[int, dict[int, int]] = {index: {} for index in range(size)}
        """For each component that others determine, their coefficients. Those others are free."""
        self._size = size
        self._vectors: list[list[int]] = []

    def add(self, vector: list[int]) -> None:
        for index, relation in self.relations.items():
            if wrap(vector[index] - sum([factor * vector[other] for other, factor in relation.items()])):
                self._vectors.append(vector)
                self._eliminate()
                return

    def _eliminate(self) -> None:
        self.relations = {index: {} for index in range(self._size)}
        rests = {index: [vector[index] for vector in self._vectors] for index in range(self._size)}
        while rests := {index: rest for index, rest in rests.items() if any(rest)}:
            # The entry with the fewest factors of 2 divides all others.
            *_, pivot, row = min(
                (entry & -entry, abs(entry), index, row)
                for index, rest in rests.items()
                for row, entry in enumerate(rest)
                if entry
            )
            column = rests.pop(pivot)
            parts = {pivot: 1} | {other: -factor for other, factor in self.relations.pop(pivot).items()}
            for index, rest in rests.items():
                factor, relation = _quotient(rest[row], column[row]), self.relations[index]
                rests[index] = [wrap(entry - factor * each) for entry, each in zip(rest, column, strict=True)]
                for other, part in parts.items():
                    if total := wrap(relation.pop(other, 0) + factor * part):
                        relation[other] = total


def _quotient(dividend: int, divisor: int) -> int:
    """The one nearest to 0, since an even divisor allows several."""
    twos = divisor & -divisor
    modulus = 2**32 // twos
    quotient = dividend // twos * pow(divisor // twos, -1, modulus) % modulus
    return quotient - modulus if 2 * quotient > modulus else quotient
