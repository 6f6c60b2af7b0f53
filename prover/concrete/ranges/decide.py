"""The checker's exact tests of a ring: Lemmas R1 to R4 of docs/soundness-ranges.md."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import comb, lcm, prod
from typing import NamedTuple

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from ...exact.field import Field, terms
from ...exact.plane import exact
from ...topology.regular import slanted

Net = list[list[int]]
Sides = tuple[list[int], ...]  # x0, x1, y0, y1 of a moving box, as Bernstein coefficients

# A form's variables are t/(1 - t), for the share t of the piece, of an arc, or of a box's side.
FORMS = fmpz_mpoly_ctx.get(("u", "s", "t"), "lex")
U, S, T = (1 + variable for variable in FORMS.gens())
# x, y and what stands for 1 at their degrees; the parameter's share of the piece, and what is left.
HOMOGENEOUS = fmpz_mpoly_ctx.get(("x", "y", "one", "share", "whole"), "lex")


class ArcNets(NamedTuple):
    x: Net
    y: Net


def degrees(field: Field) -> tuple[int, int]:
    """In the plane, and in the parameter."""
    powers = [monomial for p in field for monomial in terms(p)]
    return max(i + j for i, j, *_ in powers), max(k for _, _, k, *_ in powers)


def _form(net: Net, axis: int = 1) -> fmpz_mpoly:
    n, m = len(net) - 1, len(net[0]) - 1
    return FORMS.from_dict(
        {
            (j, i * (axis == 1), i * (axis == 2)): comb(n, i) * comb(m, j) * c
            for i, row in enumerate(net)
            for j, c in enumerate(row)
        }
    )


def _slope(net: Net) -> Net:
    return [[q - p for p, q in zip(a, b)] for a, b in zip(net, net[1:])]


def _sign(form: fmpz_mpoly, *orders: int) -> int:
    coefficients = form.coeffs()
    if len(coefficients) < prod(n + 1 for n in orders):
        return 0
    return (min(coefficients) > 0) - (max(coefficients) < 0)


def sides(*arcs: ArcNets) -> Sides:
    xs, ys = ([row for arc in arcs for row in arc[z]] for z in (0, 1))
    return tuple(list(map(end, zip(*rows))) for rows in (xs, ys) for end in (min, max))


def apart(a: Sides, b: Sides) -> bool:
    pairs = (a[1], b[0]), (b[1], a[0]), (a[3], b[2]), (b[3], a[2])
    return any(all(p < q for p, q in zip(*pair)) for pair in pairs)


def widens(inner: Sequence[ArcNets], outer: Sequence[ArcNets]) -> bool:
    """Whether the outer barrier has the larger area throughout the piece."""
    swept = [_form(x) * _form(_slope(y)) for x, y in (*inner, *outer)]
    between = sum(swept[len(inner) :], FORMS.constant(0)) - sum(swept[: len(inner)])
    n, m = len(inner[0].x) - 1, len(inner[0].x[0]) - 1  # all the arcs have the same degrees
    total = [Fraction(0)] * (2 * m + 1)
    for (j, i, _), c in between.terms():
        total[j] += Fraction(int(c), comb(2 * n - 1, int(i)))
    return min(total) > 0


class PieceTests:
    """For nets of degree m in the parameter, on the grid of `bits`."""

    def __init__(self, field: Field, start: Fraction, end: Fraction, bits: int, m: int):
        (self._d, self._e), self._m = degrees(field), m
        x, y, share = field.ring.gens()
        grid, value = exact(Fraction(1, 1 << bits)), exact(start) + share * exact(end - start)
        local = [p.compose(x * grid, y * grid, value) for p in field]
        common = lcm(*(int(c.q) for p in local for c in p.coeffs()))
        self._local = local[:2]
        self._X, self._Y, self._D = (
            HOMOGENEOUS.from_dict(
                {
                    (i, j, self._d - i - j, k, self._e - k): (c * common).p
                    for (i, j, k), c in p.terms()
                }
            )
            for p in local
        )

    def _at(self, p: fmpz_mpoly, x: fmpz_mpoly, y: fmpz_mpoly, one: fmpz_mpoly) -> fmpz_mpoly:
        return p.compose(x, y, one * U**self._m, U - 1, U, ctx=FORMS)

    def flux(self, arc: ArcNets) -> int:
        """The sign of X y' - Y x', or 0 if none shows."""
        n, (x, y), d = len(arc.x) - 1, map(_form, arc), self._d
        dx, dy = (_form(_slope(net)) for net in arc)
        flux = self._at(self._X, x, y, S**n) * dy - self._at(self._Y, x, y, S**n) * dx
        return _sign(flux, (d + 1) * self._m + self._e, (d + 1) * n - 1)

    def _on_box(self, p: fmpz_mpoly, box: Sides) -> int:
        x, y = _form([*box[:2]]) * T, _form([*box[2:]], 2) * S
        return _sign(self._at(p, x, y, S * T), self._d * self._m + self._e, self._d, self._d)

    def heading(self, box: Sides) -> int:
        """The sign of D in the box, or 0 if none shows."""
        return self._on_box(self._D, box)

    def _directions(self, box: Sides) -> Iterator[tuple[int, int]]:
        """The axes, and then one that suits the field at the corners."""
        yield from ((1, 0), (0, 1))
        X, Y = self._local
        vectors = [
            (X(x[-k], y[-k], k), Y(x[-k], y[-k], k))
            for x in box[:2]
            for y in box[2:]
            for k in (0, 1)
        ]
        if direction := slanted(vectors):
            yield direction

    def direction(self, box: Sides) -> tuple[int, int] | None:
        """One in which the field has one sign in the box."""
        works = (
            v for v in self._directions(box) if self._on_box(self._X * v[0] + self._Y * v[1], box)
        )
        return next(works, None)
