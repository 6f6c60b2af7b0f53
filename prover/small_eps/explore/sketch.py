"""I on one oval in plain floats, where the compiled follower would take longer to load than to run.

Taylor steps carry x, y and the integral w along the curve. Only easy ovals are done: one that does
not close to many digits is left to a cover.
"""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from math import hypot, inf
from operator import mul
from typing import NamedTuple

from ...exact.plane import CTX, Point, exact, rational
from ...problem.system import System
from ..cover.level import real_roots
from .zeros import Integral

# Each order is about the cheapest for its tolerance: a step's error, as a share of what it carries.
GRADES = (12, 1e-9), (18, 1e-13)
STEP_LIMIT = 200  # past this, a cover is as quick
GAP_LIMIT = 1000  # tolerances: the gap that a closed curve may leave, as a share of its size
SLACK = 1000  # a root finder needs three digits of a value, and asks for three more than it keeps

Coefficients = list[float]  # of a power series in time


class _Stride(NamedTuple):
    x: Coefficients
    y: Coefficients
    w: Coefficients
    time: float


def _at(series: Coefficients, t: float) -> float:
    value = 0.0
    for c in reversed(series):
        value = value * t + c
    return value


def _slope_at(series: Coefficients, t: float) -> float:
    return _at([k * c for k, c in enumerate(series)][1:], t)


def _longest(series: Coefficients, error: float) -> float:
    """The time at which the last two terms reach that size."""
    last = [k for k in (len(series) - 2, len(series) - 1) if series[k] and error]
    return min([(error / abs(series[k])) ** (1 / k) for k in last], default=inf)


def _winding(path: Sequence[tuple[float, float]], x: float, y: float) -> int:
    """How often a polygon goes round a point counterclockwise."""
    edges = ((a, b) for a, b in pairwise([*path, path[0]]) if (a[1] < y) != (b[1] < y))
    met = (d > b for (a, b), (c, d) in edges if a + (c - a) * (y - b) / (d - b) > x)
    return sum(1 if rising else -1 for rising in met)


class _Sketcher:
    """It works about the first `around` point, and fails by ArithmeticError."""

    def __init__(
        self, system: System, around: Sequence[Point], order: int, tolerance: float
    ) -> None:
        self._order, self._tolerance = order, tolerance
        self._system, self._origin = system, around[0]
        self._points = [(float(x - around[0][0]), float(y - around[0][1])) for x, y in around]
        self._series = {(0, 0): [1.0] + [0.0] * order, (1, 0): [], (0, 1): []}
        self._products: list[tuple[Coefficients, Coefficients, Coefficients]] = []
        moved = [z + exact(c) for z, c in zip(CTX.gens(), self._origin)]
        top = system.U * (system.f * system.Y - system.g * system.X)  # w' = top/V
        self._polynomials = [
            [(float(rational(c)), self._monomial(int(i), int(j))) for (i, j), c in terms]
            for terms in (p.compose(*moved).terms() for p in (system.X, system.Y, top, system.V))
        ]

    def _monomial(self, i: int, j: int) -> Coefficients:
        """The list that holds its series during a step."""
        if (i, j) not in self._series:
            a, b = (i, 0) if i and j else (i // 2, j // 2)
            factors = self._monomial(a, b), self._monomial(i - a, j - b)
            self._products.append((self._series.setdefault((i, j), []), *factors))
        return self._series[i, j]

    def _stride(self, x: float, y: float, size: float) -> _Stride:
        xs, ys = self._series[1, 0], self._series[0, 1]
        rate: Coefficients = []
        bottom: Coefficients = []
        xs[:], ys[:] = [x], [y]
        for product, _, _ in self._products:
            product.clear()
        for k in range(self._order):
            for product, a, b in self._products:
                product.append(sum(map(mul, a, reversed(b))))
            values = []
            for terms in self._polynomials:
                total = 0.0
                for c, series in terms:
                    total += c * series[k]
                values.append(total)
            xs.append(values[0] / (k + 1))
            ys.append(values[1] / (k + 1))
            bottom.append(values[3])
            rate.append((values[2] - sum(map(mul, rate, reversed(bottom)))) / bottom[0])
        w = [0.0, *(c / (k + 1) for k, c in enumerate(rate))]
        time = min(_longest(z, self._tolerance * hypot(x, y)) for z in (xs, ys))
        time = min(time, _longest(w, self._tolerance * (size or abs(_at(w, time)))))
        return _Stride(xs[:], ys[:], w, time)

    def _lap(self, start: float) -> tuple[list[_Stride], float]:
        """The strides from (start, 0) back to it, and an estimate of the error of their w.

        Later terms of a sparse series can make a stride too long. That shows in the gap at the end,
        or in a jump of w' between strides.
        """
        strides: list[_Stride] = []
        stride = first = self._stride(start, 0.0, 0.0)
        reach = size = jumps = 0.0
        while len(strides) < STEP_LIMIT:
            xs, ys, ws, t = stride
            x, y, size = _at(xs, t), _at(ys, t), size + abs(_at(ws, t))
            if not (reach := max(hypot(x - start, y), reach)) < inf:
                break
            after = self._stride(x, y, size)
            jumps += abs(_slope_at(ws, t) - after.w[1]) * t / self._order
            if ys[0] * first.y[1] < 0 <= y * first.y[1]:
                t *= ys[0] / (ys[0] - y)
                for _ in range(6):
                    t -= _at(ys, t) / _slope_at(ys, t)
                gap = hypot(_at(xs, t) - start, _at(ys, t)) / reach
                if gap < GAP_LIMIT * self._tolerance:
                    error = jumps + size * (gap + self._tolerance)
                    return [*strides, stride._replace(time=t)], error
            strides.append(stride)
            stride = after
        raise ArithmeticError("the curve did not close")

    def integral(self, level: Fraction) -> tuple[float, float]:
        """I and an estimate of its error, on the first closed curve round the points."""
        curve = self._system.P - self._system.Q * exact(level)
        for start in (root for root in real_roots(curve, self._origin, 0) if root > 0):
            strides, error = self._lap(float(start))
            times = [(s, s.time * k / 3) for s in strides for k in range(3)]
            path = [(_at(s.x, t), _at(s.y, t)) for s, t in times]
            if all(windings := [_winding(path, *point) for point in self._points]):
                return windings[0] * sum(_at(s.w, s.time) for s in strides), error
        raise ArithmeticError("no curve goes round the points")


def by_sketches(system: System, around: Sequence[Point], exactly: Integral) -> Integral:
    """Ask `exactly` where floats fail, or are too coarse for a root finder."""
    sketchers: list[_Sketcher] = []
    with suppress(OverflowError):
        sketchers = [_Sketcher(system, around, *grade) for grade in GRADES if not system.darboux]

    def integral(level: Fraction, error: Fraction) -> Fraction:
        with suppress(ArithmeticError, ValueError):  # the latter from a nan
            for sketcher in sketchers:
                value, blur = map(Fraction, sketcher.integral(level))
                if 0 < blur < max(abs(value) / SLACK, error * SLACK):
                    return value if abs(value) > blur else Fraction(0)
        return exactly(level, error)

    return integral
