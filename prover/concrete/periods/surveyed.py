"""The bounds of the period and the exponent for a field with steps, by the checker's own survey."""

from fractions import Fraction

from flint import arb

from checker.arithmetic.bernstein import Box
from checker.concrete.barriers import certificate as checked
from checker.concrete.graph import Graph
from checker.concrete.periods.certificate import ThinRing
from checker.concrete.periods.integrals import Integrand, circulation, survey
from checker.topology.boxes import Cover

from ...exact.algebraic import midpoint
from ...exact.field import Field
from ...exact.plane import Point
from ...exact.precision import precision
from ...flow.balls import Balls
from ...flow.program import Program
from ..barriers.decide.barrier import Barrier
from ..barriers.lay.ring import Ring
from ..referee import NOT_SHOWN, Referee
from .integrals import NO_GAUGE, ZERO, Circulations, Estimate, forward, power_above, reach_of

SHRINKING = 2**20  # of the reach of a wide ring, which would hide what a thin one can do
PADDING = Fraction(9, 8)  # of an error, since the file may have more precision than this ring
UNKNOWN = Estimate(ZERO, ZERO)


def _paces(field: Field, barrier: Barrier, reach: Point) -> list[Fraction]:
    """For each graph, its slope over the field in its middle, in the faster coordinate."""
    unit, paces = 1 << barrier.bits, []
    with precision(barrier.precision + 32):
        balls = Balls(Program((field.X, field.Y), field.steps, 0))
        for graph in barrier.graphs():
            x, y = (arb(sum(c[::4]) - sum(c[2::4])) / unit for c in graph)
            slopes = [sum(k * c[k] * (2 - k % 4) for k in range(1, len(c), 2)) for c in graph]
            axis = int(abs(slopes[1]) * reach[0] > abs(slopes[0]) * reach[1])
            paces.append(midpoint(slopes[axis] / balls.results(x, y)[axis] / unit))
    return paces


def _as_checked(barrier: Barrier) -> checked.Barrier:
    """With all that a survey reads."""
    graphs = tuple(Graph(x, y, barrier.bits) for x, y in barrier.graphs())
    cover = Cover[checked.Leaf](barrier.bits, Box(*barrier.root), ())
    return checked.Barrier(barrier.way, barrier.vertex, cover, graphs)


def _typical(referee: Referee, hints: ThinRing, barrier: checked.Barrier) -> list[Integrand]:
    """With the bounds of the better half of the graphs, for a forecast.

    Those of one long graph can be thousands of times any that a thin ring will have.
    """
    halves = (
        (hints._replace(paces=hints.paces[k::2]), barrier._replace(graphs=barrier.graphs[k::2]))
        for k in (0, 1)
    )
    return [
        Integrand(min(a.curl, b.curl), a.middle + b.middle, min(a.error, b.error))
        for a, b in zip(*(survey(referee.field, *half, True) for half in halves))
    ]


def surveyed(field: Field, ring: Ring, wide: bool) -> Circulations:
    """As `circulations`. The estimates are 0 if the checker shows none."""
    dx, dy = (length / (SHRINKING if wide else 1) for length in reach_of(ring))
    bits, times = max(side.precision for side in ring), _paces(field, ring.inner, (dx, dy))
    tick = power_above(min(map(abs, times))) / 2**bits
    hints = ThinRing((dx, dy), NO_GAUGE, tick, (), (), NO_GAUGE, NO_GAUGE, ())
    referee, area = Referee(field, bits), (ring.outer.area - ring.inner.area) / (dx * dy)
    barrier, margins = _as_checked(ring.inner), hints.margins(ring.inner.bits)
    paces = [round(time / tick) for time in times]
    try:
        for k, graph in enumerate(barrier.graphs):  # one that is near a switch has none
            paces[k] *= len(referee.field.branches(graph, margins)) == 1
        hints = hints._replace(paces=tuple(paces))
        if wide and not field.piecewise:
            inner = _typical(referee, hints, barrier)
        else:
            inner = survey(referee.field, hints, barrier, True)
        outer = inner if wide else survey(referee.field, hints, _as_checked(ring.outer), False)
    except NOT_SHOWN:
        return Circulations((dx, dy), tick, paces, ZERO, UNKNOWN, UNKNOWN)
    ends = (circulation(a, b, area) for a, b in zip(inner, outer))
    time, growth = (Estimate((lo + hi) / 2, PADDING * (hi - lo) / 2) for lo, hi in ends)
    return Circulations((dx, dy), tick, paces, ZERO, *forward(time, growth))
