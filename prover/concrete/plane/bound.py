"""The upper bound: from a field and its known cycles to the `links` of docs/format-plane.md."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from checker.concrete.plane.rules import node
from checker.concrete.plane.statement import Region

from ...exact.mirror import ORIGIN
from ...exact.plane import Point
from ...flow.equilibria import PhasePlane
from ...flow.orbit import PLANE, offsets
from ...flow.returns import ReturnRay, Unfinished
from ..text import point_text
from .collars import Collar, collar
from .equilibria import Enclosed, enclose, signs
from .fans import fan
from .parts import Part, Station, area, routes, sheet_part, station, used
from .paths import EFFORTS, Search
from .regions import touches
from .scene import Obstacle, Scene
from .survey import Survey, weak
from .tails import Tails
from .zeros import cover, eliminants, root

KEYS = "paths", "sweeps", "collars", "tails", "fans", "cores", "points"
RIGHT = Fraction(1), Fraction(0)
CYCLE_STEPS, SURVEY_STEPS = 60_000, 3000  # of a lap
CLOSES = 1e-5  # the displacement at a point of a cycle, at most
FAR = 1e4  # times the size of all that was found: where a survey ends
INSIDE = 0.9  # of a core's distance: where a survey starts, so that its sweeps overlap the core
GOALS = 16  # the nearest stations, at which a path may end
SOURCES = 2  # the largest loops round one point, from which a path may start


class Bound:
    """Every part that has been laid. They stay true, whatever region is tried next.

    `sizes` are the width and the height of all that was found, and `cycles` has a point of each.
    """

    def __init__(
        self, scene: Scene, plane: PhasePlane, sizes: Sequence[Fraction], cycles: Sequence[Point]
    ) -> None:
        self.scene, self.plane, self.cycles = scene, plane._replace(within=PLANE), cycles
        self.sizes, self.size = sizes, float(max(sizes))
        self.parts: list[Part] = []
        self.stations: list[Station] = []
        self.collars: list[Collar] = []
        self.enclosed: dict[Point, Enclosed] = {}
        self.surveys: dict[Point, Survey] = {}
        self.swept: set[tuple[frozenset[int], int]] = set()

    @cached_property
    def _tails(self) -> Tails:
        centres = [(Fraction(round(x)), Fraction(round(y))) for x, y in self.plane.cores[:1]]
        return Tails(self.scene.field, [*dict.fromkeys([ORIGIN, *centres])])

    def _rays(self, point: Point) -> Iterator[tuple[ReturnRay, float]]:
        """From each core through the point, with its distance; level or upright ones first."""
        gaps = {c: (point[0] - c[0], point[1] - c[1]) for c in self.plane.cores if c != point}
        slants = {c: round(min(map(abs, gap)) / max(map(abs, gap)), 6) for c, gap in gaps.items()}
        for origin in sorted(gaps, key=lambda c: (slants[c], max(map(abs, gaps[c])))):
            (u, v), s = gaps[origin], max(map(abs, gaps[origin]))
            u, v = (Fraction(float(z / s)) if slants[origin] else round(z / s, 0) for z in (u, v))
            yield ReturnRay(self.plane, origin, (u, v), CYCLE_STEPS), float(s)

    def _surround(self, point: Point) -> None:
        for ray, s in self._rays(point):
            with suppress(Unfinished):
                lap = ray.either_lap(Fraction(s))
                closes = lap and abs(lap.displacement) < CLOSES
                if lap and closes and (found := collar(self.scene, ray, s, lap)):
                    self.collars.append(found)
                    self.parts.append(sheet_part("collars", found.sheet))
                    self.stations += [station(ray.origin, found.sheet, k) for k in (0, -1)]
                    return
        raise Obstacle(f"no collar was found round the cycle through {point_text(point)}")

    def _enclose(self, zero: Point) -> None:
        direction = next((each.direction for each in self.collars if each.origin == zero), RIGHT)
        ray = ReturnRay(self.plane, zero, direction, SURVEY_STEPS)
        others = abs(offsets([*self.plane.singular, *self.cycles], zero)).max(1)
        found = enclose(self.scene, ray, others[others > 0].min(initial=self.size) / 2)
        self.enclosed[zero], self.surveys[zero] = found, Survey(self.scene, ray, self.collars)
        self.parts += found.parts
        self.stations += found.stations

    def _far(self, region: Region) -> tuple[float, bool]:
        """The distance up to which orbits that come round matter, and whether they end there."""
        if not region.whole:
            return (np.inf if region.bounded else FAR * self.size), True
        off = abs(offsets(self.plane.singular, ORIGIN)).max()
        if not (found := fan(self.scene, 2 * (self.size + off))):
            return FAR * self.size, False
        self.parts.append(found[0])
        self.stations.append(station(ORIGIN, found[1]))
        return 2 * abs(offsets(self.stations[-1].ports, ORIGIN)).max(), True

    def _sweep(self, zero: Point, region: Region, far: float, ends: bool) -> None:
        survey = self.surveys[zero]
        runs = survey.runs(INSIDE * self.enclosed[zero].distance, region, far)
        if survey.endless and not ends and weak(*runs[-1][-2:]):
            runs.pop()  # sweeps would lead nowhere
        for run in runs:
            # The annulus between the same two cycles may be seen from several cores.
            annulus = survey.annulus(run)
            for sheets in [] if annulus in self.swept else survey.sweeps(run):
                self.swept.add(annulus)
                self.parts += [sheet_part("sweeps", sheet) for sheet in sheets]
                self.stations += [station(zero, sheets[k], k) for k in (0, -1)]

    def _sources(self, reached: set[int]) -> list[int]:
        """The stations that are reached, but for loops well within others; the largest first."""
        nests: defaultdict[Point, list[int]] = defaultdict(list)
        for k, each in sorted(enumerate(self.stations), key=lambda pair: -area(pair[1])):
            if k in reached:
                nests[each.origin if each.loop else each.ports[0]].append(k)
        return [k for nest in nests.values() for k in nest[:SOURCES]]

    def _link(self, region: Region, zero: Point, sense: int) -> Iterator[int]:
        """The parts on a route between a zero and ∞, by their numbers."""
        start, tried = self.enclosed[zero].parts[0].edges[0][0], set()
        tails, frame = None if region.bounded else self._tails, np.diag(np.array(self.sizes, float))
        while None not in (found := routes(self.parts, region, start, sense)):
            nodes = (node(region, each.ports[0]) for each in self.stations)
            reached = {k for k, each in enumerate(nodes) if each in found}
            sources = self._sources(reached)
            left = ((e, k) for e in range(len(EFFORTS)) for k in sources if (e, k) not in tried)
            if not (task := next(left, None)):
                raise self._broken(zero, sources)
            effort, source = EFFORTS[task[0]], self.stations[task[1]]
            goals = [each for k, each in enumerate(self.stations) if k not in reached]
            goals.sort(key=lambda goal: abs(offsets([goal.origin], source.origin)).max())
            search = Search(self.scene, region, tails, source, goals[:GOALS], sense)
            if parts := search.run(effort, frame):
                self.parts += parts
            else:
                tried.add(task)
        yield from used(found)

    def _broken(self, zero: Point, sources: list[int]) -> Obstacle:
        last = point_text(self.stations[sources[0]].ports[0] if sources else zero, 4)
        reason = f"the links from the equilibrium {point_text(zero)} end at {last}"
        return Obstacle(reason + self.surveys[zero].beyond(), final=False)

    def links(self, region: Region) -> dict[str, Any]:
        """Raises `Obstacle`."""
        scene, plane = self.scene, self.plane
        for point in self.cycles[len(self.collars) :]:
            self._surround(point)
        held = [
            zero for zero in plane.singular if touches(region, zero) and zero not in plane.poles
        ]
        held = [zero for zero in held if signs(scene, zero, plane.bits)[0] >= 0]
        for zero in held:
            if zero not in self.enclosed:
                self._enclose(zero)
        boxes, near = [self.enclosed[zero].box for zero in held], plane.singular or [ORIGIN]
        covered = cover(scene, region, root(scene, region, near, self.sizes), boxes, near)
        far, ends = self._far(region) if held else (0, True)
        for zero in held:
            self._sweep(zero, region, far, ends)
        needed = {k for zero in held for sense in (1, -1) for k in self._link(region, zero, sense)}
        needed |= {self.parts.index(self.enclosed[zero].parts[0]) for zero in held}
        kept = [part for k, part in enumerate(self.parts) if k in needed or part.key == "collars"]
        lists = {key: [part.entry for part in kept if part.key == key] for key in KEYS}
        stated = eliminants(scene).entry if lists["points"] or not region.bounded else None
        return lists | {"eliminants": stated, "cover": covered}
