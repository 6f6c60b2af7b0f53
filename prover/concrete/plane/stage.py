"""The attempts at an upper bound for one field, within a limit of time, and their certificate."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from time import process_time
from typing import Any, NamedTuple

from checker.concrete.plane.report import region_text
from checker.concrete.plane.statement import Region
from checker.wire import unpack

from ...errors import CannotProve
from ...exact.field import Field
from ...exact.mirror import ORIGIN
from ...exact.plane import Point
from ...flow.equilibria import PhasePlane
from ...wire.encoding import pairs, polynomial, readable
from ...wire.field import field_entries
from . import dulac
from .bound import Bound
from .regions import candidates, holds, nearest, spans, touches
from .scene import Obstacle, Scene, phase_plane_of, reduced

HEAD = {"format": "abelcert", "version": 4, "rule": "plane"}
PRECISION = 32  # of the checker's models, for a field with steps
GLANCE = 1.0  # seconds for a proof that there is no cycle, before any search for one
FIRST_SHARE = 0.6  # of the time that is left, for a region that is not the last to be tried
JUMPS = (
    "the rules for that need unique solutions, and so a field whose only switches are abs, max and "
    "min. Where a field jumps, closed orbits may slide, merge, or go round no equilibrium"
)


class Known(NamedTuple):
    """A point of each cycle, the corners of their extents, and their certificate of periods."""

    points: Sequence[Point] = ()
    extremes: Sequence[Point] = ()
    certificate: bytes | None = None


class Stage:
    """`obstacles` has what stopped the last attempt, in each region that it tried."""

    def __init__(self, field: Field, asked: Region, hints: Sequence[Point]) -> None:
        self.field, self.asked, self.hints = field, asked, hints
        self.V, self.factor = reduced(field)
        self.scene = Scene(self.V, PRECISION)
        self.obstacles: list[tuple[Region, Obstacle]] = []

    @cached_property
    def _plane(self) -> PhasePlane:
        return phase_plane_of(self.V, self.asked, self.hints)

    def _certificate(self, region: Region, bound: dict[str, Any], known: Known) -> bytes:
        entries = field_entries(self.field, PRECISION)
        if known.certificate:
            kept = {"precision": PRECISION} if self.field.steps else {}
            entries = {"proof": unpack(known.certificate), **kept}
        factor = self.factor and polynomial(self.factor)
        stated = {"region": pairs((*region.x, *region.y)), "factor": factor}
        return readable(HEAD | entries | stated | bound)

    def _attempts(self, known: Known, end: float, fallback: bool) -> Iterator[tuple[Region, Any]]:
        """Each region, with its `links` or an `Obstacle`."""
        points = [p for p in self._plane.singular if touches(self.asked, p)]
        found = spans([*points, *known.points, *known.extremes] or [nearest(self.asked, ORIGIN)])
        regions = candidates(self.asked, found, not self.V.steps) if fallback else [self.asked]
        plane = phase_plane_of(self.V, regions[0], self.hints) if self.V.steps else self._plane
        bound = Bound(self.scene, plane, [hi - lo for lo, hi in found], known.points)
        for region in regions:
            share = 1 if region == regions[-1] else FIRST_SHARE
            self.scene.deadline = process_time() + share * (end - process_time())
            try:
                yield region, bound.links(region)
            except Obstacle as obstacle:
                yield region, obstacle

    def prove(
        self, known: Known, seconds: float, fallback: bool = True
    ) -> tuple[Region, bytes] | None:
        """The largest region that serves, and the certificate."""
        self.obstacles, region = [], self.asked
        try:
            if not self.field.continuous:
                raise Obstacle(JUMPS)
            if not all(holds(self.asked, point) for point in known.extremes):
                raise Obstacle("a cycle may reach the edge of that region")
            for region, links in self._attempts(known, process_time() + seconds, fallback):
                if not isinstance(links, Obstacle):
                    return region, self._certificate(region, {"links": links}, known)
                self.obstacles.append((region, links))
                if links.final:
                    break
        except (Obstacle, CannotProve) as error:
            self.obstacles.append((region, Obstacle(str(error))))
        except (ArithmeticError, ValueError):  # from inf and nan; the cycles must not be lost
            self.obstacles.append((region, Obstacle("it is beyond the range of floating point")))
        return None

    def at_once(self) -> tuple[Region, bytes] | None:
        """That there is no closed orbit, if that is quick to show. A search takes far longer."""
        if not self.field.steps and (
            found := dulac.everywhere(self.scene, self.field.D, self.asked)
        ):
            with suppress(CannotProve):
                return self.asked, self._certificate(
                    self.asked, {"dulac": dulac.entry(found)}, Known()
                )
        possible = self.asked.bounded or not self.field.steps
        return self.prove(Known(), GLANCE, fallback=False) if possible else None

    def notes(self, variables: tuple[str, str], others: bool) -> Iterator[str]:
        for region, obstacle in self.obstacles:
            where = region_text(region, variables)
            yield f"Could not rule out {'other ' * others}closed orbits in {where}: {obstacle}."
