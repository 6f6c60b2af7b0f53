"""Lemma D2: the sign of H - h at a rational point, and bounds of W and μ on a box."""

from ...arithmetic.bernstein import Box, on_grid
from ...arithmetic.exact import Polynomial, Q, Rational, sign
from ...arithmetic.logarithm import exp_below, log_bounds
from ...arithmetic.ring import RING
from ...errors import require
from ...statement import Enclosure
from ..ovals.area import weighted_sum
from ..ovals.certificate import System
from .certificate import Darboux
from .integral import guards

EXPONENT = 2048  # the most that |log W| may be on a box: W takes as many bits to write


class Values:
    """Points and boxes are on the grid, not swapped, and have passed `require_regular`."""

    def __init__(self, system: System[Polynomial], darboux: Darboux, bits: int) -> None:
        self.product, self._offset, self.precision = darboux.product, darboux.offset, 2 * bits + 160
        self.system = System(*(on_grid(polynomial, bits) for polynomial in system))
        self._s = on_grid(RING.from_dict(darboux.S), bits)
        self._t, *self._factors = (on_grid(guard, bits) for guard in guards(darboux))
        self._exponents = [b for b, _ in darboux.factors]

    def require_regular(self, box: Box, place: str) -> None:
        nonzero = (self.system.Q, self.system.U, self.system.V, self._t, *self._factors)
        regular = all(polynomial.one_sign(box) for polynomial in nonzero)
        require(regular, "factor", f"a factor of H or of mu may vanish on {place}")

    def phi(self, x: Rational, y: Rational) -> Enclosure:
        rational = self._s.at(x, y) / self._t.at(x, y)
        logs = [log_bounds(abs(f.at(x, y)), self.precision) for f in self._factors]
        return weighted_sum([1, *self._exponents], [(rational, rational), *logs])

    def compare(self, x: Rational, y: Rational, level: Rational) -> int:
        """The sign of H - level; 0 if the bounds do not tell."""
        r, k = self.system.P.at(x, y) / self.system.Q.at(x, y), level - self._offset
        if not self.product:
            rest, factor = (r - k, r - k), 1
        elif r * k > 0:  # W·r - k has the sign of r times that of log(W·r/k)
            rest, factor = log_bounds(r / k, self.precision), sign(r)
        else:
            return sign(r - k)
        lo, hi = (a + b for a, b in zip(self.phi(x, y), rest))
        return factor * (int(lo > 0) - int(hi < 0))

    def weight(self, box: Box) -> Enclosure:
        """A lower and an upper bound of W."""
        if not self.product:
            return Q(1), Q(1)
        ratios = [s / t for s in self._s.range(box) for t in self._t.range(box)]
        terms = [(min(ratios), max(ratios))]
        for least, most in (f.bounds(box) for f in self._factors):
            terms.append(
                (log_bounds(least, self.precision)[0], log_bounds(most, self.precision)[1])
            )
        lo, hi = weighted_sum([1, *self._exponents], terms)
        require(max(-lo, hi) <= EXPONENT, "weight", "W may be too large or too small to bound")
        return exp_below(lo, self.precision), 1 / exp_below(-hi, self.precision)

    def mu(self, box: Box) -> Enclosure:
        """A lower and an upper bound of |μ|."""
        w, u, v = self.weight(box), self.system.U.bounds(box), self.system.V.bounds(box)
        return w[0] * u[0] / v[1], w[1] * u[1] / v[0]
