"""The points that a field's cycles can go round."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import isfinite
from typing import NamedTuple

from flint import arb, fmpq_mpoly

from ..exact.algebraic import PRECISION, common_zeros, evaluate, factors, jacobian
from ..exact.field import Field
from ..exact.plane import CTX, Point
from ..exact.precision import precision
from . import stationary, zeros
from .orbit import PLANE, Rectangle

Sides = Sequence[Fraction | None]  # x0, x1, y0, y1, with None for no bound
PERIODIC = {"sin", "cos", "tan"}
PARTIAL = {"inverse", "log", "sqrt", "power"}  # not analytic where their first argument is 0


class PhasePlane(NamedTuple):
    """The `singular` points of a field, good to `bits`, are what no ring may hold.

    They are the zeros of (X, Y), with a point for each curve of them, and a point of each piece
    that may be bounded of the set where the field is not defined. A point of a switch at which a
    solution can stand still counts as a zero.
    """

    field: Field
    singular: tuple[Point, ...]
    poles: tuple[Point, ...]  # those at which it is not defined; the others are equilibria
    cores: tuple[Point, ...]  # every closed orbit `within` goes round one of these
    bits: int
    within: Rectangle = PLANE  # an orbit that leaves it is not followed
    window: Rectangle | None = None  # with steps, the search for zeros is numerical, and ends here
    endless: bool = (
        False  # a periodic function may make cycles without end, and nothing bounds them
    )

    def holds(self, point: Point) -> bool:
        x0, x1, y0, y1 = self.within
        return x0 < point[0] < x1 and y0 < point[1] < y1

    def equilibria(self) -> list[Point]:
        """Those `within`."""
        return [point for point in self.singular if point not in self.poles and self.holds(point)]


def coefficient_bits(field: Field) -> int:
    """The longest numerator or denominator, which limits how fine the field's features are."""
    return max(int(c.height_bits()) for p in (field.X, field.Y) for c in p.coeffs())


def _unbounded(curve: fmpq_mpoly) -> bool:
    """Whether an irreducible curve is plainly made of lines or graphs, which no orbit encloses."""
    return min(curve.degrees()) <= 1


def _rational(field: Field) -> PhasePlane:
    def on(curve: fmpq_mpoly, balls: tuple[arb, arb]) -> bool:
        return bool(evaluate(curve, *balls).contains(0))

    X, Y, D = field
    bits = PRECISION + 2 * min(coefficient_bits(field), 1000)
    curves, determinant = factors(D), jacobian(X, Y)
    with precision(bits):
        found = dict(common_zeros(X, Y))
        poles = {point for point, balls in found.items() if any(on(c, balls) for c in curves)}
        # A closed orbit of (X, Y) goes round a zero that is no saddle, and that may be a pole.
        cores = [
            point
            for point, balls in found.items()
            if determinant.is_zero() or not evaluate(determinant, *balls) < 0
            if not any(on(c, balls) for c in curves if _unbounded(c))
        ]
        for curve in (c for c in curves if not _unbounded(c)):
            poles |= {p for p, b in common_zeros(curve, curve) if not (on(X, b) and on(Y, b))}
    singular = tuple(sorted({*found, *poles}))
    return PhasePlane(field, singular, tuple(sorted(poles)), tuple(sorted(cores)), bits)


def _holes(field: Field) -> Iterator[Point]:
    """A point of each piece of the edge of its domain that is algebraic and may be bounded."""
    values = list(field.ring.gens())
    for k, step in enumerate(field.steps, 2):
        if step.function == "term":
            values[k] = step.arguments[0].compose(*values)
    guards = [field.D, *(step.arguments[0] for step in field.steps if step.function in PARTIAL)]
    for guard in guards:
        for curve in factors(guard.compose(*values)):
            if not any(curve.degrees()[2:]) and not _unbounded(c := curve.project_to_context(CTX)):
                yield from (point for point, _ in common_zeros(c, c))


def _oscillates(field: Field) -> bool:
    return any(f in PERIODIC and not given[0].is_constant() for f, given, _ in field.steps)


def _rectangle(sides: Sides | None) -> Rectangle:
    x0, x1, y0, y1 = (e if z is None else float(z) for z, e in zip(sides or [None] * 4, PLANE))
    return x0, x1, y0, y1


def phase_plane(
    field: Field,
    within: Sides | None = None,
    hints: Sequence[Point] = (),
    window: Sides | None = None,
) -> PhasePlane:
    """None of X, Y and D is zero. With steps, it looks closely at the `hints` and the `window`."""
    region = _rectangle(within)
    if field.steps:
        with precision(PRECISION):
            poles = sorted(set(_holes(field)))
        search = stationary.search if field.piecewise else zeros.search
        found, searched = search(field, region, hints, _rectangle(window))
        found = [zero for zero in found if not any(zero.is_near(pole) for pole in poles)]
        singular = sorted({*poles, *(zero.point for zero in found)})
        cores = sorted({*poles, *(zero.point for zero in found if not zero.saddle)})
        plane = PhasePlane(field, (*singular,), (*poles,), (*cores,), zeros.BITS, window=searched)
        plane = plane._replace(endless=_oscillates(field) and not all(map(isfinite, region)))
    else:
        plane = _rational(field)
    plane = plane._replace(within=plane.window or region)
    return plane._replace(cores=tuple(filter(plane.holds, plane.cores)))
