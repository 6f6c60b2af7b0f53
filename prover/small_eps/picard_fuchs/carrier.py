"""One family with its equation: a first oval, and a route from it toward each end."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil
from typing import Any, NamedTuple

from flint import arb, arb_mat, fmpq_mpoly

from ...exact import bernstein
from ...exact.bernstein import FINE, fraction, on_fine
from ...exact.decimals import shortest
from ...exact.mirror import ORIGIN, Mirror, mirrors
from ...exact.plane import CTX, Enclosure, Form, Point, exact, rational
from ...exact.precision import precision
from ...problem.system import ONE, System
from ...topology.regular import Regularity
from ...topology.splitting import longer_axis, place
from ..cover.cell import label
from ..cover.outline import Outline, find_oval
from ..cover.oval import Accuracy, Cover, combined, cover_oval
from ..errors import PoleInside
from ..explore.annulus import Annulus, level_at
from .balls import ball, between, bits_of, column, largest
from .balls import sizes as entry_sizes
from .equation import find_equation
from .frames import Eigenframe, Singular, eigenrows, singular_points
from .poles import hamiltonian, lowest_terms, parity
from .route import Route, distance

PLACES = 0.0737, -0.2141, 0.3719, -0.5573, 0.7391, -0.9127  # near the middle, and not round
SAME = Fraction(1, 10**15)  # of the family's length: a numerical end this near is a singular point
FINER = 20  # bits, by which a cover's grid is always finer than its arcs' boxes
ROUNDED = 600  # of degree × bits, from which rounded products make a cover quicker


def length(annulus: Annulus) -> Fraction:
    """That of the range, or what stands for it where the range is unbounded."""
    lo, hi = annulus.lo, annulus.hi
    return max(abs(lo or hi or Fraction(0)), Fraction(1)) if lo is None or hi is None else hi - lo


def rough_bound(oval: Outline, integrand: fmpq_mpoly) -> Fraction:
    """Of the moment of a polynomial, from the oval's root box."""
    x0, x1, y0, y1 = map(fraction, oval.root.box)
    x, y = max(-x0, x1), max(-y0, y1)
    terms = (abs(rational(c)) * x ** int(i) * y ** int(j) for (i, j), c in integrand.terms())
    return (x1 - x0) * (y1 - y0) * sum(terms)


def _aside(annulus: Annulus) -> Fraction:
    """A short level that is well outside the range."""
    end, way = (annulus.hi, 1) if annulus.lo is None else (annulus.lo, -1)
    return shortest(*sorted((end or 0) + way * k * length(annulus) for k in (1, 2)))


def _in_a_box(outline: Outline, point: Point) -> bool:
    """Whether the point is in an `inside` box."""
    return outline.encloses(point) and not outline.leaf_at(*map(on_fine, point)).crossed


def _keeps(mirror: Mirror, system: System) -> bool:
    """Whether it keeps H, and the poles."""
    return (
        parity(mirror, system.P) * parity(mirror, system.Q) == 1 and parity(mirror, system.V) != 0
    )


def _symmetries(system: System, outline: Outline, seeds: Sequence[Point]) -> dict[Mirror, Point]:
    """The mirrors about one point that keep the oval, each with a point that shows it."""
    x, y = (((min(c) + max(c)) / Fraction(2)).limit_denominator(10**4) for c in zip(*seeds))
    found: list[dict[Mirror, Point]] = [{}, {}]
    for kept, centre in zip(found, (ORIGIN, (x, y))):
        for mirror in (m for m in mirrors(centre) if _keeps(m, system)):
            for p in seeds:
                if _in_a_box(outline, p) and _in_a_box(outline, mirror.point(p)):
                    kept.setdefault(mirror, p)
    return max(found, key=len)


class Measure(NamedTuple):
    """The first oval with the line integral of a form over a denominator."""

    form: Form
    below: fmpq_mpoly
    cover: Cover


class Start(NamedTuple):
    """The first oval. With poles, it has no moments, and each of the basis has a measure."""

    cover: Cover
    measures: list[Measure]


class Carrier:
    """It encloses the moments of these integrands anywhere on a family, once it is `seeded`."""

    def __init__(self, system: System, annulus: Annulus, integrands: Sequence[fmpq_mpoly]) -> None:
        """Each integrand is as `poles.integrand` gives it."""
        self.has_poles = hamiltonian(system) is None
        self.system, self.annulus = replace(system, rule="area"), annulus
        self.seeds = sorted(annulus.inside) or list(annulus.around)
        middle = self._cleared(self.outline(self._level(PLACES[0])))
        self.symmetries = _symmetries(system, middle, self.seeds)
        self.equation = find_equation(system, integrands, list(self.symmetries), _aside(annulus))
        points = singular_points(self.equation)
        ends = [None if end is None else self._end(end, points) for end in (annulus.lo, annulus.hi)]
        level = self._first_level(points)
        self.first = middle if level == middle.level else self._cleared(self.outline(level))
        sizes, levels = self._sizes(), [end.real for end in ends if end and end.exact]
        self.frames = [Eigenframe(self.equation, eigenrows(self.equation, False, levels), sizes)]
        if None in ends:
            self.frames.append(Eigenframe(self.equation, eigenrows(self.equation, True), sizes))
        self.routes = [
            Route(self.frames[: 1 if end else 2], points, level, way, end)
            for way, end in zip((-1, 1), ends)
        ]

    def outline(self, level: Fraction) -> Outline:
        return find_oval(self.system, level, self.seeds)

    def _cleared(self, outline: Outline) -> Outline:
        """With its `inside` boxes split until each is shown to hold no pole."""
        if not self.has_poles:
            return outline
        poles = Regularity(self.system.X, self.system.Y, [self.system.Q, self.system.V]).poles
        finest = max(bernstein.bits_of(*cell.box) for cell in outline.arcs()) + FINER
        pending = [c for c in outline.root.walk() if c.inside and not (c.parts or c.crossed)]
        while pending:
            if blocking := poles((cell := pending.pop()).box):
                cell.split(longer_axis(blocking, cell.streak))
                pending += cell.parts
                if bernstein.bits_of(cell.at) > finest:
                    raise PoleInside(
                        "its ovals seem to enclose a pole of H, of the integrating factor or of "
                        f"the field, near {place(cell.box)}, and counts need an inside without one"
                    )
        label(outline.root)
        return outline

    def _level(self, place: float) -> Fraction:
        return level_at(self.annulus, place, 0.002)

    def _end(self, level: Fraction, points: list[Singular]) -> Singular:
        """The singular point at an end. Where the equation has none, one is added to stop at."""
        nearest = min(points, key=lambda point: distance(point, level))
        if not nearest.imaginary and distance(nearest, level) <= SAME * length(self.annulus):
            return nearest
        points.append(Singular(level, Fraction(0), False, 0, ()))
        return points[-1]

    def _first_level(self, points: Sequence[Singular]) -> Fraction:
        """The first that is well clear of the singular points, or else the clearest."""
        enough = length(self.annulus) / 20
        levels = map(self._level, PLACES)
        return max(levels, key=lambda h: min(enough, *(distance(p, h) for p in points)))

    def _sizes(self) -> list[arb]:
        below, seed = self.equation.denominator.below, list(map(exact, self.seeds[0]))
        reduced = (lowest_terms([e], below) for e in self.equation.basis)
        with precision(64):
            return [ball(rough_bound(self.first, e)) / abs(d(*seed)) for [e], d in reduced]

    def _accuracy(self, bits: int, norms: Sequence[Any], degree: int) -> Accuracy:
        """For moments whose errors are that accuracy times the norms."""
        with precision(64):
            spread = largest((entry_sizes(arb_mat(self.frames[0].S)) * column(norms)).entries())
        degree = max(degree, self.system.P.total_degree())
        return Accuracy(
            Fraction(2) ** -(bits + ceil(bits_of(spread))), rounded=degree * bits > ROUNDED
        )

    def _by_area(self, bits: int) -> tuple[Start, list[Enclosure]]:
        basis = self.equation.basis
        f = CTX.from_dict({(i + 1, j): 1 for e in basis for i, j in e.monoms()})
        accuracy = self._accuracy(
            bits, [sum(map(abs, e.coeffs())) for e in basis], f.total_degree()
        )
        cover = cover_oval(self.first, replace(self.system, f=f, g=f * 0), accuracy)
        return Start(cover, []), [combined(form, cover.moments) for form in self.equation.forms]

    def _by_lines(self, bits: int) -> tuple[Start, list[Enclosure]]:
        outline, measures = self.outline(self.first.level), []
        for form in self.equation.forms:
            (f, g), V = lowest_terms(list(form), self.equation.denominator.below)
            degree = max(p.total_degree() for p in (f, g, V))
            accuracy = self._accuracy(bits, [1] * self.equation.size, degree)
            system = replace(self.system, U=ONE, V=V, f=f, g=g, rule="line")
            measures.append(Measure((f, g), V, cover_oval(outline, system, accuracy)))
        return Start(self.witness(self.first), measures), [m.cover.integral for m in measures]

    def seeded(self, bits: int) -> Start:
        """Cover the first oval so that the routes start with errors of about 2**-bits."""
        start, enclosures = (self._by_lines if self.has_poles else self._by_area)(bits)
        grid = max(cover.bits for cover in (start.cover, *(m.cover for m in start.measures)))
        size = max(abs(int(end)).bit_length() for enclosure in enclosures for end in enclosure)
        with precision(grid + size + bits + 256):
            moments = list(map(between, enclosures))
        for route in self.routes:
            route.start(moments, grid + bits)
        return start

    def witness(self, outline: Outline) -> Cover:
        """A cover with no moments, which only shows that the family reaches its level."""
        zero = CTX.constant(0)
        coarsest = Accuracy(Fraction(1), order=1, minsize=Fraction(2) ** FINE)
        return cover_oval(outline, replace(self.system, f=zero, g=zero), coarsest)
