"""The families of an H whose parameters keep changing.

Finding families exactly takes far longer than sampling them. So the landmarks are followed in
floats, and the families are found anew only when no layout of them seen so far fits the levels.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf
from typing import NamedTuple

import numpy as np

from ..exact.plane import Form
from ..flow.compiled import Flags, Floats, Indices
from ..problem.system import System
from ..small_eps.explore.annulus import Annulus, crowded_places, level_of
from ..small_eps.explore.families import find_families
from ..small_eps.explore.images import mirror_sets, symmetries
from ..small_eps.explore.landmarks import Landmarks, equations, landmarks
from ..small_eps.explore.tracing import Tracer
from ..small_eps.numeric.chart import Chart
from ..small_eps.numeric.continuation import continued
from ..small_eps.numeric.function import Elementary, dense, parts, values_at
from .sharpen import Ovals
from .table import Samples, Site, nearest, site
from .wide import Wide

TIE = 1e-12  # relative: closer levels or points are one

End = int | Fraction | None  # the number of a landmark, a fixed level, or unbounded
Sampled = tuple[Samples, Ovals]


class _Plot(NamedTuple):
    """A family with its mirror images, in terms of the landmarks."""

    origin: int
    lo: End
    hi: End
    insides: list[Flags]  # for each image, which landmarks it encloses

    def range(self, levels: Floats) -> Annulus | None:
        """When the landmarks have these levels; None if that leaves it none."""
        lo, hi = (Fraction(levels[e]) if isinstance(e, int) else e for e in (self.lo, self.hi))
        return Annulus("", (), lo, hi) if lo is None or hi is None or lo < hi else None


class _Layout(NamedTuple):
    plots: list[_Plot]
    rows: int  # samples that it gave when it was found


def _nearest(points: Floats, among: Floats) -> Indices:
    return np.asarray(abs(points[:, None] - among).sum(2).argmin(1))


def _pairs(system: System) -> list[Floats]:
    """Padded, since a term may vanish, and scaled, since exact scales jump with denominators."""
    side = 2 + int(max(p.total_degree() for p in (system.X, system.Y, *system.guards())))
    pairs = [dense(pair) for pair in equations(system)]
    pairs = [np.pad(p, [(0, 0), *((0, max(side - n, 0)) for n in p.shape[1:])]) for p in pairs]
    return [pair / np.maximum(abs(pair).max((1, 2), keepdims=True), 1e-300) for pair in pairs]


@dataclass(frozen=True)
class Terrain:
    pairs: list[Floats]  # `equations`, in floats
    kinds: Indices  # of each landmark
    points: Floats
    signs: Floats  # of each one's Jacobian
    ends: Flags  # those at whose level a family may end
    seeds: Flags
    layouts: dict[bytes, _Layout]  # by the order of the levels; shared by all its successors

    @staticmethod
    def of(system: System) -> "Terrain":
        marks, pairs = landmarks(system).marks, _pairs(system)
        kinds, signs = np.array([mark.kind for mark in marks], np.int64), np.zeros(len(marks))
        points = np.array([mark.point for mark in marks], float).reshape(-1, 2)
        for kind, pair in enumerate(pairs):
            signs[kinds == kind] = continued(pair, pair, points[kinds == kind])[:, 2]
        ends, seeds = (
            np.array([getattr(m, k) for m in marks], bool) for k in ("is_end", "is_seed")
        )
        return Terrain(pairs, kinds, points, signs, ends, seeds, {})

    def followed(self, system: System) -> "Terrain | None":
        """The landmarks of a nearby system; None if one was lost, or met another."""
        pairs, points = _pairs(system), self.points.copy()
        if [pair.shape for pair in pairs] != [pair.shape for pair in self.pairs]:
            return None
        for kind, (old, new) in enumerate(zip(self.pairs, pairs)):
            own = self.kinds == kind
            found = continued(old, new, points[own])
            points[own] = found[:, :2]
            gaps = abs(found[:, None, :2] - found[:, :2]).sum(2)
            distinct = (gaps <= 1e3 * TIE * abs(points).max(initial=0)).sum() == len(found)
            if not (distinct and (found[:, 2] == self.signs[own]).all()):
                return None
        return replace(self, pairs=pairs, points=points)

    def holds(self, marks: Landmarks) -> bool:
        """Whether no landmark has been born, which following cannot notice."""
        return np.array_equal([mark.kind for mark in marks.marks], self.kinds)

    def _levels(self, system: System) -> Floats:
        polynomials, *weights = parts(system.P, system.Q, system.darboux, logs=True)
        values = values_at(Elementary(dense(polynomials), *weights), self.points)[:, 0]
        return values + (float(system.darboux.offset) if system.darboux else 0)

    def _order(self, levels: Floats) -> bytes:
        """The level of a centre decides nothing about the families."""
        deciding = levels[self.ends & ~((self.kinds == 0) & (self.signs > 0))]
        tie = TIE * abs(deciding).max(initial=0)
        return bytes((deciding[:, None] > deciding + tie).sum(1).tobytes())

    def _plots(self, system: System, forms: list[Form], levels: Floats) -> list[_Plot] | None:
        if not self.holds(marks := landmarks(system)):
            return None
        # A walk cannot sample what floats cannot follow, and boxes may take a minute to find it.
        annuli = find_families(system, Tracer(system, marks, boxes=False)).annuli
        seeds = list(marks.seeds)
        if not annuli:
            return []
        matched = [seeds[k] for k in _nearest(self.points, np.array(seeds, float))]

        def end(level: Fraction | None) -> End:
            gaps = np.where(self.ends, abs(levels - float(level or 0)), np.inf)
            close = level is not None and gaps.min() <= TIE * abs(levels[self.ends]).max(initial=0)
            return int(gaps.argmin()) if close else level

        return [
            _Plot(
                int(_nearest(np.array(members[0].around[:1], float), self.points)[0]),
                end(members[0].lo),
                end(members[0].hi),
                [self.seeds & [seed in a.inside for seed in matched] for a in members],
            )
            for members in mirror_sets(annuli, symmetries(system, forms, annuli))
        ]

    def _sites(self, plot: _Plot) -> list[Site]:
        return [site(np.unique(self.points[inside], axis=0)) for inside in plot.insides]

    def _at(self, plots: list[_Plot], sites: Collection[Site]) -> list[_Plot]:
        """The plots that were at these sites; all, if there is no site or one has gone."""
        every = list(map(self._sites, plots))
        found = {nearest(every, known) for known in sites}
        return [p for k, p in enumerate(plots) if k in found or None in found or not found]

    def samples(
        self, system: System, forms: list[Form], count: int, only: Collection[Site] = ()
    ) -> list[Sampled] | None:
        """On one family of each set of mirror images; None if the terrain is not this system's.

        If `only` has sites, the families elsewhere may be left out.
        """
        levels = self._levels(system)

        def sampled(layout: list[_Plot]) -> list[Sampled]:
            found = (self._sampled(system, forms, plot, levels, count) for plot in layout)
            return [family for family in found if family and len(family[0].places)]

        if (order := self._order(levels)) in self.layouts:
            return sampled(self._at(self.layouts[order].plots, only))
        # Most saddles that change places bound different families, and then a known layout serves.
        # If it does not, samples fail near the end of a range.
        fitting = (
            k for k in reversed(self.layouts.values()) if all(p.range(levels) for p in k.plots)
        )
        if known := next(fitting, None):
            families = sampled(known.plots)
            if sum(len(family.places) for family, _ in families) > known.rows - count / 6:
                self.layouts[order] = known
                return families
        if (plots := self._plots(system, forms, levels)) is None:
            return None
        families = sampled(plots)
        self.layouts[order] = _Layout(plots, sum(len(family.places) for family, _ in families))
        return families

    def _sampled(
        self, system: System, forms: list[Form], plot: _Plot, levels: Floats, count: int
    ) -> Sampled | None:
        if not (annulus := plot.range(levels)):
            return None
        lo, hi = annulus.lo, annulus.hi
        places = np.array(crowded_places(annulus, count))
        heights = np.array([float(level_of(annulus, place)) for place in places])
        rooms = np.minimum(
            heights - float(-inf if lo is None else lo), float(inf if hi is None else hi) - heights
        )
        origin = (
            self.points[plot.origin].astype(np.float32).astype(float)
        )  # short, so quick to shift to
        chart = Chart(system, (Fraction(origin[0]), Fraction(origin[1])), forms)
        found = chart.sample(
            heights.tolist(), rooms, self.points[self.seeds] - origin, plot.insides[0][self.seeds]
        )
        kept = found.usable
        means = Wide.of(found.means[kept])
        samples = Samples(self._sites(plot), places[kept], means, found.errors[kept])
        return samples, Ovals(chart.flow, found.starts[kept], rooms[kept])
