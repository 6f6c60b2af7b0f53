"""Find the period annuli of H, with their ranges of levels and readable names.

The *seeds* are points on every component of the critical set and of the zeros of Q, U and V.
No oval meets those sets, so the seeds that an oval encloses identify its annulus.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from flint import ctx

from ..cover.outline import Outline, find_oval, ovals_on_ray
from ..errors import BadInput, CannotProve
from ..exact.algebraic import (
    PRECISION,
    Zero,
    common_zeros,
    evaluate,
    factors,
    jacobian,
    levels_at_infinity,
    midpoint,
)
from ..exact.decimals import shortest
from ..exact.plane import Point, exact, rational
from ..problem.model import Family, Problem
from ..problem.system import System
from .annulus import Annulus

RESOLUTION = Fraction(1, 10**60)  # relative; numbers closer than this count as equal
END_ERROR = Fraction(1, 10**20)  # of an irrational end, relative to the gaps beside it
POINT_ERROR = Fraction(1, 10**10)

Range = tuple[Fraction | None, Fraction | None]


@dataclass
class _Found:
    seeds: frozenset[Point]
    lo: Fraction | None
    hi: Fraction | None
    outlines: list[Outline]  # one in each gap between candidate ends


def _level(system: System, zero: Zero) -> Fraction | None:
    point, balls = zero
    p, q = (evaluate(polynomial, *balls) for polynomial in (system.P, system.Q))
    if q.contains(0):
        return None
    if p.contains(0):
        return Fraction(0)
    if all(map(_is_short, point)):
        x, y = map(exact, point)
        return rational(system.P(x, y) / system.Q(x, y))
    value = midpoint(p / q)
    simple = value.limit_denominator(10**20)
    return simple if abs(simple - value) <= RESOLUTION * abs(value) else value


def _is_short(value: Fraction) -> bool:
    """Tells exact values from the midpoints of balls."""
    return value.denominator.bit_length() < PRECISION // 2


def _distinct(values: set[Fraction]) -> list[Fraction]:
    kept: list[Fraction] = []
    for value in sorted(values):
        if not kept or value - kept[-1] > RESOLUTION * abs(value):
            kept.append(value)
        elif _is_short(value):
            kept[-1] = value
    return kept


def _rounded(values: list[Fraction], error: Fraction) -> dict[Fraction, Fraction]:
    """Short stand-ins for sorted values, within `error` of the distance to their neighbours."""
    short = {}
    for k, value in enumerate(values):
        gaps = [b - a for a, b in pairwise(values[max(k - 1, 0) : k + 2])]
        slack = 0 if _is_short(value) else error * min([abs(value), *gaps])
        short[value] = shortest(value - slack, value + slack)
    return short


def _seeds_and_ends(system: System) -> tuple[list[Point], list[Fraction]]:
    """The seeds, and all levels at which an annulus may end."""
    P, Q = system.P, system.Q
    with ctx.workprec(PRECISION):
        zeros = list(common_zeros(system.X, system.Y))
        touches: list[Zero] = []  # where a level curve may first meet a forbidden curve
        for curve in factors(Q * system.U * system.V):
            zeros += common_zeros(curve, curve * 0)
            touches += common_zeros(curve, jacobian(P, curve) * Q - jacobian(Q, curve) * P)
        levels = {h for zero in zeros + touches if (h := _level(system, zero)) is not None}
        levels.update(levels_at_infinity(P, Q))
    axes = []
    for axis in (0, 1):
        values = {point[axis] for point, _ in zeros}
        short = _rounded(_distinct(values), POINT_ERROR)
        axes.append({v: short[min(short, key=lambda w: abs(w - v))] for v in values})
    seeds = {(axes[0][x], axes[1][y]) for (x, y), _ in zeros}
    return sorted(seeds), list(_rounded(_distinct(levels), END_ERROR).values())


def _level_between(lo: Fraction | None, hi: Fraction | None) -> Fraction:
    reach = abs(lo or hi or Fraction(1))
    if lo is None:
        lo = (hi or 0) - reach
    third = (reach if hi is None else hi - lo) / 3
    return shortest(lo + third, lo + 2 * third)


def _enclosed(outline: Outline, points: Sequence[Point]) -> frozenset[Point]:
    return frozenset(filter(outline.encloses, points))


def _ovals(
    system: System, level: Fraction, seeds: list[Point]
) -> Iterator[tuple[frozenset[Point], Outline]]:
    # The ray from the leftmost seed of a row passes through the others.
    for start in {y: (x, y) for x, y in reversed(seeds)}.values():
        for outline in ovals_on_ray(system, level, start):
            if inside := _enclosed(outline, seeds):
                yield inside, outline


def _search(system: System) -> tuple[list[Point], list[_Found]]:
    seeds, ends = _seeds_and_ends(system)
    found: dict[frozenset[Point], _Found] = {}
    for lo, hi in pairwise([None, *ends, None]):
        for inside, outline in dict(_ovals(system, _level_between(lo, hi), seeds)).items():
            annulus = found.setdefault(inside, _Found(inside, lo, hi, []))
            annulus.hi = hi
            annulus.outlines.append(outline)
    return seeds, sorted(found.values(), key=lambda a: (len(a.seeds), sorted(a.seeds)))


def _overlap(a: _Found, b: _Found) -> bool:
    return not {o.level for o in a.outlines}.isdisjoint(o.level for o in b.outlines)


def _around(annulus: _Found, found: list[_Found]) -> tuple[Point, ...]:
    """Few seeds, of which no inner oval at one of the annulus's levels encloses all."""
    inner = [a for a in found if a.seeds < annulus.seeds]
    rivals = [a.seeds for a in inner if _overlap(a, annulus)]
    # A seed in each largest inner annulus says at a glance what the ovals go round.
    children = [a for a in inner if not any(a.seeds < b.seeds for b in inner)]
    centres = [min(next(a.seeds for a in found if a.seeds <= c.seeds)) for c in children]
    points = sorted({min(centres), max(centres)}) if centres else [min(annulus.seeds)]
    for rival in reversed(rivals):
        if rival.issuperset(points):
            points.append(min(annulus.seeds - rival))
    return tuple(points)


def _offsets(points: frozenset[Point], everything: frozenset[Point]) -> list[Fraction]:
    """Where the middle of some points lies among all, from -1 to 1 along each axis."""
    return [
        (min(own) + max(own) - min(whole) - max(whole)) / (max(whole) - min(whole) or 1)
        for own, whole in zip(zip(*points), zip(*everything))
    ]


def _names(found: list[_Found]) -> list[str]:
    """By the position of the enclosed centres; equal names are numbered from the middle out."""
    innermost = [a.seeds for a in found if not any(b.seeds < a.seeds for b in found)]
    everything = frozenset[Point]().union(*innermost)
    namesakes = defaultdict(list)
    for k, annulus in enumerate(found):
        held = annulus.seeds & everything
        x, y = _offsets(held, everything)
        sides = (("top", y), ("bottom", -y), ("left", -x), ("right", x))
        name = "_".join(word for word, offset in sides if 5 * offset > 1) or "centre"
        if annulus.seeds not in innermost:
            name = "outer" if held == everything else f"{name}_group"
        namesakes[name].append((abs(x) + abs(y), k))
    names = {
        k: f"{name}_{rank}" if len(members) > 1 else name
        for name, members in namesakes.items()
        for rank, (_, k) in enumerate(sorted(members), 1)
    }
    return [names[k] for k in range(len(found))]


def find_families(system: System) -> list[Annulus]:
    """Every period annulus, inner ones first."""
    _, found = _search(system)
    return [Annulus(name, _around(a, found), a.lo, a.hi) for name, a in zip(_names(found), found)]


def _near_end(system: System, annulus: _Found, side: int) -> Outline:
    """An oval close to the outer end of the annulus (side 1) or to the inner (side -1)."""
    direction = side * annulus.outlines[0].outward
    known = annulus.outlines[-1 if direction > 0 else 0]
    end = annulus.hi if direction > 0 else annulus.lo
    for closeness in (10**8, 10**4, 10**2):
        if end is None:
            level = known.level + direction * closeness * (1 + abs(known.level))
        else:
            level = shortest(*sorted(end + (known.level - end) / (k * closeness) for k in (1, 2)))
        with suppress(CannotProve):
            return find_oval(system, level, sorted(annulus.seeds))
    return known


def _annulus_of(system: System, family: Family, seeds: list[Point], found: list[_Found]) -> _Found:
    """The annulus that a family's levels lie in, or else the innermost one round its points."""
    for level in family.levels:
        with suppress(CannotProve):
            inside = _enclosed(find_oval(system, level, family.around), seeds)
            for annulus in found:
                if annulus.seeds == inside:
                    return annulus
    for annulus in found:
        if all(map(_near_end(system, annulus, 1).encloses, family.around)):
            return annulus
    raise CannotProve(
        f"family {family.name!r}: no oval encloses its `around` points; "
        "`abelian families` lists points that work"
    )


def _range(system: System, around: Sequence[Point], annulus: _Found) -> Range:
    """The levels of those ovals of the annulus that enclose the points."""
    lo, hi, inner = annulus.lo, annulus.hi, _near_end(system, annulus, -1)
    for point in around:
        if not inner.encloses(point):
            x, y = map(exact, point)
            h = rational(system.P(x, y) / system.Q(x, y))
            if (lo is None or lo < h) and (hi is None or h < hi):
                lo, hi = (h, hi) if inner.outward > 0 else (lo, h)
    return lo, hi


def annuli_of(problem: Problem) -> list[Annulus]:
    """The problem's own families with their ranges, or all annuli if it names none."""
    system = problem.unperturbed()
    if not problem.families:
        return find_families(system)
    seeds, found = _search(system)
    return [
        Annulus(f.name, f.around, *_range(system, f.around, _annulus_of(system, f, seeds, found)))
        for f in problem.families
    ]


def family_named(problem: Problem, name: str) -> Family:
    """A family of the problem, or else one that is found."""
    for family in problem.families:
        if family.name == name:
            return family
    annuli = find_families(problem.unperturbed())
    for annulus in annuli:
        if annulus.name == name:
            return Family(name, annulus.around)
    names = dict.fromkeys([f.name for f in problem.families] + [a.name for a in annuli])
    choices = f"choose from {', '.join(map(repr, names))}" if names else "none was found"
    raise BadInput(f"no family is named {name!r}; {choices}")
