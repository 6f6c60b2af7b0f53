"""Exact polynomials on [-1, 1] in the Chebyshev basis.

Each keeps integers over one denominator: a gcd at every step would cost more than all the rest.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import zip_longest
from math import lcm
from operator import mul
from typing import NamedTuple

from .exact import Q, Rational


@cache
def _integrals(count: int) -> tuple[list[int], int]:
    """∫ T_k = 2 / (1 - k²) for the first `count` even k, over one denominator."""
    divisors = [1 - 4 * half * half for half in range(count)]
    denominator = lcm(*divisors)
    return [2 * denominator // divisor for divisor in divisors], denominator


def _mirrored(c: Sequence[int]) -> list[int]:
    """2 Σ c_k T_k as a Laurent polynomial in z, from 2 T_k = z^k + z^-k."""
    return [*c[:0:-1], 2 * c[0], *c[1:]]


class Series(NamedTuple):
    """Σ coefficients[k] T_k(τ) / denominator, with a positive denominator."""

    coefficients: Sequence[int]
    denominator: int = 1

    def times(self, other: "Series") -> "Series":
        a, b = sorted((self.coefficients, other.coefficients), key=len)
        short, long = _mirrored(a), _mirrored(b)[len(b) - len(a) :]
        # The product is symmetric too, so only its powers z^k with k ≥ 0 are formed.
        product = [sum(map(mul, short, long[k : k + len(short)])) for k in range(len(long))]
        product[0] //= 2  # exact: its terms are 4 a_0 b_0 and equal pairs
        return Series(product, 2 * self.denominator * other.denominator)

    def derivative(self) -> "Series":
        c = self.coefficients
        twice = [0] * (len(c) + 1)
        for k in range(len(c) - 1, 0, -1):
            twice[k - 1] = twice[k + 1] + 4 * k * c[k]
        return Series([twice[0] // 2, *twice[1:-2]], 2 * self.denominator)

    def integral(self) -> Rational:
        even = self.coefficients[::2]
        integrals, denominator = _integrals(len(even))
        return Q(sum(map(mul, even, integrals)), denominator * self.denominator)

    def norm(self) -> Rational:
        """An upper bound of the absolute value, since |T_k| ≤ 1."""
        return Q(sum(map(abs, self.coefficients)), self.denominator)

    def ends(self) -> tuple[int, int]:
        """The values at -1 and at 1, times the denominator."""
        even, odd = sum(self.coefficients[::2]), sum(self.coefficients[1::2])
        return even - odd, even + odd

    def swing(self) -> int:
        """A bound of the distance from the constant term, times the denominator."""
        return sum(map(abs, self.coefficients[1:]))


def combination(terms: Iterable[tuple[int, Series]], denominator: int = 1) -> Series:
    """Σ factor · series / denominator."""
    pairs = list(terms)
    common = lcm(*(series.denominator for _, series in pairs))
    rows = [[0]]
    for factor, series in pairs:
        scale = factor * (common // series.denominator)
        rows.append([scale * c for c in series.coefficients])
    return Series(list(map(sum, zip_longest(*rows, fillvalue=0))), common * denominator)
