"""The vector field x' = (X + eps f)/D, y' = (Y + eps g)/D, as exact polynomials."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from math import lcm, prod
from typing import Any, Literal

from flint import fmpq_mpoly

from ..errors import BadInput
from ..exact.plane import CTX
from .darboux import Darboux
from .pickling import reduced

DEGREE_LIMIT = 40
ONE, ZERO = CTX.constant(1), CTX.constant(0)

Ratio = tuple[fmpq_mpoly, fmpq_mpoly]


@dataclass(frozen=True)
class System:
    """H = P/Q and mu = U/V in lowest terms, and (X, Y) = (-H_y, H_x)/mu.

    With a `darboux` part, H and mu are as it states, and the rule is "line".
    A rational field has a denominator D other than 1. All the rest is then about its numerators,
    which have the same orbits and the same I; only the direction of time depends on D.
    """

    P: fmpq_mpoly
    Q: fmpq_mpoly
    U: fmpq_mpoly
    V: fmpq_mpoly
    X: fmpq_mpoly
    Y: fmpq_mpoly
    f: fmpq_mpoly
    g: fmpq_mpoly
    rule: Literal["area", "line"]
    darboux: Darboux | None = None
    D: fmpq_mpoly = field(default_factory=lambda: ONE)

    @property
    def given_factor(self) -> Ratio:
        """The integrating factor of the field as it was given, (X, Y)/D."""
        return primitive(self.U * self.D, self.V)

    def guards(self) -> list[fmpq_mpoly]:
        """The distinct nonconstant polynomials whose zeros no oval may meet."""
        found = [self.Q, self.U, self.V, self.D]
        if self.darboux:
            found += [self.darboux.T, *(f for _, f in self.darboux.logs + self.darboux.powers)]
        return [p for i, p in enumerate(found) if not p.is_constant() and p not in found[:i]]

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self)


def primitive(numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> Ratio:
    """The same ratio over coprime integer coefficients, the leading one positive."""
    if denominator.is_one():
        return numerator, denominator
    common = numerator.gcd(denominator) * denominator.leading_coefficient()
    numerator, denominator = numerator / common, denominator / common
    scale = lcm(*(int(c.q) for c in denominator.coeffs()))
    return numerator * scale, denominator * scale


def common_denominator(denominators: Iterable[fmpq_mpoly]) -> fmpq_mpoly:
    """The least, with coprime integer coefficients of which the leading one is positive."""
    least = ONE
    for below in denominators:
        if not below.is_constant():
            least *= below / least.gcd(below)
    return primitive(ONE, least)[1]


def require_degree(*polynomials: fmpq_mpoly) -> None:
    """Of a field's numerators and their common denominator."""
    if (degree := max(p.total_degree() for p in polynomials)) > DEGREE_LIMIT:
        raise BadInput(f"the field has degree {degree}, past the degree limit of {DEGREE_LIMIT}")


def gradient(ratio: Ratio, darboux: Darboux | None) -> tuple[fmpq_mpoly, fmpq_mpoly, fmpq_mpoly]:
    """(A, B, D) with (H_x, H_y) = W*(A, B)/D, for the H that has this P/Q and Darboux part."""
    P, Q = ratio
    A, B = (P.derivative(v) * Q - P * Q.derivative(v) for v in "xy")
    if not darboux:
        return A, B, Q * Q
    S, T, factors = darboux.S, darboux.T, darboux.logs or darboux.powers
    F = prod((f for _, f in factors), start=CTX.constant(1))
    # The gradient of log W, or of the sum of the logarithms, times T^2*F.
    L_x, L_y = (
        (S.derivative(v) * T - S * T.derivative(v)) * F
        + T * T * sum(b * f.derivative(v) * (F / f) for b, f in factors)
        for v in "xy"
    )
    below, weight = T * T * F, Q * (Q if darboux.logs else P)
    return A * below + weight * L_x, B * below + weight * L_y, Q * Q * below


def unperturbed_system(
    first_integral: Ratio, factor: Ratio, darboux: Darboux | None, others: fmpq_mpoly
) -> System:
    """The system with f = g = 0, for mu as given. `others` is the perturbation's denominator."""
    (P, Q), (U, V) = primitive(*first_integral), primitive(*factor)
    if U.is_zero():
        raise BadInput("integrating_factor must not be zero")
    H_x, H_y, below = gradient((P, Q), darboux)
    divisor = below * U
    left_over = ONE if divisor.is_constant() else divisor / divisor.gcd(H_x.gcd(H_y) * V)
    D = common_denominator([left_over, others])
    X, Y = -H_y * V * D / divisor, H_x * V * D / divisor
    require_degree(X, Y, D)
    U, V = primitive(U, V * D)
    hamiltonian = Q.is_one() and U.is_one() and V.is_one() and not darboux
    return System(P, Q, U, V, X, Y, ZERO, ZERO, "area" if hamiltonian else "line", darboux, D)
