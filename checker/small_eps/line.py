"""Lemma 10, the line rule: what an arc contributes to ∮ μ(f dy - g dx), with μ = U/V."""

from ..arithmetic.bernstein import Box, on_grid
from ..arithmetic.chebyshev import Model, Series, combination
from ..arithmetic.exact import Polynomial, Q, Rational
from ..arithmetic.ring import X, Y
from ..errors import require
from .ovals.arc import Frame
from .ovals.area import Bounds, Rule
from .ovals.centre import CentreLine
from .ovals.certificate import System, Tube
from .ovals.system import Level, Method, vector_field


class LineRule:
    """The form is ω = (B dy - A dx)/V, and dω = K/V² dx dy."""

    def __init__(
        self, f: Polynomial, g: Polynomial, u: Polynomial, v: Polynomial, bits: int
    ) -> None:
        self.monomials: list[tuple[int, int]] = []
        self.weights = [Q(1)]
        self.scales = [1]
        a, b = u * g, u * f
        k = (b.diff(X) + a.diff(Y)) * v - b * v.diff(X) - a * v.diff(Y)
        a, b, k, v = (on_grid(polynomial, bits) for polynomial in (a, b, k, v))
        # A swap reverses the orientation, which makes up for exchanging dx and dy.
        self._forms = {False: (a, b, k, v), True: tuple(p.swapped() for p in (b, a, k, v))}
        self._unit = Q(1, 1 << bits)

    def _sups(self, frame: Frame, box: Box) -> tuple[Rational, Rational, Rational]:
        """inf |V|, sup |B/V| and sup |dω| on a box, the last for areas in grid units."""
        _, b, k, v = self._forms[frame.swapped]
        least = v.bounds(box)[0]
        require(least > 0, "pole", "the integrating factor may have a pole near the arc")
        return least, b.bounds(box)[1] / least, k.bounds(box)[1] / least**2 * self._unit

    def _horizontal(self, frame: Frame, box: Box, least: Rational) -> Rational:
        """sup |A/V|."""
        return self._forms[frame.swapped][0].bounds(box)[1] / least

    def _numerator(self, frame: Frame, line: CentreLine, tube: Tube) -> Model:
        """N, where ω = N/V dτ along the centre line."""
        a, b, _, _ = self._forms[frame.swapped]
        rising = line.along(b).times(line.p.derivative().model())
        return combination([(2, rising), (frame.s - frame.t, line.along(a))], 2)

    def inside(self, box: Box) -> Bounds:
        return [(0, 0)]

    def fail(self, box: Box, frame: Frame) -> Bounds:
        x0, x1, y0, y1 = frame.box
        least, vertical, curl = self._sups(frame, frame.box)
        horizontal = self._horizontal(frame, frame.box, least)
        size = (curl * (y1 - y0) + horizontal) * (x1 - x0) + vertical * 2 * (y1 - y0)
        return [(-size, size)]

    def on(self, frame: Frame, line: CentreLine, tube: Tube) -> Bounds:
        least, vertical, curl = self._sups(frame, line.hull)
        span, q = frame.t - frame.s, Series(tube.quotient)
        n, v = self._numerator(frame, line, tube), self._forms[frame.swapped][3]
        residual = n.minus(q.model().times(line.along(v)))
        error = (
            2 * residual.norm() / least
            + (curl * span + 2 * vertical) * line.half_width
            + Q(2 * frame.strips, span) * n.norm() / least
        )
        # Counterclockwise, the inside is on the left.
        value = -q.integral() if frame.inside_below else q.integral()
        return [(value - error, value + error)]


class LineMethod(Method):
    """For a rational first integral and integrating factor."""

    by_area = False

    def field(self, system: System[Polynomial]) -> None:
        vector_field(system)

    def rules(self, system: System[Polynomial], level: Rational, bits: int) -> tuple[Level, Rule]:
        return Level(system, level, bits), LineRule(system.f, system.g, system.U, system.V, bits)
