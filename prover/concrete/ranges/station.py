"""A cycle at one value of the parameter, in floats, and the step to another value."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from math import expm1, log

import numpy as np

from ...exact.field import Field
from ...exact.plane import Point
from ...flow.compiled import Floats
from ...flow.orbit import IDENTITY, Flow
from ...flow.path import Path
from ...flow.rotated import Section, closed_orbit
from ...flow.switching import Bands, bands_for

STIFFEST = 40_000  # steps of a lap; past them, each piece would take many seconds
STEP_LIMIT = 2 * STIFFEST  # so that the station that shows a cycle too stiff is not sought in vain
WEAKEST = 1e-11  # an exponent that doubles can still tell from 0
# The most by which a cycle may change between two stations, so that polynomials can follow it.
RESHAPING = 0.4  # as a share of its size
SLOWING = 1.6  # its period, as a factor
WEAKENING = 4  # its exponent, as a factor, where that is small


@dataclass(frozen=True)
class Station:
    """The cycle is roughly the ellipse `centre` + `frame`·(the unit circle).

    It attracts under (X, Y) in the direction of `time`, where it has this `period` and `exponent`.
    """

    value: Fraction
    time: int
    heading: int  # the sign of the denominator along it
    centre: Point
    frame: Floats
    section: Section  # at a fast point off the switches, in the plane where it is the unit circle
    period: float
    exponent: float
    steps: int
    pace: float  # its least speed, as a share of its greatest
    expansion: float  # the logarithm of the most by which any part of it spreads its neighbours
    denominator: float  # the least size of that along it
    switches: int  # that it crosses
    bands: Bands
    drift: tuple[Fraction, Fraction] = (Fraction(0), Fraction(0))  # of the centre, by the value

    @property
    def stability(self) -> str:
        return "attracting" if self.time == self.heading else "repelling"

    @property
    def size(self) -> float:
        return float(np.linalg.norm(self.frame, 2))

    @property
    def slope(self) -> float:
        return expm1(self.exponent)

    @property
    def limit(self) -> int:
        """Of the steps of an orbit near it."""
        return min(4 * self.steps + 100, STEP_LIMIT)

    def section_in(self, frame: Floats) -> Section:
        return Section(frame @ self.section.point, frame @ self.section.across)

    def change(self, frame: Floats, centre: Point, origin: Point) -> float:
        """How far another ellipse about `centre` is from its own about `origin`, by its size."""
        inverse = np.linalg.inv(self.frame)
        shift = inverse @ [float(a - b) for a, b in zip(centre, origin)]
        return float(max(np.linalg.norm(inverse @ frame - np.eye(2), 2), np.hypot(*shift)))


def flow_at(field: Field, value: Fraction, origin: Point, time: int) -> Flow:
    """About an origin near the cycle, with `time` 1 or -1."""
    return Flow.of(field.at(value), origin).rotated(time * IDENTITY)


def _ellipse(points: Floats, velocities: Floats, weights: Floats) -> tuple[Floats, Floats] | None:
    """The centre and frame of the ellipse that has the same moments as the orbit's inside."""
    fans = (points[0] * velocities[1] - points[1] * velocities[0]) * weights
    centre = 2 / 3 * points @ fans / fans.sum()
    spread = (points * fans) @ points.T / (2 * fans.sum()) - np.outer(centre, centre)
    if not np.isfinite(spread).all():
        return None
    squares, axes = np.linalg.eigh(spread)
    return (centre, 2 * axes * np.sqrt(squares) @ axes.T) if squares[0] > 0 else None


def station(flow: Flow, orbit: Path, value: Fraction, time: int) -> Station | None:
    """None if the orbit repels, meets a pole or slides. The flow runs in that time."""
    points, velocities, weights, origin = (
        orbit.nodes(),
        orbit.nodes(1),
        orbit.weights(),
        flow.origin,
    )
    divergence = flow.divergence(*points)
    exponent = float(divergence @ weights + orbit.jumps().sum())
    exponents = np.cumsum(divergence * weights)
    D, ellipse = flow.denominator(*points), _ellipse(points, velocities, weights)
    if orbit.slides or not (ellipse and exponent < -WEAKEST and (D.min() > 0 or D.max() < 0)):
        return None
    centre, frame = ellipse
    inverse = np.linalg.inv(frame)
    speeds = np.hypot(*inverse @ velocities)
    corners = (orbit.steps[stint.end, :, :1] for stint in orbit.stints[:-1])
    room = reduce(np.minimum, (np.hypot(*inverse @ (points - at)) for at in corners), 1.0)
    k = int((speeds * room).argmax())
    u, v = inverse @ velocities[:, k] / speeds[k]
    return Station(
        value=value,
        time=time,
        heading=1 if D[0] > 0 else -1,
        centre=(origin[0] + Fraction(centre[0]), origin[1] + Fraction(centre[1])),
        frame=frame,
        section=Section(inverse @ (points[:, k] - centre), np.array([v, -u])),
        period=float(orbit.times[-1]),
        exponent=exponent,
        steps=len(orbit.steps),
        pace=float(speeds.min() / speeds.max()),
        expansion=float((exponents - np.minimum.accumulate(exponents)).max()),
        denominator=float(abs(D).min()),
        switches=orbit.switches,
        bands=bands_for(orbit.stints, orbit.steps, 2 * frame),
    )


def stepped(field: Field, last: Station, value: Fraction) -> Station | None:
    """The same cycle at another value. None if it is lost, or has changed too much."""
    step = value - last.value
    x, y = (z + Fraction(float(step * rate)) for z, rate in zip(last.centre, last.drift))
    flow = flow_at(field, value, (x, y), last.time)
    found = closed_orbit(flow, last.section_in(last.frame), 0, last.slope, last.limit)
    new = found and station(flow, found[1], value, last.time)
    if not new or (new.heading, new.switches) != (last.heading, last.switches):
        return None
    gentle = (
        last.change(new.frame, new.centre, (x, y)) < RESHAPING
        and abs(log(new.period / last.period)) < log(SLOWING)
        and abs(log(new.slope / last.slope)) < log(WEAKENING)
    )
    u, v = ((b - a) / step for a, b in zip(last.centre, new.centre))
    return replace(new, drift=(u, v)) if gentle else None
