"""Lemma 5: an arc stays within its tube."""

from ...arithmetic.bernstein import GridPolynomial
from ...arithmetic.exact import sign
from ...errors import require
from .arc import Frame
from .centre import CentreLine
from .certificate import Tube


def anchor(frame: Frame, line: CentreLine) -> None:
    middle, delta = line.p.middle(), line.half_width
    anchored = frame.box.y0 + delta <= middle <= frame.box.y1 - delta
    require(anchored, "anchor", "the middle of the tube is not in the box")


def tube_holds_arc(level: GridPolynomial, frame: Frame, tube: Tube) -> CentreLine:
    """`level` is the level polynomial in the coordinates of `frame`."""
    delta = tube.half_width
    require(delta > 0, "tube", "the half-width is not positive")
    line = CentreLine(frame, tube)
    upper, lower = line.along(level.raised(delta)), line.along(level.raised(-delta))
    corners = [sign(value) for value in (*upper.polynomial().ends(), *lower.polynomial().ends())]
    separated = corners in ([1, 1, -1, -1], [-1, -1, 1, 1])
    require(separated, "Condition 1", "the curve does not separate the tube's corner points")
    for name, wall in (("upper", upper), ("lower", lower)):
        require(wall.sign() != 0, "Condition 2", f"the curve may meet the {name} wall")
    anchor(frame, line)
    return line
