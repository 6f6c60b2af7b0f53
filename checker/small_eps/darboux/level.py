"""Lemmas D3 and D4: one arc in a box, and its tube, from the field and a few values of H."""

from ...arithmetic.bernstein import Box, GridPolynomial
from ...arithmetic.chebyshev import Model, combination
from ...arithmetic.exact import Q, Rational
from ...arithmetic.ring import RING
from ...errors import require
from ...topology.boxes import Arc, Crossing, enclosure
from ..ovals.arc import Frame, sign_change
from ..ovals.centre import CentreLine
from ..ovals.certificate import Tube
from ..ovals.system import Level
from ..ovals.tube import anchor
from .values import Values

Pair = tuple[GridPolynomial, GridPolynomial]


def in_plane(frame: Frame, box: Box) -> Box:
    """A box of the frame, with x and y in their own places."""
    return Box(box.y0, box.y1, box.x0, box.x1) if frame.swapped else box


def middle(frame: Frame, line: CentreLine) -> tuple[Rational, Rational]:
    """The point of the centre line at τ = 0, with x and y in their own places."""
    x, y = Q(frame.s + frame.t, 2), line.p.middle()
    return (y, x) if frame.swapped else (x, y)


def in_frame(frame: Frame, pair: Pair) -> Pair:
    """The components of a vector or a form, in the coordinates of the frame."""
    return (pair[1].swapped(), pair[0].swapped()) if frame.swapped else pair


def pull_back(frame: Frame, line: CentreLine, a: Model, b: Model) -> Model:
    """a dx/dτ + b dy/dτ along the centre line."""
    return combination([(frame.t - frame.s, a), (2, b.times(line.p.derivative().model()))], 2)


class DarbouxLevel(Level):
    """The function H - h. Its gradient is μ(Y, -X)."""

    def __init__(self, values: Values, level: Rational, bits: int) -> None:
        self._values, self._level, self._unit = values, level, Q(1, 1 << bits)
        self.divisor = RING.one

    def sign_at(self, x: int, y: int) -> int:
        return self._values.compare(x, y, self._level)

    def _clear(self, side: Box, slope: GridPolynomial, sign: int) -> bool:
        """Whether H is too far from h at the middle of a side to reach it on the side."""
        x0, x1, y0, y1 = side
        steepest = self._values.mu(side)[1] * slope.bounds(side)[1]
        reach = steepest * Q(x1 - x0 + y1 - y0, 2) * self._unit
        point = Q(x0 + x1, 2), Q(y0 + y1, 2)
        return self._values.compare(*point, self._level + sign * reach) == sign

    def one_arc(self, box: Box, arc: Arc) -> int:
        """Return the sign that H - h has below the arc (left of it, if over y)."""
        self._values.require_regular(box, "the box")
        s, (x0, x1, y0, y1) = self._values.system, box
        across, way = (s.X, -1) if arc.over == "x" else (s.Y, 1)
        graph = across.one_sign(box)
        require(graph, "one arc", f"the level set need not be a graph over {arc.over}")
        corners = {(x, y): self.sign_at(x, y) for x in (x0, x1) for y in (y0, y1)}
        require(all(corners.values()), "one arc", "a corner may be on the curve")
        upright, flat = (s.X, y0, y1), (s.Y, x0, x1)
        sides = {"left": upright, "right": upright, "bottom": flat, "top": flat}
        for name, (slope, lo, hi) in sides.items():
            side = enclosure(box, Crossing(name, lo, hi))
            monotone = slope.one_sign(side)
            if any(crossing.side == name for crossing in arc.crossings):
                require(monotone, "crossing", f"H need not be monotone on the {name} side")
            else:
                first, last = corners[side.x0, side.y0], corners[side.x1, side.y1]
                clear = first == last if monotone else self._clear(side, slope, first)
                require(clear, "Condition 3", f"the curve may meet the {name} side")
        for crossing in arc.crossings:
            sign_change(self.sign_at, box, crossing)
        return -way * across.sign_at(x0, y0) * s.U.sign_at(x0, y0) * s.V.sign_at(x0, y0)

    def tube(self, frame: Frame, tube: Tube) -> CentreLine:
        values, line = self._values, CentreLine(frame, tube)
        hull = in_plane(frame, line.hull)
        values.require_regular(hull, "the tube's hull")
        (least, most), (x, y) = values.mu(hull), in_frame(frame, (values.system.X, values.system.Y))
        # H changes by `climb` or more from the centre line to a wall, and by `drift` or less on it.
        climb = least * x.bounds(line.hull)[0] * tube.half_width
        flux = pull_back(frame, line, line.along(y), combination([(-1, line.along(x))]))
        drift = most * flux.norm()
        require(climb > drift, "Condition 2", "the centre line does not follow the flow closely")
        room, point = (climb - drift) * self._unit, middle(frame, line)
        signs = [values.compare(*point, self._level + way * room) for way in (-1, 1)]
        require(signs == [1, -1], "Condition 1", "the middle of the tube is not on the level")
        anchor(frame, line)
        return line
