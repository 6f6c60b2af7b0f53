"""Lemma C3: the equation in the coordinates of a frame, and bounds of its inverse."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from ...arithmetic.exact import Q, Rational
from ...errors import require
from .certificate import Equation, Rationals
from .matrices import (
    Matrix,
    Vector,
    absolute,
    characteristic,
    cleared,
    inverse,
    near_inverse,
    product,
    scaled,
    times,
)


class Spectrum:
    """The singular points of the equation, which are the eigenvalues of A."""

    def __init__(self, equation: Equation) -> None:
        self._matrix, self._denominator = cleared(equation.A)

    @cached_property
    def polynomial(self) -> list[int]:
        """A multiple of det(h - A), constant first."""
        return [c * self._denominator**k for k, c in enumerate(characteristic(self._matrix)[0])]


class Enclosed(NamedTuple):
    """A vector, each of whose entries is within its radius of its middle."""

    middle: Sequence[Rational]
    radius: Sequence[Rational]

    @staticmethod
    def of(enclosures: Iterable[Sequence[Rational]]) -> "Enclosed":
        middles, radii = zip(*(((lo + hi) / 2, (hi - lo) / 2) for lo, hi in enclosures))
        return Enclosed(middles, radii)

    def mapped(self, matrix: Matrix, denominator: int = 1) -> "Enclosed":
        parts = times(matrix, self.middle), times(absolute(matrix), self.radius)
        return Enclosed(*([Q(c, denominator) for c in part] for part in parts))


class Eigenframe:
    """u = S m / scale solves (h - A) u' = B u, where these A and B are over `denominator`."""

    def __init__(self, stated: Rationals, equation: Equation) -> None:
        self.S, self.scale = S, _ = cleared(stated)
        self.T, self.determinant = inverse(S)
        require(self.determinant != 0, "frame", "it is singular")
        rows, common = cleared(equation.A + equation.B)
        halves = rows[: len(S)], rows[len(S) :]
        self.A, self.B = (product(product(S, half), self.T) for half in halves)
        self.denominator = common * self.determinant

    def functionals(self, rows: Rationals) -> Matrix:
        """Rows that, times u, give a positive multiple of these rows times m."""
        return product(cleared(rows)[0], self.T)

    def taken(self, u: Enclosed, other: "Eigenframe") -> Enclosed:
        """In this frame, the solution that is `u` in the other."""
        change = scaled(product(self.S, other.T), other.scale)
        return u.mapped(change, self.scale * other.determinant)

    def pencil(self, origin: Rational, unit: Rational) -> tuple[Matrix, Matrix, int]:
        """Z = (origin - A)/unit and B, over one positive denominator."""
        common = origin.denominator * abs(unit.numerator)
        factor = unit.denominator if unit > 0 else -unit.denominator
        Z = scaled(
            self.A, -factor * origin.denominator, factor * origin.numerator * self.denominator
        )
        return Z, scaled(self.B, common), common * self.denominator


def rounded(matrix: Matrix, denominator: int, bits: int) -> Matrix:
    """In units of 2**-bits, each entry within one unit."""
    rows = [[(c << bits) // denominator for c in row] for row in matrix]
    largest = max(abs(c) for row in rows for c in row)
    require(largest.bit_length() <= 2 * bits, "dominance", "the equation is too large for `bits`")
    return rows


class Bounds(NamedTuple):
    """Of (P + zP₁)⁻¹ and of (P + zP₁)⁻¹(Q + zQ₁), in the weighted norm, for |z| = 1.

    P + zP₁ is singular at `singular` points with |z| < 1. With none, the bounds hold there too.
    """

    R: Matrix  # about the inverse of P
    inverse: Rational
    growth: Rational
    singular: int


def dominance(P: Matrix, P1: Matrix, Qs: Sequence[Matrix], weights: Vector, bits: int) -> Bounds:
    """The matrices are `rounded`. Each row of R(P + zP₁) must be dominated by its diagonal."""
    R = near_inverse(P, bits)
    C, E, *Fs = (absolute(product(R, matrix)) for matrix in (P, P1, *Qs))
    blur = [sum(row) * sum(weights) for row in absolute(R)]  # of a weighted row, by the rounding
    sums = zip(times(C, weights), times(E, weights), blur)
    margins = [
        2 * max(C[i][i], E[i][i]) * weights[i] - c - e - 2 * b for i, (c, e, b) in enumerate(sums)
    ]
    require(min(margins) > 0, "dominance", "a singular point of the equation may be too near")
    growths = [sum(row) + len(Fs) * b for *row, b in zip(*(times(F, weights) for F in Fs), blur)]
    inverses = [c << bits for c in times(absolute(R), weights)]

    def most(sums: list[int]) -> Rational:
        return Q(max((c << 16) // margin for c, margin in zip(sums, margins)) + 1, 1 << 16)

    return Bounds(R, most(inverses), most(growths), sum(E[i][i] > C[i][i] for i in range(len(R))))
