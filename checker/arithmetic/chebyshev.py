"""Functions on [-1, 1] in the Chebyshev basis: exact series, and models with a remainder.

Each keeps integers over one denominator: a gcd at every step would cost more than all the rest.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import lcm
from operator import add, mul
from typing import NamedTuple

from .exact import Q, Rational, sign

BLOCK = 128  # coefficients that are integrated over one denominator
PACKED_BYTES = 96  # a product with longer coefficients is quicker term by term


@lru_cache(maxsize=256)
def _integrals(start: int) -> tuple[list[int], int]:
    """∫ T_k = 2 / (1 - k²) for the even k of the block from `start`, over one denominator."""
    divisors = [1 - k * k for k in range(start, start + BLOCK, 2)]
    denominator = lcm(*divisors)
    return [2 * denominator // divisor for divisor in divisors], denominator


def _bias(count: int, width: int) -> int:
    """The number whose `count` digits are each half of the base, 256**width."""
    return int.from_bytes((1 << 8 * width - 1).to_bytes(width) * count)


def packed(coefficients: Sequence[int], width: int) -> int:
    """The value of a polynomial at 256**width. Each coefficient is smaller than half of that."""
    half = 1 << 8 * width - 1
    digits = [(c + half).to_bytes(width) for c in reversed(coefficients)]
    return int.from_bytes(b"".join(digits)) - _bias(len(digits), width)


def unpacked(value: int, count: int, width: int) -> list[int]:
    """The inverse of `packed`."""
    half, read = 1 << 8 * width - 1, int.from_bytes
    data = (value + _bias(count, width)).to_bytes(width * count)
    return [read(data[k - width : k]) - half for k in range(len(data), 0, -width)]


def _kronecker(a: Sequence[int], b: Sequence[int], width: int) -> list[int]:
    """The product of two polynomials, read from its values at z and -z, where z² = 256**width."""
    a_even, a_odd = packed(a[::2], width), packed(a[1::2], width) << 4 * width
    b_even, b_odd = packed(b[::2], width), packed(b[1::2], width) << 4 * width
    plus, minus = (a_even + a_odd) * (b_even + b_odd), (a_even - a_odd) * (b_even - b_odd)
    product = [0] * (len(a) + len(b) - 1)
    product[::2] = unpacked(plus + minus >> 1, (len(product) + 1) // 2, width)
    product[1::2] = unpacked(plus - minus >> 1 + 4 * width, len(product) // 2, width)
    return product


class Series(NamedTuple):
    """The polynomial Σ coefficients[k] T_k(τ) / denominator. The denominator is positive."""

    coefficients: Sequence[int]
    denominator: int = 1

    def derivative(self) -> "Series":
        c = self.coefficients
        twice = [0] * (len(c) + 1)
        for k in range(len(c) - 1, 0, -1):
            twice[k - 1] = twice[k + 1] + 4 * k * c[k]
        return Series([twice[0] // 2, *twice[1:-2]], 2 * self.denominator)

    def integral(self) -> Rational:
        parts = []
        for start in range(0, len(self.coefficients), BLOCK):
            integrals, denominator = _integrals(start)
            even = self.coefficients[start : start + BLOCK : 2]
            parts.append(Q(sum(map(mul, even, integrals)), denominator))
        return sum(parts[1:], parts[0]) / self.denominator

    def ends(self) -> tuple[int, int]:
        """The values at -1 and at 1, times the denominator."""
        even, odd = sum(self.coefficients[::2]), sum(self.coefficients[1::2])
        return even - odd, even + odd

    def middle(self) -> Rational:
        """The value at 0."""
        return Q(sum(self.coefficients[::4]) - sum(self.coefficients[2::4]), self.denominator)

    def model(self) -> "Model":
        return Model(self.coefficients, self.denominator)


class Model(NamedTuple):
    """Any function that stays within radius/denominator of its `polynomial`. It has no slope."""

    coefficients: Sequence[int]
    denominator: int = 1
    radius: int = 0

    def polynomial(self) -> Series:
        return Series(self.coefficients, self.denominator)

    def times(self, other: "Model") -> "Model":
        a, b = sorted((self.coefficients, other.coefficients), key=len)
        # 2 T_i T_j = T_(j-i) + T_(j+i). terms[n + k] belongs to T_k, and T_-k = T_k.
        n, m = len(a) - 1, len(b)
        # The two factors' coefficients are at most 2 Σ|a| and Σ|b|, and the terms at most their
        # product. So all are smaller than half of 256**width.
        width = ((2 * sum(map(abs, a)) + 1) * (sum(map(abs, b)) + 1)).bit_length() // 8 + 1
        if n > 7 and width <= PACKED_BYTES:
            terms = _kronecker([*a[:0:-1], 2 * a[0], *a[1:]], b, width)
        else:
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
        return Model(product, 2 * self.denominator * other.denominator, 2 * radius)

    def minus(self, other: "Model") -> "Model":
        return combination([(1, self), (-1, other)])

    def integral(self) -> tuple[Rational, Rational]:
        """A number, and how far from it the integral can be."""
        return self.polynomial().integral(), Q(2 * self.radius, self.denominator)

    def swing(self) -> int:
        """A bound of the distance from the constant term, times the denominator: |T_k| ≤ 1."""
        return sum(map(abs, self.coefficients[1:])) + self.radius

    def size(self) -> int:
        """A bound of the absolute value, times the denominator."""
        return abs(self.coefficients[0]) + self.swing()

    def norm(self) -> Rational:
        return Q(self.size(), self.denominator)

    def sign(self) -> int:
        """The one sign that it has on [-1, 1], or 0 if its coefficients do not show one."""
        constant = self.coefficients[0]
        return sign(constant) if abs(constant) > self.swing() else 0


def combination(terms: Iterable[tuple[int, Model]], denominator: int = 1) -> Model:
    """Σ factor · model / denominator."""
    pairs = list(terms)
    common = lcm(*(model.denominator for _, model in pairs))
    total, radius = [0] * max((len(model.coefficients) for _, model in pairs), default=1), 0
    for factor, model in pairs:
        scale = factor * (common // model.denominator)
        total[: len(model.coefficients)] = [
            a + scale * c for a, c in zip(total, model.coefficients)
        ]
        radius += abs(scale) * model.radius
    return Model(total, common * denominator, radius)
