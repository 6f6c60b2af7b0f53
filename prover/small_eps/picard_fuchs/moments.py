"""Enclose moments on many ovals of one family, from the cover of a single oval."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor

from flint import arb, fmpq_mat, fmpq_mpoly

from ...exact.plane import Enclosure
from ...exact.precision import precision
from ...problem.system import System
from ...topology.critical import Contour, critical_cover
from ...topology.regular import Regularity
from ..cover.area import divergence
from ..explore.annulus import Annulus
from ..explore.zeros import Integral
from .balls import ball, bits_of, largest, units
from .carrier import Carrier
from .disc import Disc

SPARE = 12  # bits that the first oval has beyond what the bounds are expected to lose


class Moments:
    """The integrals of some polynomials over the inside of a family's ovals."""

    def __init__(self, system: System, annulus: Annulus, integrands: Sequence[fmpq_mpoly]) -> None:
        self._carrier = Carrier(system, annulus, integrands)
        self._rows = fmpq_mat(
            [reduction.weights for reduction in self._carrier.equation.integrands]
        )
        self._bits = 0  # of the first oval, which is covered when it is needed

    def require_ovals(self, lo: Fraction, hi: Fraction) -> None:
        """Raise `CannotProve` unless covers show that the family reaches from lo to hi."""
        carrier, system = self._carrier, self._carrier.system
        ovals = [carrier.outline(level) for level in sorted({lo, carrier.first.level, hi})]
        contours = [Contour("", carrier.witness(oval)) for oval in ovals]
        critical_cover(Regularity(system.X, system.Y), contours)

    def _discs(self, levels: Sequence[Fraction]) -> list[tuple[Disc, list[int]]]:
        """The discs that hold the levels, each with the numbers of its own."""
        found, first = [], self._carrier.first.level
        for route in self._carrier.routes:
            own = [k for k, h in enumerate(levels) if (h < first) == (route.way < 0)]
            own.sort(key=levels.__getitem__, reverse=route.way > 0)
            for disc in route.discs() if own else ():
                held = []
                while own and (levels[own[-1]] - disc.step.to) * route.way <= 0:
                    held.append(own.pop())
                found += [(disc, held)] * bool(held)
                if not own:
                    break
        return found

    def _enclosed(self, levels: Sequence[Fraction], bits: int) -> list[list[Enclosure]] | float:
        """To within 2**-bits, or else by how many bits the errors are too large."""
        discs, grid = self._discs(levels), max(bits, 0) + 8
        functions = [disc.functions(self._rows) for disc, _ in discs]
        excess = bits + 2 + bits_of(largest([error for own in functions for _, error in own]))
        if excess > 0:
            return excess
        result: list[list[Enclosure]] = [[] for _ in levels]
        one, limit = 1 << grid, arb(2) ** -grid
        for (disc, held), own in zip(discs, functions):
            with precision(disc.bits + 64):
                places = [ball(disc.step.place(levels[k])) for k in held]
                for polynomial, error in own:
                    radius = units(error, grid) + 3 if error != 0 else 0
                    for k, z in zip(held, places):
                        if not (value := polynomial(z)).rad() <= limit:
                            return 32
                        middle = units(value, grid)
                        lo, hi = Fraction(middle - radius, one), Fraction(middle + radius, one)
                        result[k].append((lo, hi))
        return result

    def enclosures(self, levels: Sequence[Fraction], width: Fraction) -> list[list[Enclosure]]:
        """For each level, one of each moment. They hold if the family reaches that level."""
        carrier = self._carrier
        with precision(64):
            bits = 1 - floor(bits_of(ball(width)))
            framed = (self._rows * carrier.frames[0].T).entries()
            size = bits_of(largest([arb(c) for c in framed] + [arb(2) ** -64]))
        farthest = zip(carrier.routes, (min(levels), max(levels)))
        wanted = max(bits + ceil(size), 16) + SPARE + max(r.loss(level) for r, level in farthest)
        while True:
            if wanted > self._bits:
                carrier.seeded(wanted)
                self._bits = wanted
            if not isinstance(found := self._enclosed(levels, bits), int | float):
                return found
            wanted = self._bits + ceil(found) + SPARE


def by_equation(system: System, annulus: Annulus, error: Fraction) -> Integral:
    """I for a root finder, always to within that error."""
    moments = Moments(system, annulus, [divergence(system.f, system.g) * system.U / system.V])

    def integral(level: Fraction, asked: Fraction) -> Fraction:
        [[(lo, hi)]] = moments.enclosures([level], min(error, asked))
        return Fraction(0) if lo <= 0 <= hi else (lo + hi) / 2

    return integral
