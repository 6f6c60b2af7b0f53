"""Formal solutions at a rational end or at infinity, as finite sums of t^λ and t^λ log t.

t is the distance from the end, or the inverse of that from `origin`, and θ is t d/dt.
"""

from fractions import Fraction
from math import floor

from flint import fmpq, fmpq_mat

from ...exact.linear import Vector, identity, null_space, rows_of, solutions
from ...exact.plane import exact, rational
from ..picard_fuchs.equation import Equation

Term = tuple[Fraction, int]  # the exponent, and the power of the logarithm
Solution = dict[Term, Vector]


def by_size(term: Term) -> tuple[Fraction, int]:
    """Sorts terms from the largest, for small t."""
    return term[0], -term[1]


class Unclosed(Exception):
    """The end cannot be closed, for the reason given."""


def _coefficients(
    equation: Equation, origin: Fraction, side: int, infinite: bool
) -> list[fmpq_mat]:
    """M₀, M₁ and N with θm = (M₀ + t(I - tN)⁻¹M₁) m. `side` is the sign of h - origin."""
    unit = identity(equation.size)
    Z, B = (unit * exact(origin) - equation.A) * side, equation.B
    if infinite:  # (I + tZ) θm = -Bm
        return [-B, Z * B, -Z]
    right, left = null_space(Z), null_space(Z.transpose())
    U, V = fmpq_mat(right).transpose(), fmpq_mat(left)
    kernel = U * (V * U).inv() * V  # (Z + t) θm = tBm, and this projects on the kernel of Z
    rest = (Z + kernel).inv() - kernel
    return [kernel * B, rest * B, -rest]


def _class(matrices: list[fmpq_mat], lowest: Fraction, order: Fraction) -> list[Solution]:
    """Those whose exponents are `lowest` plus whole numbers, below the order."""
    (M0, M1, N), n = matrices, matrices[0].nrows()
    found: list[Solution] = []
    pending: list[fmpq_mat] = []  # for each, the next terms of t(I - tN)⁻¹M₁m, without and with log
    for exponent in (lowest + k for k in range(floor(order - lowest) + 1)):
        shifted = rows_of(identity(n) * exact(exponent) - M0)
        # For a + b log t: (exponent - M₀) a + b and (exponent - M₀) b are the pending terms.
        rows = [[*row, *(fmpq(i == j) for j in range(n))] for i, row in enumerate(shifted)]
        rows += [[*[fmpq(0)] * n, *row] for row in shifted]
        sides = [side.transpose().entries() for side in pending]
        steps = solutions(
            fmpq_mat([[*r, *(s[i] for s in sides)] for i, r in enumerate(rows)]), 2 * n
        )
        for first in null_space(fmpq_mat(rows)):
            found.append({})
            pending.append(fmpq_mat(n, 2))
            steps.append(first)
        for k, step in enumerate(steps):
            if step is None:
                raise Unclosed("its solutions have a square of the logarithm there")
            parts = step[:n], step[n:]
            found[k] |= {(exponent, j): part for j, part in enumerate(parts) if any(part)}
            pending[k] = N * pending[k] + M1 * fmpq_mat(parts).transpose()
    return found


def formal_solutions(
    equation: Equation, origin: Fraction, side: int, infinite: bool, order: Fraction
) -> list[Solution]:
    """As many as the equation's dimension, each with all its terms below the order."""
    matrices = _coefficients(equation, origin, side, infinite)
    exponents = sorted(rational(root) for root, _ in matrices[0].charpoly().roots())
    lowest = {exponent % 1: exponent for exponent in reversed(exponents)}
    found = [s for exponent in lowest.values() for s in _class(matrices, exponent, order)]
    if len(found) != equation.size:
        raise Unclosed("its solutions are not all sums of rational powers and their logarithms")
    return found
