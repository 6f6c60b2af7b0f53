"""The boxes of a checked cover, in the plane's own coordinates and exact."""

from dataclasses import dataclass
from fractions import Fraction

from checker.arithmetic.bernstein import Box
from checker.small_eps.ovals.certificate import Leaf
from checker.topology.boxes import enclosure
from checker.topology.tiling import tiling

from ...exact.plane import Enclosure, Point
from ..boxes import Tile, numbered
from .checked import CheckedOvals
from .unfold import unfolded

STEPS = 24  # of a drawn arc


@dataclass(frozen=True)
class Crossing:
    """The oval meets a box's side once, within the segment `x` × `y`."""

    side: str
    x: Enclosure
    y: Enclosure

    @property
    def middle(self) -> Point:
        return sum(self.x, Fraction(0)) / 2, sum(self.y, Fraction(0)) / 2


@dataclass(frozen=True)
class Tube:
    over: str
    span: Enclosure
    centre: tuple[Fraction, ...]  # Chebyshev coefficients
    half_width: Fraction

    def point(self, tau: Fraction | int, offset: Fraction | int = 0) -> Point:
        """`tau` runs from -1 to 1 along the tube, and `offset` from wall to wall."""
        b1 = b2 = Fraction(0)
        for c in self.centre[:0:-1]:  # Clenshaw's recurrence
            b1, b2 = c + 2 * tau * b1 - b2, b1
        s, t = self.span
        along = (s + t + tau * (t - s)) / 2
        across = self.centre[0] + tau * b1 - b2 + offset * self.half_width
        return (along, across) if self.over == "x" else (across, along)

    @property
    def corners(self) -> list[Point]:
        return [self.point(tau, offset) for tau in (-1, 1) for offset in (-1, 1)]


@dataclass(frozen=True)
class Piece(Tile):
    crossings: tuple[Crossing, ...]
    tube: Tube | None
    contribution: dict[str, Enclosure]  # to each moment "i,j", or to "I" under the line rule

    def arc(self, offset: int = 0) -> list[Point]:
        """A tube's centre line or wall; in a `fail` box, the chord between the crossings."""
        if not self.tube:
            return [crossing.middle for crossing in self.crossings]
        return [self.tube.point(Fraction(2 * k, STEPS) - 1, offset) for k in range(STEPS + 1)]


def _piece(number: int, box: Box, leaf: Leaf, unit: Fraction, names: list[str]) -> Piece:
    def sides(b: Box) -> tuple[Enclosure, Enclosure]:
        return (unit * b.x0, unit * b.x1), (unit * b.y0, unit * b.y1)

    crossings: tuple[Crossing, ...] = ()
    tube = None
    if leaf.arc:
        crossings = tuple(Crossing(c.side, *sides(enclosure(box, c))) for c in leaf.arc.crossings)
        if leaf.tube:
            ends = [end for c in crossings for end in (c.x if leaf.arc.over == "x" else c.y)]
            centre = tuple(unit * c for c in leaf.tube.centre)
            tube = Tube(leaf.arc.over, (min(ends), max(ends)), centre, unit * leaf.tube.half_width)
    stated = {name: (unit * lo, unit * hi) for name, (lo, hi) in zip(names, leaf.contribution)}
    return Piece(number, leaf.label, *sides(box), crossings, tube, stated)


def pieces(proof: CheckedOvals, oval: int) -> list[Piece]:
    """An oval's boxes, numbered as in the checker's messages."""
    numbered(proof.certificate.ovals, oval, "oval")
    cover = unfolded(proof.certificate, proof.system, oval).cover
    moments = [f"{i},{j}" for i, j in proof.theorem.ovals[oval].moments]
    names = moments if proof.system.rule == "area" else ["I"]
    unit = Fraction(1, 1 << cover.bits)
    return [_piece(k, box, leaf, unit, names) for k, (box, leaf) in enumerate(tiling(cover))]
