"""The line rule for a product, whose form is W times a rational one."""

from fractions import Fraction
from math import ceil
from typing import Any

from flint import arb, fmpq

from checker.limits import ORDER

from ....exact.algebraic import midpoint
from ....exact.bernstein import Box, Dense
from ....exact.chebyshev import Series, combination, derivative, nodes, series
from ....exact.plane import Form as Perturbation
from ....exact.precision import precision
from ..line import LineRule, NearPole, Sups
from ..tube import CentreLine, Frame
from .function import Function, upper, working
from .tube import Form, middle


class WeightedRule(LineRule):
    """It is for boxes and hulls on which no guard vanishes."""

    def __init__(self, function: Function, form: Perturbation, bits: int) -> None:
        super().__init__(function.system, form, bits)
        self._function, (self._e, self._g, self._d) = function, map(Dense, function.slopes())
        self._rate = Form(self._e, self._g, bits)
        self._below = [self._d.on_grid(bits, swapped) for swapped in (False, True)]

    def _most(self, frame: Frame, box: Box) -> Fraction:
        if not (weight := self._function.weight(frame.in_plane(box, self.bits))):
            raise NearPole
        return weight[1]

    def _sups(self, frame: Frame, box: Box) -> Sups:
        least, a, b, curl = super()._sups(frame, box)
        plane, most = frame.in_plane(box, self.bits), self._most(frame, box)
        e, g = (p.bounds(plane)[1] for p in (self._e, self._g)[:: -1 if frame.swapped else 1])
        curl += (e * b + g * a) / self._d.bounds(plane)[0] / (1 << self.bits)
        return least, most * a, most * b, most * curl

    def _fit(self, line: CentreLine, count: int, accuracy: int, scale: int) -> list[int]:
        """Propose Chebyshev coefficients of 2**scale · W along a centre line."""
        frame, grid = line.frame, nodes(count, max(accuracy, self.bits) + 32)
        xs, ys = (
            [fmpq(value, s.denominator << grid.precision + self.bits) for value in grid.values(s)]
            for s in (series([frame.s + frame.t, frame.t - frame.s], 2), series(line.centre))
        )
        with precision(working(max(accuracy, self.bits))):
            points = zip(ys, xs) if frame.swapped else zip(xs, ys)
            values = [midpoint(self._function.phi(*point).exp()) for point in points]
        return grid.interpolate([(w.numerator << scale) // w.denominator for w in values])

    def _error(self, line: CentreLine, half_width: int, w: list[int], scale: int) -> Fraction:
        """A bound of |log W - log w| along the centre line that is no less than the checker's."""
        least = w[0] - sum(map(abs, w[1:]))
        if least <= 0:
            return Fraction(1)
        rising = derivative(w).times(line.along(*self._below[line.frame.swapped]))
        terms = [(1, series(w).times(self._rate.along(line))), (-1 << self.bits, rising)]
        hull = line.frame.in_plane(line.hull(half_width), self.bits)
        growth = combination(terms, 1 << self.bits).norm() / (least * self._d.bounds(hull)[0])
        with precision(working(self.bits)):
            stated = arb(fmpq(sum(w[::4]) - sum(w[2::4]), 1 << scale)).log()
            phi = self._function.phi(*middle(line, self.bits), self.bits)
            return growth + upper(abs(phi - stated))

    def _numerator(
        self, line: CentreLine, half_width: int, allowed: Fraction
    ) -> tuple[Series, dict[str, Any]]:
        n, _ = super()._numerator(line, half_width, allowed)
        most = self._most(line.frame, line.hull(half_width))
        wanted = min(allowed / (2 * most * n.norm() or 1), Fraction(1, 256))
        accuracy = (
            int(1 / wanted).bit_length() + 36
        )  # the test is of the derivative, and loses bits
        scale = max(accuracy - most.numerator.bit_length() + most.denominator.bit_length(), 0)
        count = len(line.centre) + 6
        for _ in range(3):
            w = self._fit(line, min(count, ORDER + 1), accuracy, scale)
            w = w[: max((k + 1 for k, c in enumerate(w) if abs(c) > 2), default=1)]
            if (error := self._error(line, half_width, w, scale)) <= wanted:
                break
            count += count // 2
        if error >= 1:
            raise NearPole
        radius = ceil(2 * error * sum(map(abs, w)))
        return n.times(series(w, 1 << scale, radius)), {"weight": (w, 1 << scale)}
