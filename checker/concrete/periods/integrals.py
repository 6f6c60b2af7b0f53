"""Lemmas P1 to P3 of docs/soundness-periods.md: integrals along any closed orbit of a ring."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ...arithmetic.bernstein import Box
from ...arithmetic.chebyshev import Model, combination
from ...errors import at, require
from ...statement import Enclosure
from ..barriers.certificate import Barrier
from ..field import Field, Formula
from ..graph import Graph
from .certificate import ThinRing
from .extent import pieces

QUARTERS = 1, 1, 0, 0, 1, 0, 0  # a halving


class Integrand(NamedTuple):
    """What one barrier shows of the form ω of a formula g."""

    curl: Fraction  # a bound of dω within reach of the barrier
    middle: Fraction  # the integral of ω along it is within `error` of this
    error: Fraction


class _Majorant:
    """Bounds of a formula on boxes of a grid."""

    def __init__(self, field: Field, formula: Formula, bits: int, ring: ThinRing) -> None:
        self._grid = field.on_grid(formula, bits)
        slopes = (field.derivative(formula, axis) * ring.reach[axis] for axis in (0, 1))
        self._slopes = [field.on_grid(slope, bits) for slope in slopes]

    def size(self, boxes: Sequence[Box]) -> Fraction:
        return Fraction(max(self._grid.bounds(box)[1] for box in boxes))

    def slope(self, boxes: Sequence[Box]) -> Fraction:
        """Of the sum of its two partial derivatives' sizes, with the reach as units of length."""
        return Fraction(max(sum(slope.bounds(box)[1] for slope in self._slopes) for box in boxes))


def thin(ring: ThinRing, area: Fraction) -> Fraction:
    """Lemma P1: each point of the ring is within reach of a barrier. Its area, in those units."""
    scaled = area / (ring.reach[0] * ring.reach[1])
    require(scaled < 4, "reach", "a point of the ring may be out of reach of both barriers")
    return scaled


def _surroundings(field: Field, graph: Graph, margins: tuple[int, ...]) -> list[Box]:
    """They hold every point within reach of the graph. Steps are bounded less well on a box."""
    (dx, dy), tree = margins, QUARTERS if field.steps else ()
    ranges = zip(pieces(graph.x, tree), pieces(graph.y, tree))
    return [Box(x0 - dx, x1 + dx, y0 - dy, y1 + dy) for ((x0, x1), _), ((y0, y1), _) in ranges]


def _least(z: Model) -> Fraction:
    """A lower bound of |z|, which may be negative."""
    return Fraction(abs(z.coefficients[0]) - z.swing(), z.denominator)


def _defect(slope: Model, velocity: Model, pace: Fraction, unit: Fraction) -> Fraction:
    """A bound of |slope/unit - pace · velocity|."""
    a, b = (pace * unit).as_integer_ratio()
    return Fraction(combination([(b, slope), (-a, velocity)], b).norm()) / unit


def survey(field: Field, ring: ThinRing, barrier: Barrier, inner: bool) -> list[Integrand]:
    """Lemmas P2 and P3, for the period and the exponent. Only the `inner` barrier is integrated."""
    (X, Y, D), (dx, dy), (alpha, beta) = field.formulas, ring.reach, ring.gauge
    E = field.derivative(X, 0) + field.derivative(Y, 1) + X * alpha + Y * beta
    formulas, bits = [X * (1 / dx), Y * (1 / dy), D, E], barrier.cover.bits
    P, Q, *integrands = (_Majorant(field, formula, bits, ring) for formula in formulas)
    count, margins = len(barrier.graphs), ring.margins(bits)
    found = [Integrand(Fraction(0), Fraction(0), Fraction(0))] * 2
    for number, graph in enumerate(barrier.graphs):
        with at(f"graph {number}"):
            boxes = _surroundings(field, graph, margins)
            (p, q, *values), *slopes = field.along(graph, formulas if inner else formulas[:2])
            shear = P.slope(boxes) + Q.slope(boxes)
            speed = max(_least(p), _least(q)) - shear
            require(speed > 0, "speed", "the field may vanish within reach of it")
        if inner:
            pace = ring.tick * ring.paces[number]
            defect = _defect(slopes[0], p, pace, dx) + _defect(slopes[1], q, pace, dy)
        for k, g in enumerate(integrands):
            (curl, middle, error), size = found[k], g.size(boxes)
            curl = max(curl, (g.slope(boxes) + size * shear / speed) / speed)
            if inner:
                integral, remainder = values[k].integral()
                middle += pace * integral
                # The largest error stands for each, since a sum of such fractions grows long.
                error = max(error, count * (2 * size * defect / speed + abs(pace) * remainder))
            found[k] = Integrand(curl, middle, error)
    return found


def circulation(inner: Integrand, outer: Integrand, area: Fraction) -> Enclosure:
    """Lemma P3: the integral of ω, counterclockwise, along any closed orbit in the ring."""
    error = inner.error + area * max(inner.curl, outer.curl)
    return inner.middle - error, inner.middle + error
