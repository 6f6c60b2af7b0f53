"""Lemmas R1 to R5 of docs/soundness-ranges.md, in their order."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise
from math import comb
from operator import lt
from typing import NamedTuple

from ...arithmetic.bernstein import Box
from ...arithmetic.forms import Rows, form
from ...errors import at, require
from ...statement import Each
from ..field import Field, Formula
from ..flux import flux
from ..net import Net, composed
from ..statement import stated
from .certificate import MovingRing, RangeCertificate, RangePiece
from .statement import ParameterRange, PieceResult, RangeTheorem, RingResult


class MovingBox(NamedTuple):
    """The Bernstein coefficients of its sides, in the parameter."""

    x0: list[int]
    x1: list[int]
    y0: list[int]
    y1: list[int]

    def hull(self) -> Box:
        return Box(min(self.x0), max(self.x1), min(self.y0), max(self.y1))


def box(xs: Rows, ys: Rows) -> MovingBox:
    """Lemma R1: at each value of the parameter, it holds the points that these rows stand for."""
    return MovingBox(*(list(map(end, zip(*rows))) for rows in (xs, ys) for end in (min, max)))


def _signs(field: Field, piece: RangePiece, held: MovingBox, formulas: list[Formula]) -> list[int]:
    span, m = (piece.start, piece.end), piece.degree
    if field.steps:
        return [field.on_grid(f, piece.bits, span).sign(held.hull()) for f in formulas]
    x = form(held[:2], 1 << piece.bits)._replace(degrees=(m, 1, 0))
    y = form(held[2:], 1 << piece.bits)._replace(degrees=(m, 0, 1))
    return [value.sign() for value in composed(field, formulas, x, y, span)]


def regular(field: Field, piece: RangePiece, held: MovingBox, direction: Sequence[int]) -> int:
    """Lemma R1: the box never holds a singular point. Return the sign of D in it."""
    X, Y, D = field.formulas
    heading, speed = _signs(field, piece, held, [D, X * direction[0] + Y * direction[1]])
    require(heading != 0, "pole", "the denominator may be 0 in its box")
    require(speed != 0, "regular", "its box may hold an equilibrium")
    crossed = field.is_crossed(held.hull(), piece.bits, (piece.start, piece.end))
    require(crossed, "crossing", "orbits may slide in its box, or meet two switches at once")
    return heading


def closed(arcs: Sequence[Net]) -> None:
    """Lemma R2: each arc starts where the one before it ends."""
    for a, b in pairwise([*arcs, arcs[0]]):
        require((a.x[-1], a.y[-1]) == (b.x[0], b.y[0]), "closed", "its arcs do not join")


def area(arcs: Sequence[Net]) -> list[Fraction]:
    """Lemma R3: the integral of x dy round a barrier, as the coefficients of a form in u."""
    total = [Fraction(0)] * (2 * len(arcs[0].x[0]) - 1)
    for arc in arcs:
        coefficients, (m, n), denominator = arc.coordinates()[0].times(arc.tangent()[1])
        for k, c in enumerate(coefficients):
            total[k % (m + 1)] += Fraction(c, (n + 1) * comb(n, k // (m + 1)) * denominator)
    return total


def ring(field: Field, piece: RangePiece, moving: MovingRing) -> list[MovingBox]:
    """Lemma R3: these boxes hold a limit cycle of the stated stability."""
    inners, outers, _ = zip(*moving.patches)
    for name, arcs in ("inner", inners), ("outer", outers):
        with at(f"{name} barrier"):
            closed(arcs)
    larger = all(map(lt, area(inners), area(outers)))
    require(larger, "area", "the outer barrier need not have the larger area")
    boxes = []
    for number, (inner, outer, direction) in enumerate(moving.patches):
        with at(f"patch {number}"):
            boxes.append(box([*inner.x, *outer.x], [*inner.y, *outer.y]))
            heading = regular(field, piece, boxes[-1], direction)
            outward = heading if moving.stability == "attracting" else -heading
            with at("inner arc"):
                flux(field, inner, outward)
            with at("outer arc"):
                flux(field, outer, -outward)
    return boxes


def distinct(later: MovingRing, boxes: Iterable[MovingBox]) -> None:
    """Lemma R4: the segment between the starts of a ring's barriers meets none of these boxes."""
    inner, outer, _ = later.patches[0]
    a = box((inner.x[0], outer.x[0]), (inner.y[0], outer.y[0]))
    for b in boxes:
        sides = (a.x1, b.x0), (b.x1, a.x0), (a.y1, b.y0), (b.y1, a.y0)
        apart = any(all(map(lt, low, high)) for low, high in sides)
        require(apart, "distinct", "its cycle may be that of an earlier ring")


def check_piece(field: Field, number: int, piece: RangePiece) -> PieceResult:
    earlier: dict[str, list[MovingBox]] = {"attracting": [], "repelling": []}
    results, unit = [], Fraction(1, 1 << piece.bits)
    for k, moving in enumerate(piece.rings):
        with at(f"piece {number}"), at(f"ring {k}"):
            boxes = ring(field, piece, moving)
            distinct(moving, earlier[moving.stability])
        earlier[moving.stability] += boxes
        x0, x1, y0, y1 = zip(*(each.hull() for each in boxes))
        bounds = unit * min(x0), unit * max(x1), unit * min(y0), unit * max(y1)
        results.append(RingResult(moving.stability, bounds, len(boxes)))
    return PieceResult(piece.start, piece.end, tuple(results))


def pieces(certificate: RangeCertificate) -> None:
    """Lemma R5: the pieces make up the range, and each has as many rings as are claimed."""
    require(bool(certificate.pieces), "pieces", "there is no piece")
    require(certificate.limit_cycles > 0, "claim", "it states no limit cycle")
    reached = certificate.start
    for number, piece in enumerate(certificate.pieces):
        with at(f"piece {number}"):
            require(piece.start == reached, "pieces", f"it does not start at {reached}")
            require(piece.start < piece.end, "pieces", "it does not rise")
            counts = f"it has {len(piece.rings)} rings, not {certificate.limit_cycles}"
            require(len(piece.rings) == certificate.limit_cycles, "claim", counts)
        reached = piece.end
    require(reached == certificate.end, "pieces", "the last piece does not end with the range")


def verify(certificate: RangeCertificate, each: Each = map) -> RangeTheorem:
    """The only source of a `RangeTheorem`."""
    start, end, field, listed, count = certificate
    pieces(certificate)
    results = tuple(each(partial(check_piece, field), range(len(listed)), listed))
    span = ParameterRange(str(field.parameter), start, end)
    return RangeTheorem(range=span, limit_cycles=count, pieces=results, **stated(field))
