"""Lemma 5: an arc stays within its tube."""

from ..bernstein import GridPolynomial
from ..certificate import Box, Tube
from ..chebyshev import Series, combination
from ..errors import require
from ..exact import sign
from .arc import Frame


class CentreLine:
    """The curve x = (s + t)/2 + τ(t - s)/2, y = p(τ), for τ from -1 to 1."""

    def __init__(self, frame: Frame, tube: Tube) -> None:
        self.x = Series([frame.s + frame.t, frame.t - frame.s], 2)
        self.p = Series(tube.centre)
        self.half_width = tube.half_width
        reach = self.p.swing() + tube.half_width
        self.hull = Box(frame.s, frame.t, tube.centre[0] - reach, tube.centre[0] + reach)
        # The walls and the moments all need these products.
        self._monomials = {(0, 0): Series([1]), (0, 1): self.p}

    def monomial(self, i: int, j: int) -> Series:
        """x^i y^j along the curve."""
        if (i, j) not in self._monomials:
            lower = self.monomial(i - 1, j) if i else self.monomial(0, j - 1)
            self._monomials[i, j] = lower.times(self.x if i else self.p)
        return self._monomials[i, j]

    def along(self, polynomial: GridPolynomial) -> Series:
        rows = enumerate(polynomial.rows)
        terms = ((c, self.monomial(i, j)) for i, row in rows for j, c in enumerate(row) if c)
        return combination(terms, polynomial.denominator)


def tube_holds_arc(level: GridPolynomial, frame: Frame, tube: Tube) -> CentreLine:
    """`level` is the level polynomial in the coordinates of `frame`."""
    delta = tube.half_width
    require(delta > 0, "tube", "the half-width is not positive")
    line = CentreLine(frame, tube)
    upper, lower = line.along(level.raised(delta)), line.along(level.raised(-delta))
    corners = [sign(value) for value in (*upper.ends(), *lower.ends())]
    separated = corners in ([1, 1, -1, -1], [-1, -1, 1, 1])
    require(separated, "Condition 1", "the curve does not separate the tube's corner points")
    for name, wall in (("upper", upper), ("lower", lower)):
        clear = abs(wall.coefficients[0]) > wall.swing()
        require(clear, "Condition 2", f"the curve may meet the {name} wall")
    middle = sum(tube.centre[::4]) - sum(tube.centre[2::4])  # p(0)
    anchored = frame.box.y0 <= middle - delta and middle + delta <= frame.box.y1
    require(anchored, "anchor", "the middle of the tube is not in the box")
    return line
