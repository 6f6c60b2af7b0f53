"""Lemma C6: the Wronskians on a disc, and at most how many zeros they have on its pieces."""

from collections.abc import Iterator, Sequence
from itertools import combinations, zip_longest
from math import lcm
from typing import NamedTuple

from ...arithmetic.bernstein import Box, GridPolynomial
from ...arithmetic.exact import Rational
from .certificate import Disc
from .disc import Expansion
from .matrices import Matrix, dot, times

GUARD = 16  # bits that are kept below an error


class Ball(NamedTuple):
    """A function within `error` of Σ coefficients[k] z^k on |z| ≤ 1, up to a positive factor.

    Its k-th derivative is within error · rate^k. The rates of a product's factors add up.
    """

    coefficients: Sequence[int]
    error: int

    def derivative(self, rate: int) -> "Ball":
        return Ball([k * c for k, c in enumerate(self.coefficients)][1:] or [0], self.error * rate)

    def times(self, other: "Ball", sign: int) -> "Ball":
        a, b = self.coefficients, [sign * c for c in reversed(other.coefficients)]
        shifts = range(1 - len(b), len(a))
        product = [dot(a[k:], b) if k > 0 else dot(a, b[-k:]) for k in shifts]
        sizes = sum(map(abs, a)), sum(map(abs, b))
        return Ball(product, self.error * (sizes[1] + other.error) + other.error * sizes[0])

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


def _sum(terms: Sequence[Ball]) -> Ball:
    columns = zip_longest(*(term.coefficients for term in terms), fillvalue=0)
    return Ball(list(map(sum, columns)), sum(term.error for term in terms))


def leading_minors(columns: Sequence[Sequence[Ball]]) -> Iterator[Ball]:
    """The determinants of the first 1, 2, ... rows and columns, by Laplace's expansion."""
    minors: dict[tuple[int, ...], Ball] = {(): Ball([1], 0)}  # of the columns so far, by their rows
    for k, column in enumerate(columns):
        larger = {
            rows: _sum(
                [
                    column[row].times(minors[rows[:i] + rows[i + 1 :]], (-1) ** (k + i))
                    for i, row in enumerate(rows)
                ]
            )
            for rows in combinations(range(len(columns)), k + 1)
        }
        bits = max(min(minor.error for minor in larger.values()).bit_length() - GUARD, 0)
        minors = {rows: minor.coarser(bits) for rows, minor in larger.items()}
        yield minors[tuple(range(k + 1))]


def wronskians(expansion: Expansion, disc: Disc, functionals: Matrix) -> Iterator[Ball]:
    """With respect to z, of the first 1, 2, ... integrals. The k-th has k times the disc's rate."""
    columns = []
    for row in functionals:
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
