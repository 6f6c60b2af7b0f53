"""Lemmas P1 to P3 of docs/soundness-periods.md: integrals along any closed orbit of a ring."""

from collections.abc import Sequence
from fractions import Fraction
from operator import add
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
    middle: Fraction  # the integral of ω along it, if it is the inner one
    error: Fraction  # of that; near a switch, the outer one adds some too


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


def _integrands(field: Field, ring: ThinRing, bits: int) -> tuple[list[Formula], list[_Majorant]]:
    """P, Q, D and E, of a smooth field."""
    (X, Y, D), (dx, dy), (alpha, beta) = field.formulas, ring.reach, ring.gauge
    E = field.derivative(X, 0) + field.derivative(Y, 1) + X * alpha + Y * beta
    formulas = [X * (1 / dx), Y * (1 / dy), D, E]
    return formulas, [_Majorant(field, formula, bits, ring) for formula in formulas]


def survey(field: Field, ring: ThinRing, barrier: Barrier, inner: bool) -> list[Integrand]:
    """Lemmas P2 and P3, for the period and the exponent. Only the `inner` barrier is integrated."""
    bits, count = barrier.cover.bits, len(barrier.graphs)
    margins, whole = ring.margins(bits), None if field.piecewise else _integrands(field, ring, bits)
    curls, middles, worst, errors = ([Fraction(0)] * 2 for _ in range(4))
    for number, graph in enumerate(barrier.graphs):
        with at(f"graph {number}"):
            boxes, branches = _surroundings(field, graph, margins), field.branches(graph, margins)
            integrated, forms = inner and len(branches) == 1, [Fraction(0)] * 2
            for branch in branches:
                formulas, (P, Q, *integrands) = whole or _integrands(branch, ring, bits)
                (p, q, *values), *tangent = branch.along(graph, formulas[: 4 if integrated else 2])
                shear = P.slope(boxes) + Q.slope(boxes)
                speed = max(_least(p), _least(q)) - shear
                require(speed > 0, "speed", "the field may vanish within reach of it")
                for k, g in enumerate(integrands):
                    form = g.size(boxes) / speed
                    curls[k] = max(curls[k], (g.slope(boxes) + form * shear) / speed)
                    forms[k] += form
            pace = ring.tick * ring.paces[number] if inner else Fraction(0)
            if integrated:
                defect = sum(map(_defect, tangent, (p, q), (pace, pace), ring.reach))
                for k, (integral, remainder) in enumerate(value.integral() for value in values):
                    middles[k] += pace * integral
                    worst[k] = max(worst[k], 2 * forms[k] * defect + abs(pace) * remainder)
            elif len(branches) > 1:
                from ..piecewise.jumps import at_switch

                require(pace == 0, "switch", "it has a pace, though it is near a switch")
                jump, more = at_switch(branches, graph, boxes, ring.reach, forms, inner)
                middles[1], errors = middles[1] + jump, list(map(add, errors, more))
    # The worst error stands for each graph's, since a sum of such fractions grows long.
    return [Integrand(c, m, count * w + e) for c, m, w, e in zip(curls, middles, worst, errors)]


def circulation(inner: Integrand, outer: Integrand, area: Fraction) -> Enclosure:
    """Lemma P3: the integral of ω, counterclockwise, along any closed orbit in the ring."""
    error = inner.error + outer.error + area * max(inner.curl, outer.curl)
    return inner.middle - error, inner.middle + error
