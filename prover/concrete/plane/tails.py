"""Tails: the ways to infinity, and to a degenerate equilibrium, of a polynomial field."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import comb, gcd
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq_mpoly

from checker.concrete.plane import algebra
from checker.concrete.plane.certificate import Tail

from ...exact.field import Field, terms
from ...exact.mirror import ORIGIN
from ...exact.plane import CTX, Point, exact, rational
from ...flow.compiled import Floats
from ...flow.orbit import floats
from ...wire.encoding import pairs
from .nets import grid_bits
from .parts import Part, Station
from .scene import Scene, passed

POWERS = sorted(
    ((a, b) for a, b in product(range(-3, 4), repeat=2) if max(a, b) > 0 and gcd(a, b) == 1),
    key=lambda powers: abs(powers[0]) + abs(powers[1]),
)
INWARD = (1, 1), (1, 2), (2, 1), (2, 3), (3, 2), (1, 3), (3, 1)
DIRECTIONS = [
    (u, v) for u, v in product((0, 1, -1, 4, -4), repeat=2) if (u or v) and gcd(u, v) == 1
]
PORTS = 3  # of each sense, at a degenerate equilibrium
ROUNDING = 12  # the power of 1/t that carries a tail's start to the grid
x, y = CTX.gens()


class Axes(NamedTuple):
    """The point with the coordinates u and v is the centre plus (u, slope·u + v)."""

    centre: Point
    slope: Fraction

    def field(self, field: Field) -> Field:
        m = exact(self.slope)
        X, Y, _ = (p.compose(x, m * x + y) for p in field.about(self.centre))
        return Field(X, Y - m * X)

    def tail(self, u: Fraction, v: Fraction, a: int, b: int, off: Point = ORIGIN) -> Tail:
        """(u t^a, v t^b), which starts `off` its place by a term that soon dies away."""
        powers = range(min(0, a, b, -ROUNDING * any(off)), max(0, a, b) + 1)
        xs, ys = (
            tuple(c * (k == 0) + p * (k == a) + q * (k == b) + e * (k == -ROUNDING) for k in powers)
            for c, p, q, e in zip(self.centre, (u, self.slope * u), (Fraction(0), v), off)
        )
        return Tail(xs, ys, -powers[0])


def _outward(field: Field, a: int, b: int) -> fmpq_mpoly:
    """At (x t^a, y t^b), it is t times the flux along that curve."""
    return b * y * field.X - a * x * field.Y


def _slopes(form: fmpq_mpoly, end: Any) -> list[Fraction]:
    """0, and the rational slopes along which its terms of the least or greatest degree vanish."""
    degree = end(map(sum, terms(form)), default=0)
    part = CTX.from_dict({(0, j): c for (i, j), c in terms(form).items() if i + j == degree})
    roots = [rational(-f[0, 0] / f[0, 1]) for f, _ in part.factor()[1] if f.total_degree() == 1]
    return list(dict.fromkeys([Fraction(0), *roots]))


def tail_part(scene: Scene, tail: Tail) -> Part | None:
    edges = passed(algebra.tail, scene.checked, tail)
    return Part("tails", pairs(tail._asdict()), edges) if isinstance(edges, list) else None


class Tails:
    """The curves (u t^a, v t^b) to infinity, in several axes."""

    def __init__(self, field: Field, centres: list[Point]) -> None:
        self._tables = []
        for centre, slope in product(centres, _slopes(_outward(field, 1, 1), max)):
            local = (axes := Axes(centre, slope)).field(field)
            fluxes = [floats(_outward(local, a, b)) for a, b in POWERS]
            monomials = sorted({powers for flux in fluxes for powers in flux})
            i, j = np.array(monomials, int).reshape(-1, 2).T
            # From the monomials' values to the coefficients in t - 1, which the checker tests.
            table = np.zeros((len(POWERS), 6 * max(i + j, default=0) + 1, len(monomials)))
            for rows, flux, (a, b) in zip(table, fluxes, POWERS):
                lowest = min((a * p + b * q for p, q in flux), default=0)
                for (p, q), c in flux.items():
                    n = a * p + b * q - lowest
                    rows[: n + 1, monomials.index((p, q))] = [c * comb(n, k) for k in range(n + 1)]
            self._tables.append((axes, i[:, None], j[:, None], table))

    def sighted(self, origin: Point, points: Floats, sense: int) -> Iterator[tuple[int, Axes, int]]:
        """Points by their numbers, with axes and `POWERS` whose flux seems to have that sign."""
        for axes, i, j, table in self._tables:
            u, v = points + np.array([[float(z - c)] for z, c in zip(origin, axes.centre)])
            good = (sense * table @ (u**i * (v - float(axes.slope) * u) ** j) >= 0).all(1)
            yield from (
                (int(k), axes, int(good[:, k].argmax())) for k in np.flatnonzero(good.any(0))
            )

    @staticmethod
    def through(start: Point, axes: Axes, number: int) -> Tail:
        u, v = (z - c for z, c in zip(start, axes.centre))
        return axes.tail(u, v - axes.slope * u, *POWERS[number])


def ports(scene: Scene, point: Point, room: float) -> Iterator[tuple[Part, Station]]:
    """Tails from the grid to a rational equilibrium, a few of each sense."""
    slopes = _slopes(_outward(scene.field.about(point), 1, 1), min)
    counts, unit = {True: 0, False: 0}, Fraction(2) ** int(np.log2(room) - 4)
    for size, (a, b), slope, (u, v) in product((1, 8, 512), INWARD, slopes, DIRECTIONS):
        scene.tick()
        axes, p, q = Axes(point, slope), u * unit / size**a, v * unit / size**b
        start, grid = axes.tail(p, q, -a, -b), 2 ** grid_bits(float(unit) / size ** (a + b) / 1e6)
        x0, y0 = (Fraction(round(sum(z) * grid), grid) for z in (start.x, start.y))
        off = x0 - sum(start.x), y0 - sum(start.y)
        if part := tail_part(scene, axes.tail(p, q, -a, -b, off)):
            senses = {first == point for first, _ in part.edges}
            if any(counts[sense] < PORTS for sense in senses):
                counts |= {sense: counts[sense] + 1 for sense in senses}
                yield part, Station(point, [(x0, y0)], float(unit / size) * np.eye(2), loop=False)
        if min(counts.values()) >= PORTS:
            return
