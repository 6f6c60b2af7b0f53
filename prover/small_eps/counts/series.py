"""Wronskians as integer polynomials with an error, bounded as the checker will bound them."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from math import ceil, comb, lcm
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly, fmpq, fmpq_mat, fmpz_poly

from checker.small_eps.counts import limits

from ...exact.linear import rows_of
from ...exact.precision import precision
from ..picard_fuchs.balls import bits_of, largest, orthogonalising, units
from ..picard_fuchs.disc import Disc

GUARD = 12  # bits that are kept below an error; the checker keeps more
MARGIN = 3  # errors by which a sign must be clear, since the checker rounds in its own way
DERIVATIVES = limits.ZEROS[-1]


class Enclosing(NamedTuple):
    """A function within `error` of a polynomial on |z| ≤ 1, up to a positive factor."""

    polynomial: fmpz_poly
    error: int

    def size(self) -> int:
        return int(sum(map(abs, self.polynomial.coeffs())))

    def derivative(self, rate: int) -> "Enclosing":
        return Enclosing(self.polynomial.derivative(), self.error * rate)

    def coarser(self, bits: int) -> "Enclosing":
        kept = [c >> bits for c in self.polynomial.coeffs()]
        error = (self.error >> bits) + 2 + len(kept)
        while kept and kept[-1] in (0, -1):
            kept.pop()
        return Enclosing(fmpz_poly(kept), int(error))

    def at(self, z: Fraction) -> fmpq:
        return fmpq(self.polynomial(fmpq(z.numerator, z.denominator)))

    def sign_at(self, z: Fraction) -> int:
        """0 unless it is clear enough for a piece to end there."""
        value = self.at(z)
        return 0 if abs(value) <= 2 * MARGIN * self.error else 1 if value > 0 else -1

    def sign(self, lo: Fraction, hi: Fraction) -> int:
        """The one sign that its Bernstein coefficients show on [lo, hi], or else 0."""
        unit, n = lcm(lo.denominator, hi.denominator), max(self.polynomial.degree(), 0)
        scaled = fmpz_poly([c * unit ** (n - k) for k, c in enumerate(self.polynomial.coeffs())])
        local = scaled(fmpz_poly([int(lo * unit), int((hi - lo) * unit)]))
        reverse = fmpz_poly([local[n - k] for k in range(n + 1)])(fmpz_poly([1, 1]))
        sign, least = 1 if reverse[0] > 0 else -1, MARGIN * self.error * unit**n
        return sign * all(sign * reverse[k] > least * comb(n, k) for k in range(n + 1))


def leading_minors(columns: Sequence[Sequence[Enclosing]]) -> Iterator[Enclosing]:
    """The determinants of the first 1, 2, ... rows and columns."""
    minors = {frozenset[int](): Enclosing(fmpz_poly([1]), 0)}
    for k, column in enumerate(columns):
        sizes, larger = {rows: minor.size() for rows, minor in minors.items()}, {}
        own = [entry.size() + entry.error for entry in column]
        for rows in combinations(range(len(columns)), k + 1):
            total, error = fmpz_poly(), 0
            for i, row in enumerate(rows):
                entry, minor = column[row], minors[rest := frozenset(rows) - {row}]
                total += (-1) ** (k + i) * entry.polynomial * minor.polynomial
                error += entry.error * sizes[rest] + minor.error * own[row]
            larger[frozenset(rows)] = Enclosing(total, error)
        bits = max(min(minor.error for minor in larger.values()).bit_length() - GUARD, 0)
        minors = {rows: minor.coarser(bits) for rows, minor in larger.items()}
        yield minors[frozenset(range(k + 1))]


def rate(disc: Disc, integrals: int) -> int:
    """By which each derivative multiplies the error of an integral, at most."""
    _, inverse, growth, _ = disc.step.norm
    return disc.terms + ceil(float(growth + (integrals + DERIVATIVES) * inverse)) + 2


def recombination(disc: Disc, rows: fmpq_mat) -> list[list[int]]:
    """Triangular rows that make the integrals about orthogonal on the disc.

    The Wronskians stay the same, but no longer cancel, so they need far fewer bits and terms.
    """
    n = rows.nrows()
    with precision(2 * disc.bits + 64):
        series = arb_mat([[p[i] for i in range(3 * n)] for p, _ in disc.functions(rows)]).mid()
        weights = orthogonalising(series)
        sizes, left = (
            [bits_of(largest(r)) for r in rows_of(m)] for m in (series, weights * series)
        )
        lost = [min(max(sizes[: k + 1]) - size, disc.bits) for k, size in enumerate(left)]
        return [
            [units(c, ceil(max(bits, 0)) + GUARD) for c in row[: k + 1]]
            for k, (row, bits) in enumerate(zip(rows_of(weights), lost))
        ]


def columns_of(
    disc: Disc, functions: Sequence[tuple[arb_poly, arb]], bits: int
) -> list[list[Enclosing]]:
    """Each function with its derivatives, kept to that many bits."""
    columns, factor = [], rate(disc, len(functions))
    for polynomial, error in functions:
        coefficients = polynomial.coeffs()
        error = (error + sum(map(abs, coefficients)) * arb(2) ** -bits) * 9 / 8
        shift = GUARD - ceil(bits_of(error))
        integers = fmpz_poly([units(c, shift) for c in coefficients])
        column = [Enclosing(integers, units(error, shift) + len(coefficients)).coarser(0)]
        while len(column) < len(functions):
            column.append(column[-1].derivative(factor))
        columns.append(column)
    return columns
