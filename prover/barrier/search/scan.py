"""Look along a ray for the points to which orbits return."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby, pairwise
from math import ceil, floor, log, log2
from typing import NamedTuple

import numpy as np

from .cycle import Sighting, root
from .ray import DOUBLE, LEAST_BITS, Lap, ReturnRay, Unfinished

SAMPLES = 1500  # on a ray, in doubles
PRECISE_SAMPLES = 60
WASTE = 400_000  # steps on a ray, of orbits that are too stiff to finish
SMALLEST = -480  # log2 of the least distance, whose square a double still holds
# The relative widths to which spaces between samples are halved, by what the gap does there.
PLAIN, BEND, PRECISE_BEND, CHANGE, DIP, EDGE = 0.2, 0.01, 0.3, 1e-3, 1e-9, 1e-11
OFFSET = 1.0471  # keeps samples off round numbers, where cycles are often put


class Findings(NamedTuple):
    """What a ray showed. Each pair is a range of distances from its origin."""

    sightings: list[Sighting]
    searched: tuple[float, float]
    returning: tuple[float, float] | None
    closed: list[tuple[float, float, int]]  # where no gain showed, at so many bits
    stiff: float  # the least at which an orbit was too stiff to finish, or inf
    far: float  # beyond this the field has no features of its own
    exhausted: bool  # it ran out of samples


class Shot(NamedTuple):
    """Without a signature, the orbit did not return."""

    s: float
    signature: frozenset[int] | None = None
    sign: int = 0
    gap: float = 0.0
    time: int = 1
    bits: int = DOUBLE
    blurred: bool = False
    stiff: bool = False


def _sample(s: float, lap: Lap | None) -> Shot:
    if not lap:
        return Shot(s)
    return Shot(s, lap.signature, lap.sign, lap.gap, lap.time, lap.bits, lap.blurred)


def _width(a: Shot, b: Shot) -> float:
    return b.s / a.s - 1


def _uneven(a: Shot, b: Shot, c: Shot) -> float:
    """How finely to look round b: a gap that dips, or is no power of s, may hide two cycles."""
    if not b.sign or len({(p.signature, p.sign, p.time) for p in (a, b, c)}) > 1:
        return np.inf
    u, v, w = (log(abs(p.gap)) for p in (a, b, c))
    if v < min(u, w) and v < max(u, w) - 0.3:
        return DIP
    share = log(b.s / a.s) / log(c.s / a.s)
    bend = BEND if b.bits == DOUBLE else PRECISE_BEND
    return bend if abs(u + share * (w - u) - v) > 0.08 else np.inf


def _covered(a: Shot, b: Shot) -> bool:
    """Whether a lap from one passes the other, which leaves no room for a cycle between them."""
    reach = a.s * a.gap * a.time, -b.s * b.gap * b.time
    return a.sign == b.sign != 0 and max(reach) > b.s - a.s


class _Scanner:
    def __init__(self, ray: ReturnRay, hints: Sequence[float]) -> None:
        self.ray, self.hints = ray, hints
        self.samples: dict[float, Shot] = {}
        self.scales = list(ray.scales)
        # Beyond the least scale the series need not converge, but its first root is worth a look.
        roots = [at for at in ray.focus.roots() if at > SMALLEST]
        self.roots = roots[:1] + [at for at in roots[1:] if at < min(self.scales)]
        self.scales += [at for at in self.roots if min(self.scales) - 40 < at < 100]
        self.near, self.far = 2 ** (min(self.scales) - 4), 2 ** (max(self.scales) + 4)
        self.exhausted = False

    def take(self, s: float, bits: int | None = DOUBLE) -> Shot:
        """In doubles; from this many bits upward; or, with None, at whatever precision it needs."""
        ray = self.ray
        try:
            if bits is None:
                lap = ray.sharp_lap(Fraction(s))
            else:
                lap = ray.clear_lap(Fraction(s), 1, bits, bits if bits == DOUBLE else ray.most_bits)
            self.samples[s] = _sample(s, lap)
        except Unfinished:
            self.samples[s] = Shot(s, stiff=True)
        return self.samples[s]

    def ordered(self) -> list[Shot]:
        return sorted(self.samples.values())

    def impatient(self) -> bool:
        return self.ray.steps * sum(sample.stiff for sample in self.samples.values()) > WASTE

    def climb(self) -> None:
        """Sample at powers of two, more thinly far from the field's own scales, and at hints."""
        lo, hi = floor(log2(self.near)) - 6, ceil(log2(self.far)) + 10
        hard, reached = 0, 0.0
        for k in [*range(lo - 18, lo, 3), *range(lo, hi), *range(hi, hi + 18, 3)]:
            s = OFFSET * 2.0**k
            if 2 * s < reached or (hard and s < self.near):
                continue
            sample = self.take(s)
            reached = s * (1 + sample.gap * sample.time * abs(sample.sign))
            hard = hard + 1 if sample.stiff or sample.blurred else 0
            if self.impatient() or hard >= (1 if s > self.far else 2 if s > self.far / 16 else 4):
                break
        for s in self.hints:
            self.take(s)

    def _finest(self, a: Shot, b: Shot, unevenness: float, room: float) -> float:
        """The width down to which doubles halve a space. `room` is less than 1 by an edge."""
        if a.stiff or b.stiff:
            gentle = any(p.signature and abs(p.gap) < PLAIN for p in (a, b))
            return np.inf if a.stiff == b.stiff or self.impatient() else CHANGE if gentle else 0.5
        if a.blurred or b.blurred:
            return PLAIN if a.sign or b.sign else np.inf
        if a.signature != b.signature:  # a cycle may lie very near a loop of separatrices
            return EDGE if a.sign or b.sign else 1e-4
        if _covered(a, b):
            return np.inf
        if a.sign * b.sign < 0:
            return CHANGE * room
        plain = PLAIN if self.near < b.s and a.s < self.far else np.inf
        return min(plain, unevenness) * (room if a.signature else 1)

    def _finest_precise(self, a: Shot, b: Shot, unevenness: float, room: float) -> float:
        alike = a.signature == b.signature and a.sign and b.sign and a.s > self.near
        if not alike or max(a.bits, b.bits) == DOUBLE:
            return np.inf
        return room * (unevenness if a.sign == b.sign else PRECISE_BEND / 4)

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
            sharp = [s for s in stretch if not self.samples[s].blurred]
            worth = [s for s in stretch if self.near < s < self.far] or [hi]
            before = self.samples[worth[len(worth) // 2]]
            probe = self.take(before.s, LEAST_BITS)
            if not probe.sign:
                self.samples[before.s] = before
                if sharp and sharp[-1] > (1 + BEND) * sharp[0]:
                    closed.append((sharp[0], sharp[-1], probe.bits))
                continue
            for s in set(stretch) - {probe.s, *self.hints}:
                del self.samples[s]
            for s in {*worth[:: max(2, len(worth) // 20)], worth[-1]} - {probe.s}:
                self.take(s, probe.bits)
        for s, signature, sign, *_ in map(self.samples.__getitem__, self.hints):
            if signature and not sign and not any(lo <= s <= hi for lo, hi, _ in closed):
                self.take(s, None)
        return closed

    def tiny(self) -> None:
        """Sample on both sides of each root of the Lyapunov quantities."""
        for at in self.roots:
            room = min([1.5] + [abs(at - other) for other in self.roots if other != at]) / 3
            for s in (2 ** (at - room), 2 ** (at + room)):
                self.take(s, None)

    def sightings(self) -> Iterator[Sighting]:
        row = [p for p in self.ordered() if p.sign or not p.signature]
        runs = [list(run) for _, run in groupby(row, lambda p: (p.signature, p.sign))]
        for inner, outer in pairwise(runs):
            a, b = inner[-1], outer[0]
            if a.signature and a.signature == b.signature:
                lo, hi = Fraction(inner[0].s), Fraction(outer[-1].s)
                bits, guess = max(a.bits, b.bits), a.s + (b.s - a.s) * a.gap / (a.gap - b.gap)
                width = Fraction(a.s) / (10**11 if bits == DOUBLE else 10**5)
                known = Fraction(a.s), a.gap
                if found := root(self.ray, known, Fraction(guess), Fraction(b.s), bits, width):
                    s, error, lap = found
                    place = self.ray.origin, self.ray.direction, s, error, lo, hi
                    yield Sighting(*place, a.sign, bits, lap.signature, abs(lap.area()))


def scan(ray: ReturnRay, hints: Sequence[float], precise: bool) -> Findings:
    """`hints` are values of s to try. Only if `precise` does it go beyond doubles."""
    state = _Scanner(ray, hints)
    state.climb()
    state.refine(precise=False)
    closed = []
    if precise:
        closed = state.sharpen()
        state.tiny()
        state.refine(precise=True)
    row = state.ordered()
    back = [p.s for p in row if p.signature]
    return Findings(
        list(state.sightings()),
        (row[0].s, row[-1].s),
        (back[0], back[-1]) if back else None,
        closed,
        min((p.s for p in row if p.stiff), default=np.inf),
        state.far,
        state.exhausted,
    )
