"""Lemmas P1 to P3 of docs/soundness-periods.md: integrals along any closed orbit of a ring."""

from fractions import Fraction
from typing import NamedTuple

from ...arithmetic.bernstein import Box, on_grid
from ...arithmetic.chebyshev import Series, combination
from ...arithmetic.exact import Polynomial, Terms
from ...arithmetic.ring import RING
from ...errors import at, require
from ...statement import Enclosure
from ..barriers.certificate import Barrier
from ..barriers.rules import along
from .certificate import ThinRing


class Integrand(NamedTuple):
    """What one barrier shows of the form ω of a polynomial g."""

    curl: Fraction  # a bound of dω within reach of the barrier
    middle: Fraction  # the integral of ω along it is within `error` of this
    error: Fraction


class _Majorant:
    """Bounds of a polynomial on boxes of a grid."""

    def __init__(self, polynomial: Polynomial, bits: int, ring: ThinRing) -> None:
        self.grid = on_grid(polynomial, bits)
        steps = zip(RING.gens, ring.reach)
        self._slopes = [on_grid(polynomial.diff(z) * length, bits) for z, length in steps]

    def size(self, box: Box) -> Fraction:
        return Fraction(self.grid.bounds(box)[1])

    def slope(self, box: Box) -> Fraction:
        """Of the sum of its two partial derivatives' sizes, with the reach as units of length."""
        return Fraction(sum(slope.bounds(box)[1] for slope in self._slopes))


def thin(ring: ThinRing, area: Fraction) -> Fraction:
    """Lemma P1: each point of the ring is within reach of a barrier. Its area, in those units."""
    scaled = area / (ring.reach[0] * ring.reach[1])
    require(scaled < 4, "reach", "a point of the ring may be out of reach of both barriers")
    return scaled


def _surroundings(x: Series, y: Series, margins: tuple[int, ...]) -> Box:
    """It holds every point within reach of the graph."""
    halves = [(z.coefficients[0], z.swing() + margin) for z, margin in zip((x, y), margins)]
    return Box(*(middle + side * half for middle, half in halves for side in (-1, 1)))


def _least(z: Series) -> Fraction:
    """A lower bound of |z|, which may be negative."""
    return Fraction(abs(z.coefficients[0]) - z.swing(), z.denominator)


def _defect(z: Series, velocity: Series, pace: Fraction, unit: Fraction) -> Fraction:
    """A bound of |z'/unit - pace · velocity|."""
    a, b = (pace * unit).as_integer_ratio()
    return Fraction(combination([(b, z.derivative()), (-a, velocity)], b).norm()) / unit


def survey(
    system: tuple[Terms, ...], ring: ThinRing, barrier: Barrier, inner: bool
) -> list[Integrand]:
    """Lemmas P2 and P3, for the period and the exponent. Only the `inner` barrier is integrated."""
    X, Y, D = map(RING.from_dict, system)
    divergence = X.diff(RING.gens[0]) + Y.diff(RING.gens[1])
    bits, (dx, dy), (alpha, beta) = barrier.cover.bits, ring.reach, ring.gauge
    P, Q, *integrands = (
        _Majorant(p, bits, ring)
        for p in (X * (1 / dx), Y * (1 / dy), D, divergence + X * alpha + Y * beta)
    )
    polynomials = [p.grid for p in ([P, Q, *integrands] if inner else [P, Q])]
    count, margins = len(barrier.graphs), ring.margins(bits)
    found = [Integrand(Fraction(0), Fraction(0), Fraction(0))] * 2
    for number, graph in enumerate(barrier.graphs):
        x, y = map(Series, graph)
        box = _surroundings(x, y, margins)
        p, q, *values = along(polynomials, x, y)
        shear = P.slope(box) + Q.slope(box)
        speed = max(_least(p), _least(q)) - shear
        with at(f"graph {number}"):
            require(speed > 0, "speed", "the field may vanish within reach of it")
        if inner:
            pace = ring.tick * ring.paces[number]
            defect = _defect(x, p, pace, dx * (1 << bits)) + _defect(y, q, pace, dy * (1 << bits))
        for k, g in enumerate(integrands):
            (curl, middle, error), size = found[k], g.size(box)
            curl = max(curl, (g.slope(box) + size * shear / speed) / speed)
            if inner:
                middle += pace * values[k].integral()
                # The largest error stands for each, since a sum of such fractions grows long.
                error = max(error, count * 2 * size * defect / speed)
            found[k] = Integrand(curl, middle, error)
    return found


def circulation(inner: Integrand, outer: Integrand, area: Fraction) -> Enclosure:
    """Lemma P3: the integral of ω, counterclockwise, along any closed orbit in the ring."""
    error = inner.error + area * max(inner.curl, outer.curl)
    return inner.middle - error, inner.middle + error
