"""Propose barriers that move with the parameter: closed orbits of the rotated field, as nets."""

from fractions import Fraction
from functools import cache
from itertools import pairwise
from math import ceil, comb, copysign, log2, pi

import numpy as np
from scipy.interpolate import CubicSpline

from ...exact.field import Field
from ...exact.plane import Point
from ...flow.compiled import Floats
from ...flow.orbit import Pair, rotation
from ...flow.path import Path
from ...flow.rotated import closed_orbit
from ..referee import precision_for
from .decide import ArcNets
from .station import Station, flow_at

WIDEST = 0.2  # of a rotation
SHIFT = 0.012  # the angle, over the exponent, that moves a round cycle by about 8% of its size
APART = 0.15  # the most by which a rotated cycle may differ, as a share of the size
TRIES = 24  # angles, each a third of the last
LOPSIDED = 2  # the greater angle over the lesser, which alone sets the cost of a ring
BENDING = 0.5  # the weight in a curve's effort of how its velocity changes, against its length
# The arc across a band is so short that doubles give its direction only to about BLUR over the
# angle. So it is rotated further by that much, within these bounds.
BLUR, SWERVE, MOST_SWERVE = 2e-11, 2.0**-10, 1 / 4
LEAST_SAMPLES = 8  # of a step: with fewer, the efforts of stiff orbits are too uneven to be fitted
GRID_MARGIN = 14  # bits by which the grid is finer than the rotation's effect


@cache
def _lobatto(degree: int) -> tuple[Floats, Floats]:
    """Nodes from 0 to 1, and the matrix from the values there to Bernstein coefficients."""
    nodes, k = (1 - np.cos(np.linspace(0, pi, degree + 1))) / 2, np.arange(degree + 1)
    basis = [[comb(degree, j) for j in k] * t**k * (1 - t) ** (degree - k) for t in nodes]
    return nodes, np.linalg.inv(basis)


class Paced:
    """An orbit by its *effort*, a mix of length, bending and time.

    Like parts of two orbits then lie at like shares of it, however differently they are timed.
    """

    def __init__(self, orbit: Path, frame: Floats, period: float) -> None:
        self.orbit, inverse = orbit, np.linalg.inv(frame)
        each = max(min(1024 // len(orbit.steps), 32), LEAST_SAMPLES)
        shares = np.arange(each) / each
        starts = orbit.times[:-1, None] + np.outer(orbit.durations, shares)
        speed, bend = (
            ((inverse @ np.hstack([orbit.points(shares, k), last])) ** 2).sum(0)
            for k in (1, 2)
            for last in [orbit.points(np.ones(1), k)[:, -1:]]
        )
        rates = np.sqrt(speed + BENDING * bend / speed + (2 / period) ** 2)
        early = starts.ravel() < orbit.times[-1] * (1 - 1e-10)  # the last step may have no length
        times = np.append(starts.ravel()[early], orbit.times[-1])
        rates = np.append(rates[:-1][early], rates[-1])
        efforts = CubicSpline(times, rates).antiderivative()(times)
        self.effort = float(efforts[-1])
        # A spline may overshoot where the steps are uneven; such samples are left out.
        kept = efforts > np.maximum.accumulate(np.append(-1, efforts[:-1]))
        self.time = CubicSpline(efforts[kept] / self.effort, times[kept])


def _parts(orbit: Path, frame: Floats) -> list[Paced]:
    """A closed orbit from corner to corner. Each part takes an equal share of the whole."""
    ends = [stint.end for stint in orbit.stints] or [len(orbit.steps)]
    parts = (Path(orbit.steps[a:b], orbit.durations[a:b]) for a, b in pairwise([0, *ends]))
    return [Paced(part, frame, orbit.times[-1]) for part in parts]


def _outline(orbit: Path, frame: Floats) -> Floats:
    return np.hstack(
        [part.orbit.at(part.time(np.arange(48) / 48)) for part in _parts(orbit, frame)]
    )


def angles(field: Field, at: Station) -> list[float] | None:
    """An angle to the left and one to the right, at which the cycle has moved little."""
    flow, section = flow_at(field, at.value, at.centre, at.time), at.section_in(at.frame)
    if not (found := closed_orbit(flow, section, 0, at.slope, at.limit)):
        return None
    outline, inverse, result = _outline(found[1], at.frame), np.linalg.inv(at.frame), []
    for side in 1, -1:
        for k in range(TRIES):
            angle = side * min(-SHIFT * at.exponent, WIDEST) / 3**k
            rotated = flow.rotated(rotation(angle, at.frame))
            found = closed_orbit(rotated, section, 0, at.slope, at.limit)
            if found and found[1].switches == at.switches and not found[1].slides:
                moves = inverse @ (_outline(found[1], at.frame) - outline)
                if np.hypot(*moves).max() < APART:
                    result.append(angle / 2)  # with room, for the values between two stations
                    break
    if len(result) < 2:
        return None
    most = LOPSIDED * min(map(abs, result))
    return [min(result[0], most), max(result[1], -most)]


def grid_bits(at: Station, angle: float) -> int:
    least = float(np.linalg.norm(at.frame, -2)) * at.pace
    if at.switches:  # the arc across a band is that much shorter, and must keep its direction
        least *= SWERVE * at.bands.narrowest
    return max(ceil(GRID_MARGIN - log2(abs(angle) * least)), 0)


class Lost(Exception):
    """The rotated field has no cycle near the true one."""


class MovingCurve:
    """Between two stations, with an angle for each. It runs counterclockwise."""

    def __init__(self, field: Field, a: Station, b: Station, angles: Pair, degree: int) -> None:
        """Raises `Lost`."""
        self._degree, self._ends, s = degree, (a.centre, b.centre), 0.0
        self._curves: list[list[Paced]] = []
        bands = a.bands.within(b.bands)
        self.precision = 0  # that its flux needs, if the field has steps
        for u in _lobatto(degree)[0].tolist():
            share, frame = Fraction(u), a.frame + u * (b.frame - a.frame)
            flow = flow_at(field, a.value + share * (b.value - a.value), self._at(share), a.time)
            angle = angles[0] + u * (angles[1] - angles[0])
            rotated = flow.rotated(rotation(angle, frame), bands.at(angle))
            slope, limit = a.slope + u * (b.slope - a.slope), max(a.limit, b.limit)
            if not (found := closed_orbit(rotated, a.section_in(frame), s, slope, limit)):
                raise Lost
            s, orbit = found
            self._curves.append(_parts(orbit, frame))
            if orbit.slides or len(self._curves[-1]) != len(self._curves[0]):
                raise Lost
            self.precision = max(
                self.precision, precision_for(flow, orbit, angle * bands.narrowest)
            )
        self._clockwise = orbit.area() < 0
        efforts = [max(part.effort for part in parts) for parts in zip(*self._curves)]
        entered = (k for k, s in enumerate(orbit.stints, 1) if s.guard and not s.guard.zone)
        swerve = min(max(BLUR / abs(angle), SWERVE), MOST_SWERVE)
        self._bands, self._swerve = {*entered}, rotation(copysign(swerve, angle), frame)
        self.efforts = efforts[:: -1 if self._clockwise else 1]
        # The true flow points to the right of one that was rotated left, so it takes orbits outward
        # if they run counterclockwise. The cycle attracts them, so it is then outside this curve.
        self.inner = (angles[0] > 0) != self._clockwise
        self._centres = [self._at(Fraction(j, degree)) for j in range(degree + 1)]
        self._joints: dict[Fraction, list[list[int]]] = {}

    def _at(self, share: Fraction) -> Point:
        x, y = (p + share * (q - p) for p, q in zip(*self._ends))
        return x, y

    def arc(self, start: Fraction, end: Fraction, order: int, bits: int) -> ArcNets:
        """Between two shares within one part. All arcs of one curve must have the same `bits`."""
        ends = [len(self.efforts) * (1 - z if self._clockwise else z) for z in (start, end)]
        number = int(min(ends))
        shares = np.array([z - number for z in ends], float)
        nodes, along = _lobatto(order)
        values = []
        for curve in (parts[number] for parts in self._curves):
            first, last = curve.time(shares)
            values.append(curve.orbit.at(first + nodes * (last - first)))
        points = np.array(values)
        if number in self._bands:
            points = points[:, :, :1] + self._swerve @ (points - points[:, :, :1])
        base = points[0, :, 0]  # taken off, so that rounding errors are as small as the arc
        nets = np.einsum("ik,jl,lzk->zij", along, _lobatto(self._degree)[1], points - base[:, None])
        x, y = (
            [[o + round(c) for o, c in zip(origins, row)] for row in (nets[z] * 2.0**bits).tolist()]
            for z in (0, 1)
            for origins in [[round((p[z] + Fraction(base[z])) * 2**bits) for p in self._centres]]
        )
        for k, share in (0, start), (-1, end % 1):
            x[k], y[k] = self._joints.setdefault(share, [x[k], y[k]])
        return ArcNets(x, y)
