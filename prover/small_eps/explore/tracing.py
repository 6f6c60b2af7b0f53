"""The ovals of one level: by the orbit follower, or by exact boxes where floats leave a doubt."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from ...errors import CannotProve
from ...exact.plane import Point, exact
from ...problem.system import System
from ..cover.outline import Outline, curves_on_ray, find_oval
from .landmarks import Landmarks

if TYPE_CHECKING:
    from .following import FloatTracer

BOX_LIMIT = 30_000
# Within these, exact boxes take less time than loading the compiled follower does.
FEW_BOXES = 300  # for one level on one ray
FEW_TRACES = 60  # levels × rays × the degree of H


@dataclass(frozen=True)
class Oval:
    level: Fraction
    outward: int  # 1 if H grows from the inside out
    seeds: frozenset[Point]  # those inside
    encloses: Callable[[Point], bool]


class Tracer:
    def __init__(self, system: System, marks: Landmarks, boxes: bool = True) -> None:
        """Without `boxes`, `all_ovals` leaves out what floats cannot tell."""
        self.system, self.marks, self._boxes = system, marks, boxes
        # The ray from the leftmost core of a row passes through the others. No oval meets a row
        # that is itself singular.
        rows = {y: (x, y) for x, y in reversed(marks.cores)}
        walls = [system.X.gcd(system.Y), *system.guards()]
        self._origins = [p for y, p in rows.items() if all(w.subs({"y": exact(y)}) for w in walls)]
        traces = (len(marks.ends) + 1) * len(self._origins) * int(system.P.total_degree())
        easy = not system.guards() and not system.darboux and traces <= FEW_TRACES
        self._boxes_first = boxes and easy and "numba" not in sys.modules

    @cached_property
    def _follower(self) -> "FloatTracer":
        from .following import FloatTracer

        return FloatTracer(self.system, self.marks)

    def _exact(self, outline: Outline) -> Oval:
        held = frozenset(filter(outline.encloses, self.marks.seeds))
        return Oval(outline.level, outline.outward, held, outline.encloses)

    def _attempt(self, level: Fraction, room: Fraction, origin: Point) -> list[Oval] | None:
        """The ovals that the ray from a seed meets, if a quick way tells them all."""
        if self._boxes_first:
            curves = list(curves_on_ray(self.system, level, origin, FEW_BOXES))
            outlines = [curve for curve in curves if isinstance(curve, Outline)]
            if len(outlines) == len(curves):
                return list(map(self._exact, outlines))
            self._boxes_first = False
        followed = self._follower.ovals(level, room, origin)
        return None if followed is None else [Oval(level, *oval) for oval in followed]

    def all_ovals(self, level: Fraction, room: Fraction) -> tuple[list[Oval], list[CannotProve]]:
        """Those of a level that is `room` from the critical ones, and the limits that were met."""
        ovals, troubles = [], []
        for origin in self._origins:
            if (followed := self._attempt(level, room, origin)) is not None:
                ovals += followed
            elif self._boxes:
                for result in curves_on_ray(self.system, level, origin, BOX_LIMIT):
                    if isinstance(result, CannotProve):
                        troubles.append(result)
                    else:
                        ovals.append(self._exact(result))
        return list({oval.seeds: oval for oval in ovals if oval.seeds}.values()), troubles

    def oval(self, level: Fraction, room: Fraction, seeds: frozenset[Point]) -> Oval | None:
        """The one round just these seeds."""
        if (ovals := self._attempt(level, room, min(seeds))) is None:
            try:
                ovals = [self._exact(find_oval(self.system, level, sorted(seeds), BOX_LIMIT))]
            except CannotProve:
                return None
        return next((oval for oval in ovals if oval.seeds == seeds), None)
