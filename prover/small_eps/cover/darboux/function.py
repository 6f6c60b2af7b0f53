"""Values of a Darboux integral at points, and bounds of W and μ on boxes.

The checker has its own logarithms and its own rough exponential. These bounds are wide enough to
hold its, so that it decides whatever they do.
"""

from fractions import Fraction
from math import prod

from flint import arb, fmpq, fmpq_mpoly

from ....exact.algebraic import midpoint
from ....exact.bernstein import Box, Dense
from ....exact.plane import CTX, Enclosure, exact
from ....exact.precision import precision
from ....problem.darboux import Darboux
from ....problem.system import System

EXPONENT = 2047  # the checker's bound of |log W|, less a margin
ROUGH = Fraction(9, 8)  # more than the checker's bounds of exp can lose


def working(bits: int) -> int:
    """The precision for points on a grid of that many bits."""
    return 2 * bits + 192


def upper(ball: arb) -> Fraction:
    return midpoint(ball.upper())


class Function:
    """Φ = S/T + Σ b log|f|. Call what takes or returns a ball at `working` precision."""

    def __init__(self, system: System, darboux: Darboux) -> None:
        self.system, self.darboux, self.product = system, darboux, not darboux.logs
        self.factors = darboux.logs or darboux.powers
        self._total = sum(abs(b) for b, _ in self.factors) + self.product
        self._s, self._t = Dense(darboux.S), Dense(darboux.T)
        self._u, self._v = Dense(system.U), Dense(system.V)
        self._dense = [(b, Dense(f)) for b, f in self.factors]

    def slopes(self) -> tuple[fmpq_mpoly, fmpq_mpoly, fmpq_mpoly]:
        """(E, G, D), where the gradient of Φ is (E, G)/D."""
        s, t = self.darboux.S, self.darboux.T
        whole = prod((f for _, f in self.factors), start=CTX.constant(1))
        e, g = (
            (s.derivative(k) * t - s * t.derivative(k)) * whole
            + sum(t * t * b * f.derivative(k) * (whole / f) for b, f in self.factors)
            for k in (0, 1)
        )
        return e, g, t * t * whole

    def phi(self, x: fmpq, y: fmpq, bits: int | None = None) -> arb:
        """With `bits`, it holds the checker's bounds on that grid."""
        total = arb(self.darboux.S(x, y) / self.darboux.T(x, y)) if self.darboux.S else arb(0)
        for b, f in self.factors:
            total += arb(abs(f(x, y))).log() * b
        return total if bits is None else total + arb(0, self._total / 2 ** (2 * bits + 120))

    def height(self, x: fmpq, y: fmpq, bits: int | None = None) -> tuple[arb, arb]:
        """H less its offset, and W; not finite at a singular point."""
        try:
            ratio, phi = self.system.P(x, y) / self.system.Q(x, y), self.phi(x, y, bits)
        except ZeroDivisionError:
            return arb.nan(), arb.nan()
        if not self.product:
            return phi + ratio, arb(1)
        weight = phi.exp() if phi.is_finite() else arb.nan()
        return weight * ratio, weight

    def weight(self, box: Box) -> Enclosure | None:
        """Bounds of W on a box where no guard vanishes; None if they are past the limit."""
        if not self.product:
            return Fraction(1), Fraction(1)
        ratios = [s / t for s in self._s.range(box) for t in self._t.range(box)]
        with precision(128):
            lo, hi = arb(exact(min(ratios))), arb(exact(max(ratios)))
            for b, f in self._dense:
                least, most = (arb(exact(end)).log() * b for end in f.bounds(box))
                lo, hi = (lo + least, hi + most) if b > 0 else (lo + most, hi + least)
            if not (lo > -EXPONENT and hi < EXPONENT):
                return None
            return 1 / (upper((-lo).exp()) * ROUGH), upper(hi.exp()) * ROUGH

    def mu(self, box: Box) -> Enclosure | None:
        """Bounds of |μ|, likewise."""
        w, u, v = self.weight(box), self._u.bounds(box), self._v.bounds(box)
        return w and (w[0] * u[0] / v[1], w[1] * u[1] / v[0])
