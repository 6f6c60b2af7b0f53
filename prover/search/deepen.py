"""The last stage of a design: look for more zeros near the ends of the families."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import lcm

import numpy as np

from ..problem.model import Family, Problem, parse_number
from ..runtime.parallel import spread
from ..runtime.progress import stage
from ..small_eps.explore.annulus import Annulus
from ..small_eps.explore.landmarks import landmarks
from ..small_eps.explore.sampling import scale
from .combination import fewest_digits, plainest
from .deep import Integers, LongPaths, descend
from .ends import Rung, ladder, sampled

STEPS = 120  # for each dimension past the second
SHALLOWER = 0.7  # the share of the depth at which a gain is tried for again


def _integers(values: Sequence[Fraction]) -> Integers:
    denominator = lcm(*(value.denominator for value in values))
    return np.array([int(value * denominator) for value in values], object)


def _proposal(
    problem: Problem,
    sets: Sequence[list[Annulus]],
    rungs: Sequence[Rung],
    paths: LongPaths,
    columns: list[int],
    w: Integers,
) -> Problem:
    """With short values of the unknowns. Those that are not among the `columns` get 0."""
    scales = [scale(problem.reduced_forms()[k]) for k in columns]
    exact = [c / size for c, size in zip(w, scales)]
    # The part free of unknowns has coefficient 1. Without one, the scale is ours to choose.
    free = [Fraction(1)] * (columns[0] == 0)
    unit = (free and exact[0]) or max(exact, key=abs)

    def hyperplane(values: list[Fraction]) -> Integers:
        return _integers([value * size for value, size in zip([*free, *values], scales)])

    values = fewest_digits(
        [value / unit for value in exact[len(free) :]],
        lambda values: paths.cut(hyperplane(values)).cycles,
        max(paths.lengths) // 3 + 20,
    )
    chosen = defaultdict(list)
    for run in paths.runs(hyperplane(values)):
        least = min(rungs[row].depth for row in run)  # whose cover is the cheapest
        level = plainest([rungs[row].level for row in run if rungs[row].depth == least])
        for annulus in sets[paths.family[run[0]]]:
            chosen[annulus].append(level)
    known = dict(zip(columns[len(free) :], values))
    return replace(
        problem.with_values({name: known.get(k, 0) for k, name in enumerate(problem.unknowns, 1)}),
        families=tuple(Family(a.name, a.around, levels) for a, levels in chosen.items()),
        cycles=paths.cut(hyperplane(values)).cycles,
    )


def deepened(
    design: Problem,
    sets: Sequence[list[Annulus]],
    levels: Sequence[list[Fraction]],
    depth: int,
    seed: int,
    jobs: int,
) -> list[Problem]:
    """Unconfirmed designs with more cycles, the best first. Each set of mirror images has levels.

    It raises `CannotProve` where the equation does not serve.
    """
    marks = landmarks(design.unperturbed())
    ladders = [ladder(members[0], marks, own, depth) for members, own in zip(sets, levels)]
    tasks = [(design, members[0], own) for members, own in zip(sets, ladders)]
    rows = [row for own in spread(sampled, tasks, jobs, "sampling the ends") for row in own]
    rungs = [rung for own in ladders for rung in own]
    family = np.repeat(np.arange(len(sets)), list(map(len, ladders)))
    whole = LongPaths(np.array(rows, object), family, np.array(list(map(len, sets)))[family])
    depths = np.array([rung.depth for rung in rungs])
    columns = whole.part(depths == 0, range(len(rows[0]))).independent()
    values = [Fraction(1), *(parse_number(design.parameters[name]) for name in design.unknowns)]
    given = _integers([value * scale(form) for value, form in zip(values, design.reduced_forms())])
    zeros, rng = whole.cut(given).zeros, np.random.default_rng(seed)
    found: dict[int, Problem] = {}
    reach = float(depth)
    with stage("searching the ends"):
        while len(columns) > 1 and reach > 4:
            kept = np.flatnonzero(within := depths <= reach)
            paths, start = whole.part(within, columns), np.interp(zeros, kept, range(len(kept)))
            cut = descend(paths, start, STEPS * max(len(columns) - 2, 1), rng)
            if cut.cycles <= (design.cycles or 0):
                break
            # A shallower design replaces a deeper one: it has fewer digits, and a quicker proof.
            found[cut.cycles] = _proposal(
                design, sets, [rungs[k] for k in kept], paths, columns, cut.w
            )
            zeros, reach = np.interp(cut.zeros, range(len(kept)), kept), reach * SHALLOWER
    return [found[count] for count in sorted(found, reverse=True)]
