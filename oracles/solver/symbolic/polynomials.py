"""Polynomials modulo 2^32, which tell when two sums or products are the same value."""

from typing import TypeAlias

from semantics.values import wrap

Monomial: TypeAlias = tuple[int, ...]
"""The numbers of its factors, sorted. A factor with a negative number is 0 or 1, so it is its own square."""
Polynomial: TypeAlias = dict[Monomial, int]
"""The coefficients that are not 0."""

_MOST_PRODUCTS = 64
_HIGHEST_DEGREE = 8


def plus(left: Polynomial, right: Polynomial, factor: int = 1) -> Polynomial:
    """`left + factor * right`."""
    total = left.copy()
    for monomial, coefficient in right.items():
        _add(total, monomial, factor * coefficient)
    return total


def times(left: Polynomial, right: Polynomial) -> Polynomial | None:
    """`None` if the product is too large to be worth having."""
    if len(left) * len(right) > _MOST_PRODUCTS:
        return None
    product: Polynomial = {}
    for first, one in left.items():
        for second, other in right.items():
            factors = [*first, *[factor for factor in second if factor >= 0 or factor not in first]]
            if len(factors) > _HIGHEST_DEGREE:
                return None
            _add(product, tuple(sorted(factors)), one * other)
    return product


def combined(op: str, operands: list[Polynomial]) -> Polynomial | None:
    """For `+`, `-`, `*` and `ite`."""
    if op == "*":
        return times(*operands)
    if op != "ite":
        return plus(operands[0], operands[1], 1 if op == "+" else -1)
    condition, then, otherwise = operands
    change = times(condition, plus(then, otherwise, -1))
    return None if change is None else plus(otherwise, change)


def _add(polynomial: Polynomial, monomial: Monomial, coefficient: int) -> None:
    if total := wrap(polynomial.pop(monomial, 0) + coefficient):
        polynomial[monomial] = total
