"""Narrow a ring until its cycle's period, exponent and extent are enclosed as finely as asked."""

from fractions import Fraction
from math import ceil, floor, log10
from typing import Any, NamedTuple

from checker import limits
from checker.errors import TooCostly

from ...exact.bernstein import FINE, Dense
from ...exact.decimals import rounded
from ...exact.field import Field
from ...exact.plane import Enclosure, Point, exact, rational
from ...flow.equilibria import PhasePlane
from ..barriers.decide.certificate import step_work
from ..barriers.lay.fit import terms
from ..barriers.lay.ring import APART, Ring, lay_ring
from ..barriers.search.cycle import Sighting
from .extent import extremes
from .integrals import NO_GAUGE, Circulations, Estimate, circulations, divergence, reach_of
from .surveyed import surveyed

ONE = Fraction(1)
EXPONENT_SHARE = Fraction(1, 1000)  # of its size: the widest enclosure of an exponent
# A ring is made this much thinner than its errors foretell. Its bounds vary with where the graphs
# happen to end, and a few more bits cost far less than another ring.
CAUTION = 2000
STEP_CAUTION = 200  # with steps, the forecast is the checker's own, and bits are dear
ROUNDS = 5
SWITCH_ERROR = 4000  # about what one passage of a switch adds to an error, over the reach
ROOM = 4  # the factor by which a ring's area may exceed its forecast
GAUGE_GAIN = 100  # by which a gauge must lessen the divergence, to be worth its digits
GAUGE_DIGITS = 20  # beyond those of 1 over the cycle's size
DOUBT = 3  # the factor by which a forecast of the checker's work may be too high

NOT_THIN = (
    "no ring round it was thin enough to show that it is alone and hyperbolic. It may be a "
    "multiple cycle, or too weak or too stiff for the prover"
)
TOO_DEAR = (
    "a ring thin enough would be past the checker's limit on work, which grows with the field's "
    "degree and with the digits that --tolerance and --locate ask for"
)


class Request(NamedTuple):
    """`ring` holds the cycle of the `sightings`, and may be wide."""

    plane: PhasePlane
    ring: Ring
    sightings: list[Sighting]
    tolerance: Fraction
    locate: Fraction | None
    steps: int


class Narrowed(NamedTuple):
    ring: Ring
    entry: dict[str, Any]  # of `rings` in docs/format-periods.md, with fractions as they are


def _gauge(field: Field, ring: Ring, core: Point) -> Point:
    """It cancels the divergence's linear part at the core, which dwarfs a tiny exponent."""
    if field.steps:
        return NO_GAUGE
    at = [exact(z) for z in core]
    (a, b), (c, d), (u, v) = (
        [rational(p.derivative(axis)(*at)) for axis in (0, 1)]
        for p in (field.X, field.Y, divergence(field, NO_GAUGE))
    )
    if not (determinant := a * d - b * c):
        return NO_GAUGE
    digits = GAUGE_DIGITS + len(str(int(1 / _size(ring))))
    alpha, beta = (rounded(z / determinant, digits) for z in (c * v - d * u, b * u - a * v))
    x0, x1, y0, y1 = (z << FINE - ring.outer.bits for z in ring.outer.hull)
    plain, gauged = (
        Dense(divergence(field, gauge)).bounds((x0, x1, y0, y1))[1]
        for gauge in (NO_GAUGE, (alpha, beta))
    )
    return (alpha, beta) if GAUGE_GAIN * gauged < plain else NO_GAUGE


def _circulations(field: Field, ring: Ring, gauge: Point, wide: bool) -> Circulations:
    return surveyed(field, ring, wide) if field.steps else circulations(field, ring, gauge, wide)


def _size(ring: Ring) -> Fraction:
    x0, x1, y0, y1 = ring.inner.bounds
    return min(x1 - x0, y1 - y0)


def _width(ring: Ring) -> Fraction:
    """A bound of the distance between its barriers' points."""
    return sum((abs(a - b) for a, b in zip(ring.inner.point, ring.outer.point)), Fraction(0))


def _allowed(found: Circulations, tolerance: Fraction) -> tuple[Fraction, Fraction]:
    """The widths of the period and of the exponent, which also decides that of the multiplier."""
    period, exponent = found.period.value, found.exponent.value
    width = min(tolerance * max(ONE, -exponent) / 2, EXPONENT_SHARE * abs(exponent))
    return tolerance * period * Fraction(9, 10), width


def _decimals(lo: Fraction, hi: Fraction, allowed: Fraction) -> Enclosure:
    """Short ends, at most `allowed` apart if the given ones are half as far."""
    step = Fraction(10) ** floor(log10(allowed.numerator) - log10(5 * allowed.denominator))
    return floor(lo / step) * step, ceil(hi / step) * step


def _enclosure(estimate: Estimate, allowed: Fraction) -> Enclosure:
    return _decimals(estimate.value - estimate.error, estimate.value + estimate.error, allowed)


def _extent(ring: Ring, tolerance: Fraction) -> tuple[Fraction, dict[str, Any]]:
    """By what factor the ring is too wide for it, and its part of the ring's entry."""
    least = tolerance * min(_size(ring), ONE)
    inner, outer = ([extremes(side, axis, least / 16) for axis in (0, 1)] for side in ring)
    excess, extent = Fraction(0), []
    for a, b in zip(inner, outer):
        for lo, hi in ((b.least[0], a.least[1]), (a.greatest[0], b.greatest[1])):
            allowed = least * max(ONE, min(abs(lo), abs(hi)) * Fraction(9, 10))
            excess = max(excess, 2 * (hi - lo) / allowed)
            extent.append(_decimals(lo, hi, allowed))
    halvings = [list(zip(x.halvings, y.halvings)) for x, y in (inner, outer)]
    return excess, {"halvings": halvings, "extent": extent}


def _excess(request: Request, ring: Ring, found: Circulations) -> Fraction:
    """The factor by which the ring is too wide for the period, the exponent and `locate`."""
    allowed = _allowed(found, request.tolerance)
    if not all(allowed):
        return Fraction(CAUTION)
    errors = (4 * e.error / width for e, width in zip((found.period, found.exponent), allowed))
    located = [_width(ring) / request.locate] if request.locate else []
    return max(found.crowding, *errors, *located)


def _switch_excess(request: Request, ring: Ring, found: Circulations) -> Fraction:
    """At a switch, errors go as the reach, which is the square root of the ring's area."""
    if not request.sightings[0].switches:
        return Fraction(0)
    time, growth = _allowed(found, request.tolerance)
    share = min(time / found.period.value, growth) if time and growth else request.tolerance
    x0, x1, y0, y1 = ring.outer.bounds
    area = (ring.outer.area - ring.inner.area) / ((x1 - x0) * (y1 - y0))
    return area * (SWITCH_ERROR * request.sightings[0].switches / share) ** 2


def _judge(request: Request, ring: Ring, gauge: Point) -> Narrowed | Fraction:
    """The ring with its entry, or else the factor by which it is too wide."""
    found = _circulations(request.plane.field, ring, gauge, wide=False)
    if (excess := _excess(request, ring, found)) > 1:
        return excess
    excess, entry = _extent(ring, request.tolerance)
    if excess > 1:
        return excess
    allowed = _allowed(found, request.tolerance)
    period, exponent = map(_enclosure, (found.period, found.exponent), allowed)
    hints = {"reach": found.reach, "gauge": gauge, "tick": found.tick, "paces": found.paces}
    return Narrowed(ring, {**hints, "period": period, "exponent": exponent, **entry})


def _hopeless(field: Field, ring: Ring, width: Fraction) -> bool:
    """Whether the checker would plainly refuse this ring, if it were laid again so thin."""
    root, finer = ring.outer.root, int(_width(ring) / width).bit_length()
    bits = max(map(abs, root)).bit_length() + finer
    n, graphs = terms(finer), 2 * len(ring.inner.graphs())
    step, size = step_work(field, n, bits), graphs * n * (bits // 8 + 6)
    try:
        limits.require_within([step // DOUBT], 2 * graphs * step // DOUBT, size)
    except TooCostly:
        return True
    return False


def narrow(request: Request) -> Narrowed | str:
    """A string says why there is no such ring."""
    plane, given, sightings, _, _, steps = request
    field = plane.field
    # Barriers through a user's points may be too far apart to foretell anything.
    apart = _width(given) > 3 * APART * max(seen.s for seen in sightings)
    if not (ring := lay_ring((plane, sightings, None, steps)) if apart else given):
        return NOT_THIN
    gauge = _gauge(field, ring, sightings[0].origin)
    found = _circulations(field, ring, gauge, wide=True)
    excess = max(_excess(request, ring, found), _switch_excess(request, ring, found))
    caution = STEP_CAUTION if field.steps else CAUTION
    for _ in range(ROUNDS):
        width = rounded(_width(ring) / max(excess, ONE) / caution, 2)
        if _hopeless(field, ring, width):
            return TOO_DEAR
        dx, dy = reach_of(ring, min(ROOM * width / _width(ring), ONE))
        clearance = (2 * dx, 2 * dy) if field.piecewise else None
        if not (ring := lay_ring((plane, sightings, width, steps), clearance)):
            break
        if isinstance(verdict := _judge(request, ring, gauge), Narrowed):
            return verdict
        excess = verdict**2 if field.piecewise else verdict
    return NOT_THIN
