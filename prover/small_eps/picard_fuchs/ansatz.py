"""The functions among which a Picard–Fuchs equation is sought, in sets of growing size."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, prod
from typing import NamedTuple

from flint import fmpq_mpoly

from ...exact.plane import CTX, Form
from ...problem.system import ONE, ZERO, System
from .poles import Denominator, hamiltonian

RATIONAL_EXTRA = 6  # the most by which degrees and the orders of poles are raised


class Ansatz(NamedTuple):
    """Numerators. The divergences of the forms may serve in a basis, the simplest first."""

    denominator: Denominator
    potentials: list[fmpq_mpoly]
    forms: list[Form]

    @property
    def columns(self) -> int:
        """About how many unknowns its linear system has."""
        if self.denominator.below.is_constant():
            return len(self.potentials) + 3 * len(self.forms)
        return 4 * len(self.potentials)  # most of its forms are dependent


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


def _polynomial(
    H: fmpq_mpoly, integrands: Sequence[fmpq_mpoly], grading: tuple[Fraction, Fraction], extra: int
) -> Ansatz:
    """The monomials up to one weighted degree."""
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

    forms = [(e.integral(0), ZERO) for e in monomials(top, 0)]
    return Ansatz(Denominator(), monomials(top + a + b + extra * max(a, b), 1), forms)


def _monomials(degree: int) -> list[tuple[int, int]]:
    return [(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)]


def _rational(system: System, integrands: Sequence[fmpq_mpoly], extra: int) -> Ansatz:
    """With poles of at most V's orders, and growth at most that of the integrands; both raised.

    A form is the simpler, the lower the sum of the order of its poles and of its growth.
    """
    own = Denominator.of(system, system.V)
    below = system.V * own.radical**extra
    highest = max(int(p.total_degree()) for p in integrands)
    growth = max(highest - int(own.raised().below.total_degree()), 0) + 1 + extra
    orders = below.factor()[1]
    steps, found = max([1, *(order for _, order in orders)]), []
    for step in range(steps + 1):
        part = prod((factor ** ceil(order * step / steps) for factor, order in orders), start=ONE)
        rest, n = below / part, int(part.total_degree())
        for i, j in _monomials(n + growth):
            top, size = CTX.from_dict({(i, j): 1}) * rest, step + max(i + j - 1 - n, 0)
            found += [((size, j, i - 1), (top, ZERO)), ((size, j - 1, i), (ZERO, top))]
    forms = [form for _, form in sorted(found, key=lambda pair: pair[0])]
    potentials = [CTX.from_dict({m: 1}) for m in _monomials(below.total_degree() + growth + 1)]
    return Ansatz(own._replace(below=below), potentials, [(CTX.gens()[0] * below, ZERO), *forms])


def ansatzes(system: System, integrands: Sequence[fmpq_mpoly]) -> Iterator[Ansatz]:
    """Larger and larger ones. The `integrands` are those that the mirrors keep."""
    if (H := hamiltonian(system)) is None:
        yield from (_rational(system, integrands, extra) for extra in range(RATIONAL_EXTRA + 1))
        return
    for extra in range(0, int(H.total_degree()) + 3, 2):
        yield from (_polynomial(H, integrands, g, extra) for g in _gradings(H))
