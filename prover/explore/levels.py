"""Choose the levels that show every sign change of I that sampling can see."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import groupby, pairwise

from ..errors import CannotProve
from ..problem.model import Family, Problem
from ..problem.system import System
from .annulus import Annulus, level_at
from .families import annuli_of
from .sampling import sample

# Places are on the scale of `level_at`, where 28 is 1e-12 of the range from its end.
GRID = [k / 2 for k in range(-12, 13)]
TAIL = [7, 8, 9.5, 11.5, 14, 17, 20, 24, 28]
ROUNDS = 14
BUDGET = 16  # new samples a family in one round


@dataclass(frozen=True)
class _Value:
    level: Fraction
    sign: int
    mean: Fraction  # I / area


@dataclass
class _Scan:
    annulus: Annulus
    values: dict[float, _Value | None] = field(default_factory=dict)  # by place

    def _known(self) -> list[tuple[float, _Value]]:
        return [(t, value) for t in sorted(self.values) if (value := self.values[t]) and value.sign]

    def further(self, distance: float) -> list[tuple[float, float]]:
        """The next place toward each end, unless covers have begun to fail there."""
        ends = (-distance, min(self.values)), (distance, max(self.values))
        return [(place, 0.2) for place, last in ends if self.values[last]]

    def doubtful(self) -> list[tuple[float, float]]:
        """The middles of the gaps where second differences leave room for unseen zeros."""
        known = self._known()
        gaps = list(pairwise(known))
        slopes = [(b.mean - a.mean) / Fraction(t - s) for (s, a), (t, b) in gaps]
        bends = [
            abs(slopes[k + 1] - slopes[k]) / Fraction(known[k + 2][0] - known[k][0])
            for k in range(len(slopes) - 1)
        ]
        doubts = []
        for k, ((s, a), (t, b)) in enumerate(gaps):
            # A parabola strays from its chord by a quarter of this.
            stray = max(bends[max(k - 1, 0) : k + 1], default=0) * Fraction(t - s) ** 2
            sizes = abs(a.mean), abs(b.mean)
            margin = min(sizes) if a.sign == b.sign else sum(sizes) / 2
            if stray > margin and (s + t) / 2 not in self.values:
                doubts.append((stray / margin, (s + t) / 2, (t - s) / 200))
        return [(place, slack) for _, place, slack in sorted(doubts)[-BUDGET:]]

    def levels(self) -> list[Fraction]:
        """One level for each run of one sign: the shortest that is well inside the run."""
        chosen = []
        for _, group in groupby(self._known(), lambda item: item[1].sign):
            run = list(group)
            nearest = min(abs(place) for place, _ in run)
            near = [value for place, value in run if abs(place) <= nearest + 2]
            peak = max(abs(value.mean) for value in near)
            clear = (value.level for value in near if 4 * abs(value.mean) >= peak)
            chosen.append(min(clear, key=lambda h: (h.denominator, abs(h))))
        covered = [value.level for t in sorted(self.values, key=abs) if (value := self.values[t])]
        return chosen or covered[:1]


def _measure(system: System, wanted: list[tuple[_Scan, float, float]], jobs: int) -> None:
    requests = [(s.annulus.around, level_at(s.annulus, place, slack)) for s, place, slack in wanted]
    # The scale of the perturbation changes no sign, and would only cost accuracy.
    scale = max(map(abs, system.f.coeffs() + system.g.coeffs()), default=1)
    samples = sample(system, [(system.f / scale, system.g / scale)], requests, jobs)
    for (scan, place, _), (_, level), result in zip(wanted, requests, samples):
        scan.values[place] = None
        if result:
            [(lo, hi)] = result.values
            scan.values[place] = _Value(level, (lo > 0) - (hi < 0), (lo + hi) / 2 / result.area)


def complete(problem: Problem, jobs: int) -> tuple[Family, ...]:
    """The problem's families, or all that are found, with the missing levels filled in."""
    system = problem.system()
    missing = tuple(family for family in problem.families if not family.levels)
    if problem.families and not missing:
        return problem.families
    scans = {a.name: _Scan(a) for a in annuli_of(replace(problem, families=missing))}
    _measure(system, [(s, place, 0.01) for s in scans.values() for place in GRID], jobs)
    for distance in TAIL:
        _measure(system, [(s, *new) for s in scans.values() for new in s.further(distance)], jobs)
    for _ in range(ROUNDS):
        _measure(system, [(s, *new) for s in scans.values() for new in s.doubtful()], jobs)
    filled = {name: Family(name, s.annulus.around, s.levels()) for name, s in scans.items()}
    families = tuple(filled.get(f.name, f) for f in problem.families or filled.values())
    for family in families:
        if not family.levels:
            raise CannotProve(
                f"family {family.name!r}: no sampled oval could be covered; give its `levels`"
            )
    return families
