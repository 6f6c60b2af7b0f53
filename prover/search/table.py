"""The samples that a search works on: one family of each set of mirror images."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..flow.compiled import Floats
from ..small_eps.explore.sampling import BOLD
from .paths import Paths, changes, whiten

SLOPES = 0.3  # the weight of a zero's slope, beside its place, when H changes


class Site(NamedTuple):
    """How many seeds a family encloses, and their mean: enough to know it again as H changes."""

    seeds: int
    x: float
    y: float


class Zero(NamedTuple):
    site: Site
    place: float  # within the family's range
    slope: float  # of the whitened I, from one sample to the next


class Samples(NamedTuple):
    """Along one family: I/area for each form, the part free of unknowns first."""

    sites: list[Site]  # of the family and its mirror images
    places: Floats
    means: Floats
    errors: Floats


def site(seeds: Floats) -> Site:
    return Site(len(seeds), *seeds.mean(0).tolist())


@dataclass(frozen=True)
class Tableau:
    paths: Paths
    families: Sequence[Samples]
    places: Floats  # of each row

    @staticmethod
    def of(families: Sequence[Samples], caution: float = BOLD) -> "Tableau | None":
        """None if there is no sign to change."""
        families = [family for family in families if len(family.places)]
        if not any((abs(f.means) > f.errors).any() and len(f.places) > 1 for f in families):
            return None
        places, means, errors = (np.concatenate([f[k] for f in families]) for k in (1, 2, 3))
        hidden = abs(means) <= errors  # noise about 0 must not become a direction to search in
        means, errors = np.where(hidden, 0, means), caution * errors + hidden * abs(means)
        family = np.repeat(np.arange(len(families)), [len(f.places) for f in families])
        weight = np.array([len(f.sites) for f in families])[family]
        return Tableau(whiten(means, errors, family, weight), families, places)

    def _segments(self, positions: Floats) -> tuple[Floats, Floats]:
        """The points of the paths there, and the steps from the sample before to the one after."""
        vectors = self.paths.vectors
        rows = np.minimum(positions.astype(int), len(vectors) - 2)
        steps = vectors[rows + 1] - vectors[rows]
        return vectors[rows] + (positions - rows)[:, None] * steps, steps

    def zeros(self, w: Floats, positions: Floats) -> list[Zero]:
        places = np.interp(positions, np.arange(len(self.places)), self.places)
        sites = [self.families[k].sites[0] for k in self.paths.family[positions.astype(int)]]
        slopes = self._segments(positions)[1] @ w
        return [Zero(*parts) for parts in zip(sites, places.tolist(), slopes.tolist())]

    def resumed(self, zeros: Sequence[Zero]) -> tuple[Floats, Floats]:
        """The hyperplane that best keeps the zeros of another table, and their positions here."""
        found = []
        for (seeds, x, y), place, slope in zeros:
            distances = [
                (abs(other.x - x) + abs(other.y - y), k)
                for k, family in enumerate(self.families)
                for other in family.sites
                if other.seeds == seeds
            ]
            if distances and slope:
                rows = np.flatnonzero(self.paths.family == min(distances)[1])
                found.append((np.interp(place, self.places[rows], rows), slope))
        if not found:
            return np.ones(self.paths.vectors.shape[1]), np.empty(0)
        positions, slopes = np.array(found).T.copy()
        points, steps = (part / slopes[:, None] for part in self._segments(positions))
        # Least squares, in samples moved. Without the slopes it may find an I that is all but 0
        # there; with them it cannot follow a large change.
        wanted = np.repeat([0, SLOPES], len(found))
        held = np.linalg.lstsq(np.vstack([points, SLOPES * steps]), wanted, rcond=1e-15)[0]
        fits = held, np.linalg.svd(points)[2][-1]
        return max(fits, key=lambda w: changes(self.paths, self.paths.basis @ w)), positions
