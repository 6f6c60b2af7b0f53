"""Combinations of the moments that are 0 on a family, since they are 0 at its centre.

They are constant rows of a matrix G(h), for which Gm has an equation that is regular there.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly

from ...exact.linear import (
    Vector,
    closure,
    coordinates,
    echelon,
    identity,
    null_space,
    rows_of,
    solutions,
)
from ...exact.plane import exact
from ..picard_fuchs.equation import Equation
from .formal import Solution, Unclosed, formal_solutions

DEGREE = 5  # the highest of G that is tried
SPARE = 8  # terms of the moments' series, beyond the number of unknowns

Row = list[fmpq_poly]  # with entries in h


class Relations(NamedTuple):
    """The null rows, and the matrices that docs/format-counts.md has for them."""

    rows: list[Vector]
    constant: dict[str, fmpq_mat]  # if G is just those rows
    general: dict[str, list[Row]]


NONE = Relations([], {}, {})


def constant_relations(equation: Equation, centre: Fraction) -> Relations:
    """The largest space of rows that A and B keep, and in which A lacks the centre's level."""
    A, B, n = equation.A, equation.B, equation.size
    singular = null_space((identity(n) * exact(centre) - A) ** n)
    if not (rows := null_space(fmpq_mat(closure(singular, [A.transpose(), B.transpose()])))):
        return NONE
    own = (coordinates(rows_of(fmpq_mat(rows) * matrix), rows) for matrix in (A, B))
    return Relations(rows, dict(zip("AB", own)), {})


def _flat(row: Row, length: int) -> Vector:
    return [p[k] for k in range(length) for p in row]


def _degree(row: Row) -> int:
    return max(p.degree() for p in row)


def _times(row: Row, matrix: fmpq_mat) -> Row:
    columns = rows_of(matrix.transpose())
    return [sum((p * c for p, c in zip(row, column)), fmpq_poly()) for column in columns]


def _multiples(G: Sequence[Row], degree: int) -> list[Row]:
    return [[p.left_shift(k) for p in row] for row in G for k in range(degree + 1 - _degree(row))]


def _vanishing(equation: Equation, centre: Fraction, degree: int) -> list[Row]:
    """The rows of that degree that seem to annul every solution that tends to 0 at the centre."""
    n, zero = equation.size, [fmpq(0)] * equation.size
    found = formal_solutions(equation, centre, 1, False, Fraction(n * (degree + 1) + SPARE))
    small: list[Solution] = [solution for solution in found if min(solution)[0] > 0]
    conditions = [
        [c for k in range(degree + 1) for c in solution.get((exponent - k, log), zero)]
        for solution in small
        for exponent, log in {(p + k, j) for p, j in solution for k in range(degree + 1)}
        if exponent <= n * (degree + 1) + SPARE
    ]
    shift = fmpq_poly([-exact(centre), 1])
    return [[fmpq_poly(v[i::n])(shift) for i in range(n)] for v in null_space(fmpq_mat(conditions))]


def _divided(row: Row, A: fmpq_mat) -> Row | None:
    """The K with K(h - A) = row, by Horner's scheme."""
    K, rest = [fmpq_poly()] * len(row), fmpq_mat(1, len(row))
    for k in range(_degree(row), -1, -1):
        K = [p.left_shift(1) + c for p, c in zip(K, rest.entries())]
        rest = rest * A + fmpq_mat([[p[k] for p in row]])
    return None if any(rest.entries()) else K


def _in_terms_of(G: Sequence[Row], row: Row) -> Row | None:
    degree = max(map(_degree, (*G, row)))
    columns = [_flat(each, degree + 1) for each in (*_multiples(G, degree), row)]
    [weights] = solutions(fmpq_mat(columns).transpose(), len(columns) - 1)
    if weights is None:
        return None
    each = iter(weights)
    return [fmpq_poly([next(each) for _ in _multiples([own], degree)]) for own in G]


def _closed(equation: Equation, centre: Fraction, G: list[Row]) -> dict[str, list[Row]]:
    """K, M and C with MG = K(h - A) and MG' + KB = CG; nothing if there are none."""
    q, factor = equation.A.minpoly(), fmpq_poly([-exact(centre), 1])
    while not q % factor:
        q //= factor
    found: dict[str, list[Row]] = {"G": G, "K": [], "M": [], "C": []}
    for i, row in enumerate(G):
        if not (K := _divided([q * p for p in row], equation.A)):
            return {}
        derived = [q * p.derivative() + c for p, c in zip(row, _times(K, equation.B))]
        if not (C := _in_terms_of(G, derived)):
            return {}
        for name, part in zip("KMC", (K, [q * int(i == j) for j in range(len(G))], C)):
            found[name].append(part)
    return found


def general_relations(equation: Equation, centre: Fraction) -> Relations:
    """Rows of higher and higher degree are added to G, until its derivative needs no others."""
    G: list[Row] = []
    for degree in range(DEGREE + 1):
        try:
            known, rows = _multiples(G, degree), _vanishing(equation, centre, degree)
        except (Unclosed, ZeroDivisionError):  # the equation is not of the usual kind there
            break
        if not rows:
            break
        pivots = echelon(fmpq_mat([_flat(r, degree + 1) for r in known + rows]).transpose())[1]
        G += [rows[k - len(known)] for k in pivots if k >= len(known)]
        if len(G) < equation.size and (matrices := _closed(equation, centre, G)):
            return Relations([_flat(row, 1) for row in G if not _degree(row)], {}, matrices)
    return NONE
