"""The displacement along a ray: where it is so small that sweeps must do, and where it vanishes."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import groupby, pairwise
from math import exp, log, log1p
from typing import NamedTuple

from checker.concrete.plane.certificate import Chain
from checker.concrete.plane.links import corner
from checker.concrete.plane.statement import Region

from ...exact.plane import Point
from ...flow.returns import Lap, ReturnRay, Unfinished
from ..text import point_text
from .collars import Collar
from .nets import stretches
from .regions import holds
from .scene import Obstacle, Scene
from .sheets import sweep

RATIO = 1.3  # of neighbouring samples
STIFF = 3  # laps in a row that are too stiff to finish, after which the survey ends
TURNS = 12  # that an orbit may take between two links, before sweeps are cheaper than a path
WEAK = 4  # turns between two samples, from which on they belong to the sweeps
END_TURNS = 3  # that are left to a path where sweeps fail, as by a loop through saddles
HALVINGS = 44  # of a space between samples
OVERLAP = 0.25  # of a collar's area, by which sweeps reach into it
NARROWEST = 1e-6  # of a sweep, as a share of its distance
FAINT = 1e-9  # a dip this far below the gains beside it is taken to touch 0
FLAT = 1.1  # and one this near to them is taken to have reached its bottom
UNEVEN = 4  # the ratio of neighbouring gains, beyond which another sample is taken
JUMP = 1000  # a change of sign is a cycle if bisection makes the gain this much smaller
GOLDEN = 0.381966


class Sample(NamedTuple):
    s: float
    lap: Lap | None = None

    @property
    def kind(self) -> tuple[frozenset[int], int] | None:
        return (self.lap.signature, self.lap.sign) if self.lap else None

    @property
    def gain(self) -> float:
        """By how much a turn changes log s."""
        return abs(log1p(max(self.lap.time * self.lap.displacement, -0.99))) if self.lap else 0


def _turns(a: Sample, b: Sample) -> float:
    """That an orbit takes from one to the other, if the gain is linear between them."""
    width = log(b.s / a.s)
    slope = abs(a.gain - b.gain) / width
    if slope < FAINT * a.gain:
        return width / a.gain
    return abs(log(a.gain / b.gain) / log1p(-slope)) if slope < 1 else 1


def weak(*samples: Sample) -> bool:
    return any(_turns(a, b) > WEAK for a, b in pairwise(samples))


class Survey:
    """It raises `Obstacle` if it meets a closed orbit in the region that has no collar."""

    def __init__(self, scene: Scene, ray: ReturnRay, collars: Sequence[Collar]) -> None:
        self.scene, self.ray, self.collars = scene, ray, collars
        self.samples: dict[float, Sample] = {}
        self.region, self.row = Region((None, None), (None, None)), list[Sample]()
        self.stiff = 0
        self.endless = False  # whether the last orbit still came round

    def point(self, s: float) -> Point:
        x, y = (z + Fraction(s) * u for z, u in zip(self.ray.origin, self.ray.direction))
        return x, y

    def at(self, s: float) -> Sample:
        if s not in self.samples:
            self.scene.tick()
            self.samples[s], self.stiff = Sample(s), self.stiff + 1
            with suppress(Unfinished):
                lap = self.ray.either_lap(Fraction(s))
                self.samples[s], self.stiff = Sample(s, None if lap and lap.blurred else lap), 0
        return self.samples[s]

    def _inside(self, lap: Lap) -> bool:
        sides = zip(self.ray.origin, lap.nodes())
        return self.region.holds([(o + Fraction(z.min()), o + Fraction(z.max())) for o, z in sides])

    def _met(self, sample: Sample, what: str, *hints: Sample) -> None:
        if sample.lap and self._inside(sample.lap):
            reason = what.format(point_text(self.point(sample.s), 4))
            raise Obstacle(reason, [self.point(hint.s) for hint in hints])

    def _collared(self, sample: Sample) -> bool:
        """Whether it is well within a collar."""
        lap = sample.lap
        return lap is not None and any(
            signature == lap.signature
            and abs(abs(lap.area()) - (a + b) / 2) < (b - a) * (0.5 - OVERLAP / 2)
            for *_, signature, (a, b) in self.collars
        )

    def _edge(self, near: Sample, far: Sample) -> Iterator[Sample]:
        """Samples of the first one's kind, up to a collar or to a few turns from the change."""
        for _ in range(HALVINGS):
            if self._collared(near) or abs(log(far.s / near.s)) < END_TURNS * near.gain:
                break
            middle = self.at((near.s * far.s) ** 0.5)
            if middle.kind == near.kind:
                yield (near := middle)
            else:
                far = middle

    def _change(self, a: Sample, b: Sample) -> None:
        """Raise the cycle between two laps with opposite signs, unless it has a collar."""
        assert a.lap
        assert b.lap
        signature, lo, hi = a.lap.signature, a, b
        for _ in range(HALVINGS):
            middle = self.at((lo.s * hi.s) ** 0.5)
            if self._collared(middle) or not middle.lap or middle.lap.signature != signature:
                return
            lo, hi = (middle, hi) if middle.kind == a.kind else (lo, middle)
        if lo.gain < a.gain / JUMP:
            self._met(lo, "a cycle that is not proved seems to pass through {}", a, b)

    def _dip(self, a: Sample, b: Sample, c: Sample) -> list[Sample]:
        """Those of a search for the least gain, which ends at a sample of another kind."""
        found, rim = [], min(a.gain, c.gain)
        for _ in range(HALVINGS):
            if max(a.gain, c.gain) < FLAT * b.gain:
                break
            far = a if b.s - a.s > c.s - b.s else c
            new = self.at(b.s + GOLDEN * (far.s - b.s))
            if new.lap and (not new.lap.sign or new.gain < FAINT * rim):
                self._met(new, "a cycle that attracts from one side only seems to pass through {}")
                return [Sample(new.s)]
            found.append(new)
            if new.kind != b.kind:
                break
            row = sorted([a, b, c, new], key=lambda sample: sample.s)
            a, b, c = row[:3] if row[1].gain < row[2].gain else row[1:]
        return found

    def _climb(self, start: float, far: float) -> list[Sample]:
        row, s, self.stiff = [], start, 0
        while s < far and self.stiff < STIFF:
            row.append(sample := self.at(s))
            s *= RATIO
            held = holds(self.region, self.point(sample.s))
            if not held or (sample.lap and not self._inside(sample.lap)):
                break
        self.endless = s >= far and any(sample.lap and sample.lap.sign for sample in row[-1:])
        return row

    def runs(self, start: float, region: Region, far: float) -> list[list[Sample]]:
        """Neighbouring samples with one sign, each lot continued as far as its ends."""
        self.region = region
        row, own = self._climb(start, far), (self.ray.origin, self.ray.direction)
        row += [
            self.at(s) for c in self.collars if (c.origin, c.direction) == own for s in c.distances
        ]
        row.sort(key=lambda sample: sample.s)
        for a, b, c in [*zip(row, row[1:], row[2:])]:
            if b.lap and b.lap.sign and a.kind == b.kind == c.kind and b.gain < min(a.gain, c.gain):
                row += self._dip(a, b, c)
        row.sort(key=lambda sample: sample.s)
        for kind, group in groupby(row, lambda sample: sample.kind):
            if kind and not kind[1] and len(closed := list(group)) > 1:
                self._met(
                    closed[0],
                    "the orbits near {} seem closed, in double precision, as round a centre",
                )
        row = [sample for sample in row if not sample.lap or sample.lap.sign]
        for a, b in pairwise(list(row)):
            if a.kind != b.kind:
                if a.lap and b.lap and a.lap.signature == b.lap.signature:
                    self._change(a, b)
                row += [new for p, q in ((a, b), (b, a)) if p.lap for new in self._edge(p, q)]
        self.row = sorted(row, key=lambda sample: sample.s)
        return [list(run) for kind, run in groupby(self.row, lambda sample: sample.kind) if kind]

    def beyond(self) -> str:
        """What the outermost orbits that come round seem to do, as a clause."""
        if self.endless:
            return "; orbits wind round however far out they start"
        if not (returning := [sample for sample in self.row if sample.lap]) or self.row[-1].lap:
            return ""
        return (
            f"; orbits wind round as far as {point_text(self.point(returning[-1].s), 4)}, and seem "
            "to be enclosed by a loop through saddles or through infinity"
        )

    def annulus(self, run: list[Sample]) -> tuple[frozenset[int], int]:
        """What its laps go round: the singular points, and how many cycles that go round those."""
        lap = run[len(run) // 2].lap
        assert lap
        nest = (each for each in self.collars if each.signature == lap.signature)
        return lap.signature, sum(sum(each.areas) / 2 < abs(lap.area()) for each in nest)

    def _refined(self, a: Sample, b: Sample) -> Iterator[Sample]:
        """Those after the first, so near each other that the gain is about linear between them."""
        uneven = max(a.gain, b.gain) > UNEVEN * min(a.gain, b.gain)
        if (
            uneven
            and (middle := self.at((a.s * b.s) ** 0.5)).kind == a.kind
            and a.s < middle.s < b.s
        ):
            yield from (*self._refined(a, middle), *self._refined(middle, b))
        else:
            yield b

    def sweeps(self, run: list[Sample]) -> list[list[Chain]]:
        """Across the part of a run that takes many turns. Those of one list join each other."""
        run = run[:1] + [sample for pair in pairwise(run) for sample in self._refined(*pair)]
        slow = [pair for pair in pairwise(run) if weak(*pair)]
        if not slow or sum(map(_turns, run, run[1:])) < TURNS:
            return []
        first, last = slow[0][0], slow[-1][1]
        assert first.lap
        time, stacks = first.lap.time, [list[Chain]()]

        def attempt(a: float, b: float) -> bool:
            lo, hi, stack = first.s * exp(a), first.s * exp(b), stacks[-1]
            if b - a < END_TURNS * min(self.at(lo).gain, self.at(hi).gain):
                stacks.append([])  # a path gets past, as it does where canards make sweeps fail
                return True
            joint = corner(stack[-1][0], 0, -1) if stack else None
            found = sweep(self.scene, self.ray, lo, hi, time, joint)
            stack += [found] if found else []
            return bool(found)

        list(stretches(log(last.s / first.s), NARROWEST, attempt))
        return list(filter(None, stacks))
