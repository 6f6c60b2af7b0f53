"""The mirror images of the plane: sign changes and the exchange of x and y, about a point."""

from fractions import Fraction
from itertools import product
from typing import NamedTuple

from flint import fmpq_mpoly

from .plane import CTX, Form, Point, exact

ORIGIN = Fraction(0), Fraction(0)


class Mirror(NamedTuple):
    """About `centre`: exchange x and y if `swap`, then multiply them by `sx` and `sy`."""

    sx: int
    sy: int
    swap: bool = False
    centre: Point = ORIGIN

    def point(self, point: Point) -> Point:
        u, v = (c - o for c, o in zip(point, self.centre))
        u, v = (v, u) if self.swap else (u, v)
        return self.centre[0] + self.sx * u, self.centre[1] + self.sy * v

    def polynomial(self, p: fmpq_mpoly) -> fmpq_mpoly:
        """p at the mirror image of (x, y)."""
        u, v = (z - exact(o) for z, o in zip(CTX.gens(), self.centre))
        u, v = (v, u) if self.swap else (u, v)
        return p.compose(self.sx * u + exact(self.centre[0]), self.sy * v + exact(self.centre[1]))

    def form(self, form: Form) -> Form:
        """The form whose integral on an oval is that of f dy - g dx on its mirror image.

        Both are counterclockwise.
        """
        f, g = self.sx * self.polynomial(form[0]), self.sy * self.polynomial(form[1])
        return (g, f) if self.swap else (f, g)


def mirrors(centre: Point = ORIGIN) -> list[Mirror]:
    """All but the identity."""
    choices = product((False, True), (1, -1), (1, -1))
    return [Mirror(sx, sy, swap, centre) for swap, sy, sx in choices][1:]
