"""Orbits of any field, in coordinates about a chosen origin."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf

import numpy as np
from flint import fmpq_mpoly

from ..exact.field import Field
from ..exact.mirror import ORIGIN
from ..exact.plane import CTX, Point, exact
from . import taylor
from .branches import Branches
from .compiled import Floats
from .program import Program
from .switching import Bands, Stint, Switching
from .tables import Tables, evaluate

STEP_LIMIT = 4000
CLOSENESS = 1e-6  # the gap that an oval's orbit may leave, as a share of its size
PLANE = -inf, inf, -inf, inf
IDENTITY, LEFT = np.eye(2), np.array([[0.0, -1.0], [1.0, 0.0]])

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


def rotation(angle: float, frame: Floats = IDENTITY, time: int = 1) -> Floats:
    """The matrix that rotates a field to the left, in the plane where `frame` is the unit matrix.

    The `angle` is given by its tangent. A `time` of -1 also reverses the field.
    """
    return np.asarray(time * (IDENTITY + angle * frame @ LEFT @ np.linalg.inv(frame)))


def sampled(steps: Floats, shares: Floats) -> Floats:
    """Rows of x and y, at these shares of each step."""
    powers = np.vander(shares, steps.shape[2], increasing=True)
    return np.asarray((steps @ powers.T).transpose(1, 0, 2).reshape(2, -1))


def new_track(room: int = STEP_LIMIT) -> taylor.Track:
    return taylor.Track(np.empty((room, 2, taylor.ORDER + 1)), np.empty(room), np.empty(room))


@dataclass(frozen=True)
class Orbit:
    """`ending` is one of those in `taylor`. Points are relative to the flow's origin."""

    ending: int
    track: taylor.Track  # cut to the steps taken
    offset: float  # from the start, along the section, if it returned
    stints: tuple[Stint, ...] = ()  # of a piecewise field

    @property
    def returned(self) -> bool:
        return self.ending == taylor.RETURNED

    def points(self, each: int = 16) -> Floats:
        """A path with that many points a step, and the end."""
        inner = sampled(self.track.steps, np.arange(each) / each).T
        return np.concatenate([inner, self.track.steps[-1:].sum(2)])

    def encloses(self, point: Pair | Floats) -> bool:
        return bool(taylor.enclosed(self.track.steps, np.array([point], float))[0])


@dataclass(frozen=True)
class Flow:
    field: Field  # about the origin
    origin: Point
    tables: Tables  # of (X, Y), perhaps rotated
    switching: Switching | None = None  # what follows a piecewise field

    @staticmethod
    def of(field: Field, origin: Point = ORIGIN) -> "Flow":
        local = field if origin == ORIGIN else field.about(origin)
        tables = Program((local.X, local.Y), local.steps, taylor.ORDER).tables
        return Flow(local, origin, tables, Switching(Branches(local)) if field.piecewise else None)

    def divergence(self, x: Floats, y: Floats) -> Floats:
        _, along_x, along_y = evaluate(self.tables, x, y, 3)
        return np.asarray(along_x[0] + along_y[1])

    def denominator(self, x: Floats, y: Floats) -> Floats:
        return np.asarray(Program([self.field.D], self.field.steps).values(x, y)[0])

    def path(self, orbit: Orbit) -> Floats:
        """Points along an orbit, in the plane's own coordinates."""
        return np.asarray(orbit.points(32) + np.array(self.origin, float))

    def rotated(self, matrix: Floats, bands: Bands | None = None) -> "Flow":
        """Of the field times any matrix, such as a `rotation`, with `bands` at its switches."""
        tables = self.tables._replace(rows=matrix @ self.tables.rows)
        switching = self.switching and self.switching.rotated(matrix, bands)
        return Flow(self.field, self.origin, tables, switching)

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
        stints: list[Stint] = []
        if self.switching:
            ending, count, offset = self.switching.follow(x, y, stop, track, stints)
        else:
            ending, count, offset = taylor.follow(self.tables, x, y, stop, track)
        taken = taylor.Track(*(part[:count].copy() for part in track))
        return Orbit(ending, taken, offset, tuple(stints))
