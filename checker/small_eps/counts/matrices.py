"""Matrices of integers. Sums and products take rationals too."""

from collections.abc import Iterable, Sequence
from math import lcm
from operator import mul

from ...arithmetic.exact import Rational

Vector = Sequence[int]
Matrix = Sequence[Vector]


def dot(a: Iterable[Rational], b: Iterable[Rational]) -> Rational:
    return sum(map(mul, a, b))


def times(matrix: Matrix, vector: Sequence[Rational]) -> list[Rational]:
    return [sum(map(mul, row, vector)) for row in matrix]


def product(a: Matrix, b: Matrix) -> Matrix:
    columns = list(zip(*b))
    return [times(columns, row) for row in a]


def absolute(matrix: Matrix) -> Matrix:
    return [list(map(abs, row)) for row in matrix]


def scaled(matrix: Matrix, factor: int, diagonal: int = 0) -> Matrix:
    """factor · matrix + diagonal · I."""
    rows = enumerate(matrix)
    return [[factor * c + diagonal * (i == j) for j, c in enumerate(row)] for i, row in rows]


def cleared(rows: Sequence[Sequence[Rational]]) -> tuple[Matrix, int]:
    """A matrix of rationals as integers over one positive denominator."""
    common = lcm(*(c.denominator for row in rows for c in row))
    return [[c.numerator * (common // c.denominator) for c in row] for row in rows], common


def characteristic(matrix: Matrix) -> tuple[list[int], Matrix]:
    """det(z - matrix), constant first, and the adjugate of -matrix (Faddeev and LeVerrier)."""
    coefficients, power = [1], scaled(matrix, 0)
    for k in range(1, len(matrix) + 1):
        adjugate = scaled(power, 1, coefficients[0])
        power = product(matrix, adjugate)
        coefficients.insert(0, -sum(row[i] for i, row in enumerate(power)) // k)
    return coefficients, adjugate


def inverse(matrix: Matrix) -> tuple[Matrix, int]:
    """The inverse as integers over a denominator, which is positive, or 0 if there is none."""
    (constant, *_), adjugate = characteristic(matrix)
    return scaled(adjugate, -1 if constant > 0 else 1), abs(constant)


def independent(rows: Matrix) -> bool:
    return inverse([times(rows, row) for row in rows])[1] != 0


def near_inverse(matrix: Matrix, bits: int) -> Matrix:
    """About the inverse, in units of 2**-bits like the matrix. No rule relies on how near it is."""
    n = len(matrix)
    rows = [[*row, *unit] for row, unit in zip(matrix, scaled(matrix, 0, 1 << bits))]
    for k in range(n):
        best = max(range(k, n), key=lambda i: abs(rows[i][0]))
        rows[k], rows[best] = rows[best], rows[k]
        pivot = [(c << bits) // (rows[k][0] or 1) for c in rows[k][1:]]
        rows = [[c - (first * p >> bits) for c, p in zip(row, pivot)] for first, *row in rows]
        rows[k] = pivot
    return rows
