"""First returns: laps from a point of a ray, once round its origin and back to the ray."""

from collections.abc import Callable
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from math import ceil, hypot, inf, log2, pi
from statistics import median
from typing import NamedTuple

import numpy as np
from flint import arb

from ..exact.algebraic import midpoint
from ..exact.plane import Point, exact
from ..exact.precision import precision
from . import taylor
from .balls import expansion
from .compiled import EPS, Floats
from .equilibria import PhasePlane, coefficient_bits
from .focus import Focus, focus, takeovers
from .legs import Legs, legs_of
from .orbit import IDENTITY, Flow, Orbit, offsets
from .path import Path, middles
from .precise import Follower, Step
from .stationary import switch_expansions
from .switching import Bands, Stint
from .zoom import Zoom, log_size, shift_for

DOUBLE = 53
LEAST_BITS = 90  # of a lap that is not in doubles; fewer would cost as much
MOST_BITS = 1050  # a lap's gain is kept in a double
SIGN_BITS = 40  # beyond those that the Lyapunov quantities say are lost, for the noise of a lap
# An orbit is taken to be closed if it closes to this many bits, and 3/2 of those in a coefficient:
# a short formula seldom hides a finer gain.
CLOSED_BITS = 128
UNSURE_BITS = 64  # the last ones of an irrational origin, below which a term is only its error
REACH = 480  # log2 of the greatest distance and of 1 over the least: a double must hold an area

FIRST_STEPS = 100  # most laps take fewer, and most orbits that are astray show it by then
MORE_STEPS = 10  # the factor for each fresh start, which so wastes about a tenth
PRECISE_STEPS = 3000  # in doubles; a search by longer laps would take minutes in multiple precision
# Times the size of the start and the singular points. From farther out, doubles find no way back.
ESCAPE = 1e13
# An unfinished orbit is given up in three cases.
WINDING = 6 * pi  # its heading has turned three times, so it goes round something else
SETTLED = 1e-10  # its latter half moved this share of its distance, so it has met an equilibrium
CREEPING = 1000, 16  # after so many steps it is so many times beyond all scales, and still leaving

BLUR = 1e-5  # the noise is a linear estimate: past this, the orbit followed may be another one
CLEAN_BITS = 20  # a lap that loses no more to noise is not worth following the other way in time
GROWTH = 700  # the logarithm at which an error's growth is cut off, for a double to hold it

# With steps, the scales are read from Taylor polynomials of this degree, and reach so many octaves
# from their median: the far tail of a sigmoid has terms of any size, and no feature.
EXPANSION, SPREAD = 5, 12

Stretch = Callable[[float], tuple[float, float]]


@dataclass(frozen=True)
class Lap(Path):
    """Of (X, Y) about the ray's origin, in the time of the zoom.

    The displacement and its noise are shares of the start's distance from the origin.
    """

    time: int  # 1 or -1: the direction in which it was followed
    bits: int
    fine_displacement: Fraction  # the gain along the ray in forward time, with all its digits
    noise: float  # an estimate of its error
    pushes: tuple[float, float]  # see `per_angle`
    signature: frozenset[int]  # the singular points inside
    zoom: Zoom
    precise: list[Step]  # empty in doubles
    bands: Bands | None = None  # of a piecewise field that was rotated
    leverage: float = 1  # its displacement over its gap, which lies at the waist if it has `Legs`

    @property
    def two_sided(self) -> bool:
        return self.leverage != 1

    @cached_property
    def displacement(self) -> float:
        return float(self.fine_displacement)

    @property
    def blurred(self) -> bool:
        return not self.noise < BLUR

    @property
    def sign(self) -> int:
        return (
            0
            if self.blurred
            else (self.displacement > self.noise) - (self.displacement < -self.noise)
        )

    def per_angle(self, aspect: float) -> float:
        """An estimate of the change of the displacement with the angle of a rotation.

        That is taken in the plane where x is shrunk by `aspect`.
        """
        return self.pushes[0] / aspect + self.pushes[1] * aspect

    def elapsed(self) -> Fraction:
        """The time that it takes under the field as given; negative where the denominator is."""
        x, y = self.nodes() / self.zoom.unit
        return self.zoom.elapsed(x, y, self.weights())

    def meets_pole(self) -> bool:
        return self.zoom.meets_pole(*self.nodes() / self.zoom.unit)


class _Followed(NamedTuple):
    track: taylor.Track
    gain: Fraction
    precise: list[Step]  # in true lengths
    stints: tuple[Stint, ...]


class Unfinished(Exception):
    """An orbit is too stiff to follow within the limit of steps."""


class ReturnRay:
    """The points origin + s · direction, for a singular point as the origin.

    A lap takes at most `steps`. One from the distance r ends where it next crosses `stretch(r)`.
    """

    def __init__(
        self,
        plane: PhasePlane,
        origin: Point,
        direction: Point,
        steps: int,
        stretch: Stretch = lambda _: (0, inf),
    ) -> None:
        """Raises OverflowError if floats cannot hold the singular points."""
        self.plane, self.origin, self.steps = plane, origin, steps
        self._singular, self._stretch = offsets(plane.singular, origin), stretch
        self.aim(direction)
        self._core, self._spread = plane.singular.index(origin), abs(self._singular).max()
        self._zoom = cache(lambda shift: Zoom(plane.field, origin, shift))
        self._within = [side - float(origin[k // 2]) for k, side in enumerate(plane.within)]
        self._limits = {1: steps, -1: steps}
        self.precise_steps = PRECISE_STEPS
        self.astray: list[int] = []  # the steps of each orbit that was given up

    def aim(self, direction: Point) -> None:
        self.direction, self.length = direction, hypot(*map(float, direction))
        self.unit = float(direction[0]) / self.length, float(direction[1]) / self.length

    def limited(self, steps: int, times: tuple[int, ...]) -> "ReturnRay":
        """The same ray, with at most these steps for a lap in those directions of time."""
        ray = copy(self)
        ray._limits = self._limits | dict.fromkeys(times, min(steps, self.steps))
        return ray

    @cached_property
    def end(self) -> float:
        """The s at which it leaves the rectangle that its plane keeps to."""
        sides = zip(self.plane.within[::2], self.plane.within[1::2], self.origin, self.direction)
        return min(((hi if u > 0 else lo) - float(z)) / float(u) for lo, hi, z, u in sides if u)

    @cached_property
    def focus(self) -> Focus:
        return focus(self.plane, self.origin, self.direction)

    @cached_property
    def scales(self) -> list[float]:
        """log2 of the distances to other singular points, and to where a higher degree takes over.

        They may be out of `REACH`.
        """
        scales = [log2(d) for d in np.hypot(*self._singular.T) if d]
        with precision(self.plane.bits):
            local = expansion(field := self.plane.field, self.origin, EXPANSION)
            if field.piecewise:
                local = [*switch_expansions(field, self.origin, EXPANSION)]
        inexact = field.steps or any(p[0, 0] for p in local)
        unsure = UNSURE_BITS - self.plane.bits if inexact else -inf
        if field.steps:  # each variable may have a scale of its own
            local += [p.subs({z: 0}) for p in local for z in "xy"]
        for component in local:
            sizes: dict[int, float] = {}
            for (i, j), c in component.terms():
                if ((degree := int(i + j)) or field.piecewise) and (size := log_size(c)) > unsure:
                    sizes[degree] = max(sizes.get(degree, -inf), size)
            scales += [at for at, _, _ in takeovers(sizes)]
        if field.steps and scales:
            middle = median(scales)
            return [min(max(at, middle - SPREAD), middle + SPREAD) for at in scales]
        return scales or [0.0]

    @cached_property
    def most_bits(self) -> int:
        """An orbit that closes at this precision is taken to be closed."""
        bits = CLOSED_BITS + 3 * coefficient_bits(self.plane.field) // 2
        return min(bits, MOST_BITS)

    def _is_leaving(self, steps: Floats, r: float) -> bool:
        """Whether an unfinished orbit creeps away. Its steps are in true lengths."""
        (count, factor), distance = CREEPING, hypot(*steps[-1, :, 0])
        if len(steps) <= count or distance <= hypot(*steps[len(steps) // 2, :, 0]):
            return False
        return bool(distance > factor * max(r, 2 ** min(max(self.scales), REACH)))

    def _is_astray(self, steps: Floats, r: float, zoom: Zoom) -> bool:
        """Whether an unfinished orbit winds round something else, has settled, or is leaving."""
        headings = np.unwrap(np.arctan2(*steps[:, :, 1].T))
        middle, end = steps[len(steps) // 2, :, 0], steps[-1, :, 0]
        return bool(
            abs(headings[-1] - headings[0]) > WINDING
            or hypot(*(end - middle)) < SETTLED * hypot(*end)
            or self._is_leaving(steps[:, :, :1] * zoom.unit, r)
        )

    def _orbit(self, r: float, time: int, flow: Flow, zoom: Zoom) -> Orbit:
        unit = zoom.unit
        far = ESCAPE * ((r + self._spread) / unit + 1)
        x0, x1, y0, y1 = (min(max(side / unit, -far), far) for side in self._within)
        start, (lo, hi) = (r / unit * self.unit[0], r / unit * self.unit[1]), self._stretch(r)
        window, steps = ((lo - r) / unit, (hi - r) / unit), min(FIRST_STEPS, self.steps)
        while True:
            orbit = flow.orbit(start, self.unit, window, 0, (x0, x1, y0, y1), steps)
            if orbit.ending != taylor.UNFINISHED:
                return orbit
            if self._is_astray(orbit.track.steps, r, zoom):
                self.astray.append(steps)
                return orbit
            if steps >= self._limits[time]:
                raise Unfinished
            steps = min(MORE_STEPS * steps, self._limits[time])

    def _precisely(
        self, s: Fraction, matrix: Floats, bits: int, zoom: Zoom, orbit: Orbit, legs: Legs | None
    ) -> _Followed | None:
        """The lap that doubles found, again."""
        rough = legs.track() if legs else orbit.track
        if (count := len(rough.steps)) > self.precise_steps:
            return None
        with precision(bits + 32):
            follower, unit = Follower(zoom.flow.field, matrix, bits), arb(zoom.unit)
            x, y = (arb(exact(s * z)).mid() / unit for z in self.direction)
            # A precise step is about as long as one in doubles, so ten times as many are astray.
            pace, limit = 2 * float(rough.durations[0]), 20 + 10 * count
            if orbit.stints:
                result = follower.replay((x, y), orbit.stints, rough.durations, limit)
            elif legs:
                backward = Follower(zoom.flow.field, -matrix, bits)
                result = (lap := legs.precisely(follower, backward, (x, y), limit)) and (*lap, ())
            else:
                result = (lap := follower.lap((x, y), pace, limit)) and (*lap, ())
            if not result:
                return None
            precise, gain, stints = result
            track = follower.track(precise)
            precise = [Step(p.x * unit, p.y * unit, p.duration) for p in precise]
        return _Followed(track, midpoint(gain), precise, stints)

    def lap(
        self,
        s: Fraction,
        time: int,
        bits: int = DOUBLE,
        rotation: Floats = IDENTITY,
        bands: Bands | None = None,
        both: bool = False,
    ) -> Lap | None:
        """None if the orbit does not come back round the origin. Raises `Unfinished`.

        If it has a waist it is shot from both sides: in doubles, only if `both` asks for that.
        """
        r = float(s) * self.length
        zoom, matrix = self._zoom(shift_for(r)), time * rotation
        orbit, legs = self._orbit(r, time, flow := zoom.flow.rotated(matrix, bands), zoom), None
        if (both or bits > DOUBLE) and not flow.switching:
            with suppress(Unfinished), np.errstate(all="ignore"):
                back = zoom.flow.rotated(-matrix)
                legs = legs_of(flow, orbit.track, lambda: self._orbit(r, -time, back, zoom).track)
        if not (legs or orbit.returned):
            return None
        followed: _Followed | None
        if bits > DOUBLE:
            followed = self._precisely(s, matrix, bits, zoom, orbit, legs)
        elif legs:
            followed = _Followed(legs.track(), Fraction(legs.gain()), [], ())
        else:
            followed = _Followed(
                orbit.track, Fraction(orbit.offset / r * zoom.unit), [], orbit.stints
            )
        if not followed:
            return None
        (steps, durations, slips), gain, precise, stints = followed
        true_steps = steps * zoom.unit
        inside = taylor.enclosed(true_steps, self._singular)
        if not inside[self._core]:
            return None
        (x, dx), (y, dy) = middles(steps)
        u, v = steps[-1] @ np.arange(steps.shape[2]) / durations[-1]
        across = (self.unit[0] * v - self.unit[1] * u) * r / zoom.unit
        with np.errstate(all="ignore"):
            # A push across the orbit, times the speed, grows as area does.
            rates = time * zoom.flow.divergence(x, y) * durations
            later = rates + Path(steps, durations, stints=stints).jumps() if stints else rates
            # Legs are measured in the direction of time in which their lap contracts.
            ahead = np.cumsum(later[::-1])[::-1] - rates / 2 - (max(rates.sum(), 0) if legs else 0)
            growth = np.exp(np.minimum(ahead, GROWTH)) / across
            noise = float(2 * (abs(slips @ growth) + EPS) * 2.0 ** (DOUBLE - bits))
            p, q = (float(-time * (d * d / durations) @ growth) for d in (dx, dy))
        signature = frozenset(np.flatnonzero(inside).tolist())
        measured = time * gain, noise, (p, q), signature
        leverage = legs.leverage if legs else 1
        return Lap(
            true_steps,
            durations,
            time,
            bits,
            *measured,
            zoom,
            precise,
            bands,
            leverage,
            stints=stints,
        )

    def either_lap(self, s: Fraction, time: int = 1, bits: int = DOUBLE) -> Lap | None:
        """In this direction of time, or in the other if that fails. Raises `Unfinished`."""
        laps: list[Lap] = []
        stiff = False
        for direction in (time, -time):
            try:
                lap = self.lap(s, direction, bits)
            except Unfinished:
                lap, stiff = None, True
            clean = 2.0 ** (CLEAN_BITS - bits)
            if lap and (lap.two_sided or lap.noise < clean * max(abs(lap.displacement), 1)):
                return lap
            laps += [lap] if lap else []
        if stiff and not laps:
            raise Unfinished
        return min(laps, key=lambda lap: lap.noise, default=None)

    def clear_lap(self, s: Fraction, time: int, bits: int, most: int) -> Lap | None:
        """With more and more bits, up to `most`, until its sign shows. Raises `Unfinished`."""
        lap = self.either_lap(s, time, bits)
        while lap and not lap.sign and lap.bits < most:
            if not (finer := self.lap(s, lap.time, min(max(LEAST_BITS, 3 * lap.bits // 2), most))):
                break
            lap = finer
        return lap

    def waist_bits(self, s: Fraction) -> int | None:
        """The bits that the sign of a lap needs, if it has a waist. Raises `Unfinished`."""
        lap = self.lap(s, 1, both=True)
        if not lap or not lap.two_sided or not lap.noise < inf:
            return None
        return min(max(DOUBLE + ceil(log2(lap.noise)) + SIGN_BITS, LEAST_BITS), MOST_BITS)

    def sharp_lap(self, s: Fraction) -> Lap | None:
        """With the bits that its sign needs, as its waist or the Lyapunov quantities tell."""
        lap = self.either_lap(s)
        if lap and lap.sign:
            return lap
        with suppress(Unfinished):
            if (not lap or lap.blurred) and (bits := self.waist_bits(s)):
                return self.clear_lap(s, 1, bits, max(bits, self.most_bits))
        if not lap:
            return None
        bits = min(max(self.focus.bits_lost(float(s)) + SIGN_BITS, LEAST_BITS), MOST_BITS)
        return self.clear_lap(s, lap.time, bits, max(bits, self.most_bits))
