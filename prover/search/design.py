"""From a problem with unknowns to one with many limit cycles, proved and checked."""

import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf

import numpy as np

from ..errors import BadInput, CannotProve
from ..flow.compiled import Floats
from ..problem.model import Family, Problem
from ..runtime.parallel import spread
from ..runtime.progress import counted
from ..small_eps.explore.annulus import Annulus, crowded_levels, place_of, stretches
from ..small_eps.explore.families import annuli_of
from ..small_eps.explore.images import mirror_sets, symmetries
from ..small_eps.explore.landmarks import narrows
from ..small_eps.explore.sampling import BOLD, Sampler, scale
from ..small_eps.picard_fuchs.poles import hamiltonian
from .combination import fewest_digits, plainest, require_unknowns
from .confirm import confirmed
from .deepen import deepened
from .ends import usual_depth
from .paths import Paths, changes, runs, widen
from .pencil import climb, usual_steps
from .result import Design
from .table import Samples, Tableau, site

FINALISTS = 12
DIGITS = 17  # all that a float proposal has
ROUGH = 1e-7  # a sample whose relative error is larger is covered instead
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


def _sampled(
    task: tuple[Problem, list[Annulus], list[Fraction], bool],
) -> tuple[Samples, list[Fraction]]:
    problem, members, levels, covers = task
    sampler = Sampler(problem.unperturbed(), members[0], problem.reduced_forms())
    samples, failures = sampler.followed(levels), 0
    for k in sorted(range(len(levels)), key=lambda k: abs(2 * k - len(levels))):
        sample = samples[k]
        poor = not sample or 0 < ROUGH * abs(sample.means).max() < sample.errors.max()
        if poor and covers and failures < COVER_FAILURES:
            covered = sampler.covered(levels[k], 16)
            samples[k] = covered or sample
            failures += not covered or bool((abs(covered.means) <= covered.errors).all())
    kept = {level: sample for level, sample in zip(levels, samples) if sample}
    return Samples(
        [site(np.array(sorted(annulus.inside), float)) for annulus in members],
        np.array([place_of(members[0], level) for level in kept]),
        np.array([sample.means for sample in kept.values()]),
        np.array([sample.errors for sample in kept.values()]),
    ), list(kept)


def _climbs(table: Tableau, given: list[float], effort: Effort) -> list[tuple[int, Floats]]:
    paths, deadline, climbs = table.paths, time.monotonic() + effort.budget, []
    steps = usual_steps(paths)
    for restart in counted(range(effort.restarts), effort.restarts, "restarts"):
        if restart and time.monotonic() > deadline:
            break
        rng = np.random.default_rng([effort.seed, restart])
        guess = paths.inverse @ given if given else rng.standard_normal(len(paths.inverse))
        places = rng.uniform(0, len(table.places) - 1, 0 if given else max(len(guess) - 2, 0))
        climbs.append(climb(paths, guess, places, steps, int(rng.integers(2**32)))[:2])
    return climbs


def _values(
    paths: Paths, climbs: list[tuple[int, Floats]], scales: list[Fraction]
) -> tuple[list[Fraction], Floats]:
    """Short values of the unknowns with the most sign changes, and the forms' coefficients."""

    def coefficients(values: list[Fraction]) -> Floats:
        exact = [value * size for value, size in zip([Fraction(has_free_part), *values], scales)]
        largest = max(map(abs, exact)) or 1
        return np.array([c / largest for c in exact], float)

    def count(values: list[Fraction]) -> int:
        return changes(paths, coefficients(values))

    has_free_part = bool(paths.basis[0].any())
    finalists = sorted(climbs, key=lambda found: -found[0])[:FINALISTS]
    proposals = []
    for _, w in sorted((widen(paths, w) for n, w in finalists if n), key=lambda found: -found[0]):
        free, *values = (Fraction(c) / size for c, size in zip(paths.basis @ w, scales))
        # The part free of unknowns has coefficient 1. Without one, the scale is ours to choose.
        unit = free or max(values, key=abs)
        proposals.append([value / unit for value in values])
    best = max(proposals, key=count, default=None)
    if best is None or not count(best):
        raise CannotProve("found no values of the unknowns for which I changes sign")
    short = fewest_digits(best, count, DIGITS)
    return short, coefficients(short)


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


def design(problem: Problem, effort: Effort, jobs: int = 1, start: Sequence[float] = ()) -> Design:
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
    levels = [level for _, kept in sampled for level in kept]
    if len(levels) < 2:
        raise CannotProve("fewer than two ovals could be sampled, by floats or by boxes")
    every, sets = sets, [members for members, (_, kept) in zip(sets, sampled) if kept]
    designs, notes, scales = [], atlas.untraced, list(map(scale, forms))
    for caution in (BOLD, 2):  # the second only if the first has counted noise
        if not (table := Tableau.of([samples for samples, _ in sampled], caution)):
            raise CannotProve("I vanishes on every sampled oval, whatever the unknowns are")
        climbs = _climbs(table, [c * float(size) for c, size in zip(start, scales)], effort)
        values, coefficients = _values(table.paths, climbs, scales)
        chosen = defaultdict(list)
        for run in runs(table.paths, coefficients):
            for annulus in sets[table.paths.family[run[0]]]:
                chosen[annulus].append(plainest([levels[row] for row in run]))
        proposal = replace(
            problem.with_values(dict(zip(problem.unknowns, values))),
            families=tuple(Family(a.name, a.around, chosen[a]) for a in annuli if a in chosen),
            cycles=None,
        )
        designs.append(confirmed(proposal, jobs))
        if designs[-1].limit_cycles == changes(table.paths, coefficients):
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
