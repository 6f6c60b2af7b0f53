"""Exact linear algebra on FLINT's rational matrices, and on polynomials as columns."""

from collections.abc import Sequence
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_mpoly

from .plane import CTX

Vector = list[fmpq]


def rows_of(matrix: Any) -> list[list[Any]]:
    entries, width = matrix.entries(), matrix.ncols()
    return [entries[k : k + width] for k in range(0, len(entries), width or 1)]


def identity(size: int) -> fmpq_mat:
    return fmpq_mat([[int(i == j) for j in range(size)] for i in range(size)])


def echelon(matrix: fmpq_mat) -> tuple[list[Vector], list[int]]:
    """The nonzero rows of the reduced echelon form, and the column of each one's pivot."""
    reduced, rank = matrix.rref()
    rows = rows_of(reduced)[:rank]
    return rows, [next(k for k, c in enumerate(row) if c) for row in rows]


def null_space(matrix: fmpq_mat) -> list[Vector]:
    """A basis of the columns v with matrix·v = 0."""
    rows, pivots = echelon(matrix)
    basis = []
    for free in sorted(set(range(matrix.ncols())) - set(pivots)):
        vector = [fmpq(int(k == free)) for k in range(matrix.ncols())]
        for row, pivot in zip(rows, pivots):
            vector[pivot] = -row[free]
        basis.append(vector)
    return basis


def solutions(matrix: fmpq_mat, unknowns: int) -> list[Vector | None]:
    """Each column after the first `unknowns` as a combination of those; None if it is none.

    A combination uses no column that earlier ones could replace.
    """
    rows, pivots = echelon(matrix)
    found: list[Vector | None] = []
    for column in range(unknowns, matrix.ncols()):
        weights = {pivot: row[column] for row, pivot in zip(rows, pivots) if row[column]}
        solved = max(weights, default=-1) < unknowns
        found.append([weights.get(k, fmpq(0)) for k in range(unknowns)] if solved else None)
    return found


def as_columns(polynomials: Sequence[fmpq_mpoly]) -> fmpq_mat:
    monomials = {m: k for k, m in enumerate(sorted({m for p in polynomials for m in p.monoms()}))}
    matrix = fmpq_mat(max(len(monomials), 1), len(polynomials))
    for column, polynomial in enumerate(polynomials):
        for monomial, c in polynomial.terms():
            matrix[monomials[monomial], column] = c
    return matrix


def combination(weights: Sequence[fmpq], polynomials: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
    return sum((c * p for c, p in zip(weights, polynomials) if c), CTX.constant(0))


def closure(rows: list[Vector], maps: Sequence[fmpq_mat]) -> list[Vector]:
    """In echelon form, the least space that holds the rows and that the maps keep."""
    space: list[Vector] = []
    while len(grown := echelon(fmpq_mat(rows))[0]) > len(space):
        space = grown
        rows = [*space, *(row for m in maps for row in rows_of(fmpq_mat(space) * m))]
    return space


def coordinates(rows: Sequence[Vector], basis: Sequence[Vector]) -> fmpq_mat:
    """Of rows that lie in the span of an independent basis."""
    matrix = fmpq_mat(basis)
    return fmpq_mat(rows) * matrix.transpose() * (matrix * matrix.transpose()).inv()
