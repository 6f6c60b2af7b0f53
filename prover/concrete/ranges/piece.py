"""Lay a ring round each cycle on a piece of the range, and cut the piece where that fails."""

from collections import deque
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import ceil, inf, log2
from typing import Any, NamedTuple

from ...exact.decimals import shortest
from ...exact.field import Field
from .branch import moved_to
from .decide import ArcNets, PieceTests, Sides, apart, degrees, sides, widens
from .fit import Lost, MovingCurve, angles, grid_bits
from .sampled import StepTests
from .station import Station

EFFORT = 1.0  # of a patch, before any is halved
LEAST_ORDER = 4  # of its arcs
PATCH_HALVINGS = 10
PATCH_LIMIT = 600  # of a ring; a shorter piece is then the cheaper way
PIECE_CUTS = 20
PIECE_LIMIT = 60  # of one task, past which no more are cut
THINNINGS = 1, 4, 32  # of a ring that may hold a singular point, or another ring's cycle
# Work is counted in the patches that could be tested for it, so that no outcome depends on a clock.
STIFF = 500  # steps of a lap, from which the work on a piece is counted
RING_WORK, STEPS_A_PATCH = 60, 50  # of one try at a ring: its own patches, and its orbits
DEARER = 4  # if the field has steps

BY_FIT = "no curve that the flow crosses one way could be fitted"
BY_POLE = "the denominator seems to be 0 on or near a cycle"
BY_EQUILIBRIUM = "an equilibrium seems to lie on or near a cycle"
BY_SWITCH = "orbits seem to touch a switch, or to slide, on or near a cycle"
BY_NEIGHBOUR = "two cycles are too near to be told apart"
BY_WORK = "the work allowed was spent"


class Unlaid(Exception):
    """With one of the reasons above."""


class LaidPiece(NamedTuple):
    start: Fraction
    end: Fraction
    bits: int
    degree: int
    rings: list[dict[str, Any]]  # as docs/format-ranges.md has them
    precision: int  # of the models that showed its fluxes, if the field has steps


class Post(NamedTuple):
    """A cycle at one end of a piece, with the angles of its two barriers."""

    station: Station
    angles: list[float]


class _Ring:
    def __init__(self, field: Field, a: Post, b: Post, thinning: int, degree: int) -> None:
        pairs = [(p / thinning, q / thinning) for p, q in zip(a.angles, b.angles)]
        try:
            curves = [MovingCurve(field, a.station, b.station, pair, degree) for pair in pairs]
        except Lost:
            raise Unlaid(BY_FIT) from None
        if len({len(curve.efforts) for curve in curves}) > 1:
            raise Unlaid(BY_SWITCH)
        self.curves = sorted(curves, key=lambda curve: not curve.inner)
        self.stability = a.station.stability
        finest = _finest([a, b]) / thinning
        self.bits = max(grid_bits(post.station, finest) for post in (a, b))
        self.order = LEAST_ORDER + round(
            -log2(finest) / 4
        )  # a degree gains about 4 bits on a patch
        counts = [ceil(effort / EFFORT) for effort in self.curves[0].efforts]
        ends = [(n + Fraction(k, c)) / len(counts) for n, c in enumerate(counts) for k in range(c)]
        # The shares of the effort at which each patch starts and ends, and its halvings.
        self._patches = [(start, end, 0) for start, end in pairwise([*ends, Fraction(1)])]

    def arcs(self, start: Fraction, end: Fraction, bits: int) -> list[ArcNets]:
        return [curve.arc(start, end, self.order, bits) for curve in self.curves]

    def first_segment(self, bits: int) -> Sides:
        arcs = self.arcs(*self._patches[0][:2], bits)
        return sides(*(ArcNets(x[:1], y[:1]) for x, y in arcs))

    def _direction(
        self, tests: PieceTests | StepTests, arcs: list[ArcNets], others: list[Sides]
    ) -> tuple[int, int] | str:
        """That of a patch which passes every test, or else why it does not."""
        box = sides(*arcs)
        if not all(apart(box, segment) for segment in others):
            return BY_NEIGHBOUR
        if not (heading := tests.heading(box)):
            return BY_POLE
        if not (direction := tests.direction(box)):
            return BY_EQUILIBRIUM
        if isinstance(tests, StepTests) and not tests.crossed(box):
            return BY_SWITCH
        outward = heading if self.stability == "attracting" else -heading
        crossed = tests.flux(arcs[0]) == outward and tests.flux(arcs[1]) == -outward
        return direction if crossed else BY_FIT

    def laid(self, tests: PieceTests | StepTests, bits: int, others: list[Sides]) -> dict[str, Any]:
        """Its boxes keep clear of the `others`. Raises `Unlaid`."""
        pending, self._patches = self._patches[::-1], []
        inners, outers, directions = [], [], []
        while pending:
            start, end, depth = pending.pop()
            arcs = self.arcs(start, end, bits)
            if not isinstance(found := self._direction(tests, arcs, others), str):
                inners.append(arcs[0])
                outers.append(arcs[1])
                directions.append(found)
                self._patches.append((start, end, depth))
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


def _finest(posts: list[Post]) -> float:
    return min(abs(angle) for post in posts for angle in post.angles)


def net_degree(field: Field, angle: float) -> int:
    """In the parameter. The checker's work grows as its square, and faster with the field's."""
    return 4 + int(-log2(angle) / 10) if field.steps or degrees(field)[0] < 5 else 3


def _piece(field: Field, first: list[Post], last: list[Post], thinning: int) -> LaidPiece:
    start, end = first[0].station.value, last[0].station.value
    degree = net_degree(field, _finest(first + last))
    rings = [_Ring(field, a, b, thinning, degree) for a, b in zip(first, last)]
    bits = max(ring.bits for ring in rings)
    precision = max(curve.precision for ring in rings for curve in ring.curves)

    def laid(tests: PieceTests | StepTests) -> list[dict[str, Any]]:
        found = []
        for k, ring in enumerate(rings):
            later = [r.first_segment(bits) for r in rings[k + 1 :] if r.stability == ring.stability]
            found.append(ring.laid(tests, bits, later))
        return found

    tests: PieceTests | StepTests
    if field.steps:
        laid(tests := StepTests(field, start, end, bits, precision))
        tests.final = True
    else:
        tests = PieceTests(field, start, end, bits, degree)
    return LaidPiece(start, end, bits, degree, laid(tests), precision)


def _posts(field: Field, stations: Sequence[Station], value: Fraction) -> list[Post] | None:
    posts = []
    for near in stations:
        there = moved_to(field, near, value)
        if not there or not (found := angles(field, there)):
            return None
        posts.append(Post(there, found))
    return posts


def _thinned(field: Field, first: list[Post], last: list[Post]) -> LaidPiece | str:
    """The piece, or why there is none."""
    for thinning in THINNINGS:
        try:
            return _piece(field, first, last, thinning)
        except Unlaid as error:
            reason = str(error)
        if reason == BY_FIT:  # a thinner ring is only harder to fit
            break
    return reason


def _cut(start: Fraction, end: Fraction, first: list[Post], last: list[Post]) -> Fraction:
    """Nearer to the end with the smaller angles, which fall as the distance from a bifurcation."""
    a, b = (_finest(posts) ** 0.5 for posts in (first, last)) if first and last else (1, 1)
    share = Fraction(min(max(a / (a + b), 1 / 8), 7 / 8))
    middle, room = start + share * (end - start), min(share, 1 - share) * (end - start) / 5
    return shortest(middle - room, middle + room)


class PieceTask(NamedTuple):
    """A part of the range, with a station of each cycle at or before each of its ends."""

    field: Field
    start: Fraction
    end: Fraction
    first: list[Station]
    last: list[Station]
    allowance: float = inf  # of work

    @property
    def work(self) -> int:
        """Of one try at a piece; 0 unless a cycle is stiff."""
        steps = [max(a.steps, b.steps) for a, b in zip(self.first, self.last)]
        work = sum(RING_WORK + count // STEPS_A_PATCH for count in steps if count > STIFF)
        return work * (DEARER if self.field.steps else 1)


def lay(task: PieceTask) -> tuple[list[LaidPiece], dict[str, Fraction], int]:
    """Rising pieces; for each reason why they leave a gap, a value at which it was met; the work.

    They are laid from the start until that fails, and then from the end.
    """
    (field, start, end, first, last, allowance), work = task, 0
    posts = {start: _posts(field, first, start), end: _posts(field, last, end)}
    laid: list[LaidPiece] = []
    failures: dict[str, Fraction] = {}
    pending = deque([(start, end, 0)])
    for take in pending.popleft, pending.pop:
        while pending:
            a, b, depth = take()
            if work > allowance:
                failures.setdefault(BY_WORK, a)
                break
            work += task.work
            before, after = posts[a] or [], posts[b] or []
            found = _thinned(field, before, after) if before and after else BY_FIT
            if not isinstance(found, str):
                laid.append(found)
                continue
            if depth == PIECE_CUTS or len(laid) > PIECE_LIMIT:
                failures.setdefault(found, a)
                break
            middle = _cut(a, b, before, after)
            posts[middle] = _posts(field, [post.station for post in before] or first, middle)
            parts = [(a, middle, depth + 1), (middle, b, depth + 1)]
            if failures:
                pending.extend(parts)
            else:
                pending.extendleft(reversed(parts))
    return sorted(laid, key=lambda piece: piece.start), failures, work
