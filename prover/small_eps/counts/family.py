"""Count the zeros on one family, with as much precision as that turns out to need."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from math import ceil
from typing import Any, NamedTuple

from ...errors import CannotProve
from ...exact.decimals import level_text, rounded, shortest
from ...problem.system import System
from ..cover.oval import Cover
from ..explore.annulus import Annulus
from ..picard_fuchs.carrier import Carrier, Start
from ..picard_fuchs.poles import integrand
from .centre import find_core
from .flags import Chooser, rolle
from .record import record
from .relations import Relations
from .side import Coarse, Flag, Side, Way
from .signs import SignChart
from .span import independent

FIRST_BITS = 64  # that the last disc should have, for one integral, and as many for each further
MOST_BITS = 1300  # of the first oval
FLAGS = 3  # that are walked in full, while an end stays open


class Job(NamedTuple):
    """`systems` differ in their perturbations only, whose integrals span those to be counted."""

    systems: Sequence[System]
    annulus: Annulus
    levels: Sequence[Sequence[Fraction]]  # given ones, for this family and each of its images
    width: Fraction | None  # to which each zero is to be located


@dataclass
class Tally:
    """What a family's entry claims, and what its discs found on the way."""

    record: dict[str, Any]
    ovals: dict[Fraction, Cover]
    range: tuple[Fraction | None, Fraction | None]
    whole: bool
    at_most: int
    at_least: int
    notes: list[str]
    levels: list[list[Fraction]] = field(default_factory=list)  # those to add to the given ones
    zeros: list[Fraction] = field(default_factory=list)
    smallest: Fraction | None = None  # size of I at any of the levels


def _bound(sides: Sequence[Side]) -> int:
    return rolle([a + b for a, b in zip(*(side.zeros() for side in sides))])


def _walked(chooser: Chooser) -> tuple[Flag, list[Side]]:
    found: list[tuple[int, int, int, Flag, list[Side]]] = []
    flags = chooser.best()
    for flag in flags[:1] + flags[:0:-1][: FLAGS - 1]:
        sides = [way.walk(flag) for way in chooser.ways]
        # At infinity a leading term is often 0, whatever the order.
        closable = (way.route.end and (way.closer or way.core) for way in chooser.ways)
        open_ends = sum(bool(side.reason and able) for side, able in zip(sides, closable))
        found.append((_bound(sides), open_ends, len(found), flag, sides))
        if not open_ends and not any(any(side.zeros()[:-1]) for side in sides):
            break
    return min(found)[3:]


def _witnesses(way: Way, side: Side) -> Iterator[Fraction]:
    """The level of an oval beyond the last singular point that the side passes."""
    passing = [
        c.disc.step for c in side.counted[: -1 if side.at_centre else None] if c.disc.step.point
    ]
    for step in passing[-1:]:
        yield shortest(*sorted((step.to, step.to + step.radius / 4)))


def _remarks(way: Way, side: Side, integrals: int) -> Iterator[str]:
    what = "I" if integrals == 1 else "a Wronskian"
    for counted in side.counted:
        for stretch in (s for own in counted.stretches for s in own if not s.sharp):
            level = counted.disc.step.level(stretch.blur or Fraction(0))
            yield (
                f"{what} may have a multiple zero near h = {level_text(rounded(level, 9))}; "
                "enclosures cannot tell that from a cluster of zeros, real or complex"
            )
    if side.reason:
        yield f"the range stops short of the end at {way.describe()}, since {side.reason}"


def _reach(way: Way, side: Side) -> Fraction | None:
    if side.reason:
        return side.counted[-1].disc.step.to
    return way.core.bound if way.core else way.route.end and way.route.end.real


def _tally(job: Job, carrier: Carrier, chooser: Chooser, null: Relations, start: Start) -> Tally:
    flag, sides = _walked(chooser)
    if null.rows and not any(side.at_centre for side in sides):
        raise CannotProve("its integrals are dependent, which only a closed centre could show")
    walks, n = list(zip(chooser.ways, sides)), flag.rows.nrows()
    profile, one = SignChart([side.counted for side in sides], flag.rows), len(job.systems) == 1
    runs, witnesses = profile.runs(), [h for walk in walks for h in _witnesses(*walk)]
    zeros = profile.zeros(job.width) if one else []
    # Ovals must show that the last Wronskian changes sign on the family itself.
    one_more = not one and len(runs) > 1 and _bound(sides) == n
    if one_more:
        pairs = ((a[-1], b[0]) for a, b in pairwise(runs))
        witnesses += (s.level for s in min(pairs, key=lambda pair: pair[0].depth + pair[1].depth))
    ovals = {carrier.first.level: start.cover}
    ovals |= {side.oval.level: carrier.witness(side.oval) for side in sides if side.oval}
    for level in min(witnesses, default=None), max(witnesses, default=None):
        if level is not None and not min(ovals) <= level <= max(ovals):
            ovals[level] = carrier.witness(carrier.outline(level))
    tally = Tally(
        record(carrier, flag, null, walks, ovals, start.measures, _bound(sides)),
        ovals,
        (_reach(*walks[0]), _reach(*walks[1])),
        not any(side.reason for side in sides),
        _bound(sides),
        len(runs) - 1 if one else n - 1 + one_more,
        [remark for walk in walks for remark in _remarks(*walk, n)],
        zeros=zeros,
    )
    if one:
        close = [h for zero in zeros for h in _bracket(zero, zeros, tally, job.width)]
        tally.levels = [[*close, *profile.levels([*given, *close])] for given in job.levels]
        tally.smallest = profile.smallest([h for levels in tally.levels for h in levels])
    return tally


def _bracket(
    zero: Fraction, zeros: list[Fraction], tally: Tally, width: Fraction | None
) -> list[Fraction]:
    """Two levels round a zero, if it is to be located."""
    if width is None:
        return []
    others = [abs(h - zero) for h in (*zeros, *tally.range) if h is not None and h != zero]
    half = min(width, *others) / 2
    return [shortest(zero - half, zero - half / 2), shortest(zero + half / 2, zero + half)]


def count_family(job: Job) -> Tally:
    carrier = Carrier(job.systems[0], job.annulus, list(map(integrand, job.systems)))
    cores = [find_core(carrier, route) for route in carrier.routes]
    core = next((core for core in cores if core and core.exact), None)
    (span, null), germs = independent(carrier.equation, core)
    given = [level for levels in job.levels for level in levels]
    ways = [Way(carrier, *own, span, given) for own in zip(carrier.routes, cores)]
    bits = max(way.loss() for way in ways) + FIRST_BITS * span.nrows()
    while True:
        try:
            return _tally(job, carrier, Chooser(span, ways, germs), null, carrier.seeded(bits))
        except Coarse as coarse:
            if bits >= MOST_BITS:
                what = "a Wronskian" if span.nrows() > 1 else "I"
                raise CannotProve(
                    f"the sign of {what} is not shown within the limit of {MOST_BITS} bits. It is "
                    "too small for that, or else it is 0 by an identity that was not found"
                ) from None
            bits = min(bits + ceil(max(abs(coarse.accuracy), 80)), MOST_BITS)
