"""Look along a ray for the points to which orbits return."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import compress, groupby, pairwise
from math import ceil, floor, log, log2
from typing import NamedTuple

import numpy as np

from ....exact.secant import Reading
from ....flow.returns import DOUBLE, LEAST_BITS, REACH, Lap, ReturnRay, Unfinished
from .cycle import Sighting, root, sight

# Limits on the work for one ray. Each keeps a hopeless ray to seconds.
SAMPLES = 1500  # in doubles, after the climb
PRECISE_SAMPLES, MARCH_SAMPLES = 60, 100
WASTE = 400_000  # steps of orbits that are too stiff to finish
ASTRAY = 1_500_000  # steps of orbits that are given up as not coming round
DEARER = 20  # steps that one counts for, if the field has functions

# The climb, in octaves of distance. It takes each one round the field's scales. Further off, the
# lowest or the highest terms rule alone and the gain changes slowly, so it takes only some.
FEATURES = 4  # beyond the least and the greatest scale, where other terms still matter
DENSE_BELOW, DENSE_ABOVE = 6, 10  # beyond those; large cycles are the commoner surprise
THIN, THIN_STRIDE = 18, 3  # beyond those again
DESERT = 32  # from the nearest scale, where a space between two scales is as plain as outside them
ROOT_REACH = 40  # below the scales, down to which doubles may follow up a Lyapunov root
ROOT_ROOM = 0.5  # on each side of such a root: its estimate is good to much less
ENDLESS = 16, 4  # times the last scale, where a climb ends among endless cycles; and a hasty one
OFFSET = 1.0471  # keeps samples off round numbers, where cycles are often put
# Stiff or blurred samples in a row that end the climb: beyond the features, at the last scale, and
# before it. Stiffness seldom eases further out, where each sample costs the whole limit of steps.
HARD_OUTSIDE, HARD_AT_LAST, HARD_WITHIN = 1, 2, 4
# A hasty climb saves steps beyond the features, unless the last lap was gentle or went outward.
# Where orbits do not come round, it climbs thinly. Where they do, it waits for a lap that outgrows
# the scales in each variable that has a power: a tall, narrow lap may still lie inside a cycle.
HASTY_STEPS = 1000  # or twice those of the last lap: steps grow faster only through stiffness
OUTGROWN = 8  # times the last scale, which is about twice the width of a cycle at that scale

# The relative widths down to which a space is halved, by what the displacement does there.
PLAIN = 0.2  # nothing special: fine enough for a bend to show
BEND, PRECISE_BEND = 0.01, 0.3  # it is no power of s; precise laps cost a hundred times more
CHANGE = 1e-3  # it changes sign, and might do so three times
DIP = 1e-9  # it dips towards 0, as between two cycles that are about to merge
EDGE = 1e-11  # the signature changes, and a cycle may hug that loop; doubles tell no finer
MUTE_EDGE = 1e-4  # the same without a sign on either side, so that only a range is at stake
STIFF_EDGE = 0.5  # stiff on one side and far from closing on the other: dear, and unpromising
GENTLE = 0.2  # a displacement below this may be near a cycle
DIP_DEPTH, BEND_DEPTH = (
    0.3,
    0.08,
)  # in log |displacement|: well above the curvature of a plain stretch
CROWDING = 3, 1e-3  # by an edge, widths shrink to this times the distance to it, but no further

STRETCH = 3  # samples in a row without a sign; fewer may just have landed on a cycle
PROBES = 20  # precise samples of such a stretch, which leaves most of the limit for refining
# Blurred laps that have a waist are taken at this relative spacing. Their displacement is a balance
# of two large exponents, so it has no scale that would foretell its zeros.
MARCH = 0.025
# The relative widths to which a cycle is located: the noise of doubles, and a few precise laps.
LOCATED, PRECISELY_LOCATED = Fraction(1, 10**11), Fraction(1, 10**5)


class Findings(NamedTuple):
    """What a ray showed. Each pair is a range of distances from its origin."""

    sightings: list[Sighting]
    searched: tuple[float, float]
    returning: tuple[float, float] | None
    closed: list[tuple[float, float, int]]  # where no gain showed, at so many bits
    blurred: list[tuple[float, float]]  # where rounding swamped the laps; perhaps up to inf
    stiff: float  # the least at which an orbit was too stiff to finish, or inf
    stiff_within: bool  # whether that is within the field's scales
    out_of_reach: bool  # whether the field has a scale that the search cannot reach
    exhausted: bool  # it reached a limit on its work


class Shot(NamedTuple):
    """Without a signature, the orbit did not return."""

    s: float
    signature: frozenset[int] | None = None
    sign: int = 0
    displacement: float = 0.0
    time: int = 1
    bits: int = DOUBLE
    blurred: bool = False
    stiff: bool = False
    steps: int = 0
    sizes: tuple[float, ...] = ()


def _sample(s: float, lap: Lap | None) -> Shot:
    if not lap:
        return Shot(s)
    shot = Shot(s, lap.signature, lap.sign, lap.displacement, lap.time, lap.bits, lap.blurred)
    return shot._replace(steps=len(lap.steps), sizes=tuple(lap.sizes()))


def _width(a: Shot, b: Shot) -> float:
    return b.s / a.s - 1


def _uneven(a: Shot, b: Shot, c: Shot) -> float:
    """How finely to look round b: a dip, or what is no power of s, may hide two cycles."""
    if not b.sign or len({(p.signature, p.sign, p.time) for p in (a, b, c)}) > 1:
        return np.inf
    u, v, w = (log(abs(p.displacement)) for p in (a, b, c))
    if v < min(u, w) and v < max(u, w) - DIP_DEPTH:
        return DIP
    share = log(b.s / a.s) / log(c.s / a.s)
    bend = BEND if b.bits == DOUBLE else PRECISE_BEND
    return bend if abs(u + share * (w - u) - v) > BEND_DEPTH else np.inf


def _covered(a: Shot, b: Shot) -> bool:
    """Whether a lap from one passes the other, which leaves no room for a cycle between them."""
    reach = a.s * a.displacement * a.time, -b.s * b.displacement * b.time
    return a.sign == b.sign != 0 and max(reach) > b.s - a.s


class _Scanner:
    def __init__(self, ray: ReturnRay, hints: Sequence[float], time: int = 1) -> None:
        self.ray, self.hints, self.time = ray, hints, time
        self.samples: dict[float, Shot] = {}
        scales = [min(max(scale, -REACH), REACH) for scale in ray.scales]
        # Beyond the least scale the series need not converge, but its first root is worth a look.
        roots = [at for at in ray.focus.roots() if abs(at) < REACH]
        self.roots = roots[:1] + [at for at in roots[1:] if at < min(scales)]
        self.scales = scales + [at for at in self.roots if at > min(scales) - ROOT_REACH]
        self.near, self.last = 2 ** (min(self.scales) - FEATURES), 2 ** max(self.scales)
        self.far = self.last * 2**FEATURES
        self.exhausted, self.cost = False, DEARER if ray.plane.field.steps else 1
        self.hurried: set[float] = set()  # samples that had fewer steps than the ray allows

    def take(self, s: float, bits: int | None = DOUBLE, ray: ReturnRay | None = None) -> Shot:
        """In doubles; from this many bits upward; or, with None, at whatever precision it needs."""
        ray = ray or self.ray
        if ray is not self.ray:
            self.hurried.add(s)
        try:
            if bits is None:
                lap = ray.sharp_lap(Fraction(s))
            else:
                lap = ray.clear_lap(
                    Fraction(s), self.time, bits, bits if bits == DOUBLE else ray.most_bits
                )
            self.samples[s] = _sample(s, lap)
        except Unfinished:
            self.samples[s] = Shot(s, stiff=True)
        return self.samples[s]

    def ordered(self) -> list[Shot]:
        return sorted(self.samples.values())

    def impatient(self) -> bool:
        stiff = sum(sample.stiff for sample in self.samples.values())
        return self.cost * self.ray.steps * stiff > WASTE

    def spent(self) -> bool:
        return self.cost * sum(self.ray.astray) > ASTRAY

    def _hurried(self, last: Shot) -> ReturnRay:
        """For the sample after a lap. Were the other way in time to come round, that is news."""
        field = self.ray.plane.field
        powers = [max(degrees) > 1 for degrees in zip(field.X.degrees(), field.Y.degrees())]
        least = min(compress(last.sizes, powers), default=min(last.sizes))
        if last.displacement * last.time > -GENTLE or least < OUTGROWN * self.last:
            return self.ray
        return self.ray.limited(max(HASTY_STEPS, 2 * last.steps), (last.time,))

    def climb(self, hasty: bool) -> None:
        """Sample at powers of two, more thinly far from the field's own scales, and at hints."""
        lo, hi = floor(log2(self.near)) - DENSE_BELOW, ceil(log2(self.far)) + DENSE_ABOVE
        below, above = range(lo - THIN, lo, THIN_STRIDE), range(hi, hi + THIN, THIN_STRIDE)
        end = self.ray.end * (1 - CHANGE)
        if self.ray.plane.endless:
            end = min(end, self.last * ENDLESS[hasty])
        hard, reached, last = 0, 0.0, Shot(0)
        for k in [*below, *range(lo, hi), *above]:
            s = min(OFFSET * 2.0**k, end)
            if 2 * s < reached or (hard and s < self.near) or abs(k) > REACH + FEATURES:
                continue
            if not hasty or s < self.far:
                sample = self.take(s)
            elif last.signature:
                sample = self.take(s, ray=self._hurried(last))
            elif (k - hi) % THIN_STRIDE:
                continue
            elif (sample := self.take(s, ray=self.ray.limited(HASTY_STEPS, (1, -1)))).stiff:
                sample = self.samples[s] = Shot(s)  # one more that does not come round
            reached, last = s * (1 + sample.displacement * sample.time * abs(sample.sign)), sample
            hard = hard + 1 if sample.stiff or sample.blurred else 0
            most = HARD_OUTSIDE if s > self.far else HARD_AT_LAST if s > self.last else HARD_WITHIN
            if self.impatient() or self.spent() or hard >= most or s == end:
                break
        for s in self.hints:
            self.take(s)

    def _finest(self, a: Shot, b: Shot, unevenness: float, room: float) -> float:
        """The width down to which doubles halve a space. `room` is less than 1 by an edge."""
        gentle = any(p.signature and abs(p.displacement) < GENTLE for p in (a, b))
        if a.stiff or b.stiff:
            if a.stiff == b.stiff or self.impatient():
                return np.inf
            if gentle:
                return CHANGE
            return np.inf if b.s in self.hurried else STIFF_EDGE
        if a.blurred or b.blurred:
            return PLAIN if a.sign or b.sign else np.inf
        if a.signature != b.signature:
            if self.cost > 1 and not gentle:
                return CHANGE
            return EDGE if a.sign or b.sign else MUTE_EDGE
        if _covered(a, b):
            return np.inf
        if a.sign * b.sign < 0:
            return CHANGE * room
        desert = min(abs(log2(a.s) - scale) for scale in self.scales) > DESERT
        plain = PLAIN if self.near < b.s and a.s < self.far and not desert else np.inf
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
        slope, least = CROWDING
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
                for room in [min([1, *(slope * abs(edge / a.s - 1) + least for edge in edges)])]
                if _width(a, b) > max(finest(a, b, min(uneven[k : k + 2]), room), EDGE)
            ]
            if not spaces:
                return
            for a, b in spaces:
                if len(self.samples) >= limit or (self.spent() and not precise):
                    self.exhausted = True
                    return
                self.take(a.s * (b.s / a.s) ** 0.5, max(a.bits, b.bits))

    def sharpen(self) -> list[tuple[float, float, int]]:
        """Look again, with more bits, wherever doubles showed no gain. Return where none shows."""
        ray, closed = self.ray, []
        points, cores = ray.plane.singular, ray.plane.cores
        for (signature, sign), group in groupby(self.ordered(), lambda p: (p.signature, p.sign)):
            stretch = [sample.s for sample in group]
            lo, hi = stretch[0], stretch[-1]
            if sign or not signature or len(stretch) < STRETCH:
                continue
            if lo < self.near and hi < 2 ** (FEATURES / 2) * self.near and ray.focus.sizes:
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
            for s in {*worth[:: max(2, len(worth) // PROBES)], worth[-1]} - {probe.s}:
                self.take(s, probe.bits)
        for s, signature, sign, *_ in map(self.samples.__getitem__, self.hints):
            if signature and not sign and not any(lo <= s <= hi for lo, hi, _ in closed):
                self.take(s, None)
        return closed

    def blurred(self) -> Iterator[tuple[float, float]]:
        """The ranges in which laps are swamped by their noise, but for slivers by an edge."""
        row = self.ordered()
        for clear, group in groupby(row, lambda p: bool(p.signature and not p.blurred)):
            if not clear and (starts := [p.s for p in group if p.blurred]):
                end = np.inf if starts[-1] == row[-1].s else starts[-1]
                if end > (1 + BEND) * starts[0]:
                    yield starts[0], end

    def march(self) -> list[tuple[float, float]]:
        """Shoot from both sides through each blurred range. Return those that still are."""
        left, budget = [], MARCH_SAMPLES
        for first, end in list(self.blurred()):
            start = s = first
            with suppress(Unfinished):
                while budget and s < end * (1 + MARCH):
                    bits = self.ray.waist_bits(Fraction(s))
                    if not bits or bits > self.ray.most_bits or not self.take(s, bits).sign:
                        break
                    budget, start, s = budget - 1, s, s * (1 + MARCH)
            for shot in self.ordered():
                if first <= shot.s < start and not shot.sign:
                    del self.samples[shot.s]
            left += [(start, end)] * (start < end)
        return left

    def tiny(self, lo: float = 0, hi: float = np.inf) -> None:
        """Sample on both sides of each root of the Lyapunov quantities, within a range."""
        for at in self.roots:
            room = min([ROOT_ROOM] + [abs(at - other) / 3 for other in self.roots if other != at])
            for s in (2 ** (at - room), 2 ** (at + room)):
                if lo < s < hi:
                    self.take(s, None)

    def sightings(self) -> Iterator[Sighting]:
        row = [p for p in self.ordered() if p.sign or not p.signature]
        runs = [list(run) for _, run in groupby(row, lambda p: (p.signature, p.sign))]
        for inner, outer in pairwise(runs):
            a, b = inner[-1], outer[0]
            if a.signature and a.signature == b.signature:
                lo, hi = Fraction(inner[0].s), Fraction(outer[-1].s)
                bits, guess = (
                    max(a.bits, b.bits),
                    a.s + (b.s - a.s) * a.displacement / (a.displacement - b.displacement),
                )
                width = Fraction(a.s) * (LOCATED if bits == DOUBLE else PRECISELY_LOCATED)
                known = Reading(Fraction(a.s), Fraction(a.displacement))
                if found := root(self.ray, known, Fraction(guess), Fraction(b.s), bits, width):
                    yield sight(self.ray, found, a.sign, lo, hi)


def among(ray: ReturnRay, starts: Iterable[float]) -> list[Sighting]:
    """The cycles that doubles show between these values of s, with no further samples."""
    state = _Scanner(ray, ())
    for s in starts:
        state.take(s)
    return list(state.sightings())


def between(ray: ReturnRay, lo: float, hi: float) -> list[Sighting]:
    """A cycle between two values of s at which the displacement has opposite signs."""
    state = _Scanner(ray, ())
    state.take(lo, None)
    state.take(hi, None)
    state.tiny(lo, hi)
    for _ in range(PRECISE_SAMPLES):
        changes = (pair for pair in pairwise(state.ordered()) if pair[0].sign * pair[1].sign < 0)
        if not (pair := next(changes, None)) or _width(*pair) < PLAIN:
            break
        state.take(pair[0].s * (pair[1].s / pair[0].s) ** 0.5, None)
    return list(state.sightings())


def scan(
    ray: ReturnRay,
    hints: Sequence[float],
    precise: bool,
    hasty: bool,
    time: int = 1,
    march: bool = False,
) -> Findings:
    """`hints` are values of s to try. Only if `precise` does it go beyond doubles.

    If `hasty`, it soon gives up stiff orbits that are far out and far from closing. Each orbit is
    followed first in that direction of `time`. With `march`, blurred laps are shot from both sides.
    """
    state = _Scanner(ray, hints, time)
    state.climb(hasty)
    state.refine(precise=False)
    closed = []
    if precise:
        closed = state.sharpen()
        state.tiny()
    blurred = state.march() if march else [*state.blurred()]
    if precise or march:
        state.refine(precise=True)
    row = state.ordered()
    back = [p.s for p in row if p.signature]
    stiff = min((p.s for p in row if p.stiff), default=np.inf)
    return Findings(
        list(state.sightings()),
        (row[0].s, row[-1].s),
        (back[0], back[-1]) if back else None,
        closed,
        blurred,
        stiff,
        stiff < state.last,
        any(abs(scale) > REACH for scale in [*ray.scales, *ray.focus.roots()[:1]]),
        state.exhausted or state.spent(),
    )
