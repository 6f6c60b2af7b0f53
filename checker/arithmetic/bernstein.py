"""Polynomials in grid coordinates, and their Bernstein coefficients on a box."""

from functools import cache
from math import factorial, lcm
from operator import add
from typing import NamedTuple

from .exact import Polynomial, Q, Rational, degree, shifted, sign


class Box(NamedTuple):
    x0: int
    x1: int
    y0: int
    y1: int


@cache
def _weights(n: int) -> list[int]:
    return [factorial(i) * factorial(n - i) for i in range(n + 1)]


def _bernstein(coefficients: list[int], lo: int, hi: int) -> list[int]:
    """n! times the Bernstein coefficients on [lo, hi] of a polynomial of degree n."""
    if len(coefficients) == 1 or not any(coefficients):
        return coefficients
    terms = zip(shifted(coefficients, lo), _weights(len(coefficients) - 1))
    differences = [c * weight * (hi - lo) ** i for i, (c, weight) in enumerate(terms)]
    # These are the forward differences of the Bernstein coefficients, at the first one.
    result = []
    while differences:
        result.append(differences[0])
        differences = list(map(add, differences, differences[1:]))
    return result


def transposed(rows: list[list[int]]) -> list[list[int]]:
    return [list(column) for column in zip(*rows)]


class GridPolynomial(NamedTuple):
    """Σ rows[i][j] x^i y^j / denominator, where x and y count units of the grid."""

    rows: list[list[int]]
    denominator: int

    def swapped(self) -> "GridPolynomial":
        return GridPolynomial(transposed(self.rows), self.denominator)

    def raised(self, by: int) -> "GridPolynomial":
        """p(x, y + by)."""
        return GridPolynomial([shifted(row, by) for row in self.rows], self.denominator)

    def _numerator(self, x: Rational, y: Rational) -> Rational:
        rows = enumerate(self.rows)
        return sum(c * x**i * y**j for i, row in rows for j, c in enumerate(row) if c)

    def at(self, x: Rational, y: Rational) -> Rational:
        return Q(self._numerator(x, y), self.denominator)

    def sign_at(self, x: int, y: int) -> int:
        return sign(self._numerator(x, y))

    def bernstein(self, box: Box) -> list[list[int]]:
        """The Bernstein coefficients times a positive factor; [i][j] with i along x."""
        columns = [_bernstein(column, box.x0, box.x1) for column in transposed(self.rows)]
        return [_bernstein(row, box.y0, box.y1) for row in transposed(columns)]

    def sign(self, box: Box) -> int:
        """The sign of all its Bernstein coefficients, or 0 if they have no one sign."""
        matrix = self.bernstein(box)
        return 1 if min(map(min, matrix)) > 0 else -(max(map(max, matrix)) < 0)

    def one_sign(self, box: Box) -> bool:
        return self.sign(box) != 0

    def range(self, box: Box) -> tuple[Rational, Rational]:
        """A lower and an upper bound of p on the box."""
        matrix = self.bernstein(box)
        factor = self.denominator * factorial(len(matrix) - 1) * factorial(len(matrix[0]) - 1)
        return Q(min(map(min, matrix)), factor), Q(max(map(max, matrix)), factor)

    def bounds(self, box: Box) -> tuple[Rational, Rational]:
        """A lower and an upper bound of |p| on the box."""
        lo, hi = self.range(box)
        return max(lo, -hi, Q(0)), max(hi, -lo)


def on_grid(polynomial: Polynomial, bits: int) -> GridPolynomial:
    """The same function of the plane, in coordinates that count units of 2**-bits."""
    denominator = lcm(*(c.denominator for c in polynomial.values()))
    total = degree(polynomial)
    n, m = (max((monomial[k] for monomial in polynomial), default=0) for k in (0, 1))
    rows = [[0] * (m + 1) for _ in range(n + 1)]
    for (i, j), c in polynomial.items():
        rows[i][j] = c.numerator * (denominator // c.denominator) << bits * (total - i - j)
    return GridPolynomial(rows, denominator << bits * total)
