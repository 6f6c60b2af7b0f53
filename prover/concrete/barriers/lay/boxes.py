"""Split the plane until each box holds at most one graph of a loop, and no singular point."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from ....exact.bernstein import FINE, Box
from ....flow.equilibria import PhasePlane
from ....topology.splitting import halves
from ...referee import Referee
from ...regular import regularity
from ..decide.barrier import Barrier
from ..decide.graph import Fitted, Vertex
from .fit import Fitter, Leg
from .loop import Loop

GRAPH_LIMIT = 20_000  # of one barrier; more would take minutes to lay and to check
SHORTEST = 1e-7  # of a step: a leg that fails at this length lacks precision

# A box is wider than a leg by its extent over 2 to these powers.
ROOT_MARGIN = 4  # enough for graphs that stray from the loop, and little for the critical cover
TRIM_MARGIN = 3  # a tighter box would leave no room for a graph's bounds, which are not sharp
# A box keeps its own width over 2 to this power from singular points, and two legs are parted only
# across such a gap. Any less would cost the critical cover, or the graphs, many more boxes.
CLEARANCE = 6
STEP_CLEARANCE = 2  # from singular points, where the bounds of steps are poorest
# In units of the grid, where rounding moves a vertex by up to 2 and a graph by a few.
SLACK = 16  # added to each margin
END_ROOM = 4  # between a cut and the end or turning point of a leg

PLACES = 10  # a leg is cut at one of these equal parts, the two at each end excepted
OFF_CENTRE = 4  # a cut this many parts from the middle has half the merit
ACROSS = 0.25  # the power by which a cut across the leg's faster coordinate is preferred: mildly


class Split(NamedTuple):
    axis: int
    at: int


class Stuck(Exception):
    """No barrier came of the loop."""


def _even(vertex: Vertex) -> Vertex:
    """A graph between such ends has integer coefficients."""
    return vertex[0] & -2, vertex[1] & -2


def _widened(box: Box, clearance: int) -> Box:
    x0, x1, y0, y1 = box
    dx, dy = (x1 - x0 >> clearance) + 1, (y1 - y0 >> clearance) + 1
    return x0 - dx, x1 + dx, y0 - dy, y1 + dy


class _Builder:
    def __init__(self, plane: PhasePlane, loop: Loop) -> None:
        self.loop, self.fitter = loop, Fitter(plane.field, loop)
        self.singular = [[round(z * 2**loop.bits) for z in p] for p in plane.singular]
        self.regularity = regularity(plane.field)
        self.clearance = STEP_CLEARANCE if plane.field.steps else CLEARANCE
        self.referee = Referee(plane.field, self.fitter.precision) if loop.lap.stints else None
        self.corners = {t: _even(loop.at(t)) for t in loop.corners}
        self.stops = [
            sorted((dict(turns) | {t: vertex[axis] for t, vertex in self.corners.items()}).items())
            for axis, turns in enumerate(loop.turns)
        ]

    def marks(self, leg: Leg, axis: int) -> list[tuple[int, int]]:
        """Times and values, between which the coordinate is monotone."""
        turns = [(t, z) for t, z in self.stops[axis] if leg.start < t < leg.end]
        return [(leg.start, leg.first[axis]), *turns, (leg.end, leg.last[axis])]

    def extent(self, leg: Leg, axis: int) -> tuple[int, int]:
        values = [z for _, z in self.marks(leg, axis)]
        return min(values), max(values)

    def clear(self, box: Box) -> bool:
        """Whether there is room for the critical cover between the box and any singular point."""
        x0, x1, y0, y1 = _widened(box, self.clearance)
        if any(x0 <= x <= x1 and y0 <= y <= y1 for x, y in self.singular):
            return False
        if self.referee:  # the crossing cover needs room too, unless the loop slides
            wider = _widened(box, CLEARANCE), self.loop.bits
            crossed = self.loop.lap.slides or self.referee.crossed(*wider)
            return bool(crossed and self.referee.heading(*wider))
        x0, x1, y0, y1 = (z << FINE - self.loop.bits for z in _widened(box, CLEARANCE))
        return self.regularity.clear((x0, x1, y0, y1))

    def trims(self, box: Box, leg: Leg) -> Iterator[tuple[float, int, int]]:
        """Splits that take an empty strip off the box, each with its merit."""
        for axis in (0, 1):
            lo, hi = self.extent(leg, axis)
            margin = (hi - lo >> TRIM_MARGIN) + SLACK
            for strip, at in (
                (lo - box[2 * axis], lo - margin),
                (box[2 * axis + 1] - hi, hi + margin),
            ):
                if strip > 2 * margin:
                    yield strip / (box[2 * axis + 1] - box[2 * axis]), axis, at

    def gaps(self, legs: list[Leg]) -> Iterator[tuple[float, int, int]]:
        """Splits that part the legs and cross none."""
        for axis in (0, 1):
            (least, reach), *others = sorted(self.extent(leg, axis) for leg in legs)
            for lo, hi in others:
                if lo - reach > (min(hi - lo, reach - least) >> CLEARANCE) + SLACK:
                    yield (lo - reach) / (hi - least), axis, (lo + reach) // 2
                reach = max(reach, hi)

    def cuts(self, box: Box, legs: list[Leg]) -> Iterator[tuple[float, int, int]]:
        """Splits through the middle of the largest leg, clear of all ends and tangencies."""

        def size(leg: Leg) -> float:
            extents = enumerate(self.extent(leg, axis) for axis in (0, 1))
            return max((hi - lo) / (box[2 * k + 1] - box[2 * k]) for k, (lo, hi) in extents)

        loop, leg = self.loop, max(legs, key=size)
        a, b = loop.progress(leg.start), loop.progress(leg.end)
        if b - a < SHORTEST:
            raise Stuck
        marks = [[[z for _, z in self.marks(p, axis)] for p in legs] for axis in (0, 1)]
        points = [loop.at(loop.time(a + (b - a) * k / PLACES)) for k in range(2, PLACES - 1)]
        for k, (before, point, after) in enumerate(zip(points, points[1:], points[2:]), 3):
            moves = [(abs(after[axis] - before[axis]) + 1) for axis in (0, 1)]
            shares = [move / size for move, size in zip(moves, loop.sizes)]
            for axis, at in enumerate(point):
                room = min(abs(z - at) for row in marks[axis] for z in row)
                count = sum((u < at) != (v < at) for row in marks[axis] for u, v in pairwise(row))
                if room > END_ROOM and count:
                    merit = min(room, moves[axis]) / moves[axis] / count
                    merit *= (shares[axis] / max(shares)) ** ACROSS
                    yield merit / (OFF_CENTRE + abs(k - PLACES / 2)), axis, at

    def corner_cuts(self, leg: Leg) -> Iterator[tuple[float, int, int]]:
        """Splits through a corner, which meet the leg nowhere else."""
        for t, vertex in self.corners.items():
            if leg.start < t < leg.end:
                axis = self.loop.corners[t]
                marks, at = self.marks(leg, axis), vertex[axis]
                sides = [(z - at) * (u - t) for u, z in marks if u != t]
                if min(sides) > 0 or max(sides) < 0:
                    yield min(t - leg.start, leg.end - t), axis, at

    def parted(self, legs: list[Leg], axis: int, at: int) -> tuple[list[Leg], list[Leg]]:
        """The legs on the low side of a line, and those on the high side."""
        sides: tuple[list[Leg], list[Leg]] = [], []
        for leg in legs:
            stops = [(leg.start, leg.first)]
            for (a, u), (b, v) in pairwise(self.marks(leg, axis)):
                if (u - at) * (v - at) < 0:
                    t, vertex = self.loop.crossing(axis, at, a, b)
                    stops.append((t, _even(vertex)))
                elif v == at and b in self.corners and b < leg.end:
                    stops.append((b, self.corners[b]))
            for (a, first), (b, last) in pairwise([*stops, (leg.end, leg.last)]):
                part = Leg(a, b, first, last)
                sides[self.extent(part, axis)[1] > at].append(part)
        return sides

    def choice(self, box: Box, legs: list[Leg]) -> Fitted | Split:
        best = None
        if len(legs) > 1:
            best = max(self.gaps(legs), default=None)
        elif any(legs[0].start < t < legs[0].end for t in self.corners):
            best = max(self.corner_cuts(legs[0]), default=None)
        elif not self.clear(box):
            best = max(self.trims(box, legs[0]), default=None)
        elif leaf := self.fitter.leaf(box, legs[0]):
            return leaf
        if not (best := best or max(self.cuts(box, legs), default=None)):
            raise Stuck
        return Split(best[1], best[2] & -2)


def barrier(plane: PhasePlane, loop: Loop) -> Barrier:
    """Raises `Stuck`."""
    builder, start = _Builder(plane, loop), _even(loop.at(0))
    whole = Leg(0, loop.period, start, start)
    (x0, x1), (y0, y1) = (builder.extent(whole, axis) for axis in (0, 1))
    dx, dy = (x1 - x0 >> ROOT_MARGIN) + 2, (y1 - y0 >> ROOT_MARGIN) + 2
    root = x0 - dx, x1 + dx, y0 - dy, y1 + dy
    tree: list[Any] = []
    graphs: list[Fitted] = []
    inside = {(root[0], root[2]): False}  # of corners, marked as the checker will
    u, v = abs(loop.lap.steps[0, :, 1]) / loop.lap.sizes()
    first = Split(int(v > u), start[int(v > u)])  # makes the start a vertex
    pending = [(root, [whole])]
    while pending:
        box, legs = pending.pop()
        found = first if not tree else builder.choice(box, legs) if legs else None
        if isinstance(found, Split):
            tree.append(("xy"[found.axis], found.at))
            pending += [*zip(halves(box, *found), builder.parted(legs, *found))][::-1]
            continue
        corner, crossed = inside[box[0], box[2]], dict(found.leaf["crossings"] if found else ())
        inside[box[1], box[2]] = corner != ("bottom" in crossed)
        inside[box[0], box[3]] = corner != ("left" in crossed)
        tree.append(found.leaf if found else {"label": "inside" if corner else "outside"})
        graphs += [found] if found else []
        if len(graphs) > GRAPH_LIMIT:
            raise Stuck
    x0, x1, y0, y1 = ((max if k % 2 else min)(g.bounds[k] for g in graphs) for k in range(4))
    area = sum((graph.swept() for graph in graphs), Fraction(0)) / 4**loop.bits
    forward = loop.lap.elapsed() > 0  # no box of a graph has a pole
    way = "out" if (builder.fitter.outward > 0) == forward else "in"
    hull, precision = (x0, x1, y0, y1), builder.fitter.precision
    about = loop.lap.signature, area, precision, not loop.lap.slides
    return Barrier(way, start, loop.bits, root, tree, hull, *about)
