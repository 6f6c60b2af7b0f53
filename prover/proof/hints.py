"""What a problem's first-order proof says about where to look at a given ε."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import pairwise

from flint import fmpq_mpoly

from ..exact.algebraic import real_roots
from ..exact.plane import Point, exact
from ..exact.precision import precision
from ..exact.secant import Reading, zero
from ..problem.model import Problem
from ..problem.system import System
from ..small_eps.explore.landmarks import height

BITS = 64  # of a point's distance from its family's own
INSETS = Fraction(1, 2**BITS), Fraction(1, 2**8)  # from a pole; the second if H overflows there


def _roots(polynomials: Iterable[fmpq_mpoly], start: Point) -> list[Fraction]:
    """On the ray to the right of the start, in order."""
    x, y = start
    with precision(BITS):
        found = {root for p in polynomials for root, _ in real_roots(p.subs({"y": exact(y)}), 0)}
    return sorted(root for root in found if root > x)


def _stretches(system: System, start: Point) -> Iterator[tuple[Reading, Reading]]:
    """H at the ends of pieces of that ray on which it is monotone, in order."""
    x, y = start
    poles = _roots(system.guards(), start)
    joints = sorted({x, *_roots([system.Y], start), *poles})
    far = [joints[-1] + (abs(joints[-1]) or 1) * 4**k for k in range(BITS)]

    def reading(end: Fraction, other: Fraction) -> Reading | None:
        for at in [end + inset * (other - end) for inset in INSETS] if end in poles else [end]:
            if (value := height(system, (at, y))) is not None:
                return Reading(at, value)
        return None

    for a, b in pairwise(joints + far):
        if (first := reading(a, b)) and (last := reading(b, a)):
            yield first, last


def _crossing(system: System, start: Point, level: Fraction) -> Fraction | None:
    """Where H first has the level on that ray."""
    if not system.darboux:
        return min(_roots([system.P - system.Q * exact(level)], start), default=None)
    x, y = start

    def excess(at: Fraction, _: Fraction) -> Fraction:
        return (height(system, (at, y)) or 0) - level

    for ends in _stretches(system, start):
        a, b = (Reading(at, value - level) for at, value in ends)
        if not b.value:
            return b.at
        if a.value * b.value < 0:
            return zero(excess, a, b, lambda at: (at - x) / 2**BITS)[0]
    return None


def level_points(problem: Problem) -> list[Point]:
    """For each listed level, its first point to the right of the family's own.

    For small ε the orbits through these part the cycles.
    """
    if not problem.statement.integrable:
        return []
    system = problem.unperturbed()
    return [
        (x, family.around[0][1])
        for family in problem.families
        for level in family.levels
        if (x := _crossing(system, family.around[0], level)) is not None
    ]
