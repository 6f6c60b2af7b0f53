"""Find the Picard–Fuchs equation (h - A) m' = B m, with the identities that prove it.

m holds the integrals of some functions over the inside of an oval H = h.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_mpoly

from checker.small_eps.counts import limits

from ...errors import CannotProve
from ...exact.linear import (
    Vector,
    as_columns,
    closure,
    combination,
    echelon,
    identity,
    rows_of,
    solutions,
)
from ...exact.mirror import Mirror
from ...exact.plane import Form, exact
from ...problem.system import ONE, System
from .ansatz import Ansatz, ansatzes
from .poles import Denominator, hamiltonian, parity

DIMENSION = limits.DIMENSION[-1]
COLUMNS = 2500  # of the linear system, which then takes some seconds


class Reduction(NamedTuple):
    """An integrand is Σ weights·basis + {H, bracket} + Σ (r - r∘Ψ), with an r for each mirror Ψ."""

    weights: Vector
    bracket: fmpq_mpoly
    odd: list[fmpq_mpoly]


@dataclass(frozen=True)
class Equation:
    """H·basis = A·basis + fields·∇H, and div fields = B·basis. The basis starts with 1.

    H is P/Q. All else is a numerator over the `denominator`, which is 1 if H is a polynomial and
    the integrating factor a constant.
    """

    P: fmpq_mpoly
    Q: fmpq_mpoly
    denominator: Denominator
    basis: list[fmpq_mpoly]
    forms: list[Form]  # whose divergences the basis are
    A: fmpq_mat
    B: fmpq_mat
    fields: list[Form]
    integrands: list[Reduction]

    @property
    def size(self) -> int:
        return len(self.basis)


def _averaged(
    p: fmpq_mpoly, mirrors: Sequence[Mirror], denominator: Denominator
) -> tuple[fmpq_mpoly, list[fmpq_mpoly]]:
    """The part that the mirrors keep, and the r's of the rest."""
    halves = []
    for mirror in mirrors:
        halves.append(p / 2)
        p = (p + denominator.mirrored(mirror, p)) / 2
    return p, halves


def _form_sum(weights: Vector, forms: Sequence[Form]) -> Form:
    f, g = (combination(weights, part) for part in zip(*forms))
    return f, g


class _Solver:
    """The identities within one ansatz, for H = P/Q.

    Potentials and forms are over its denominator S, and their derivatives over S times the
    radical R. The identities are those of the numerators over SQR².
    """

    def __init__(
        self, P: fmpq_mpoly, Q: fmpq_mpoly, ansatz: Ansatz, mirrors: Sequence[Mirror]
    ) -> None:
        self.P, self.Q, (self.S, self.potentials, forms) = P, Q, ansatz
        self.R = self.S.radical
        for mirror in mirrors:
            half = fmpq(1, 2), fmpq(parity(mirror, self.S.below), 2)
            forms = [_form_sum([*half], [form, mirror.form(form)]) for form in forms]
        kept = list(map(self.S.divergence, forms))
        independent = echelon(as_columns(kept))[1]
        self.forms, self.kept = [forms[k] for k in independent], [kept[k] for k in independent]
        self.slopes = [Denominator(Q, self.R).derivative(P, axis) for axis in (0, 1)]
        self.brackets = [self._across(self._rotated(s)) for s in self.potentials]

    def _rotated(self, s: fmpq_mpoly) -> Form:
        """A field with no divergence, whose product with ∇H is {H, s}."""
        return self.S.derivative(s, 1), -self.S.derivative(s, 0)

    def _across(self, field: Form) -> fmpq_mpoly:
        return field[0] * self.slopes[0] + field[1] * self.slopes[1]

    def _reduced(self, tops: Sequence[fmpq_mpoly]) -> list[Vector | None]:
        """Each in terms of the brackets, and then of the kept functions."""
        columns = [*self.brackets, *(p * self.Q * self.R for p in (*self.kept, *tops))]
        return solutions(as_columns(columns), len(columns) - len(tops))

    def _products(self) -> list[Vector | None]:
        """H times each kept e, in terms of the brackets, then of e and its form·∇H in turn."""
        pairs = zip(self.kept, self.forms)
        parts = [p for e, form in pairs for p in (e * self.Q, self._across(form))]
        columns = [
            *self.brackets,
            *(p * self.R for p in (*parts, *(self.P * e for e in self.kept))),
        ]
        return solutions(as_columns(columns), len(columns) - len(self.kept))

    def equation(
        self, integrands: Sequence[tuple[fmpq_mpoly, list[fmpq_mpoly]]]
    ) -> Equation | None:
        """`integrands` are `_averaged`, and over SR."""
        n, k, denominator = len(self.kept), len(self.potentials), self.S.raised()
        wanted = [denominator.below, *(p for p, _ in integrands)]
        reduced = [r for r in self._reduced(wanted) if r is not None]
        if len(reduced) < len(wanted):
            return None
        products = self._products()
        rows = [row or [fmpq(0)] * (k + 2 * n) for row in products]
        A, B = (fmpq_mat([row[k + side :: 2] for row in rows]) for side in (0, 1))
        space = closure([row[k:] for row in reduced], [A, B])
        if any(c and product is None for row in space for c, product in zip(row, products)):
            return None
        # In echelon form, a vector's coordinates are its entries at the pivots.
        span, pivots = fmpq_mat(space), [next(j for j, c in enumerate(row) if c) for row in space]
        A, B = (fmpq_mat([[row[j] for j in pivots] for row in rows_of(span * m)]) for m in (A, B))
        basis = [combination(row, self.kept) for row in space]
        forms = [_form_sum(row, [(f * self.R, g * self.R) for f, g in self.forms]) for row in space]
        fields = [
            _form_sum([*row, fmpq(1)], [*forms, self._rotated(combination(own, self.potentials))])
            for own, row in zip(rows_of(span * fmpq_mat([r[:k] for r in rows])), rows_of(B))
        ]
        reductions = [
            Reduction(
                [row[k + j] for j in pivots], combination(row[:k], self.potentials) * self.R, odd
            )
            for row, (_, odd) in zip(reduced[1:], integrands)
        ]
        return Equation(self.P, self.Q, denominator, basis, forms, A, B, fields, reductions)


def find_equation(
    system: System, integrands: Sequence[fmpq_mpoly], mirrors: Sequence[Mirror], aside: Fraction
) -> Equation:
    """The least equation that holds the area and these integrands, which are over V raised.

    It is for the families that all the `mirrors` keep, and so holds only what they keep.
    Integrands of high degree bring a singular point that belongs to no oval. It is put at the level
    `aside`, since at an end its solutions would hide the true leading terms.
    """
    H = hamiltonian(system)
    P, Q, V = (system.P, system.Q, system.V) if H is None else (H, ONE, ONE)
    averaged = [_averaged(p, mirrors, Denominator.of(system, V).raised()) for p in integrands]
    for ansatz in ansatzes(system, [p for p, _ in averaged]):
        if ansatz.columns > COLUMNS:
            continue
        more = ansatz.denominator.below / V
        solver = _Solver(P - Q * exact(aside), Q, ansatz, mirrors)
        if found := solver.equation([(p * more, [r * more for r in odd]) for p, odd in averaged]):
            if found.size > DIMENSION:
                raise CannotProve(
                    f"the Picard–Fuchs equation has dimension {found.size}, past the limit "
                    f"of {DIMENSION}"
                )
            return replace(found, P=P, A=found.A + identity(found.size) * exact(aside))
    raise CannotProve(
        "no Picard–Fuchs equation was found within the limit of "
        f"{COLUMNS} unknowns; H or the perturbation has too high a degree"
    )
