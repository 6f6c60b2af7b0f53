"""Bernstein coefficients on boxes, whose coordinates count units of 2**-FINE."""

from fractions import Fraction
from functools import cache, lru_cache
from math import comb, factorial, lcm, perm
from typing import TypeVar

from flint import fmpq_mpoly, fmpz, fmpz_mat

T = TypeVar("T")
FINE = 2048
Box = tuple[int, int, int, int]  # x0, x1, y0, y1
Matrix = list[list[fmpz]]


def fraction(coordinate: int) -> Fraction:
    return Fraction(coordinate, 1 << FINE)


def on_fine(value: Fraction) -> int:
    return (value.numerator << FINE) // value.denominator


def bits_of(*coordinates: int) -> int:
    """The coarsest grid 2**-bits that holds the coordinates."""
    union = 1 << FINE
    for coordinate in coordinates:
        union |= coordinate
    return FINE + 1 - (union & -union).bit_length()


@cache
def _from_powers(n: int) -> fmpz_mat:
    rows = range(n + 1)
    return fmpz_mat([[perm(k, i) * factorial(n - i) for i in rows] for k in rows])


@lru_cache(maxsize=4096)
def _conversion(n: int, lo: int, hi: int) -> tuple[fmpz_mat, int]:
    bits = bits_of(lo, hi)
    a, w = lo >> FINE - bits, hi - lo >> FINE - bits
    entries = [
        comb(i, k) * a ** (i - k) * w**k << bits * (n - i) if i >= k else 0
        for k in range(n + 1)
        for i in range(n + 1)
    ]
    return _from_powers(n) * fmpz_mat(n + 1, n + 1, entries), factorial(n) << bits * n


class Dense:
    """Σ rows[i][j] x^i y^j / denominator."""

    def __init__(self, polynomial: fmpq_mpoly) -> None:
        terms = {(int(i), int(j)): c for (i, j), c in polynomial.terms()}
        self.n, self.m = (max((key[k] for key in terms), default=0) for k in (0, 1))
        self.degree = max(map(sum, terms), default=0)
        self.denominator = lcm(*(int(c.q) for c in terms.values()))
        self.rows = [[0] * (self.m + 1) for _ in range(self.n + 1)]
        for (i, j), c in terms.items():
            self.rows[i][j] = int((c * self.denominator).p)
        self._matrix = fmpz_mat(self.rows)

    def _scaled(self, box: Box) -> tuple[fmpz_mat, int]:
        across, a = _conversion(self.n, box[0], box[1])
        up, b = _conversion(self.m, box[2], box[3])
        return across * self._matrix * up.transpose(), a * b * self.denominator

    def bernstein(self, box: Box) -> Matrix:
        """The coefficients times a positive factor; [i][j] with i along x."""
        return self._scaled(box)[0].tolist()

    def range(self, box: Box) -> tuple[Fraction, Fraction]:
        """A lower and an upper bound of the value."""
        matrix, factor = self._scaled(box)
        entries = matrix.entries()
        return Fraction(int(min(entries)), factor), Fraction(int(max(entries)), factor)

    def bounds(self, box: Box) -> tuple[Fraction, Fraction]:
        """A lower and an upper bound of the absolute value."""
        lo, hi = self.range(box)
        return max(lo, -hi, Fraction(0)), max(hi, -lo)

    def on_grid(self, bits: int, swapped: bool) -> tuple[list[list[int]], int]:
        """Rows and denominator for coordinates in units of 2**-bits."""
        rows = [
            [c << bits * (self.degree - i - j) if c else 0 for j, c in enumerate(row)]
            for i, row in enumerate(self.rows)
        ]
        return (transposed(rows) if swapped else rows), self.denominator << bits * self.degree


def transposed(rows: list[list[T]]) -> list[list[T]]:
    return [list(column) for column in zip(*rows)]


def one_sign(matrix: Matrix) -> bool:
    return min(map(min, matrix)) > 0 or max(map(max, matrix)) < 0
