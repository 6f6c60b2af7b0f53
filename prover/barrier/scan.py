"""Look along a ray for the points to which orbits return."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import groupby, pairwise
from math import ceil, floor, log, log2
from typing import NamedTuple

import numpy as np

from ..exact.plane import Point
from ..numeric.flow import floats
from .focus import takeovers
from .ray import DOUBLE, LEAST_BITS, Lap, Ray, Unfinished

SAMPLES = 1500  # on a ray, in doubles
PRECISE_SAMPLES = 60
SMALLEST = -480  # log2 of the least distance, whose square a double still holds
# The relative widths to which spaces between samples are halved, by what the gap does there.
PLAIN, BEND, PRECISE_BEND, CHANGE, DIP, EDGE = 0.2, 0.01, 0.3, 1e-3, 1e-9, 1e-11
SIGHTED = Fraction(1, 10**11)  # the error of a sighting, relative to its distance
OFFSET = 1.0471  # keeps samples off round numbers, where cycles are often put


class Sighting(NamedTuple):
    """A cycle near the point `s` of a ray. From `lo` to `hi` there seems to be no other."""

    origin: Point
    direction: Point
    s: Fraction
    lo: Fraction
    hi: Fraction
    time: int  # the direction in which it attracts
    bits: int
    signature: frozenset[int]
    area: float

    def point(self) -> Point:
        (x, y), (u, v) = self.origin, self.direction
        return x + self.s * u, y + self.s * v


class Survey(NamedTuple):
    """What a ray showed. Each pair is a range of distances from its origin."""

    sightings: list[Sighting]
    searched: tuple[float, float]
    returning: tuple[float, float] | None
    closed: list[tuple[float, float, int]]  # where no gain showed, at so many bits
    stiff: float  # the least at which an orbit was too stiff to finish, or inf
    far: float  # beyond this the field has no features of its own
    exhausted: bool  # it ran out of samples


class Sample(NamedTuple):
    """Without a signature, the orbit did not return."""

    s: float
    signature: frozenset[int] | None = None
    sign: int = 0
    gap: float = 0.0
    time: int = 1
    bits: int = DOUBLE
    stiff: bool = False


def _sample(s: float, lap: Lap | None) -> Sample:
    return Sample(s, lap.signature, lap.sign, lap.gap, lap.time, lap.bits) if lap else Sample(s)


def _scales(ray: Ray) -> list[float]:
    """log2 of the distances to other equilibria, and of those where a higher degree takes over."""
    scales = [log2(d) for d in np.hypot(*ray.equilibria.T) if d]
    for component in ray.local:
        sizes: dict[int, float] = {}
        for (i, j), c in floats(component).items():
            if i + j and abs(c) > 2.0 ** (64 - ray.field.bits):
                sizes[i + j] = max(sizes.get(i + j, -np.inf), log2(abs(c)))
        scales += [at for at, _, _ in takeovers(sizes)]
    return [min(max(scale, -100), 100) for scale in scales] or [0.0]


def _width(a: Sample, b: Sample) -> float:
    return b.s / a.s - 1


def _uneven(a: Sample, b: Sample, c: Sample) -> float:
    """How finely to look round b: a gap that dips, or is no power of s, may hide two cycles."""
    if not b.sign or len({(p.signature, p.sign, p.time) for p in (a, b, c)}) > 1:
        return np.inf
    u, v, w = (log(abs(p.gap)) for p in (a, b, c))
    if v < min(u, w) and v < max(u, w) - 0.3:
        return DIP
    share = log(b.s / a.s) / log(c.s / a.s)
    bend = BEND if b.bits == DOUBLE else PRECISE_BEND
    return bend if abs(u + share * (w - u) - v) > 0.08 else np.inf


def _covered(a: Sample, b: Sample) -> bool:
    """Whether a lap from one passes the other, which leaves no room for a cycle between them."""
    reach = a.s * a.gap * a.time, -b.s * b.gap * b.time
    return a.sign == b.sign != 0 and max(reach) > b.s - a.s


class _Scan:
    def __init__(self, ray: Ray, hints: Sequence[float]) -> None:
        self.ray, self.hints = ray, hints
        self.samples: dict[float, Sample] = {}
        self.scales = _scales(ray)
        # Beyond the least scale the series need not converge, but its first root is worth a look.
        self.roots = [root for root in self.ray.focus.roots() if root > SMALLEST]
        self.roots = [r for k, r in enumerate(self.roots) if r < min(self.scales) or k == 0]
        self.scales += [root for root in self.roots if min(self.scales) - 40 < root < 100]
        self.near, self.far = 2 ** (min(self.scales) - 4), 2 ** (max(self.scales) + 4)
        self.exhausted = False

    def take(self, s: float, bits: int | None = DOUBLE) -> Sample:
        """In doubles; from this many bits upward; or, with None, at whatever precision it needs."""
        ray = self.ray
        try:
            if bits is None:
                lap = ray.sharp_lap(Fraction(s))
            else:
                lap = ray.clear_lap(Fraction(s), 1, bits, bits if bits == DOUBLE else ray.most_bits)
            self.samples[s] = _sample(s, lap)
        except Unfinished:
            self.samples[s] = Sample(s, stiff=True)
        return self.samples[s]

    def ordered(self) -> list[Sample]:
        return sorted(self.samples.values())

    def climb(self) -> None:
        lo, hi = floor(log2(self.near)) - 6, ceil(log2(self.far)) + 10
        stiff, reached = 0, 0.0
        for k in [*range(lo - 18, lo, 3), *range(lo, hi), *range(hi, hi + 18, 3)]:
            s = OFFSET * 2.0**k
            if 2 * s < reached or (stiff and s < self.near):
                continue
            sample = self.take(s)
            reached = s * (1 + sample.gap * sample.time)
            stiff = stiff + 1 if sample.stiff else 0
            if stiff >= (1 if s > self.far else 2 if s > self.far / 16 else 4):
                break
        for s in self.hints:
            self.take(s)

    def _finest(self, a: Sample, b: Sample, unevenness: float, room: float) -> float:
        """The width down to which a space is halved in doubles. `room` is less than 1 by an edge."""
        if a.stiff or b.stiff:
            return np.inf if a.stiff == b.stiff else 0.5
        if a.signature != b.signature:  # a cycle may lie very near a loop of separatrices
            return EDGE if a.sign or b.sign else 1e-4
        if _covered(a, b):
            return np.inf
        if a.sign * b.sign < 0:
            return CHANGE * room
        plain = PLAIN if self.near < b.s and a.s < self.far else np.inf
        return min(plain, unevenness) * (room if a.signature else 1)

    def _finest_precise(self, a: Sample, b: Sample, unevenness: float, room: float) -> float:
        alike = a.signature == b.signature and a.sign and b.sign and a.s > self.near
        if not alike or max(a.bits, b.bits) == DOUBLE:
            return np.inf
        return room * (unevenness if a.sign == b.sign else PRECISE_BEND)

    def refine(self, precise: bool) -> None:
        """Halve the spaces that may hide a cycle: those between precise samples, or the others."""
        finest = self._finest_precise if precise else self._finest
        limit = len(self.samples) + (PRECISE_SAMPLES if precise else SAMPLES)
        while True:
            row = self.ordered()
            uneven = [np.inf, *map(_uneven, row, row[1:], row[2:]), np.inf]
            # Cycles crowd towards the edges of a nest, where the signature changes.
            edges = [
                a.s for a, b in pairwise(row) if a.signature != b.signature and _width(a, b) < BEND
            ]
            spaces = [
                (a, b)
                for k, (a, b) in enumerate(pairwise(row))
                for room in [min([1, *(3 * abs(edge / a.s - 1) + 1e-3 for edge in edges)])]
                if _width(a, b) > max(finest(a, b, min(uneven[k : k + 2]), room), EDGE)
            ]
            if not spaces:
                return
            for a, b in spaces:
                if len(self.samples) >= limit:
                    self.exhausted = True
                    return
                self.take(a.s * (b.s / a.s) ** 0.5, max(a.bits, b.bits))

    def sharpen(self) -> list[tuple[float, float, int]]:
        """Look again, with more bits, wherever doubles showed no gain. Return where none shows."""
        ray, closed = self.ray, []
        points, cores = ray.field.equilibria, ray.field.cores
        for (signature, sign), group in groupby(self.ordered(), lambda p: (p.signature, p.sign)):
            stretch = [sample.s for sample in group]
            lo, hi = stretch[0], stretch[-1]
            if sign or not signature or len(stretch) < 3:
                continue
            if lo < self.near and hi < 4 * self.near and ray.focus.sizes:
                continue  # the Lyapunov quantities tell
            if ray.origin != next(points[k] for k in sorted(signature) if points[k] in cores):
                continue  # another ray looks at this nest
            worth = [s for s in stretch if self.near < s < self.far] or [lo]
            probe = self.take(worth[len(worth) // 3], LEAST_BITS)
            if not probe.sign:
                closed += [(lo, hi, probe.bits)] * (hi > (1 + BEND) * lo)
                continue
            for s in set(stretch) - {probe.s, *self.hints}:
                del self.samples[s]
            for s in {*worth[:: max(2, len(worth) // 20)], worth[-1]} - {probe.s}:
                self.take(s, probe.bits)
        for s in self.hints:
            if (
                self.samples[s].signature
                and not self.samples[s].sign
                and not any(lo <= s <= hi for lo, hi, _ in closed)
            ):
                self.take(s, None)
        return closed

    def tiny(self) -> None:
        """Sample on both sides of each root of the Lyapunov quantities."""
        for root in self.roots:
            room = min([1.5] + [abs(root - other) for other in self.roots if other != root]) / 3
            for s in (2 ** (root - room), 2 ** (root + room)):
                self.take(s, None)

    def sightings(self) -> Iterator[Sighting]:
        row = [p for p in self.ordered() if p.sign or not p.signature]
        runs = [list(run) for _, run in groupby(row, lambda p: (p.signature, p.sign))]
        for inner, outer in pairwise(runs):
            a, b = inner[-1], outer[0]
            if a.signature and a.signature == b.signature:
                bits, ends = max(a.bits, b.bits), (Fraction(a.s), Fraction(b.s))
                if found := root(
                    self.ray, *ends, a.sign, bits, ends[0] * SIGHTED, sum(ends) / Fraction(2)
                ):
                    s, lap = found
                    room = Fraction(inner[0].s), Fraction(outer[-1].s)
                    place = self.ray.origin, self.ray.direction, s, *room
                    yield Sighting(*place, a.sign, bits, lap.signature, abs(lap.area()))


def root(
    ray: Ray, lo: Fraction, hi: Fraction, time: int, bits: int, width: Fraction, s: Fraction
) -> tuple[Fraction, Lap] | None:
    """A cycle that attracts in this direction of time, to within `width` or the noise.

    The search starts at `s`. None if the gap only jumps from one sign to the other.
    """
    recent: list[tuple[Fraction, float]] = []
    with suppress(Unfinished):
        for _ in range(60 + bits // 20):
            if not (lap := ray.either_lap(s, time, bits)):
                break
            lo, hi = (s, hi) if lap.gap * time > 0 else (lo, s)
            recent, after = [*recent[-1:], (s, lap.gap)], (lo + hi) / 2
            (a, before), (b, gap) = recent[0], recent[-1]
            if gap != before:
                secant = b - (b - a) * Fraction(gap / (gap - before))
                after = secant if lo <= secant <= hi else after
            if not lap.sign or (len(recent) > 1 and abs(after - s) <= width):
                return (s, lap) if abs(lap.gap) < 1e-6 else None
            s = _rounded(after, bits)
    return None


def _rounded(s: Fraction, bits: int) -> Fraction:
    unit = Fraction(2) ** (floor(log2(s)) + 1 - bits)
    return round(s / unit) * unit


def scan(ray: Ray, hints: Sequence[float], precise: bool) -> Survey:
    """`hints` are values of s to try. Only if `precise` does it go beyond doubles."""
    state = _Scan(ray, hints)
    state.climb()
    state.refine(precise=False)
    closed = []
    if precise:
        closed = state.sharpen()
        state.tiny()
        state.refine(precise=True)
    row = state.ordered()
    back = [p.s for p in row if p.signature]
    return Survey(
        list(state.sightings()),
        (row[0].s, row[-1].s),
        (back[0], back[-1]) if back else None,
        closed,
        min((p.s for p in row if p.stiff), default=np.inf),
        state.far,
        state.exhausted,
    )
