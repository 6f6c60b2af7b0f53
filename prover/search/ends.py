"""Samples that reach close to the ends of a family, from its Picard–Fuchs equation.

A level's *depth* is k if it lies 10^-k of the range from an end, or 10^k ranges out on an open one.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import log, sqrt
from typing import NamedTuple

from flint import fmpq_mpoly

from ..exact.plane import exact
from ..problem.model import Problem
from ..problem.system import ONE, System
from ..small_eps.cover.area import divergence
from ..small_eps.cover.outline import find_oval
from ..small_eps.explore.annulus import Annulus, level_at
from ..small_eps.explore.landmarks import Landmarks
from ..small_eps.explore.sampling import scale
from ..small_eps.picard_fuchs.carrier import SAME, length, rough_bound
from ..small_eps.picard_fuchs.moments import Moments

DEPTHS = 10, 32  # the least and the greatest that are usual
MOST_FAMILIES = 20  # past which the stage takes minutes, and has to be asked for
ROUGH_DEPTH = 12  # the most at a centre, at infinity, or at an end that is known only roughly
POWERS = 3  # of the distance to an end: I is resolved if it is no smaller than that


class Rung(NamedTuple):
    level: Fraction
    depth: float  # as if at a loop; 0 among the levels that floats sample


def usual_depth(families: int) -> int:
    """A family costs about the square of the depth, so this keeps the whole cost even."""
    if families > MOST_FAMILIES:
        return 0
    return max(round(DEPTHS[1] / sqrt(families)), DEPTHS[0])


def _depths(first: float, last: float) -> Iterator[float]:
    while (first := first + (0.5 if first < 12 else 1)) <= last:
        yield first


def ladder(
    annulus: Annulus, marks: Landmarks, levels: Sequence[Fraction], depth: int
) -> list[Rung]:
    """These levels and more toward each end, in order.

    At a loop, log(distance) acts as one more parameter, so zeros may lie at any depth. Elsewhere I
    is close to a power series, and a third of the depth asks for as many digits.
    """
    near, ends, loops = SAME * length(annulus), [], []
    centre = marks.seeds.get(next(iter(annulus.inside))) if len(annulus.inside) == 1 else None
    for end in (annulus.lo, annulus.hi):
        critical = [m.level for m in marks.marks if m.level is not None and end is not None]
        known = min(critical, key=lambda level: abs(level - (end or 0)), default=None)
        found = known is not None and end is not None and abs(known - end) <= near
        ends.append(known if found else end)  # a family's own ends are rounded
        loops.append(found and (centre is None or abs(centre - (end or 0)) > near))
    sharp = replace(annulus, lo=ends[0], hi=ends[1])
    rungs = dict.fromkeys(levels, 0.0)
    for way, end, loop in zip((-1, 1), ends, loops):
        first = 3 if end is None else 5
        for k in _depths(first, depth if loop else min(first + depth / 6, ROUGH_DEPTH)):
            level = level_at(sharp, way * k * log(10), 0.2)
            rungs[level] = k if loop else max(k, 6 * (k - first))
    return sorted(Rung(*rung) for rung in rungs.items())


def _least_size(system: System, annulus: Annulus, integrands: Sequence[fmpq_mpoly]) -> Fraction:
    """Roughly, that of the smallest integral on an oval in the middle of the family."""
    oval = find_oval(system, level_at(annulus, 0, 0.5), sorted(annulus.inside) or annulus.around)
    nonzero = [p for p in integrands if not p.is_zero()] or [ONE]
    return min(rough_bound(oval, p) for p in nonzero)


def sampled(task: tuple[Problem, Annulus, list[Rung]]) -> list[list[int]]:
    """On each rung, each form's I over its `scale`, to within 1 in a unit that they share."""
    problem, annulus, rungs = task
    system = problem.unperturbed()
    integrands = [divergence(*form) / exact(scale(form)) for form in problem.reduced_forms()]
    count = sum(not integrand.is_zero() for integrand in integrands)
    # At a loop the terms of I are 1, t log t, t, t² log t, t², ..., and each unknown cancels one.
    digits = max(rung.depth for rung in rungs) * min(max(count // 2, 1), POWERS) + 8 + count
    unit = _least_size(system, annulus, integrands) / 10 ** int(digits)
    rows = Moments(system, annulus, integrands).enclosures([rung.level for rung in rungs], unit)
    return [[round((lo + hi) / 2 / unit) for lo, hi in row] for row in rows]
