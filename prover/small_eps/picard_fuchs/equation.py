"""Find the Picard–Fuchs equation (h - A) m' = B m, with the identities that prove it.

m holds the integrals of some polynomials over the inside of an oval H = h.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_mpoly

from checker.small_eps.counts import limits

from ...errors import CannotProve
from ...exact.algebraic import jacobian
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
from ...exact.plane import CTX, Form, exact
from ...problem.system import System

DIMENSION = limits.DIMENSION[-1]
COLUMNS = 2500  # of the linear system, which then takes some seconds


class Reduction(NamedTuple):
    """An integrand is Σ weights·basis + {H, bracket} + Σ (r - r∘Ψ), with an r for each mirror Ψ."""

    weights: Vector
    bracket: fmpq_mpoly
    odd: list[fmpq_mpoly]


@dataclass(frozen=True)
class Equation:
    """H·basis = A·basis + fields·∇H, and div fields = B·basis. The basis starts with 1."""

    H: fmpq_mpoly
    basis: list[fmpq_mpoly]
    A: fmpq_mat
    B: fmpq_mat
    fields: list[Form]
    mirrors: Sequence[Mirror]
    integrands: list[Reduction]

    @property
    def size(self) -> int:
        return len(self.basis)


def hamiltonian(system: System) -> fmpq_mpoly | None:
    """H, if it is a polynomial and the integrating factor a constant."""
    constants = system.Q, system.U, system.V, system.D
    if system.darboux or not all(p.is_constant() for p in constants):
        return None
    return system.P / system.Q


def _averaged(p: fmpq_mpoly, mirrors: Sequence[Mirror]) -> tuple[fmpq_mpoly, list[fmpq_mpoly]]:
    """The part that the mirrors keep, and the r's of the rest."""
    halves = []
    for mirror in mirrors:
        halves.append(p / 2)
        p = (p + mirror.polynomial(p)) / 2
    return p, halves


def _gradings(H: fmpq_mpoly) -> Iterator[tuple[Fraction, Fraction]]:
    """Weights of x and y under which H has degree 1: the best fit to its terms, then equal ones."""
    equal = Fraction(1, int(H.total_degree()))
    pure = [max((int(m[k]) for m in H.monoms() if not m[1 - k]), default=0) for k in (0, 1)]
    if all(pure) and pure[0] != pure[1]:
        top = max(Fraction(int(i), pure[0]) + Fraction(int(j), pure[1]) for i, j in H.monoms())
        if top == 1:
            yield Fraction(1, pure[0]), Fraction(1, pure[1])
    yield equal, equal


def _parities(polynomials: Sequence[fmpq_mpoly]) -> list[tuple[int, int]]:
    """The (a, b) for which a·i + b·j is even in every term x^i y^j."""
    monomials = {(int(i) % 2, int(j) % 2) for p in polynomials for i, j in p.monoms()}
    signs = (1, 0), (0, 1), (1, 1)
    return [(a, b) for a, b in signs if not any((a * i + b * j) % 2 for i, j in monomials)]


class _Solver:
    """The identities among polynomials up to one weighted degree."""

    def __init__(
        self,
        H: fmpq_mpoly,
        integrands: Sequence[fmpq_mpoly],
        mirrors: Sequence[Mirror],
        grading: tuple[Fraction, Fraction],
        extra: int,
    ) -> None:
        a, b = grading
        degrees = [a * int(i) + b * int(j) for p in integrands for i, j in p.monoms()]
        top = max([2 * (1 - a - b), *degrees]) + extra * max(a, b)
        parities = _parities([H, *integrands])

        def monomials(degree: Fraction, shift: int) -> list[fmpq_mpoly]:
            exponents = [
                (a * i + b * j, j, i)
                for i in range(int(degree / a) + 1)
                for j in range(int((degree - a * i) / b) + 1)
                if not any((p * (i + shift) + q * (j + shift)) % 2 for p, q in parities)
            ]
            return [CTX.from_dict({(i, j): 1}) for _, j, i in sorted(exponents)]

        self.H, self.potentials = H, monomials(top + a + b + extra * max(a, b), 1)
        kept = [_averaged(e, mirrors)[0] for e in monomials(top, 0)]
        self.columns = len(self.potentials) + 3 * len(kept)
        if self.columns <= COLUMNS:
            kept = [kept[k] for k in echelon(as_columns(kept))[1]]
        self.kept = kept
        self.brackets = [jacobian(H, s) for s in self.potentials]

    def reduce(self, polynomials: Sequence[fmpq_mpoly]) -> list[Vector | None]:
        """Each in terms of the brackets, and then of the kept polynomials."""
        columns = [*self.brackets, *self.kept]
        return solutions(as_columns([*columns, *polynomials]), len(columns))

    def products(self) -> list[Vector | None]:
        """H times each kept e, in terms of the brackets, then of e and (∫e dx)·H_x in turn."""
        slope = self.H.derivative(0)
        columns = [*self.brackets, *(p for e in self.kept for p in (e, e.integral(0) * slope))]
        return solutions(as_columns([*columns, *(self.H * e for e in self.kept)]), len(columns))


def _attempt(
    solver: _Solver,
    integrands: Sequence[tuple[fmpq_mpoly, list[fmpq_mpoly]]],
    mirrors: Sequence[Mirror],
) -> Equation | None:
    H, kept, potentials = solver.H, solver.kept, solver.potentials
    n, k = len(kept), len(potentials)
    wanted = [CTX.constant(1), *(p for p, _ in integrands)]
    reduced = [r for r in solver.reduce(wanted) if r is not None]
    if len(reduced) < len(wanted):
        return None
    products = solver.products()
    rows = [row or [fmpq(0)] * (k + 2 * n) for row in products]
    A, B = (fmpq_mat([row[k + side :: 2] for row in rows]) for side in (0, 1))
    space = closure([row[k:] for row in reduced], [A, B])
    if any(c and product is None for row in space for c, product in zip(row, products)):
        return None
    # In echelon form, a vector's coordinates are its entries at the pivots.
    span, pivots = fmpq_mat(space), [next(j for j, c in enumerate(row) if c) for row in space]
    A, B = (fmpq_mat([[row[j] for j in pivots] for row in rows_of(span * m)]) for m in (A, B))
    basis = [combination(row, kept) for row in space]
    fields = []
    for weights, row in zip(rows_of(span * fmpq_mat([r[:k] for r in rows])), rows_of(B)):
        s = combination(weights, potentials)
        fields.append((combination(row, basis).integral(0) + s.derivative(1), -s.derivative(0)))
    reductions = [
        Reduction([row[k + j] for j in pivots], combination(row[:k], potentials), odd)
        for row, (_, odd) in zip(reduced[1:], integrands)
    ]
    return Equation(H, basis, A, B, fields, mirrors, reductions)


def find_equation(
    H: fmpq_mpoly, integrands: Sequence[fmpq_mpoly], mirrors: Sequence[Mirror], aside: Fraction
) -> Equation:
    """The least equation that holds the area and these integrands.

    It is for the families that all the `mirrors` keep, and so holds only what they keep.
    Integrands of high degree bring a singular point that belongs to no oval. It is put at the level
    `aside`, since at an end its solutions would hide the true leading terms.
    """
    averaged = [_averaged(p, mirrors) for p in integrands]
    gradings = list(_gradings(H))
    for extra in count(0, 2):
        solvers = [
            _Solver(H - exact(aside), [p for p, _ in averaged], mirrors, g, extra) for g in gradings
        ]
        solvers = [solver for solver in solvers if solver.columns <= COLUMNS]
        if not solvers or extra > H.total_degree() + 2:
            break
        for solver in solvers:
            if equation := _attempt(solver, averaged, mirrors):
                if equation.size > DIMENSION:
                    raise CannotProve(
                        f"the Picard–Fuchs equation has dimension {equation.size}, past the limit "
                        f"of {DIMENSION}"
                    )
                return replace(equation, H=H, A=equation.A + identity(equation.size) * exact(aside))
    raise CannotProve(
        "no Picard–Fuchs equation was found within the limit of "
        f"{COLUMNS} unknowns; H or the perturbation has too high a degree"
    )
