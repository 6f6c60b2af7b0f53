"""Paths: orbits of rotated fields, which end with a straight segment or with a tail."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, pi
from typing import NamedTuple

import numpy as np

from checker.concrete.plane.certificate import Chain
from checker.concrete.plane.statement import Region

from ...exact.plane import Point
from ...flow.compiled import Floats
from ...flow.orbit import Rectangle, offsets, rotation
from ...flow.path import Path
from .nets import Crossing, Trace, arc_degree, curve, entry, grid_bits, lay, lobatto
from .parts import Part, Station
from .places import at, between, heading
from .scene import Scene, cross
from .tails import Axes, Tails, tail_part

ANGLES = [4 / 4**k for k in range(17)]  # by their tangents
TURNS, FEW_TURNS = 40, 3  # of a path: at most, and before a smaller angle is worth a try
ARCS = 1500  # of a path, at most
SAMPLES = 1500  # of an orbit, at most, among which its approaches to a port are sought
LOOKOUTS = 24  # points of an orbit from which every way out is tried
PROBES = np.linspace(0, 1, 12)  # of a segment
EVEN = 0.02  # the least flux through a segment, as a share of the greatest
TRIES = 4  # endings of one orbit that get the exact tests
ESCAPE = 1e8  # times the size of everything else
BEYOND = 1e-3  # of its length: how far a segment passes a side of the region


class Effort(NamedTuple):
    """How hard a station is searched."""

    starts: int
    angles: Sequence[float]
    steps: int
    own_frame: bool


EFFORTS = (
    Effort(1, ANGLES, 600, True),
    Effort(4, ANGLES[:9:2], 2000, False),
    Effort(2, ANGLES[1:11:3], 20_000, True),
)


class Ending(NamedTuple):
    """From a place of an orbit: to a port, to a point outside the region, or along a tail."""

    place: float
    port: Point | None = None
    outside: Floats | None = None
    tail: tuple[Axes, int] | None = None


class Shot(NamedTuple):
    start: Point
    angle: float
    orbit: Path
    endings: list[Ending]
    turns: float  # up to the first ending


def _trace(origin: Point, shot: Shot, length: float) -> Trace:
    orbit, angle = shot.orbit, min(shot.angle, 1)
    shortest = abs(orbit.steps[: ceil(length), :, 1:]).sum(2).max(1).min() * min(length, 1)
    detail, shares = angle * shortest / 256, lobatto(arc_degree(angle))
    end = _on_grid(origin, at(orbit, np.array([length]))[:, 0], detail)

    def points(a: float, b: float) -> Floats:
        return at(orbit, between(orbit, a, b, shares))[:, :, None]

    return Trace(origin, length, points, detail, first=shot.start, last=end)


def _on_grid(origin: Point, offset: Floats, detail: float) -> Point:
    grid = 2 ** grid_bits(detail)
    x, y = (Fraction(round((o + Fraction(z)) * grid), grid) for o, z in zip(origin, offset))
    return x, y


class Search:
    """For a path from a station, along which the flux has the sign `sense`.

    It ends at one of the `goals`, outside the region, or at infinity.
    """

    def __init__(
        self,
        scene: Scene,
        region: Region,
        tails: Tails | None,
        source: Station,
        goals: Sequence[Station],
        sense: int,
    ) -> None:
        self.scene, self.tails, self.source, self.sense = scene, tails, source, sense
        self.origin = origin = source.origin
        self.goals = [
            (goal, offsets(goal.ports, origin).T, np.linalg.inv(goal.frame)) for goal in goals
        ]
        self.sides = [
            (axis, way, float(end - origin[axis]))
            for axis, side in enumerate(region)
            for way, end in zip((-1, 1), side)
            if end is not None
        ]
        known = [offsets(source.ports, origin).T, *(ports for _, ports, _ in self.goals)]
        far = ESCAPE * (1 + abs(np.hstack(known)).max())
        sides = {(axis, way): end for axis, way, end in self.sides}
        x0, x1, y0, y1 = (sides.get((axis, way), way * far) for axis in (0, 1) for way in (-1, 1))
        self.within: Rectangle = x0, x1, y0, y1

    def _crossed(self, starts: Floats, ends: Floats) -> list[int]:
        """The numbers of the segments that the flow seems to cross well, the right way."""
        chords = (ends - starts)[:, :, None]
        V = self.scene.velocity(self.origin, starts[:, :, None] + chords * PROBES)
        flux = self.sense * cross(V, chords)
        return list(map(int, np.flatnonzero(flux.min(1) > EVEN * abs(flux).max(1))))

    def _to_ports(self, orbit: Path, where: Floats, lookouts: Floats) -> Iterator[Ending]:
        """From the lookouts, and from wherever the orbit is nearest to a port."""
        points, ahead = at(orbit, where), heading(orbit, where)
        for goal, ports, inverse in self.goals:
            pull = inverse.T @ inverse @ ahead
            lead = (points * pull).sum(0)[:, None] - pull.T @ ports
            k, j = (z[:SAMPLES] for z in np.nonzero((lead[:-1] < 0) & (lead[1:] >= 0)))
            share = lead[k, j] / (lead[k, j] - lead[k + 1, j])
            found = np.append(
                where[k] + share * np.diff(where)[k], lookouts.repeat(len(goal.ports))
            )
            j = np.append(j, np.tile(np.arange(len(goal.ports)), len(lookouts)))
            for n in self._crossed(at(orbit, found), ports[:, j]):
                yield Ending(found[n], port=goal.ports[j[n]])

    def _to_sides(self, orbit: Path, where: Floats, lookouts: Floats) -> Iterator[Ending]:
        points, starts = at(orbit, where), at(orbit, lookouts)
        for axis, way, end in self.sides:
            yield from map(Ending, where[way * (points[axis] - end) > 0][:1])
            ends = starts.copy()
            ends[axis] = end + way * BEYOND * abs(end - starts[axis])
            yield from (
                Ending(lookouts[n], outside=ends[:, n]) for n in self._crossed(starts, ends)
            )

    def _shot(
        self, start: Point, frame: Floats, angle: float, time: int, steps: int
    ) -> Shot | None:
        flow = self.scene.flow(self.origin).rotated(
            rotation(self.sense * time * angle, frame, time)
        )
        here = offsets([start], self.origin)[0]
        track = flow.orbit(here, closeness=0, within=self.within, steps=steps).track
        headings = np.unwrap(np.arctan2(*np.linalg.solve(frame, track.steps[:, :, 1].T)))
        turns = np.maximum.accumulate(abs(headings - headings[:1])) / (2 * pi)
        if not (count := int((turns < TURNS).sum())):
            return None
        orbit = Path(track.steps[:count], track.durations[:count])
        where = np.linspace(0, count, min(8 * count, SAMPLES) + 1)
        lookouts = np.append(0, np.geomspace(0.25, count, LOOKOUTS - 1))
        endings = [*self._to_ports(orbit, where, lookouts), *self._to_sides(orbit, where, lookouts)]
        if self.tails:
            sighted = self.tails.sighted(self.origin, at(orbit, lookouts), self.sense)
            endings += [Ending(lookouts[k], tail=(axes, number)) for k, axes, number in sighted]
        endings.sort(key=lambda ending: ending.place)
        if not endings:
            return None
        return Shot(start, angle, orbit, endings, turns[min(int(endings[0].place), count - 1)])

    def _part(self, chain: Chain, found: Trace) -> Part:
        first, last = (found.first, found.last)[:: self.sense]
        return Part("paths", entry(chain), [(first, last)])

    def _segment(self, start: Point, ending: Ending) -> Part | None:
        here = offsets([start], self.origin).T
        there = offsets([ending.port], self.origin)[0] if ending.port else ending.outside
        assert there is not None
        chord = there[:, None] - here
        if not (detail := abs(chord).max() / 2**20):
            return None
        end = ending.port or _on_grid(self.origin, there, detail)
        found = Trace(
            self.origin, 1, curve(lambda t: here + chord * t, 1), detail, False, start, end
        )
        chain = lay(found, Crossing(self.scene), ARCS, self.sense)
        return self._part(chain, found) if chain else None

    def _lay(self, shot: Shot) -> list[Part]:
        for ending in shot.endings[:: ceil(len(shot.endings) / TRIES)]:
            found = _trace(self.origin, shot, ending.place) if ending.place else None
            end, parts = found.last if found and found.last else shot.start, []
            if ending.tail:
                part = tail_part(self.scene, Tails.through(end, *ending.tail))
                parts = [part if part and (end, None)[:: self.sense] in part.edges else None]
            elif ending.port or ending.outside is not None:
                parts = [self._segment(end, ending)]
            if None in parts:
                continue
            if found:
                if not (chain := lay(found, Crossing(self.scene), ARCS, self.sense)):
                    break
                parts.append(self._part(chain, found))
            return list(filter(None, parts))
        return []

    def run(self, effort: Effort, frame: Floats) -> list[Part]:
        """The parts of the path. The `frame` is that of the whole picture."""
        ports, frame = self.source.ports, self.source.frame if effort.own_frame else frame
        for angle in effort.angles:
            for start in ports[:: ceil(len(ports) / effort.starts)]:
                shots = [self._shot(start, frame, angle, time, effort.steps) for time in (1, -1)]
                if any(shots) and min(shot.turns for shot in shots if shot) > FEW_TURNS:
                    shots += [self._shot(start, frame, angle / 4, t, effort.steps) for t in (1, -1)]
                for shot in sorted(filter(None, shots), key=lambda shot: shot.endings[0].place):
                    if parts := self._lay(shot):
                        return parts
        return []
