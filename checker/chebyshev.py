"""Exact polynomials on [-1, 1] in the Chebyshev basis.

Each keeps integers over one denominator: a gcd at every step would cost more than all the rest.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import zip_longest
from math import lcm
from operator import add, mul
from typing import NamedTuple

from .exact import Q, Rational

BLOCK = 128  # coefficients that are integrated over one denominator


@lru_cache(maxsize=256)
def _integrals(start: int) -> tuple[list[int], int]:
    """∫ T_k = 2 / (1 - k²) for the even k of the block from `start`, over one denominator."""
    divisors = [1 - k * k for k in range(start, start + BLOCK, 2)]
    denominator = lcm(*divisors)
    return [2 * denominator // divisor for divisor in divisors], denominator


class Series(NamedTuple):
    """A function within radius/denominator of Σ coefficients[k] T_k(τ) / denominator.

    The denominator is positive. With no radius, as in all of format 1, it is that polynomial.
    """

    coefficients: Sequence[int]
    denominator: int = 1
    radius: int = 0

    def times(self, other: "Series") -> "Series":
        a, b = sorted((self.coefficients, other.coefficients), key=len)
        # 2 T_i T_j = T_(j-i) + T_(j+i). terms[n + k] belongs to T_k, and T_-k = T_k.
        n, m = len(a) - 1, len(b)
        terms = [0] * (2 * n + m)
        for i, c in enumerate(a):
            if c:
                row = [c * d for d in b]
                for start in (n - i, n + i):
                    terms[start : start + m] = map(add, terms[start : start + m], row)
        product = terms[n:]
        product[1 : n + 1] = map(add, product[1 : n + 1], reversed(terms[:n]))
        radius = 0
        if self.radius or other.radius:
            radius = self.radius * other.size() + other.radius * self.size()
        return Series(product, 2 * self.denominator * other.denominator, 2 * radius)

    def derivative(self) -> "Series":
        """Of the polynomial: the radius says nothing about slopes."""
        c = self.coefficients
        twice = [0] * (len(c) + 1)
        for k in range(len(c) - 1, 0, -1):
            twice[k - 1] = twice[k + 1] + 4 * k * c[k]
        return Series([twice[0] // 2, *twice[1:-2]], 2 * self.denominator)

    def integral(self) -> Rational:
        """Of the polynomial."""
        parts = []
        for start in range(0, len(self.coefficients), BLOCK):
            integrals, denominator = _integrals(start)
            even = self.coefficients[start : start + BLOCK : 2]
            parts.append(Q(sum(map(mul, even, integrals)), denominator))
        return sum(parts[1:], parts[0]) / self.denominator

    def ends(self) -> tuple[int, int]:
        """The polynomial's values at -1 and at 1, times the denominator."""
        even, odd = sum(self.coefficients[::2]), sum(self.coefficients[1::2])
        return even - odd, even + odd

    def middle(self) -> Rational:
        """The polynomial's value at 0."""
        return Q(sum(self.coefficients[::4]) - sum(self.coefficients[2::4]), self.denominator)

    def swing(self) -> int:
        """A bound of the distance from the constant term, times the denominator: |T_k| ≤ 1."""
        return sum(map(abs, self.coefficients[1:])) + self.radius

    def size(self) -> int:
        """A bound of the absolute value, times the denominator."""
        return abs(self.coefficients[0]) + self.swing()

    def norm(self) -> Rational:
        return Q(self.size(), self.denominator)


def combination(terms: Iterable[tuple[int, Series]], denominator: int = 1) -> Series:
    """Σ factor · series / denominator."""
    pairs = list(terms)
    common = lcm(*(series.denominator for _, series in pairs))
    rows, radius = [[0]], 0
    for factor, series in pairs:
        scale = factor * (common // series.denominator)
        rows.append([scale * c for c in series.coefficients])
        radius += abs(scale) * series.radius
    return Series(list(map(sum, zip_longest(*rows, fillvalue=0))), common * denominator, radius)
