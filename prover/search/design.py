"""From a problem with unknowns to one with many limit cycles, proved and checked."""

import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf
from typing import NamedTuple

import numpy as np

from ..errors import BadInput, CannotProve
from ..flow.compiled import Flags, Floats
from ..problem.model import Family, Problem
from ..runtime.parallel import spread
from ..runtime.progress import counted
from ..small_eps.explore.annulus import Annulus, crowded_levels, place_of, stretches
from ..small_eps.explore.families import annuli_of
from ..small_eps.explore.images import mirror_sets, symmetries
from ..small_eps.explore.landmarks import narrows
from ..small_eps.explore.sampling import BOLD, Sampler, scale, scaled
from ..small_eps.picard_fuchs.poles import hamiltonian
from .combination import fewest_digits, plainest, require_unknowns
from .confirm import confirmed
from .deepen import deepened
from .ends import usual_depth
from .paths import Paths, changes, runs, widen
from .pencil import climb, usual_steps
from .result import Design
from .sharpen import Ovals, sharpen, sharpened
from .table import Samples, Tableau, site
from .wide import Wide

PROBES = 3  # searches in floats, which show where more digits are needed
FINALISTS = 12
DIGITS = 33  # all that a proposal has
ROUGH = 1e-7  # a sample whose relative error is larger is sharpened, or else covered
COVER_FAILURES = 4  # after which a family is left to the follower


@dataclass(frozen=True)
class Effort:
    seed: int
    samples: int  # levels on each family
    restarts: int
    budget: float  # seconds, after which no restart begins
    depth: int | None = None  # of the last stage; None for the usual, and 0 for no such stage

    @staticmethod
    def of(
        seed: int,
        samples: int | None,
        restarts: int | None,
        budget: float,
        varying: bool,
        depth: int | None = None,
    ) -> "Effort":
        """With the defaults of a fixed H, or of one that is varied."""
        if not budget > 0 or (varying and budget == inf):
            raise BadInput("--budget must be a positive number of seconds")
        usual = (28, 10**6) if varying else (48, 100)
        return Effort(seed, samples or usual[0], restarts or usual[1], budget, depth)


class _Climb(NamedTuple):
    cycles: int
    table: Tableau
    w: Floats


def _rough(samples: Samples) -> Flags:
    sizes, errors = abs(samples.means.hi).max(1), samples.errors.max(1)
    return np.asarray(np.isinf(errors) | ((sizes > 0) & (errors > ROUGH * sizes)))


def _sampled(
    task: tuple[Problem, list[Annulus], list[Fraction], bool],
) -> tuple[Samples, Ovals | None, list[Fraction]]:
    """At each level that floats, double-doubles or a cover can reach."""
    problem, members, levels, covers = task
    system, forms = problem.unperturbed(), problem.reduced_forms()
    sampler, shape = Sampler(system, members[0], forms), (len(levels), len(forms))
    means, errors = Wide.of(np.zeros(shape)), np.full(shape, inf)
    starts, ovals, failures = np.full(len(levels), np.nan), None, 0
    for k, sample in enumerate(sampler.followed(levels)):
        if sample:
            means.hi[k], errors[k], starts[k] = sample.means, sample.errors, sample.start
    sites = [site(np.array(sorted(annulus.inside), float)) for annulus in members]
    found = Samples(sites, np.array([place_of(members[0], h) for h in levels]), means, errors)
    if sampler.chart and np.isfinite(starts).any():
        ovals = Ovals(sampler.chart.flow, starts, np.array([*map(members[0].room, levels)], float))
        sharpen(system, list(map(scaled, forms)), found, ovals, _rough(found))
    rough = _rough(found)
    for k in sorted(range(len(levels)), key=lambda k: abs(2 * k - len(levels))):
        if rough[k] and covers and failures < COVER_FAILURES:
            if covered := sampler.covered(levels[k], 16):
                means[k], errors[k] = Wide.of(covered.means), covered.errors
            failures += not covered or bool((abs(covered.means) <= covered.errors).all())
    rows = np.flatnonzero(np.isfinite(errors).all(1))
    kept = Samples(sites, found.places[rows], means[rows], errors[rows])
    return kept, ovals and ovals.part(rows), [levels[k] for k in rows]


def _climbs(table: Tableau, given: list[Fraction], effort: Effort) -> list[_Climb]:
    deadline, climbs = time.monotonic() + effort.budget, []
    if given:
        table, start = table.focused(table.basis.hyperplane(given))
    steps, dimension = usual_steps(table.paths), table.paths.vectors.shape[1]
    for restart in counted(range(effort.restarts), effort.restarts, "restarts"):
        if restart and time.monotonic() > deadline:
            break
        rng = np.random.default_rng([effort.seed, restart])
        guess = start if given else rng.standard_normal((dimension,))
        places = rng.uniform(0, len(table.places) - 1, 0 if given else max(dimension - 2, 0))
        cycles, w, _ = climb(table.paths, guess, places, steps, int(rng.integers(2**32)))
        climbs.append(_Climb(cycles, table, w))
    return climbs


def _refined(found: _Climb, seed: int) -> _Climb:
    """Search on in a basis that suits the hyperplane, for as long as that gains."""
    while (focus := found.table.focused(found.w))[0] is not found.table:
        table, w = focus
        cycles, w, _ = climb(table.paths, w, np.empty(0), usual_steps(table.paths), seed)
        if cycles <= found.cycles:
            break
        found = _Climb(cycles, table, w)
    return found


def _values(
    climbs: list[_Climb], scales: list[Fraction], seed: int
) -> tuple[list[Fraction], Paths, Floats]:
    """Short values of the unknowns with the most sign changes, and their I."""
    finalists = sorted(climbs, key=lambda found: -found.cycles)[:FINALISTS]
    widened = []
    for _, table, w in (_refined(found, seed) for found in finalists if found.cycles):
        margin, w = widen(table.paths, w)
        widened.append((changes(table.paths, w), margin / table.gains.max(), table, w))
    if not widened:
        raise CannotProve("found no values of the unknowns for which I changes sign")
    *_, table, w = max(widened, key=lambda found: found[:2])

    def alone(values: list[Fraction]) -> tuple[Paths, Floats]:
        return table.alone([c * size for c, size in zip([Fraction(1), *values], scales)])

    free, *values = (c / size for c, size in zip(table.basis.coefficients(w), scales))
    # The part free of unknowns has coefficient 1. Without one, the scale is ours to choose.
    unit = free or max(values, key=abs)
    values = [value / unit for value in values]
    short = fewest_digits(values, lambda trial: changes(*alone(trial)), DIGITS)
    return short, *alone(short)


def _best_confirmed(best: Design, proposals: Sequence[Problem], jobs: int) -> Design:
    """It raises `CannotProve` if the proposals failed, and none gained anything."""
    failure, known = None, best
    for proposal in proposals:
        if (proposal.cycles or 0) > best.limit_cycles:
            try:
                best = max(best, confirmed(proposal, jobs), key=lambda found: found.limit_cycles)
            except CannotProve as error:
                failure = error
    if failure and best is known:
        raise failure
    return best


def design(
    problem: Problem, effort: Effort, jobs: int = 1, start: Sequence[Fraction] = ()
) -> Design:
    """Choose the unknowns and the levels; `start` has coefficients of the forms to begin from."""
    require_unknowns(problem)
    system, forms = problem.unperturbed(), problem.reduced_forms()
    atlas, cuts = annuli_of(system, problem.families), narrows(system)
    annuli = atlas.require_annuli()
    sets, tasks = mirror_sets(annuli, symmetries(system, forms, annuli)), []
    for members in sets:
        levels = [h for s in stretches(members[0], cuts) for h in crowded_levels(s, effort.samples)]
        tasks.append((problem, members, levels, not start))
    sampled = spread(_sampled, tasks, jobs, "sampling the families")
    levels = [level for *_, kept in sampled for level in kept]
    if len(levels) < 2:
        raise CannotProve("fewer than two ovals could be sampled, by floats or by boxes")
    every, sets = sets, [members for members, (*_, kept) in zip(sets, sampled) if kept]
    designs, notes, scales = [], atlas.untraced, list(map(scale, forms))
    given, ovals = [c * size for c, size in zip(start, scales)], [o for _, o, k in sampled if k]
    for caution in (BOLD, 2):  # the second only if the first has counted noise
        if not (table := Tableau.of([samples for samples, *_ in sampled], caution)):
            raise CannotProve("I vanishes on every sampled oval, whatever the unknowns are")
        probes = _climbs(table, given, replace(effort, restarts=PROBES, budget=inf))
        blurred = np.any([probe.table.blurred(probe.w) for probe in probes], axis=0)
        table = sharpened(system, list(map(scaled, forms)), table, ovals, blurred)
        climbs = _climbs(table, given, effort)
        values, paths, w = _values(climbs, scales, effort.seed)
        chosen = defaultdict(list)
        for run in runs(paths, w):
            for annulus in sets[paths.family[run[0]]]:
                chosen[annulus].append(plainest([levels[row] for row in run]))
        proposal = replace(
            problem.with_values(dict(zip(problem.unknowns, values))),
            families=tuple(Family(a.name, a.around, chosen[a]) for a in annuli if a in chosen),
            cycles=None,
        )
        designs.append(confirmed(proposal, jobs))
        if designs[-1].limit_cycles == changes(paths, w):
            break
    best = max(designs, key=lambda found: found.limit_cycles)
    if not best.limit_cycles:
        raise CannotProve("the covers confirmed none of the sign changes that floats proposed")
    if len(climbs) < effort.restarts:
        notes = [*notes, f"the budget allowed {len(climbs)} of {effort.restarts} restarts"]
    options = f"--seed {effort.seed} --samples {effort.samples} --restarts {len(climbs)}"
    depth = usual_depth(len(every)) if effort.depth is None else effort.depth
    within_reach = effort.depth != 0 and hamiltonian(system) is not None
    if within_reach and not depth:
        notes = [*notes, "with so many families, their ends are searched only if --depth is given"]
    elif within_reach:
        try:
            deeper = deepened(best.problem, every, [t[2] for t in tasks], depth, effort.seed, jobs)
            best = _best_confirmed(best, deeper, jobs)
        except CannotProve as error:
            notes = [*notes, f"zeros near the ends of the families may have been missed: {error}"]
    options += "" if effort.depth is None else f" --depth {effort.depth}"
    return replace(best, options=options, notes=tuple(notes))
