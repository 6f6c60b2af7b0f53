"""Lemma C8: beyond the last disc, each integral is a sum of terms τ^λ log^j τ and a small rest.

τ runs from 1, at the end of the last disc, to 0 at the end of the family. θ is τ d/dτ.
"""

from collections import defaultdict
from collections.abc import Sequence
from math import ceil, floor
from typing import NamedTuple

from ...arithmetic.exact import Q, Rational
from ...errors import at, require
from .certificate import Limit, Term
from .frame import Eigenframe, Enclosed, dominance, rounded
from .matrices import Matrix, Vector, absolute, dot, inverse, scaled, times

REACH = 3  # the bounds hold for |τ| up to this, which is more than e


class Asymptotic(NamedTuple):
    """Σ coefficient · term, to within rest · |τ|^order. A coefficient is a middle and a radius."""

    terms: dict[Term, tuple[Rational, Rational]]
    rest: Rational


def _equation(frame: Eigenframe, level: Rational, end: Limit) -> tuple[list[Matrix], int]:
    """P, P₁, Q and Q₁ over one denominator, with (P + τP₁) θu = (Q + τQ₁) u."""
    Z, B, denominator = frame.pencil(end.level, level - end.level)
    unit, zero = scaled(Z, 0, denominator), scaled(Z, 0)
    if end.infinite:
        return [unit, Z, scaled(B, -1), zero], denominator
    # In (Z + τ) θu = τBu, a row in which Z is 0 can be divided by τ.
    choices = zip((Z, unit, zero, B), (unit, zero, B, zero))
    return [
        [a[i] if any(row) else b[i] for i, row in enumerate(Z)] for a, b in choices
    ], denominator


def _residual(matrices: list[Matrix], solution: dict[Term, Vector], end: Limit) -> Rational:
    """A ρ with ‖(P + τP₁) θS - (Q + τQ₁) S‖ ≤ ρ |τ|^order, for the formal solution S."""
    parts: defaultdict[Term, list[Sequence[Rational]]] = defaultdict(list)
    for (exponent, logarithm), vector in solution.items():
        require(exponent < end.order, "exponent", "it has a term at or past the order")
        p, p1, q, q1 = (times(matrix, vector) for matrix in matrices)
        for power, left, right in (exponent, p, q), (exponent + 1, p1, q1):
            parts[power, logarithm].append([exponent * a - b for a, b in zip(left, right)])
            if logarithm:
                parts[power, 0].append(left)
    total = Q(0)
    for (power, logarithm), vectors in parts.items():
        if size := max(Q(abs(sum(c)), w) for *c, w in zip(*vectors, end.weights)):
            require(power > end.order, "exponent", f"it fails the equation at the power {power}")
            total += size * REACH * (2 + 1 / (power - end.order)) ** logarithm
    return total


def _coordinates(Y: Matrix, blur: Matrix, u: Enclosed, bits: int) -> tuple[list[int], int]:
    """The x with Yx = u, and its radius. All but u count units; Y is within `blur`."""
    T, determinant = inverse(Y)
    sizes = absolute(T)
    margin = determinant - max(times(sizes, list(map(sum, blur))))
    require(margin > 0, "solutions", "they need not be independent")
    x = [(c << bits) // determinant for c in times(T, [floor(c * (1 << bits)) for c in u.middle])]
    errors = zip(u.radius, times(blur, [abs(c) + 1 for c in x]))
    spread = [(ceil(radius * (1 << bits)) + 1 << bits) + more for radius, more in errors]
    return x, max(times(sizes, spread)) // margin + 2


def asymptotics(
    frame: Eigenframe, level: Rational, u: Enclosed, end: Limit, functionals: Matrix
) -> list[Asymptotic]:
    """Of each functional, times a positive factor. `u` holds the solution at `level`."""
    matrices, denominator = _equation(frame, level, end)
    bits, one = end.bits, 1 << end.bits
    P, P1, *Qs = (
        rounded(scaled(matrix, REACH ** (k % 2)), denominator, bits)
        for k, matrix in enumerate(matrices)
    )
    bounds = dominance(P, P1, Qs, end.weights, bits)
    require(not bounds.singular, "dominance", "another singular point is too near the end")
    require(bounds.growth < end.order, "order", "it is not above the growth of the solutions")
    columns, sizes, rests = [], [], []
    for number, solution in enumerate(end.solutions):
        with at(f"solution {number}"):
            rest = _residual(matrices, solution, end) / denominator
            first = [sum(c) for c in zip(*(v for (_, log), v in solution.items() if not log))]
            require(any(first), "solutions", "it is 0 at the last disc")
        sizes.append(size := max(map(abs, first)))  # each solution is divided by this
        columns.append([(c << bits) // size for c in first])
        rests.append(ceil(one * rest * bounds.inverse / (end.order - bounds.growth) / size))
    blur = [[1 + rest * weight for rest in rests] for weight in end.weights]
    x, radius = _coordinates(list(zip(*columns)), blur, u, bits)
    rest = Q(dot(rests, (abs(c) + radius for c in x)), one)
    # By Lemma C15, a solution with a term that no moment has is no part of them.
    parts = [
        part
        for part in zip(end.solutions, sizes, x)
        if not end.scaling or all(map(end.scaling.allows, part[0]))
    ]
    found = []
    for row in functionals:
        terms: dict[Term, tuple[Rational, Rational]] = {}
        for solution, size, coordinate in parts:
            for term, vector in solution.items():
                if c := dot(row, vector):  # a term that no solution gives is exactly absent
                    middle, error = terms.get(term, (0, 0))
                    terms[term] = (
                        middle + c * coordinate // size,
                        error + abs(c) * radius // size + 2,
                    )
        found.append(Asymptotic(terms, ceil(rest * dot(map(abs, row), end.weights))))
    return found
