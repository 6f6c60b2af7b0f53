"""Lemma C6: the Wronskians on a disc, and at most how many zeros they have on its pieces."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import lcm
from typing import NamedTuple

from ...arithmetic.bernstein import Box, GridPolynomial
from ...arithmetic.chebyshev import packed, unpacked
from ...arithmetic.exact import Rational
from .certificate import Disc
from .disc import Expansion
from .matrices import Matrix, dot, product, times

GUARD = 16  # bits that are kept below an error


class Ball(NamedTuple):
    """A function within `error` of Σ coefficients[k] z^k on |z| ≤ 1, up to a positive factor.

    Its k-th derivative is within error · rate^k. The rates of a product's factors add up.
    """

    coefficients: Sequence[int]
    error: int

    def derivative(self, rate: int) -> "Ball":
        return Ball([k * c for k, c in enumerate(self.coefficients)][1:] or [0], self.error * rate)

    def norm(self) -> int:
        return sum(map(abs, self.coefficients))

    def coarser(self, bits: int) -> "Ball":
        """Divided by 2**bits, and without the last coefficients if they come to nothing."""
        kept = [c >> bits for c in self.coefficients]
        while len(kept) > 1 and kept[-1] in (0, -1):
            kept.pop()
        return Ball(kept, (self.error >> bits) + 1 + len(self.coefficients))

    def sign(self, lo: Rational, hi: Rational) -> int:
        """The one sign that it has on [lo, hi], or 0 if its Bernstein coefficients show none."""
        unit, n = lcm(lo.denominator, hi.denominator), len(self.coefficients) - 1
        rows = [[c * unit ** (n - k)] for k, c in enumerate(self.coefficients)]
        least, most = GridPolynomial(rows, unit**n).range(Box(int(lo * unit), int(hi * unit), 0, 1))
        return int(least > self.error) - int(most < -self.error)


def _alternating(sign: int, pairs: Sequence[tuple[Ball, Ball]]) -> Ball:
    """The sum of the products, with signs that alternate from this one."""
    norms = [(a.norm(), b.norm()) for a, b in pairs]
    # Each polynomial is one long integer, its value at a power of 2 that keeps the terms apart.
    width = sum((m + 1) * (n + 1) for m, n in norms).bit_length() // 8 + 1
    total = error = length = 0
    for i, ((a, b), (m, n)) in enumerate(zip(pairs, norms)):
        total += sign * (-1) ** i * packed(a.coefficients, width) * packed(b.coefficients, width)
        error += a.error * (n + b.error) + b.error * m
        length = max(length, len(a.coefficients) + len(b.coefficients) - 1)
    return Ball(unpacked(total, length, width), error)


def leading_minors(columns: Sequence[Sequence[Ball]]) -> Iterator[Ball]:
    """The determinants of the first 1, 2, ... rows and columns, by Laplace's expansion."""
    minors: dict[tuple[int, ...], Ball] = {(): Ball([1], 0)}  # of the columns so far, by their rows
    for k, column in enumerate(columns):
        larger = {
            rows: _alternating(
                (-1) ** k,
                [(column[row], minors[rows[:i] + rows[i + 1 :]]) for i, row in enumerate(rows)],
            )
            for rows in combinations(range(len(columns)), k + 1)
        }
        bits = max(min(minor.error for minor in larger.values()).bit_length() - GUARD, 0)
        minors = {rows: minor.coarser(bits) for rows, minor in larger.items()}
        yield minors[tuple(range(k + 1))]


def wronskians(expansion: Expansion, disc: Disc, functionals: Matrix) -> Iterator[Ball]:
    """With respect to z, of the first 1, 2, ... integrals. The k-th has k times the disc's rate."""
    columns = []
    for row in product(disc.recombined.rows, functionals) if disc.recombined else functionals:
        coefficients = times(expansion.series, row)
        error = expansion.error * dot(map(abs, row), disc.weights)
        error += sum(map(abs, coefficients)) >> disc.precision
        error += sum(map(abs, coefficients[disc.length :]))
        column = [
            Ball(coefficients[: disc.length], error).coarser(max(error.bit_length() - GUARD, 0))
        ]
        while len(column) < len(functionals):
            column.append(column[-1].derivative(expansion.rate))
        columns.append(column)
    return leading_minors(columns)
