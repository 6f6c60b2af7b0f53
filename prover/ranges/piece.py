"""Lay a ring round each cycle on a piece of the range, and halve the piece where that fails."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, log2
from typing import Any, NamedTuple

from ..exact.decimals import shortest
from ..problem.ranged import RangedField
from .branch import moved_to
from .decide import ArcNets, PieceTests, Sides, apart, sides, widens
from .fit import Lost, MovingCurve, angles, grid_bits
from .station import Station

EFFORT = 1.0  # of a patch, before any is halved
PATCH_HALVINGS = 10
PATCH_LIMIT = 600  # of a ring; a shorter piece is then the cheaper way
PIECE_HALVINGS = 8
THINNINGS = 1, 4, 32  # of a ring that may hold a singular point, or another ring's cycle

BY_FIT = "no curve that the flow crosses one way could be fitted"
BY_POLE = "the denominator seems to be 0 on or near a cycle"
BY_EQUILIBRIUM = "an equilibrium seems to lie on or near a cycle"
BY_NEIGHBOUR = "two cycles are too near to be told apart"


class Unlaid(Exception):
    """With one of the reasons above."""


class LaidPiece(NamedTuple):
    start: Fraction
    end: Fraction
    bits: int
    degree: int
    rings: list[dict[str, Any]]  # as docs/format-ranges.md has them


class Post(NamedTuple):
    """A cycle at one end of a piece, with the angles of its two barriers."""

    station: Station
    angles: list[float]


class _Ring:
    def __init__(self, field: RangedField, a: Post, b: Post, thinning: int, degree: int) -> None:
        turns = [(p / thinning, q / thinning) for p, q in zip(a.angles, b.angles)]
        try:
            curves = [MovingCurve(field, a.station, b.station, turn, degree) for turn in turns]
        except Lost:
            raise Unlaid(BY_FIT) from None
        self.curves = sorted(curves, key=lambda curve: not curve.inner)
        self.stability = a.station.stability
        finest = min(abs(angle) for turn in turns for angle in turn)
        self.bits = max(grid_bits(post.station, finest) for post in (a, b))
        self.order = 4 + round(-log2(finest) / 4)  # a degree gains about 4 bits on a patch

    def arcs(self, start: Fraction, end: Fraction, bits: int) -> list[ArcNets]:
        return [curve.arc(start, end, self.order, bits) for curve in self.curves]

    def first_segment(self, bits: int) -> Sides:
        arcs = self.arcs(Fraction(0), Fraction(1, 64), bits)
        return sides(*(ArcNets(x[:1], y[:1]) for x, y in arcs))

    def _direction(
        self, tests: PieceTests, arcs: list[ArcNets], others: list[Sides]
    ) -> tuple[int, int] | str:
        """That of a patch which passes every test, or else why it does not."""
        box = sides(*arcs)
        if not all(apart(box, segment) for segment in others):
            return BY_NEIGHBOUR
        if not (heading := tests.heading(box)):
            return BY_POLE
        if not (direction := tests.direction(box)):
            return BY_EQUILIBRIUM
        outward = heading if self.stability == "attracting" else -heading
        crossed = tests.flux(arcs[0]) == outward and tests.flux(arcs[1]) == -outward
        return direction if crossed else BY_FIT

    def laid(self, tests: PieceTests, bits: int, others: list[Sides]) -> dict[str, Any]:
        """Its boxes keep clear of the `others`. Raises `Unlaid`."""
        count = ceil(self.curves[0].effort / EFFORT)
        pending = [(Fraction(k, count), Fraction(k + 1, count), 0) for k in reversed(range(count))]
        inners, outers, directions = [], [], []
        while pending:
            start, end, depth = pending.pop()
            arcs = self.arcs(start, end, bits)
            if not isinstance(found := self._direction(tests, arcs, others), str):
                inners.append(arcs[0])
                outers.append(arcs[1])
                directions.append(found)
            elif depth < PATCH_HALVINGS and len(directions) < PATCH_LIMIT:
                middle = (start + end) / 2
                pending += [(middle, end, depth + 1), (start, middle, depth + 1)]
            else:
                raise Unlaid(found)
        if not widens(inners, outers):
            raise Unlaid(BY_FIT)
        patches = [
            {"inner": inner._asdict(), "outer": outer._asdict(), "direction": direction}
            for inner, outer, direction in zip(inners, outers, directions)
        ]
        return {"stability": self.stability, "patches": patches}


def _piece(field: RangedField, first: list[Post], last: list[Post], thinning: int) -> LaidPiece:
    start, end = first[0].station.value, last[0].station.value
    degree = 4 if field.degrees[0] < 5 else 3  # the checker's work grows as its square
    rings = [_Ring(field, a, b, thinning, degree) for a, b in zip(first, last)]
    bits = max(ring.bits for ring in rings)
    tests, laid = PieceTests(field, start, end, bits, degree), []
    for k, ring in enumerate(rings):
        later = [r.first_segment(bits) for r in rings[k + 1 :] if r.stability == ring.stability]
        laid.append(ring.laid(tests, bits, later))
    return LaidPiece(start, end, bits, degree, laid)


def _posts(field: RangedField, stations: Sequence[Station], value: Fraction) -> list[Post]:
    posts = []
    for near in stations:
        there = moved_to(field, near, value)
        if not there or not (turns := angles(field, there)):
            raise Unlaid(BY_FIT)
        posts.append(Post(there, turns))
    return posts


def _lay(
    field: RangedField, first: list[Post], last: list[Post], depth: int, laid: list[LaidPiece]
) -> None:
    for thinning in THINNINGS:
        try:
            return laid.append(_piece(field, first, last, thinning))
        except Unlaid as error:
            reason = str(error)
        if reason == BY_FIT:  # a thinner ring is only harder to fit
            break
    if depth == PIECE_HALVINGS:
        raise Unlaid(reason)
    a, b = first[0].station.value, last[0].station.value
    value = shortest((3 * a + 2 * b) / 5, (2 * a + 3 * b) / 5)
    middle = _posts(field, [post.station for post in first], value)
    _lay(field, first, middle, depth + 1, laid)
    _lay(field, middle, last, depth + 1, laid)


class PieceTask(NamedTuple):
    """A part of the range, with a station of each cycle at or before each of its ends."""

    field: RangedField
    start: Fraction
    end: Fraction
    first: list[Station]
    last: list[Station]


def lay(task: PieceTask) -> tuple[list[LaidPiece], str]:
    """Pieces from the start onward, and why they stop short of the end, if they do."""
    field, start, end, first, last = task
    laid: list[LaidPiece] = []
    try:
        _lay(field, _posts(field, first, start), _posts(field, last, end), 0, laid)
    except Unlaid as error:
        return laid, str(error)
    return laid, ""
