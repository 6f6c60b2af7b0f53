"""The vector field x' = X + eps f, y' = Y + eps g, as exact polynomials."""

from dataclasses import dataclass
from math import lcm
from textwrap import shorten
from typing import Any, Literal

from flint import fmpq_mpoly

from ..errors import BadInput
from ..exact.plane import CTX
from .darboux import Darboux
from .pickling import reduced

DEGREE_LIMIT = 40

Ratio = tuple[fmpq_mpoly, fmpq_mpoly]


@dataclass(frozen=True)
class System:
    """H = P/Q and mu = U/V in lowest terms, and (X, Y) = (-H_y, H_x)/mu.

    With a `darboux` part, H and mu are as it states, and the rule is "line".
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

    def guards(self) -> list[fmpq_mpoly]:
        """The distinct nonconstant polynomials whose zeros no oval may meet."""
        found = [self.Q, self.U, self.V]
        if self.darboux:
            found += [self.darboux.T, *(f for _, f in self.darboux.logs + self.darboux.powers)]
        return [p for i, p in enumerate(found) if not p.is_constant() and p not in found[:i]]

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self)


def _primitive(numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> Ratio:
    """The same ratio over coprime integer coefficients, the leading one positive."""
    denominator, numerator = (
        p / denominator.leading_coefficient() for p in (denominator, numerator)
    )
    scale = lcm(*(int(c.q) for c in denominator.coeffs()))
    return numerator * scale, denominator * scale


def unperturbed_system(first_integral: Ratio, factor: Ratio) -> System:
    """The system with f = g = 0. Both ratios are in lowest terms."""
    (P, Q), (U, V) = _primitive(*first_integral), _primitive(*factor)
    if P.is_constant() and Q.is_constant():
        raise BadInput("hamiltonian is constant; it must depend on x and y")
    if U.is_zero():
        raise BadInput("integrating_factor must not be zero")
    H_x, H_y = (P.derivative(v) * Q - P * Q.derivative(v) for v in "xy")
    divisor = Q * Q * U
    left_over = divisor / divisor.gcd(H_x.gcd(H_y) * V)
    if not left_over.is_constant():
        denominator = shorten(str(_primitive(U, left_over)[1]), 200)
        raise BadInput(
            f"the field (-H_y, H_x)/mu is not polynomial: it has the denominator {denominator}. "
            "Dividing `integrating_factor` (mu, 1 by default) by that makes it polynomial"
        )
    X, Y = -H_y * V / divisor, H_x * V / divisor
    degree = max(X.total_degree(), Y.total_degree())
    if degree > DEGREE_LIMIT:
        raise BadInput(f"the field has degree {degree}, past the degree limit of {DEGREE_LIMIT}")
    zero = CTX.constant(0)
    hamiltonian = Q.is_one() and U.is_one() and V.is_one()
    return System(P, Q, U, V, X, Y, zero, zero, "area" if hamiltonian else "line")
