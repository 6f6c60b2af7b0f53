"""Lemma D5: the line rule for a product, whose form is W times a rational one."""

from math import ceil

from ...arithmetic.bernstein import Box, on_grid
from ...arithmetic.chebyshev import Model, Series, combination
from ...arithmetic.exact import Polynomial, Rational
from ...arithmetic.logarithm import log_bounds
from ...errors import require
from ..line import LineRule
from ..ovals.arc import Frame
from ..ovals.centre import CentreLine
from ..ovals.certificate import System, Tube
from .certificate import Darboux
from .integral import slopes
from .level import in_frame, in_plane, middle, pull_back
from .values import Values


class WeightedRule(LineRule):
    """Its boxes and hulls have passed `require_regular`, so D has one sign on them."""

    def __init__(
        self, system: System[Polynomial], darboux: Darboux, values: Values, bits: int
    ) -> None:
        super().__init__(system.f, system.g, system.U, system.V, bits)
        e, g, self._d = (on_grid(polynomial, bits) for polynomial in slopes(darboux))
        self._slopes, self._values = (e, g), values

    def _horizontal(self, frame: Frame, box: Box, least: Rational) -> Rational:
        return super()._horizontal(frame, box, least) * self._values.weight(in_plane(frame, box))[1]

    def _sups(self, frame: Frame, box: Box) -> tuple[Rational, Rational, Rational]:
        least, vertical, curl = super()._sups(frame, box)
        horizontal = super()._horizontal(frame, box, least)
        e, g = (slope.bounds(box)[1] for slope in in_frame(frame, self._slopes))
        plane = in_plane(frame, box)
        curl += (e * vertical + g * horizontal) / self._d.bounds(plane)[0] * self._unit
        most = self._values.weight(plane)[1]
        return least, most * vertical, most * curl

    def _weight(self, frame: Frame, line: CentreLine, stated: Series) -> Model:
        """The stated series, with a radius within which it is W along the centre line."""
        w, slope = stated.model(), stated.derivative().model()
        least = w.coefficients[0] - w.swing()
        require(least > 0, "weight", "the stated weight need not be positive")
        # w is Lemma D5's Ŵ. Φ - log w is small at τ = 0, and its derivative is (w·rate/D - w')/w.
        lo, hi = self._values.phi(*middle(frame, line))
        log_lo, log_hi = log_bounds(stated.middle(), self._values.precision)
        rate = pull_back(frame, line, *map(line.along, in_frame(frame, self._slopes)))
        d = line.along(self._d.swapped() if frame.swapped else self._d)
        grid = self._unit.denominator
        miss = combination([(1, w.times(rate)), (-grid, slope.times(d))], grid).norm()
        growth = miss * w.denominator / (least * self._d.bounds(in_plane(frame, line.hull))[0])
        error = max(hi - log_lo, log_hi - lo) + growth
        require(error <= 1, "weight", "the stated weight is not W along the centre line")
        return w._replace(radius=ceil(2 * error * w.size()))

    def _numerator(self, frame: Frame, line: CentreLine, tube: Tube) -> Model:
        weight = self._weight(frame, line, Series(*tube.weight))
        return super()._numerator(frame, line, tube).times(weight)
