"""Coordinates in which the equation is nearly diagonal, so that bounds of errors lose little."""

import random
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from math import ceil, gcd, lcm
from typing import Any, NamedTuple

from flint import acb, acb_mat, acb_poly, arb, arb_mat, fmpq, fmpq_mat, fmpq_poly

from ...exact.algebraic import midpoint
from ...exact.linear import Vector, echelon, identity, null_space, rows_of
from ...exact.plane import rational
from ...exact.precision import precision
from .balls import bits_of, column, largest, units
from .equation import Equation

PRECISION = 800  # of eigenvalues and eigenvectors, which may be close and ill-conditioned
SPARE = 40  # bits of a rounded frame, beyond its condition number

Rows = list[tuple[list[Any], bool]]  # each with whether it must stay exact


class Singular(NamedTuple):
    """A singular point of the equation; one of each conjugate pair."""

    real: Fraction
    imaginary: Fraction
    exact: bool  # whether it is rational, and these are its very parts
    multiplicity: int
    factor: tuple[int, ...]  # its minimal polynomial, constant first


def singular_points(equation: Equation) -> list[Singular]:
    points = []
    for factor, multiplicity in equation.A.charpoly().factor()[1]:
        integers = tuple(map(int, factor.numer().coeffs()))
        if factor.degree() == 1:
            level = rational(-factor[0] / factor[1])
            points.append(Singular(level, Fraction(0), True, multiplicity, integers))
            continue
        with precision(PRECISION):
            for root in _upper_roots(factor):
                parts = midpoint(root.real), midpoint(root.imag)
                points.append(Singular(*parts, False, multiplicity, integers))
    return points


def _upper_roots(factor: fmpq_poly) -> list[acb]:
    roots: Any = factor.numer().complex_roots()
    return [root for root, _ in roots if not root.imag < 0]


def _chains(matrix: fmpq_mat, factor: fmpq_poly, size: int) -> Iterator[list[Vector]]:
    """For j = 1, 2, ...: the rows that factor(matrix)^j kills, until there are `size` of them."""
    unit = identity(matrix.nrows())
    value = unit * 0
    for c in reversed(factor.coeffs()):
        value = value * matrix + unit * c
    rows: list[Vector] = []
    power = unit
    while len(rows) < size:
        power *= value
        yield (rows := null_space(power.transpose()))


def _rational_rows(matrix: fmpq_mat, factor: fmpq_poly, size: int) -> list[Vector]:
    """For a rational eigenvalue: eigenvectors first, then the rest of their Jordan chains."""
    rows = [row for layer in _chains(matrix, factor, size) for row in layer]
    return [rows[k] for k in echelon(fmpq_mat(rows).transpose())[1]]


def _by_exponent(rows: list[Vector], A: fmpq_mat, B: fmpq_mat, level: fmpq) -> list[Vector]:
    """The eigenvectors at a multiple point, combined so that its residue is triangular too."""
    right = null_space(A - identity(A.nrows()) * level)
    if len(right) < max(len(rows), 2):
        return rows
    left, columns = fmpq_mat(rows), fmpq_mat(right).transpose()
    residue = left * B * columns * (left * columns).inv()
    factors = residue.charpoly().factor()[1]
    if any(factor.degree() > 1 for factor, _ in factors):
        return rows
    return rows_of(fmpq_mat([r for f, k in factors for r in _rational_rows(residue, f, k)]) * left)


def _irrational_rows(matrix: fmpq_mat, factor: fmpq_poly, multiplicity: int) -> Iterator[list[arb]]:
    """Real and imaginary parts of eigenvectors: a row of a kernel, with the other roots removed."""
    degree, chance, taken = factor.degree(), random.Random(0), 0
    for power, layer in enumerate(_chains(matrix, factor, multiplicity * degree), 1):
        for _ in range(len(layer) // degree - taken):
            images = [fmpq_mat([[chance.randint(1, 99) for _ in layer]]) * fmpq_mat(layer)]
            while len(images) <= power * (degree - 1):
                images.append(images[-1] * matrix)
            krylov = acb_mat(fmpq_mat([image.entries() for image in images]))
            for root in _upper_roots(factor):
                others = (acb_poly(factor) // acb_poly([-root, 1])) ** power
                row = (acb_mat([others.coeffs()]) * krylov).entries()
                yield [c.real for c in row]
                if not root.imag.is_zero():
                    yield [c.imag for c in row]
        taken = len(layer) // degree


def eigenrows(equation: Equation, far: bool, ends: Collection[Fraction] = ()) -> Rows:
    """Those of A; or, if they are for levels `far` beyond all singular points, those of B.

    The rows of the singular points in `ends` are exact, as the rule for an end requires.
    """
    matrix = equation.B if far else equation.A
    rows: Rows = []
    with precision(PRECISION):
        for factor, multiplicity in matrix.charpoly().factor()[1]:
            if factor.degree() > 1:
                rows += [(row, False) for row in _irrational_rows(matrix, factor, multiplicity)]
                continue
            found, level = _rational_rows(matrix, factor, multiplicity), -factor[0] / factor[1]
            if not far:
                found = _by_exponent(found, equation.A, equation.B, level)
            rows += [(row, far or multiplicity > 1 or rational(level) in ends) for row in found]
    return rows


def _scaled(rows: Rows, sizes: Sequence[arb]) -> fmpq_mat:
    def normal(row: Sequence[Any]) -> tuple[list[arb], int]:
        shift = ceil(bits_of(largest([arb(c) * size for c, size in zip(row, sizes)])))
        return [arb(c) * arb(2) ** -shift for c in row], shift

    plain = arb_mat([[c * s for c, s in zip(normal(row)[0], sizes)] for row, _ in rows])
    inverse = plain.mid().solve(arb_mat(identity(len(rows))), algorithm="approx")
    digits = SPARE + ceil(bits_of(largest(inverse.entries())))
    places = [digits + ceil(bits_of(size)) for size in sizes]
    result = []
    for row, exact in rows:
        if exact:
            common = lcm(*(int(c.q) for c in row))
            integers = [int((c * common).p) for c in row]
            row = [fmpq(c, gcd(*integers)) for c in integers]
            result.append([c * fmpq(2) ** -normal(row)[1] for c in row])
        else:
            entries = zip(normal(row)[0], places)
            result.append([units(c, p) * fmpq(2) ** -p for c, p in entries])
    return fmpq_mat(result)


class Eigenframe:
    """u = S m. Each row is scaled so that its entry of u is at most about 1 on the first oval."""

    def __init__(self, equation: Equation, rows: Rows, sizes: Sequence[arb]) -> None:
        """`sizes` bound the moments there."""
        self._given = equation, rows, sizes
        with precision(PRECISION):
            self.S = _scaled(rows, sizes)
        self.T = self.S.inv()
        self.A, self.B = self.S * equation.A * self.T, self.S * equation.B * self.T

    @cached_property
    def orthogonal(self) -> "Eigenframe":
        """The same with each rounded row made orthogonal to those before, so that A is triangular.

        Two close singular points have nearly the same eigenvector, which this copes with.
        """
        equation, rows, sizes = self._given
        done: list[arb_mat] = []
        result: Rows = []
        with precision(PRECISION):
            for row, exact in sorted(rows, key=lambda pair: not pair[1]):
                v = column([arb(c) * size for c, size in zip(row, sizes)])
                for unit in done:
                    v = (v - unit * (unit.transpose() * v)).mid()
                done.append(v / (v.transpose() * v)[0, 0].sqrt())
                result.append(
                    (row if exact else [c / s for c, s in zip(v.entries(), sizes)], exact)
                )
        return Eigenframe(equation, result, sizes)

    def taken(self, u: Sequence[arb], other: "Eigenframe") -> list[arb]:
        """In this frame, the solution that is `u` in the other."""
        return list((arb_mat(self.S * other.T) * column(u)).entries())
