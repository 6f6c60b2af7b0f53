"""Find the period annuli of H, with their ranges of levels."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ...errors import BadInput, CannotProve
from ...exact.decimals import level_text, shortest
from ...exact.plane import Point
from ...problem.model import Family, Problem
from ...problem.system import System
from ...runtime.progress import counted, stage
from .annulus import Annulus
from .images import matched
from .landmarks import Landmarks, height, landmarks
from .naming import names
from .tracing import Oval, Tracer

GENERIC = Fraction(
    4381, 10007
)  # of the way through a gap: a level at which nothing special happens


@dataclass(frozen=True)
class Atlas:
    annuli: list[Annulus]
    untraced: list[str]  # a line for each range of levels in which a family may be missing

    def require_annuli(self) -> list[Annulus]:
        if not self.annuli:
            raise CannotProve("\n".join(["no family of ovals was found", *self.untraced]))
        return self.annuli


class Claimed(NamedTuple):
    """A whole period annulus, under the name of the problem's family that lies in it, if any."""

    annulus: Annulus
    levels: tuple[Fraction, ...]  # those of that family
    asked: bool  # whether the problem lists it, or lists none


@dataclass
class _Found:
    seeds: frozenset[Point]
    lo: Fraction | None
    hi: Fraction | None
    ovals: list[Oval] = field(default_factory=list)  # one in each gap between possible ends


def _level_between(
    lo: Fraction | None, hi: Fraction | None, ends: list[Fraction]
) -> tuple[Fraction, Fraction]:
    """A level, and about its distance from the ends."""
    if lo is None or hi is None:  # the last end may be 0 but for a trifle
        gap = max(abs(lo or hi or Fraction(1)), max(map(abs, ends), default=Fraction(0)) / 1000)
    else:
        gap = hi - lo
    level = ((hi or 0) - gap if lo is None else lo) + gap * GENERIC
    return shortest(level - gap / 10**4, level + gap / 10**4), gap * GENERIC


def _search(tracer: Tracer) -> tuple[list[_Found], list[str]]:
    found: dict[frozenset[Point], _Found] = {}
    untraced = []
    gaps = list(pairwise([None, *tracer.marks.ends, None]))
    for lo, hi in counted(gaps, len(gaps), "finding the families"):
        ovals, troubles = tracer.all_ovals(*_level_between(lo, hi, tracer.marks.ends))
        for oval in ovals:
            annulus = found.setdefault(oval.seeds, _Found(oval.seeds, lo, hi))
            annulus.hi = hi
            annulus.ovals.append(oval)
        if troubles:
            untraced.append(
                f"A family may be missing for {Annulus('', (), lo, hi).range_text()}, where a "
                f"level curve could not be traced: {troubles[0]}"
            )
    return sorted(found.values(), key=lambda a: (len(a.seeds), sorted(a.seeds))), untraced


def _overlap(a: _Found, b: _Found) -> bool:
    return not {o.level for o in a.ovals}.isdisjoint(o.level for o in b.ovals)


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


def _annulus(name: str, around: tuple[Point, ...], found: _Found, marks: Landmarks) -> Annulus:
    outside = frozenset(marks.seeds) - found.seeds
    return Annulus(name, around, found.lo, found.hi, found.seeds, outside)


def _tracer(system: System) -> Tracer:
    with stage("finding the critical points"):
        return Tracer(system, landmarks(system))


def find_families(system: System, tracer: Tracer | None = None) -> Atlas:
    """Every period annulus, inner ones first."""
    tracer = tracer or _tracer(system)
    found, untraced = _search(tracer)
    named = zip(names([a.seeds for a in found]), found)
    annuli = [_annulus(name, _around(a, found), a, tracer.marks) for name, a in named]
    return Atlas(matched(system, annuli), untraced)


def _near_end(tracer: Tracer, annulus: _Found, side: int) -> Oval:
    """An oval close to the outer end of the annulus (side 1) or to the inner (side -1)."""
    direction = side * annulus.ovals[0].outward
    known = annulus.ovals[-1 if direction > 0 else 0]
    end = annulus.hi if direction > 0 else annulus.lo
    for closeness in (10**8, 10**4, 10**2):
        if end is None:
            room = closeness * (1 + abs(known.level))
            level = known.level + direction * room
        else:
            level = shortest(*sorted(end + (known.level - end) / (k * closeness) for k in (1, 2)))
            room = abs(level - end)
        if oval := tracer.oval(level, room, annulus.seeds):
            return oval
    return known


def _annulus_of(tracer: Tracer, family: Family, found: list[_Found]) -> _Found | None:
    """The annulus that a family's levels lie in, or else the innermost one round its points."""
    for level in family.levels:
        for annulus in found:
            if room := Annulus("", (), annulus.lo, annulus.hi).room(level):
                oval = tracer.oval(level, room, annulus.seeds)
                if oval and all(map(oval.encloses, family.around)):
                    return annulus
    holding = (a for a in found if all(map(_near_end(tracer, a, 1).encloses, family.around)))
    return next(holding, None)


def _holding(tracer: Tracer, annulus: Annulus, inner: Oval) -> Annulus:
    """The part of the annulus whose ovals enclose its `around` points."""
    for point in annulus.around:
        h = None if inner.encloses(point) else height(tracer.system, point)
        if h is not None and annulus.room(h):
            annulus = replace(annulus, lo=h) if inner.outward > 0 else replace(annulus, hi=h)
    return annulus


def _required(tracer: Tracer, family: Family, found: list[_Found], untraced: list[str]) -> _Found:
    if match := _annulus_of(tracer, family, found):
        return match
    complaint = (
        f"family {family.name!r}: among those found, no oval encloses its `around` points; "
        "`abelian families` lists points that work"
    )
    raise CannotProve("\n".join([complaint, *untraced]))


def claimed_annuli(system: System, families: Sequence[Family]) -> tuple[list[Claimed], list[str]]:
    """Every period annulus, those of the families first; and the lines of `Atlas.untraced`."""
    tracer = _tracer(system)
    found, untraced = _search(tracer)
    own: dict[frozenset[Point], tuple[str, tuple[Fraction, ...]]] = {}
    for family in families:
        match = _required(tracer, family, found, untraced)
        if outside := [h for h in family.levels if not Annulus("", (), match.lo, match.hi).room(h)]:
            raise CannotProve(
                f"family {family.name!r}: h = {level_text(outside[0])} is outside its period "
                f"annulus, {Annulus('', (), match.lo, match.hi).range_text()}"
            )
        name, levels = own.get(match.seeds, (family.name, ()))
        own[match.seeds] = name, levels + family.levels
    claimed, taken = [], {family.name for family in families}
    for name, annulus in zip(names([a.seeds for a in found]), found):
        while name in taken:
            name += "'"
        name, levels = own.get(annulus.seeds, (name, ()))
        whole = _annulus(name, _around(annulus, found), annulus, tracer.marks)
        claimed.append(Claimed(whole, levels, annulus.seeds in own or not families))
    Atlas([each.annulus for each in claimed], untraced).require_annuli()
    order = {seeds: k for k, seeds in enumerate(own)}
    return sorted(claimed, key=lambda each: order.get(each.annulus.inside, len(own))), untraced


def annuli_of(system: System, families: Sequence[Family]) -> Atlas:
    """These families with their ranges, or all annuli if there are none."""
    if not families:
        return find_families(system)
    tracer = _tracer(system)
    found, untraced = _search(tracer)
    annuli = []
    for family in families:
        match = _required(tracer, family, found, untraced)
        whole = _annulus(family.name, family.around, match, tracer.marks)
        annuli.append(_holding(tracer, whole, _near_end(tracer, match, -1)))
    return Atlas(annuli, untraced)


def family_named(problem: Problem, name: str) -> Family:
    """One of those that are found."""
    annuli = find_families(problem.unperturbed()).annuli
    for annulus in annuli:
        if annulus.name == name:
            return Family(name, annulus.around)
    known = dict.fromkeys([f.name for f in problem.families] + [a.name for a in annuli])
    choices = f"choose from {', '.join(map(repr, known))}" if known else "none was found"
    raise BadInput(f"no family is named {name!r}; {choices}")
