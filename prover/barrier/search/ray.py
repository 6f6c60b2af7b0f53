"""Laps: orbits from a point of a ray, once round its origin and back to the ray."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from math import hypot, inf, log2, pi

import numpy as np
from flint import arb
from numpy.polynomial.polynomial import polyval2d

from ...exact.plane import Point, exact
from ...exact.precision import precision
from ...numeric import taylor
from ...numeric.compiled import EPS, Floats
from ...numeric.flow import Flow, Orbit, floats, moved, offsets
from ..field import Field, coefficient_bits
from .focus import Focus, focus, takeovers
from .precise import Follower, Step

DOUBLE = 53
LEAST_BITS = 90  # of a lap that is not in doubles
MOST_BITS = 1050  # a lap's gain is kept in a double
PRECISE_STEPS = 3000
FIRST_STEPS = 400
# Times the size of the start and of the equilibria. From farther out, doubles find no way back.
ESCAPE = 1e13


@cache
def _weights(length: int) -> tuple[Floats, Floats]:
    """For a step's middle and its slope there, and for the integral of x dy along it."""
    k = np.arange(length)
    return np.array([0.5**k, 2 * k * 0.5**k]), k / np.maximum(np.add.outer(k, k), 1)


@dataclass(frozen=True)
class Lap:
    """Lengths are shares of the start's distance from the origin."""

    time: int  # 1 or -1: the direction in which it was followed
    bits: int
    gap: float  # the gain along the ray in forward time
    noise: float  # an estimate of its error
    pushes: tuple[float, float]  # see `per_angle`
    signature: frozenset[int]  # the equilibria inside
    steps: Floats  # about the origin, as in `taylor.Track`
    durations: Floats
    precise: list[Step]  # empty in doubles

    @property
    def blurred(self) -> bool:
        """The noise is a linear estimate: past this, the orbit followed may be another one."""
        return not self.noise < 1e-5

    @property
    def sign(self) -> int:
        return 0 if self.blurred else (self.gap > self.noise) - (self.gap < -self.noise)

    def per_angle(self, aspect: float) -> float:
        """An estimate of the change of the gap with the angle of a `Turn`."""
        return self.pushes[0] / aspect + self.pushes[1] * aspect

    def area(self) -> float:
        """Negative if it was followed clockwise."""
        weights = _weights(self.steps.shape[2])[1]
        return float(((self.steps[:, 0] @ weights) * self.steps[:, 1]).sum())

    def sizes(self) -> Floats:
        """Roughly its width and its height."""
        middles = self.steps @ _weights(self.steps.shape[2])[0][0]
        sizes: Floats = np.ptp(np.concatenate([self.steps[:, :, 0], middles]), axis=0)
        return sizes

    def stride(self) -> float:
        """Its shortest whole step, as a share of its sizes."""
        chords = abs(self.steps[:-1, :, 1:]).sum(2) / self.sizes()
        return float(chords.max(1).min(initial=1))


@dataclass(frozen=True)
class Turn:
    """A turn to the left by a small angle, in a plane where x is shrunk by `aspect`."""

    angle: float = 0.0
    aspect: float = 1.0

    def matrix(self, time: int) -> list[list[float]]:
        angle = time * self.angle
        return [[time, -angle * self.aspect], [angle / self.aspect, time]]


STRAIGHT = Turn()


class Unfinished(Exception):
    """An orbit is too stiff to follow within the limit of steps."""


class ReturnRay:
    """The points origin + s · direction. Raises OverflowError if floats cannot hold the field."""

    def __init__(self, field: Field, origin: Point, direction: Point, steps: int) -> None:
        self.field, self.origin, self.direction, self.steps = field, origin, direction, steps
        self.local = moved(field.X, origin), moved(field.Y, origin)
        self.equilibria = offsets(field.equilibria, origin)
        self.length = hypot(*map(float, direction))
        self.unit = float(direction[0]) / self.length, float(direction[1]) / self.length
        self._flow = Flow.of(field.X, field.Y, origin)
        self._core, self._spread = field.equilibria.index(origin), abs(self.equilibria).max()
        terms = floats(self.local[0].derivative(0) + self.local[1].derivative(1))
        self._divergence = np.zeros([1 + max((m[k] for m in terms), default=0) for k in (0, 1)])
        for monomial, c in terms.items():
            self._divergence[monomial] = c

    @cached_property
    def focus(self) -> Focus:
        return focus(self.field, self.origin, self.direction)

    @cached_property
    def scales(self) -> list[float]:
        """log2 of the distances to other equilibria, and to where a higher degree takes over."""
        scales = [log2(d) for d in np.hypot(*self.equilibria.T) if d]
        for component in self.local:
            sizes: dict[int, float] = {}
            for (i, j), c in floats(component).items():
                if i + j and abs(c) > 2.0 ** (64 - self.field.bits):
                    sizes[i + j] = max(sizes.get(i + j, -np.inf), log2(abs(c)))
            scales += [at for at, _, _ in takeovers(sizes)]
        return [min(max(scale, -100), 100) for scale in scales] or [0.0]

    @cached_property
    def most_bits(self) -> int:
        """An orbit that closes at this precision is taken to be closed."""
        return min(128 + 3 * coefficient_bits((self.field.X, self.field.Y)) // 2, MOST_BITS)

    def _astray(self, steps: Floats, r: float) -> bool:
        """Whether an unfinished orbit winds round something else, has settled, or creeps away."""
        headings = np.unwrap(np.arctan2(*steps[:, :, 1].T))
        middle, end = steps[len(steps) // 2, :, 0], steps[-1, :, 0]
        distance = hypot(*end)
        outside = len(steps) > FIRST_STEPS and distance > 16 * max(r, 2 ** max(self.scales))
        return bool(
            abs(headings[-1] - headings[0]) > 6 * pi
            or hypot(*(end - middle)) < 1e-10 * distance
            or (outside and distance > hypot(*middle))
        )

    def _orbit(self, r: float, time: int, turn: Turn) -> Orbit:
        program = self._flow.program
        turned = program._replace(coefficients=turn.matrix(time) @ program.coefficients)
        flow, far = replace(self._flow, program=turned), ESCAPE * (r + self._spread + 1)
        start, steps = (r * self.unit[0], r * self.unit[1]), min(FIRST_STEPS, self.steps)
        while True:
            orbit = flow.orbit(start, self.unit, (-r, inf), 0, (-far, far, -far, far), steps)
            if orbit.ending != taylor.UNFINISHED or self._astray(orbit.track.steps, r):
                return orbit
            if steps >= self.steps:
                raise Unfinished
            steps = min(10 * steps, self.steps)

    def _follow(
        self, s: Fraction, time: int, turn: Turn, bits: int
    ) -> tuple[taylor.Track, float, list[Step]] | None:
        r = float(s) * self.length
        orbit = self._orbit(r, time, turn)
        if not orbit.returned:
            return None
        if bits == DOUBLE:
            return orbit.track, orbit.offset / r, []
        count = len(orbit.track.steps)
        if count > PRECISE_STEPS:
            return None
        with precision(bits + 32):
            follower = Follower(self.local, self._flow.program.products, bits)
            x, y = (arb(exact(s * z)).mid() for z in self.direction)
            matrix = [[arb(entry) for entry in row] for row in turn.matrix(time)]
            pace = 2 * float(orbit.track.durations[0])
            if not (result := follower.lap((x, y), matrix, pace, 20 + 10 * count)):
                return None
            precise, gain = result
            steps = np.array([[follower.rounded(p.x), follower.rounded(p.y)] for p in precise])
            durations = np.array([float(p.duration) for p in precise])
        swings = abs(steps[:, :, 1:]).sum(2).sum(1)
        slips = 16 * EPS * (abs(steps[:, :, 0]).sum(1) + swings) * swings / durations
        return taylor.Track(steps, durations, slips), float(gain), precise

    def lap(self, s: Fraction, time: int, bits: int = DOUBLE, turn: Turn = STRAIGHT) -> Lap | None:
        """None if the orbit does not come back round the origin. Raises `Unfinished`."""
        if not (followed := self._follow(s, time, turn, bits)):
            return None
        (steps, durations, slips), gain, precise = followed
        inside = taylor.enclosed(steps, self.equilibria)
        if not inside[self._core]:
            return None
        (x, dx), (y, dy) = (steps @ _weights(steps.shape[2])[0].T).transpose(1, 2, 0)
        u, v = steps[-1] @ np.arange(steps.shape[2]) / durations[-1]
        across = (self.unit[0] * v - self.unit[1] * u) * float(s) * self.length
        with np.errstate(all="ignore"):
            # A push across the orbit, times the speed, grows as area does.
            rates = time * polyval2d(x, y, self._divergence) * durations
            growth = np.exp(np.minimum(np.cumsum(rates[::-1])[::-1] - rates / 2, 200)) / across
            noise = 2 * (abs(slips @ growth) + EPS) * 2.0 ** (DOUBLE - bits)
            p, q = (float(-time * (d * d / durations) @ growth) for d in (dx, dy))
        signature = frozenset(np.flatnonzero(inside).tolist())
        gap = time * gain
        return Lap(time, bits, gap, float(noise), (p, q), signature, steps, durations, precise)

    def either_lap(self, s: Fraction, time: int = 1, bits: int = DOUBLE) -> Lap | None:
        """In this direction of time, or in the other if that fails. Raises `Unfinished`."""
        laps: list[Lap] = []
        stiff = False
        for direction in (time, -time):
            try:
                lap = self.lap(s, direction, bits)
            except Unfinished:
                lap, stiff = None, True
            if lap and lap.noise < 2.0 ** (20 - bits) * max(abs(lap.gap), 1):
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

    def sharp_lap(self, s: Fraction) -> Lap | None:
        """With the bits that its sign needs, which the Lyapunov quantities foretell."""
        lap = self.either_lap(s)
        if not lap or lap.sign:
            return lap
        bits = min(max(self.focus.bits_lost(float(s)) + 40, LEAST_BITS), MOST_BITS)
        return self.clear_lap(s, lap.time, bits, max(bits, self.most_bits))
