"""The samples that a search works on: one family of each set of mirror images."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..flow.compiled import Flags, Floats
from ..small_eps.explore.sampling import BOLD
from .basis import Basis
from .paths import Paths, changes
from .wide import Wide

SLOPES = 0.3  # the weight of a zero's slope, beside its place, when H changes
MARGIN = 1e4  # by which I should exceed its error, since one more zero makes it much smaller
FOCUS = 1e-6  # the share of its terms to which a smaller I is magnified
LEAST_GAIN = 1e3  # that is worth a new basis


class Site(NamedTuple):
    """How many seeds a family encloses, and their mean: enough to know it again as H changes."""

    seeds: int
    x: float
    y: float


class Zero(NamedTuple):
    site: Site
    place: float  # within the family's range
    slope: float  # of I, from one sample to the next, before any focusing


class Samples(NamedTuple):
    """Along one family: I/area for each form, the part free of unknowns first."""

    sites: list[Site]  # of the family and its mirror images
    places: Floats
    means: Wide
    errors: Floats


def site(seeds: Floats) -> Site:
    return Site(len(seeds), *seeds.mean(0).tolist())


def nearest(families: Sequence[list[Site]], known: Site) -> int | None:
    """Which family, given by the sites of its mirror images, is the one that was at that site."""
    distances = [
        (abs(other.x - known.x) + abs(other.y - known.y), k)
        for k, sites in enumerate(families)
        for other in sites
        if other.seeds == known.seeds
    ]
    return min(distances)[1] if distances else None


@dataclass(frozen=True)
class Tableau:
    paths: Paths
    basis: Basis
    families: Sequence[Samples]
    places: Floats  # of each row
    gains: Floats  # by which `focused` has magnified each row
    caution: float  # the share of its estimated error below which a value has no sign

    @staticmethod
    def of(families: Sequence[Samples], caution: float = BOLD) -> "Tableau | None":
        """None if there is no sign to change."""
        families = [family for family in families if len(family.places)]
        if not any((abs(f.means.hi) > f.errors).any() and len(f.places) > 1 for f in families):
            return None
        places, errors = (np.concatenate([f[k] for f in families]) for k in (1, 3))
        means = Wide.joined([f.means for f in families])
        hidden = abs(means.hi) <= errors  # noise about 0 must not become a direction to search in
        basis = Basis.of(means * ~hidden, errors + hidden * abs(means.hi))
        family = np.repeat(np.arange(len(families)), [len(f.places) for f in families])
        weight = np.array([len(f.sites) for f in families])[family]
        paths = Paths(basis.vectors, basis.errors(caution), family, weight)
        return Tableau(paths, basis, families, places, np.ones(len(places)), caution)

    def alone(self, coefficients: Sequence[Fraction]) -> tuple[Paths, Floats]:
        """The paths of just this perturbation, which keep all its digits, and its hyperplane."""
        values, errors = (part[:, None] for part in self.basis.integral(coefficients))
        return self.paths._replace(vectors=values, errors=self.caution * errors), np.ones(1)

    def _envelope(self, w: Floats) -> Floats:
        """The size of I about each row, which a zero nearby does not bring to 0."""
        sizes, family = abs(self.paths.vectors @ w), self.paths.family
        near = np.clip(np.arange(len(sizes)) + np.arange(-2, 3)[:, None], 0, len(sizes) - 1)
        return np.asarray((sizes[near] * (family[near] == family)).max(0))

    def blurred(self, w: Floats) -> Flags:
        """The rows that need more digits for a search near this hyperplane."""
        rows = self._envelope(w) < MARGIN * self.paths.errors @ abs(w)
        return rows | (not self.basis.complete)

    def focused(self, w: Floats) -> tuple["Tableau", Floats]:
        """The table and the hyperplane in a basis in which this I is nowhere lost in its terms.

        Where zeros cluster, I is tiny in any basis that weighs all samples alike.
        """
        terms = np.linalg.norm(self.paths.vectors, axis=1) * np.linalg.norm(w)
        sizes = np.maximum(self._envelope(w), self.paths.errors @ abs(w))
        gains = np.fmax(FOCUS * terms / sizes, 1)
        if gains.max() < LEAST_GAIN:
            return self, w
        basis = self.basis.weighted(gains)
        paths = self.paths._replace(vectors=basis.vectors, errors=basis.errors(self.caution))
        table = replace(self, paths=paths, basis=basis, gains=self.gains * gains)
        return table, basis.hyperplane(self.basis.coefficients(w))

    def _segments(self, positions: Floats) -> tuple[Floats, Floats]:
        """The points of the paths there, and the steps from the sample before to the one after."""
        vectors = self.paths.vectors
        rows = np.minimum(positions.astype(int), len(vectors) - 2)
        steps = vectors[rows + 1] - vectors[rows]
        return vectors[rows] + (positions - rows)[:, None] * steps, steps

    def zeros(self, w: Floats, positions: Floats) -> list[Zero]:
        places = np.interp(positions, np.arange(len(self.places)), self.places)
        sites = [self.families[k].sites[0] for k in self.paths.family[positions.astype(int)]]
        slopes = self._segments(positions)[1] @ w / self.gains[positions.astype(int)]
        return [Zero(*parts) for parts in zip(sites, places.tolist(), slopes.tolist())]

    def resumed(self, zeros: Sequence[Zero]) -> tuple[Floats, Floats]:
        """The hyperplane that best keeps the zeros of another table, and their positions here."""
        found, sites = [], [family.sites for family in self.families]
        for known, place, slope in zeros:
            if (k := nearest(sites, known)) is not None and slope:
                rows = np.flatnonzero(self.paths.family == k)
                found.append((np.interp(place, self.places[rows], rows), slope))
        if not found:
            return np.ones(self.paths.vectors.shape[1]), np.empty(0)
        positions, slopes = np.array(found).T.copy()
        slopes *= self.gains[positions.astype(int)]
        points, steps = (part / slopes[:, None] for part in self._segments(positions))
        # Least squares, in samples moved. Without the slopes it may find an I that is all but 0
        # there; with them it cannot follow a large change.
        wanted = np.repeat([0, SLOPES], len(found))
        held = np.linalg.lstsq(np.vstack([points, SLOPES * steps]), wanted, rcond=1e-15)[0]
        fits = held, np.linalg.svd(points)[2][-1]
        return max(fits, key=lambda w: changes(self.paths, w)), positions
