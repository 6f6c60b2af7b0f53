"""Look along one family for the sign changes of I, and say how far the search went."""

from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from itertools import groupby, pairwise
from math import log
from typing import NamedTuple

from ...exact.decimals import level_text, rough
from ...problem.system import System
from .annulus import Annulus, level_at, place_of
from .sampling import Sample, Sampler

# Places are on the scale of `level_at`, where 28 is 1e-12 of the range from its end.
OUTWARD = [k / 4 for k in range(32)] + [*range(8, 28), *range(28, 57, 2)]
COVERED = [k / 2 for k in range(13)] + [7, 8, 10, 12, 14, 17, 20, 24, 28]  # worth a cover
PATIENCE = 3  # covers in a row that show no sign
ROUNDS = 30
BUDGET = 16  # new samples in one round
REFINING_COVERS = 48


class Stop(Enum):
    """Why no sign is known beyond the last sample toward an end."""

    BLIND = "further on, I is too small to show a sign"
    BOXES = "further ovals take too many boxes, and floats show no sign"
    FLOATS = "floats go no further"


class Probe(NamedTuple):
    place: float
    level: Fraction
    sample: Sample

    @property
    def mean(self) -> float:
        return float(self.sample.means[0])


@dataclass(frozen=True)
class Scan:
    levels: list[Fraction]  # one for each run of one sign, or one without a sign
    report: str
    vanishes: bool = False  # whether I seems to be 0 on the whole family


def _bend(places: list[float], values: list[float]) -> float:
    """The largest second difference. A parabola strays from its chord by this times width²/4."""
    slopes = [(v - u) / (t - s) for (s, u), (t, v) in pairwise(zip(places, values))]
    return max(
        (abs(b - a) / (t - s) for (a, b), s, t in zip(pairwise(slopes), places, places[2:])),
        default=0,
    )


class _Stretch:
    """The samples on a range of levels that crowd toward both of its ends."""

    def __init__(self, sampler: Sampler, annulus: Annulus) -> None:
        self.sampler, self.annulus = sampler, annulus
        self.probes: dict[float, Probe] = {}  # by the place that was asked for
        self.tried: set[float] = set()
        self.stops = [self._walk(-1), self._walk(1)]
        self._refine()

    def signed(self) -> list[Probe]:
        shown = {probe.place: probe for probe in self.probes.values() if probe.sample.sign}
        return [shown[place] for place in sorted(shown)]

    def _follow(self, places: list[float], slacks: list[float]) -> list[Fraction]:
        levels = [level_at(self.annulus, *pair) for pair in zip(places, slacks)]
        self.tried.update(places)
        for place, level, sample in zip(places, levels, self.sampler.followed(levels)):
            if sample:
                self.probes.setdefault(place, Probe(place_of(self.annulus, level), level, sample))
        return levels

    def _shows_sign(self, place: float) -> bool:
        return place in self.probes and self.probes[place].sample.sign != 0

    def _cover(self, place: float, level: Fraction) -> bool:
        sample = self.sampler.covered(level, 8) if place not in self.probes else None
        if place in self.probes or (sample and not sample.sign):
            sample = self.sampler.covered(level)
        if sample:
            self.probes[place] = Probe(place_of(self.annulus, level), level, sample)
        return sample is not None

    def _settled(self, side: int, place: float) -> bool:
        """Whether I has reached its limit at a finite end, so that no closer cover would differ."""
        end = self.annulus.hi if side > 0 else self.annulus.lo
        last = [p.mean for p in self.signed()[::side] if 6 <= side * p.place < side * place][-4:]
        return end is not None and len(last) == 4 and max(last) - min(last) < abs(last[-1]) / 100

    def _walk(self, side: int) -> Stop:
        """Sample from the middle to one end."""
        places = [side * distance for distance in OUTWARD]
        levels = self._follow(places, [0.03 if abs(place) < 8 else 0.2 for place in places])
        blind = 0
        for k, (place, level) in enumerate(zip(places, levels)):
            beside = places[max(k - 1, 0) : k] + places[k + 1 : k + 2]
            if self._shows_sign(place):
                blind = 0
            elif abs(place) in COVERED and not all(map(self._shows_sign, beside)):
                if self._settled(side, place):
                    break
                if not self._cover(place, level):
                    return Stop.BOXES
                blind = 0 if self._shows_sign(place) else blind + 1
                if blind == PATIENCE:
                    return Stop.BLIND
        return Stop.FLOATS

    def _doubtful(self) -> list[tuple[float, float]]:
        """The middles of the gaps where second differences leave room for unseen zeros."""
        known = self.signed()
        doubts = []
        for k, (a, b) in enumerate(pairwise(known)):
            near, width = known[max(k - 1, 0) : k + 3], b.place - a.place
            places, sizes = [probe.place for probe in near], (abs(a.mean), abs(b.mean))
            stray = _bend(places, [probe.mean for probe in near]) * width**2
            margin = min(sizes) if a.sample.sign == b.sample.sign else sum(sizes) / 2
            # Where I is about a power of the distance to an end, it bends but does not turn.
            one_sign = len({probe.sample.sign for probe in near}) == 1
            steady = one_sign and _bend(places, [log(abs(p.mean)) for p in near]) * width**2 < 0.2
            # A second choice, since a short level may be the zero itself.
            fresh = [
                t for t in (a.place + width * 0.5, a.place + width * 0.3) if t not in self.tried
            ]
            if stray > margin and fresh and not steady:
                doubts.append((stray / margin, fresh[0], width / 200))
        return [(place, slack) for _, place, slack in sorted(doubts)[-BUDGET:]]

    def _refine(self) -> None:
        covers = 0
        for _ in range(ROUNDS):
            doubts = self._doubtful()
            levels = self._follow([place for place, _ in doubts], [slack for _, slack in doubts])
            for (place, _), level in zip(doubts, levels):
                if not self._shows_sign(place) and covers < REFINING_COVERS:
                    covers += 1 if self._cover(place, level) else REFINING_COVERS // 3

    def limit(self, side: int, probe: Probe) -> str:
        """The last level with a sign toward one end, and why it is the last."""
        end = self.annulus.hi if side > 0 else self.annulus.lo
        where = rough(probe.level, 3)
        if end is not None and abs(probe.place) > 4:
            where = f"{rough(abs(probe.level - end), 1)} {'below' if side > 0 else 'above'} the end"
        last = side * probe.place > OUTWARD[-1] - 1
        return f"{where} ({'the last sample' if last else self.stops[side > 0].value})"


def _plainest(run: list[Probe]) -> Fraction:
    """The shortest level that is well inside a run, and near the middle, where covers are cheap."""
    nearest = min(abs(probe.place) for probe in run)
    near = [probe for probe in run if abs(probe.place) <= nearest + 1]
    peak = max(abs(probe.mean) for probe in near)
    clear = [probe for probe in near if 4 * abs(probe.mean) >= peak]
    return min(clear, key=lambda p: (len(level_text(p.level).strip("-0.")), abs(p.place))).level


def scan(task: tuple[System, Annulus, list[Annulus]]) -> Scan:
    """The system, the family, and its range in `stretches`."""
    system, annulus, ranges = task
    sampler = Sampler(system, annulus, [(system.f, system.g)])
    parts = [_Stretch(sampler, part) for part in ranges]
    signed = [probe for part in parts for probe in part.signed()]
    if signed:
        levels = [_plainest(list(run)) for _, run in groupby(signed, lambda p: p.sample.sign)]
        first, *_, last = [part for part in parts if part.signed()] * 2
        report = f"searched from {first.limit(-1, signed[0])} to {last.limit(1, signed[-1])}"
        return Scan(levels, report)
    probes = [probe for part in parts for probe in part.probes.values()]
    if any(Stop.BLIND in part.stops for part in parts):
        report = (
            f"I seems to vanish identically: it is 0 within its error at all {len(probes)} "
            "samples. This order in eps then decides nothing: there may be limit cycles or none"
        )
        return Scan([min(probes, key=lambda probe: abs(probe.place)).level], report, True)
    return Scan([], "not searched: floats show no sign of I, and its ovals take too many boxes")
