"""Lemmas R2 to R7 of docs/soundness-ranges.md, in their order."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise
from math import comb
from operator import lt, sub
from typing import NamedTuple

from ...errors import at, require
from .certificate import (
    Monomials,
    MovingArc,
    MovingRing,
    Net,
    RangeCertificate,
    RangePiece,
    degrees,
)
from .forms import OnPiece, along, form, on_piece, plus, raised, strict_sign, times
from .statement import ParameterRange, PieceResult, RangeTheorem, RingResult, formula


class PieceField(NamedTuple):
    """X, Y and D on a piece, of degree d in the plane and e in the parameter; nets have m in it."""

    X: OnPiece
    Y: OnPiece
    D: OnPiece
    d: int
    e: int
    m: int


class MovingBox(NamedTuple):
    """The Bernstein coefficients of its sides, in the parameter."""

    x0: list[int]
    x1: list[int]
    y0: list[int]
    y1: list[int]


def box(xs: Net, ys: Net) -> MovingBox:
    """Lemma R2: at each value of the parameter, it holds the points that these rows stand for."""
    return MovingBox(*(list(map(end, zip(*rows))) for rows in (xs, ys) for end in (min, max)))


def regular(field: PieceField, held: MovingBox, direction: Sequence[int]) -> int:
    """Lemma R2: the box never holds a singular point. Return the sign of D in it."""
    X, Y, D, d, e, m = field
    across = d * m + e + 1
    up = across * (d + 1)
    x = raised(form([held.x0, held.x1], across), [up])
    y = raised(form([held.y0, held.y1], up), [across])
    a, b = ([c] for c in direction)
    component = {k: plus(times(X.get(k, []), a), times(Y.get(k, []), b)) for k in X | Y}
    denominator, speed = along([D, component], d, x, y, [1] * m + [across, up])
    require(strict_sign(denominator) != 0, "pole", "the denominator may be 0 in its box")
    require(strict_sign(speed) != 0, "regular", "its box may hold an equilibrium")
    return strict_sign(denominator)


def closed(arcs: Sequence[MovingArc]) -> None:
    """Lemma R3: each arc starts where the one before it ends."""
    for a, b in pairwise([*arcs, arcs[0]]):
        require((a.x[-1], a.y[-1]) == (b.x[0], b.y[0]), "closed", "its arcs do not join")


def _slope(net: Net) -> list[list[int]]:
    """The net of the derivative along the arc, over the arc's degree."""
    return [list(map(sub, after, before)) for before, after in pairwise(net)]


def flux(field: PieceField, arc: MovingArc, wanted: int) -> None:
    """Lemma R3: X y' - Y x' has this sign along the arc, throughout the piece."""
    X, Y, _, d, e, m = field
    stride = (d + 1) * m + e + 1
    x, y = (form(net, stride) for net in arc)
    dx, dy = (form(_slope(net), stride) for net in arc)
    u, v = along([X, Y], d, x, y, [1] * m + [stride] * (len(arc.x) - 1))
    sign = strict_sign(plus(times(u, dy), times(v, [-c for c in dx])))
    require(sign != 0, "tangency", "the flow may be tangent to the arc")
    require(sign == wanted, "flux", "the flow crosses the arc the wrong way")


def area(arcs: Sequence[MovingArc], m: int) -> list[Fraction]:
    """Lemma R4: the integral of x dy round a barrier, as a form in the parameter."""
    stride = 2 * m + 1
    total = [Fraction(0)] * stride
    for x, y in arcs:
        n = len(x) - 1
        for k, c in enumerate(times(form(x, stride), form(_slope(y), stride))):
            total[k % stride] += Fraction(c, 2 * comb(2 * n - 1, k // stride))
    return total


def ring(field: PieceField, stated: MovingRing) -> list[MovingBox]:
    """Lemmas R4 and R5: these boxes hold a limit cycle of the stated stability."""
    inners, outers, _ = zip(*stated.patches)
    for name, arcs in ("inner", inners), ("outer", outers):
        with at(f"{name} barrier"):
            closed(arcs)
    larger = strict_sign(list(map(sub, area(outers, field.m), area(inners, field.m)))) > 0
    require(larger, "area", "the outer barrier need not have the larger area")
    boxes = []
    for number, (inner, outer, direction) in enumerate(stated.patches):
        with at(f"patch {number}"):
            boxes.append(box(inner.x + outer.x, inner.y + outer.y))
            heading = regular(field, boxes[-1], direction)
            outward = heading if stated.stability == "attracting" else -heading
            with at("inner arc"):
                flux(field, inner, outward)
            with at("outer arc"):
                flux(field, outer, -outward)
    return boxes


def distinct(later: MovingRing, boxes: Iterable[MovingBox]) -> None:
    """Lemma R6: the segment between the starts of a ring's barriers meets none of these boxes."""
    inner, outer, _ = later.patches[0]
    a = box((inner.x[0], outer.x[0]), (inner.y[0], outer.y[0]))
    for b in boxes:
        sides = (a.x1, b.x0), (b.x1, a.x0), (a.y1, b.y0), (b.y1, a.y0)
        apart = any(all(map(lt, low, high)) for low, high in sides)
        require(apart, "distinct", "its cycle may be that of an earlier ring")


def check_piece(field: tuple[Monomials, ...], number: int, piece: RangePiece) -> PieceResult:
    X, Y, D = on_piece(field, piece.start, piece.end, piece.bits)
    local, unit = PieceField(X, Y, D, *degrees(field), piece.degree), Fraction(1, 1 << piece.bits)
    earlier: dict[str, list[MovingBox]] = {"attracting": [], "repelling": []}
    results = []
    for k, stated in enumerate(piece.rings):
        with at(f"piece {number}"), at(f"ring {k}"):
            boxes = ring(local, stated)
            distinct(stated, earlier[stated.stability])
        earlier[stated.stability] += boxes
        x0, x1, y0, y1 = ([unit * c for side in sides for c in side] for sides in zip(*boxes))
        bounds = min(x0), max(x1), min(y0), max(y1)
        results.append(RingResult(stated.stability, bounds, len(boxes)))
    return PieceResult(piece.start, piece.end, tuple(results))


def pieces(certificate: RangeCertificate) -> None:
    """Lemma R7: the pieces make up the range, and each has as many rings as are claimed."""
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


def verify(
    certificate: RangeCertificate, each: Callable[..., Iterable[PieceResult]] = map
) -> RangeTheorem:
    """The only source of a `RangeTheorem`. `each` is `map`, or a process pool's."""
    name, start, end, field, stated, count = certificate
    pieces(certificate)
    results = tuple(each(partial(check_piece, field), range(len(stated)), stated))
    X, Y, D = (formula(terms, name) for terms in field)
    span = ParameterRange(name, start, end)
    return RangeTheorem((X, Y), D, degrees(field)[0], span, count, results)
