"""Orbits of any polynomial field, in coordinates about a chosen origin."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import cos, inf, sin

import numpy as np
from flint import fmpq_mpoly

from ..exact.plane import CTX, Point, exact
from . import taylor
from .compiled import Floats

STEP_LIMIT = 4000
CLOSENESS = 1e-6  # the gap that an oval's orbit may leave, as a share of its size
PLANE = -inf, inf, -inf, inf

Terms = dict[tuple[int, int], float]
Pair = tuple[float, float]
Rectangle = tuple[float, float, float, float]  # x0, x1, y0, y1


def moved(polynomial: fmpq_mpoly, origin: Point) -> fmpq_mpoly:
    """The polynomial about an origin. Done exactly, this spares small orbits all cancellation."""
    if polynomial.is_constant():
        return polynomial
    return polynomial.compose(*(z + exact(c) for z, c in zip(CTX.gens(), origin)))


def floats(polynomial: fmpq_mpoly) -> Terms:
    """Raises OverflowError if a coefficient is too large."""
    return {(int(i), int(j)): int(c.p) / int(c.q) for (i, j), c in polynomial.terms()}


def offsets(points: Iterable[Point], origin: Point) -> Floats:
    return np.array([(float(x - origin[0]), float(y - origin[1])) for x, y in points]).reshape(
        -1, 2
    )


def _program(field: Sequence[Terms]) -> taylor.Program:
    numbers, products = {(0, 0): 0, (1, 0): 1, (0, 1): 2}, [(0, 0)] * 3

    def number(i: int, j: int) -> int:
        if (i, j) not in numbers:
            a, b = (i, 0) if i and j else (i // 2, j // 2)
            products.append((number(a, b), number(i - a, j - b)))
            numbers[i, j] = len(products) - 1
        return numbers[i, j]

    for terms in field:
        for monomial in terms:
            number(*monomial)
    coefficients = [[terms.get(monomial, 0.0) for monomial in numbers] for terms in field]
    return taylor.Program(np.array(products, np.int64), np.array(coefficients))


def new_track(room: int = STEP_LIMIT) -> taylor.Track:
    return taylor.Track(np.empty((room, 2, taylor.ORDER + 1)), np.empty(room), np.empty(room))


@dataclass(frozen=True)
class Orbit:
    """`ending` is one of those in `taylor`. Points are relative to the flow's origin."""

    ending: int
    track: taylor.Track  # cut to the steps taken
    offset: float  # from the start, along the section, if it returned

    @property
    def returned(self) -> bool:
        return self.ending == taylor.RETURNED

    def points(self, each: int = 16) -> Floats:
        """A path with that many points a step, and the end."""
        powers = np.vander(np.arange(each) / each, taylor.ORDER + 1, increasing=True)
        inner = (self.track.steps @ powers.T).transpose(0, 2, 1).reshape(-1, 2)
        return np.concatenate([inner, self.track.steps[-1:].sum(2)])

    def encloses(self, point: Pair | Floats) -> bool:
        return bool(taylor.enclosed(self.track.steps, np.array([point], float))[0])


@dataclass(frozen=True)
class Flow:
    program: taylor.Program
    origin: Point

    @staticmethod
    def of(X: fmpq_mpoly, Y: fmpq_mpoly, origin: Point) -> "Flow":
        return Flow(_program([floats(moved(p, origin)) for p in (X, Y)]), origin)

    def path(self, orbit: Orbit) -> Floats:
        """Points along an orbit, in the plane's own coordinates."""
        return np.asarray(orbit.points(32) + np.array(self.origin, float))

    def turned(self, angle: float = 0.0, direction: int = 1) -> "Flow":
        """The field turned counterclockwise; `direction` -1 reverses time."""
        turn = direction * np.array([[cos(angle), -sin(angle)], [sin(angle), cos(angle)]])
        coefficients = turn @ self.program.coefficients
        return replace(self, program=self.program._replace(coefficients=coefficients))

    def orbit(
        self,
        start: Pair | Floats,
        section: Pair = (0.0, 0.0),
        window: Pair = (0.0, 0.0),
        closeness: float = CLOSENESS,
        within: Rectangle = PLANE,
        steps: int = STEP_LIMIT,
    ) -> Orbit:
        """Follow the flow until it returns to the line through `start` along the unit `section`.

        By default that line is normal to the flow, and the orbit must close. A `window` of offsets
        along it, such as (-r, inf) at a distance r from a focus, gives the return map.
        """
        track = new_track(steps)
        stop = taylor.Stop(*map(float, (*section, *window, closeness, *within)))
        x, y = map(float, start)
        ending, count, offset = taylor.follow(self.program, x, y, stop, track)
        return Orbit(ending, taylor.Track(*(part[:count].copy() for part in track)), offset)
