"""Lemmas P4 and P6 of docs/soundness-periods.md, and the theorem."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from fractions import Fraction
from functools import partial
from math import ceil
from typing import NamedTuple

from ...display import context
from ...errors import at, require
from ...statement import Each, Enclosure
from ..barriers.certificate import Barrier
from ..barriers.rules import verify as verify_barriers
from ..field import Field
from .certificate import PeriodCertificate, ThinRing
from .extent import Span, extremes, span
from .integrals import Integrand, circulation, survey, thin
from .statement import Extent, HyperbolicCycle, PeriodTheorem

DIGITS = 400  # of a multiplier, at most


class Side(NamedTuple):
    """What one barrier shows of its ring."""

    integrands: list[Integrand]
    spans: list[Span]


def check_side(field: Field, task: tuple[int, ThinRing, Barrier, int]) -> Side:
    number, ring, barrier, side = task
    with at(f"ring {number}"), at(f"{('inner', 'outer')[side]} barrier"):
        integrands = survey(field, ring, barrier, inner=side == 0)
    return Side(integrands, [span(barrier, ring.halvings[side], axis) for axis in (0, 1)])


def _holds(stated: Enclosure, derived: Enclosure) -> bool:
    return stated[0] <= derived[0] and derived[1] <= stated[1]


def unique(ring: ThinRing, time: Enclosure, growth: Enclosure) -> None:
    """Lemma P4, from the circulations of D and of the divergence."""
    require(time[0] > 0 or time[1] < 0, "direction", "the cycle may run either way round")
    if time[1] < 0:
        time, growth = (-time[1], -time[0]), (-growth[1], -growth[0])
    lo, hi = ring.exponent
    require(lo > 0 or hi < 0, "hyperbolic", "the stated exponent may be 0")
    require(_holds(ring.exponent, growth), "exponent", "it may lie outside the stated enclosure")
    require(_holds(ring.period, time), "period", "it may lie outside the stated enclosure")


def extent(ring: ThinRing, inner: Side, outer: Side) -> None:
    """Lemma P5."""
    derived = [each for spans in zip(inner.spans, outer.spans) for each in extremes(*spans)]
    for name, stated, found in zip(Extent._fields, ring.extent, derived):
        require(_holds(stated, found), "extent", f"{name} may lie outside the stated enclosure")


def multiplier(exponent: Enclosure) -> tuple[Decimal, Decimal]:
    """Lemma P6. `exp` rounds to the nearest decimal, so the next one outward is a bound."""
    lo, hi = exponent
    digits = min(3 + len(str(ceil(max(Fraction(1), -lo, hi) / (hi - lo)))), DIGITS)
    down, up = (context(digits, way) for way in (ROUND_FLOOR, ROUND_CEILING))
    return (
        down.next_minus(down.exp(down.divide(*lo.as_integer_ratio()))),
        up.next_plus(up.exp(up.divide(*hi.as_integer_ratio()))),
    )


def verify(certificate: PeriodCertificate, each: Each = map) -> PeriodTheorem:
    """The only source of a `PeriodTheorem`."""
    proof, rings = certificate
    base = verify_barriers(proof, each)
    require(not base.orbits, "crossing", "a ring is not shown to cross its switches")
    areas: list[Fraction] = []
    for number, (ring, stated) in enumerate(zip(rings, proof.claim.cycles)):
        with at(f"ring {number}"):
            area = base.barriers[stated.outer].area - base.barriers[stated.inner].area
            areas.append(thin(ring, area))
    tasks = [
        (number, ring, barrier, side)
        for number, (ring, sides) in enumerate(zip(rings, certificate.sides()))
        for side, barrier in enumerate(sides)
    ]
    sides = list(each(partial(check_side, proof.field), tasks))
    for number, (ring, area, inner, outer) in enumerate(zip(rings, areas, sides[::2], sides[1::2])):
        with at(f"ring {number}"):
            pairs = zip(inner.integrands, outer.integrands)
            unique(ring, *(circulation(a, b, area) for a, b in pairs))
            extent(ring, inner, outer)
    by_inner = {stated.inner: ring for stated, ring in zip(proof.claim.cycles, rings)}
    cycles = tuple(
        HyperbolicCycle(
            **vars(cycle),
            period=ring.period,
            exponent=ring.exponent,
            multiplier=multiplier(ring.exponent),
            extent=Extent(*ring.extent),
        )
        for cycle in base.cycles
        for ring in [by_inner[cycle.inner]]
    )
    return PeriodTheorem(**{**vars(base), "cycles": cycles})
