"""From a problem with unknowns to one with many limit cycles, proved and checked."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby

import numpy as np

from ..errors import CannotProve
from ..exact.decimals import level_text, rounded
from ..exact.plane import Enclosure
from ..explore.annulus import Annulus, crowded_levels
from ..explore.families import annuli_of
from ..explore.sampling import sample
from ..problem.file import dumps
from ..problem.model import Family, Problem
from ..proof.prove import prove
from ..runtime.parallel import spread
from .combination import combine, require_unknowns
from .pencil import Paths, climb, whiten, widen

FINALISTS = 12
DIGITS = 17  # all that a float proposal has


@dataclass(frozen=True)
class Effort:
    seed: int
    samples: int  # levels on each family
    restarts: int
    budget: float  # seconds, after which no restart begins


@dataclass(frozen=True)
class Design:
    problem: Problem
    effort: Effort
    restarts: int  # that ran within the budget

    def text(self) -> str:
        return dumps(
            self.problem,
            f"Limit cycles: at least {self.problem.cycles}. From `abelian design --seed "
            f"{self.effort.seed} --samples {self.effort.samples} --restarts {self.restarts}`.",
        )


@dataclass(frozen=True)
class Row:
    """One sampled oval: the parts of I in the order of `Problem.forms`, divided by the area."""

    annulus: int
    level: Fraction
    parts: list[Enclosure]

    def sign(self, values: Sequence[Fraction]) -> int:
        lo, hi = combine(self.parts, values)
        return (lo > 0) - (hi < 0)


def _rows(problem: Problem, annuli: list[Annulus], count: int, jobs: int) -> list[Row]:
    places = [(k, h) for k, a in enumerate(annuli) for h in sorted(crowded_levels(a, count))]
    requests = [(annuli[k].around, level) for k, level in places]
    samples = sample(problem.unperturbed(), problem.forms(), requests, jobs)
    return [
        Row(k, level, [(lo / found.area, hi / found.area) for lo, hi in found.values])
        for (k, level), found in zip(places, samples)
        if found
    ]


def _paths(rows: list[Row], scales: Sequence[Fraction | int]) -> Paths:
    scaled = [[(lo / s, hi / s) for (lo, hi), s in zip(row.parts, scales)] for row in rows]
    ends = np.array(scaled, float)
    lo, hi = ends[..., 0], ends[..., 1]
    # Noise about 0 must not become a direction to search in.
    values = np.where((lo > 0) | (hi < 0), (lo + hi) / 2, 0)
    if not values.any():
        raise CannotProve("I vanishes on every sampled oval, whatever the unknowns are")
    return whiten(values, np.maximum(hi - values, values - lo), np.array([r.annulus for r in rows]))


def _runs(rows: Sequence[Row], values: Sequence[Fraction]) -> dict[int, list[list[Row]]]:
    """For each annulus on which I provably changes sign, its runs of samples of one sign."""
    signed = [(row, sign) for row in rows if (sign := row.sign(values))]
    runs: dict[int, list[list[Row]]] = {}
    for (annulus, _), run in groupby(signed, lambda pair: (pair[0].annulus, pair[1])):
        runs.setdefault(annulus, []).append([row for row, _ in run])
    return {annulus: found for annulus, found in runs.items() if len(found) > 1}


def _changes(rows: Sequence[Row], values: Sequence[Fraction]) -> int:
    return sum(len(runs) - 1 for runs in _runs(rows, values).values())


def _shortened(rows: list[Row], values: list[Fraction]) -> list[Fraction]:
    """The fewest digits that keep the sign changes: for all values at once, then for each."""
    target = _changes(rows, values)
    for most in range(1, DIGITS + 1):
        short = [rounded(value, most) for value in values]
        if _changes(rows, short) >= target:
            break
    else:
        return values
    for k, value in enumerate(values):
        trials = ([*short[:k], rounded(value, n), *short[k + 1 :]] for n in range(most))
        short = next((trial for trial in trials if _changes(rows, trial) >= target), short)
    return short


def _search(rows: list[Row], effort: Effort, jobs: int) -> tuple[list[Fraction], int]:
    """The best values of the unknowns, and the number of restarts that ran."""
    # Scaled exactly, so that coefficients of any size fit in floats.
    scales = [max(max(-lo, hi) for lo, hi in c) or 1 for c in zip(*(row.parts for row in rows))]
    paths = _paths(rows, scales)
    deadline = time.monotonic() + effort.budget
    tasks = [(paths, effort.seed, restart, deadline) for restart in range(effort.restarts)]
    climbs = [found for found in spread(climb, tasks, jobs, "restarts") if found]
    finalists = sorted(climbs, key=lambda found: -found[0])[:FINALISTS]
    widened = [widen(paths, w) for count, w in finalists if count]
    proposals = []
    for _, w in sorted(widened, key=lambda found: -found[0]):
        free, *values = (Fraction(c) / scale for c, scale in zip(paths.basis @ w, scales))
        # The part free of unknowns has coefficient 1. Without one, the scale is ours to choose.
        unit = free or max(values, key=abs)
        proposals.append([value / unit for value in values])
    best = max(proposals, key=lambda values: _changes(rows, values), default=None)
    if best is None or not _changes(rows, best):
        raise CannotProve("found no values of the unknowns for which I changes sign")
    return _shortened(rows, best), len(climbs)


def _plainest(run: list[Row]) -> Fraction:
    """The shortest level of a run, and of those the nearest to its middle."""
    ranks = ((len(level_text(r.level)), abs(2 * k + 1 - len(run))) for k, r in enumerate(run))
    return min(zip(ranks, (row.level for row in run)))[1]


def _confirm(problem: Problem, jobs: int) -> None:
    import checker

    certificate = prove(problem, jobs=jobs).certificate
    try:
        checker.check(certificate)
    except (checker.Rejected, checker.Unreadable) as error:
        raise CannotProve(f"the checker refused the design's certificate: {error}") from None


def design(problem: Problem, effort: Effort, jobs: int = 1) -> Design:
    """Choose the unknowns and the levels, and set `cycles` to the number that they prove."""
    require_unknowns(problem)
    annuli = annuli_of(problem)
    if not annuli:
        raise CannotProve("H has no family of ovals")
    rows = _rows(problem, annuli, effort.samples, jobs)
    if len(rows) < 2:
        raise CannotProve("fewer than two of the sampled ovals could be covered")
    values, restarts = _search(rows, effort, jobs)
    families = [
        Family(annuli[k].name, annuli[k].around, map(_plainest, runs))
        for k, runs in _runs(rows, values).items()
    ]
    designed = replace(
        problem.with_values(dict(zip(problem.unknowns, values))),
        families=tuple(families),
        cycles=sum(len(family.levels) - 1 for family in families),
    )
    _confirm(designed, jobs)
    return Design(designed, effort, restarts)
