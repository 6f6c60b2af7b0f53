"""The samples that a search works on: one family of each set of mirror images."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..numeric.compiled import Floats
from . import pencil
from .paths import Paths, whiten

# The follower's estimates of error are cautious, so a search counts on this share of them.
BOLD = 1 / 10


class Site(NamedTuple):
    """How many seeds a family encloses, and their mean: enough to know it again as H changes."""

    seeds: int
    x: float
    y: float


class Zero(NamedTuple):
    site: Site
    place: float  # within the family's range


class Samples(NamedTuple):
    """Along one family: I/area for each form, the part free of unknowns first."""

    sites: list[Site]  # of the family and its mirror images
    places: Floats
    means: Floats
    errors: Floats


def site(seeds: Floats) -> Site:
    return Site(len(seeds), *seeds.mean(0).tolist())


@dataclass(frozen=True)
class Table:
    paths: Paths
    families: Sequence[Samples]
    places: Floats  # of each row

    @staticmethod
    def of(families: Sequence[Samples], caution: float = BOLD) -> "Table | None":
        """None if there is no sign to change."""
        families = [family for family in families if len(family.places)]
        if not any((abs(f.means) > f.errors).any() and len(f.places) > 1 for f in families):
            return None
        places, means, errors = (np.concatenate([f[k] for f in families]) for k in (1, 2, 3))
        hidden = abs(means) <= errors  # noise about 0 must not become a direction to search in
        means, errors = np.where(hidden, 0, means), caution * errors + hidden * abs(means)
        family = np.repeat(np.arange(len(families)), [len(f.places) for f in families])
        weight = np.array([len(f.sites) for f in families])[family]
        return Table(whiten(means, errors, family, weight), families, places)

    def cuts(self, coefficients: Floats) -> Floats:
        """The positions of the zeros of that combination of the forms."""
        room = np.empty(len(self.places))
        return room[: pencil.cuts(self.paths, coefficients, room)[0]]

    def zeros(self, positions: Floats) -> list[Zero]:
        places = np.interp(positions, np.arange(len(self.places)), self.places)
        sites = [self.families[k].sites[0] for k in self.paths.family[positions.astype(int)]]
        return [Zero(*pair) for pair in zip(sites, places.tolist())]

    def positions(self, zeros: Sequence[Zero]) -> Floats:
        """Of those zeros whose family is still there."""
        found = []
        for (seeds, x, y), place in zeros:
            distances = [
                (abs(other.x - x) + abs(other.y - y), k)
                for k, family in enumerate(self.families)
                for other in family.sites
                if other.seeds == seeds
            ]
            if distances:
                rows = np.flatnonzero(self.paths.family == min(distances)[1])
                found.append(np.interp(place, self.places[rows], rows))
        return np.array(found, float)
