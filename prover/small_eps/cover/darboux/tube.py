"""Crossings and tubes of the arcs of a Darboux integral's oval."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil

from flint import arb, fmpq

from ....exact.bernstein import Box, Dense
from ....exact.chebyshev import Series, combination, derivative, nodes
from ....exact.precision import precision
from ..crossing import GridTooCoarse, settled
from ..tube import CentreLine, Curve, Frame
from .function import upper, working
from .level import DarbouxLevel


def middle(line: CentreLine, bits: int) -> tuple[fmpq, fmpq]:
    """The point of a centre line at τ = 0, in the plane."""
    frame = line.frame
    x, y = fmpq(frame.s + frame.t, 2 << bits), fmpq(line.middle(), 1 << bits)
    return (y, x) if frame.swapped else (x, y)


def _clamped(ball: arb, size: int) -> int:
    """The integer part of a Newton step, which far from the curve can be too long to write."""
    step = ball.mid()
    if abs(step) >= size:
        return size if step > 0 else -size
    mantissa, exponent = map(int, step.man_exp())
    return mantissa << exponent if exponent >= 0 else mantissa >> -exponent


class Form:
    """a dx + b dy, on a grid."""

    def __init__(self, a: Dense, b: Dense, bits: int) -> None:
        self._grids = [
            [p.on_grid(bits, k) for p in pair] for k, pair in ((False, (a, b)), (True, (b, a)))
        ]

    def along(self, line: CentreLine) -> Series:
        """Its factor of dτ on a centre line."""
        a, b = (line.along(*grid) for grid in self._grids[line.frame.swapped])
        return combination(
            [(line.frame.t - line.frame.s, a), (2, b.times(derivative(line.centre)))], 2
        )


class DarbouxCurve(Curve):
    def __init__(self, level: DarbouxLevel, positive_inside: bool, bits: int) -> None:
        super().__init__(positive_inside, bits)
        self._level, self._system = level, level.function.system
        self._flux = Form(Dense(self._system.Y), Dense(-self._system.X), bits)

    def loss(self, order: int) -> int:
        # The tube's test bounds the error of the slope, not that of the position.
        return 2 * (order + 1) ** 2

    def _point(self, swapped: bool, x: int, y: int) -> tuple[fmpq, fmpq]:
        x, y = (y, x) if swapped else (x, y)
        return fmpq(x, 1 << self.bits), fmpq(y, 1 << self.bits)

    def _solve(self, swapped: bool, x: int, y: int, lo: int, hi: int, close: int) -> int:
        """Newton's method from y, on the column at x, where F is monotone from lo to hi."""
        s, unit = self._system, 1 << self.bits
        for _ in range(4 * (hi - lo).bit_length()):
            if not lo < y < hi:
                y = (lo + hi) // 2
                if hi - lo < 2:
                    break
            point = self._point(swapped, x, y)
            value, weight = self._level.value(*point)
            slope = (s.Y(*point) if swapped else -s.X(*point)) * s.U(*point) / s.V(*point)
            step = _clamped(value / weight * (unit / slope), hi - lo)
            if abs(step) < close:
                return y - step
            lo, hi = (lo, y) if step > 0 else (y, hi)
            y -= step
        return y

    def enclose(self, axis: int, at: int, lo: int, hi: int) -> tuple[int, int]:
        with precision(working(self.bits)):
            guess = self._solve(bool(axis), at, lo, lo, hi, 2)
        ends = max(guess - 2, lo), min(guess + 2, hi)
        a, b = (self._level.excess(*self._point(bool(axis), at, end), self.bits) for end in ends)
        if a * b >= 0:
            raise GridTooCoarse
        return ends

    def fit(self, frame: Frame, count: int) -> list[int]:
        _, _, y0, y1 = frame.box
        grid = nodes(count, max(frame.t - frame.s, y1 - y0).bit_length())
        values: list[int] = []
        y, close = y0, int(settled(y0, y1))
        with precision(working(self.bits)):
            for point in grid.points:
                x = (frame.s + frame.t << grid.precision) + (frame.t - frame.s) * int(point)
                if len(values) > 4:  # the nodes are evenly spaced in angle
                    y = 5 * (y - values[-4]) + 10 * (values[-3] - values[-2]) + values[-5]
                y = self._solve(frame.swapped, x >> grid.precision + 1, y, y0, y1, close)
                values.append(y)
        centre = grid.interpolate([value - y0 for value in values])
        centre[0] += y0
        return centre

    def precision(self, frame: Frame, centre: list[int], half_width: int) -> int:
        return max(map(abs, frame.box)).bit_length() - half_width.bit_length() + self._level.degree

    def _needed(self, frame: Frame, hull: Box, flux: Fraction, miss: Fraction) -> int | None:
        """A half-width that passes the checker's test, if the tube is within this hull."""
        box = frame.in_plane(hull, self.bits)
        if self._level.regularity.poles(box) or not (mu := self._level.function.mu(box)):
            return None
        least = self._level.field[frame.swapped].bounds(box)[0]
        return ceil((mu[1] * flux + miss) / (mu[0] * least) * Fraction(33, 32)) if least else None

    def half_widths(self, line: CentreLine, least: int, most: int) -> Iterator[int]:
        frame = line.frame
        if not line.anchored(1):
            return
        with precision(working(self.bits)):
            value = self._level.value(*middle(line, self.bits), self.bits)[0]
            miss = upper(abs(value)) * (1 << self.bits)
        flux = self._flux.along(line).norm()
        if guess := self._needed(frame, line.hull(0), flux, miss):
            guess += guess // 4 + 1
            found = self._needed(frame, line.hull(guess), flux, miss)
            if found and found <= min(guess, most) and line.anchored(found):
                yield found
