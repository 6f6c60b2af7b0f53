"""Closed orbits of a rotated field, which the true flow crosses everywhere one way.

Either the start is given and the angle is sought, or the other way round.
"""

from fractions import Fraction
from math import copysign
from typing import NamedTuple

import numpy as np

from ..exact.secant import Bracket, Reading
from .compiled import Floats
from .orbit import Flow, rotation
from .path import Path
from .returns import Lap, ReturnRay
from .switching import Bands, bands_for

LARGEST_ANGLE = 0.2  # a wider rotation makes a loop that is unlike the orbit
UNDERESTIMATE = 1024  # the most by which the angle is taken to exceed its linear estimate
NUDGE = 1e-7  # an angle that doubles feel to many digits, and whose effect is still linear
ANGLES = 30  # tried; a smooth displacement needs about 4

LAPS = 14  # of the secant method, which needs about 5 from a fair guess
CLOSED = 2e-14  # a displacement that is all rounding, as a share of the orbit's size
WINDOW = 0.7  # how far along its section a lap may end, in the same unit
ESCAPE = 30  # an orbit this many sizes away is not the one that is sought


class Section(NamedTuple):
    """The line of the points `point` + s·`across`, where `across` is about the orbit's size."""

    point: Floats
    across: Floats


def _per_angle(ray: ReturnRay, s: Fraction, lap: Lap, frame: Floats, bands: Bands) -> float:
    """The change of the displacement with the angle. Two laps in doubles spare a precise one."""
    estimate = lap.per_angle(frame[0, 0])
    if lap.slides:  # it forgets the pushes before, but its band moves it
        moved = ray.lap(s, lap.time, rotation=rotation(NUDGE, frame), bands=bands.at(NUDGE))
        return (moved.displacement - lap.displacement) / NUDGE if moved else estimate
    if lap.precise and not lap.two_sided and abs(lap.displacement) < abs(NUDGE * estimate):
        left, right = (ray.lap(s, lap.time, rotation=rotation(a, frame)) for a in (NUDGE, -NUDGE))
        if left and right:
            measured = (left.displacement - right.displacement) / (2 * NUDGE)
            return measured if abs(measured / estimate - 1) < 0.5 else estimate
    return estimate


def closing_angle(ray: ReturnRay, s: Fraction, open_lap: Lap) -> tuple[Lap, float] | None:
    """The lap from `s` under the rotation that closes it, and its angle. Raises `Unfinished`."""
    width, height = open_lap.sizes()
    frame, time, bits = np.diag([width / height, 1]), open_lap.time, open_lap.bits
    along = float(s) * ray.length * np.hypot(ray.unit[0] / width, ray.unit[1] / height)
    small = 1e-3 * open_lap.stride() / along * open_lap.leverage
    unit = open_lap.zoom.unit
    bands = bands_for(open_lap.stints, open_lap.steps / unit, np.diag([width, height]) / unit)
    rate = _per_angle(ray, s, open_lap, frame, bands)
    if not rate or not abs(guess := -open_lap.displacement / rate) > 0:
        return None
    widest = Fraction(copysign(min(UNDERESTIMATE * abs(guess), LARGEST_ANGLE), guess))
    bracket = Bracket(Reading(Fraction(0), Fraction(open_lap.displacement)), widest)
    angle = copysign(min(abs(guess), 0.9 * LARGEST_ANGLE), guess)
    for _ in range(ANGLES):
        lap = ray.lap(s, time, bits, rotation(angle, frame), bands.at(angle))
        if lap and lap.signature != open_lap.signature:
            lap = None
        if lap and abs(lap.displacement) < max(small * abs(angle), lap.noise / 4):
            if lap.slides:  # from its end it closes exactly, even if it slides there
                s *= 1 + time * lap.fine_displacement
                lap = ray.lap(s, time, bits, rotation(angle, frame), bands.at(angle)) or lap
            return lap, angle
        bracket.record(Fraction(angle), Fraction(lap.displacement) if lap else None)
        if bracket.far == widest and bracket.near / widest > 0.75:
            break
        angle = float(bracket.propose())
    return None


def closed_orbit(
    flow: Flow, section: Section, s: float, slope: float, limit: int
) -> tuple[float, Path] | None:
    """The attracting one that crosses the section near `s`, and where, in at most `limit` steps.

    `slope` is about that of the displacement against s.
    """
    size = float(np.hypot(*section.across))
    (ux, uy), reach = section.across / size, WINDOW * size
    far = ESCAPE * (size + float(np.hypot(*section.point))) * ESCAPE
    # Near a fold, an orbit that does not close misses by as little as the slope's square.
    tolerance, best = max(1e-7 * min(slope**2, 1), CLOSED), None
    bracket: Bracket | None = None
    for _ in range(LAPS):
        start = section.point + s * section.across
        lap = flow.orbit(start, (ux, uy), (-reach, reach), 0, (-far, far, -far, far), limit)
        if not lap.returned:
            break
        if abs(displacement := lap.offset / size) < tolerance:
            best = s, Path(lap.track.steps, lap.track.durations, stints=lap.stints)
            stalled = bracket and abs(displacement) > abs(float(bracket.last.value)) / 2
            if abs(displacement) < CLOSED or stalled:
                break
        reading = Reading(Fraction(s), Fraction(displacement))
        if bracket:
            bracket.record(*reading)
            after = bracket.secant()
        else:
            bracket = Bracket(reading, Fraction(s + copysign(WINDOW, displacement)))
            after = reading.at - reading.value / Fraction(slope)
        if after is None or abs(after - reading.at) > WINDOW:
            break
        s = float(after)
    return best
