"""Which families are mirror images of others, and so need no discs of their own."""

from collections.abc import Sequence
from typing import NamedTuple

from ...exact.mirror import Mirror, mirrors
from ...problem.system import System
from ..explore.annulus import Annulus
from ..explore.families import Claimed
from ..picard_fuchs.poles import integrand, parity


class Member(NamedTuple):
    """A family, and the mirror that makes it from the first of its set."""

    claimed: Claimed
    mirror: Mirror | None


def _is_image(annulus: Annulus, mirror: Mirror, other: Annulus) -> bool:
    """Seeds are rounded, so the image of each is matched to the nearest."""
    if (annulus.lo, annulus.hi) != (other.lo, other.hi):
        return False
    seeds = other.inside | other.outside
    return other.inside == {
        min(seeds, key=lambda seed: abs(seed[0] - x) + abs(seed[1] - y))
        for x, y in map(mirror.point, annulus.inside)
    }


def image_sets(systems: Sequence[System], claimed: Sequence[Claimed]) -> list[list[Member]]:
    """The families in sets of mirror images, on which I has the same zeros."""
    system, integrands = systems[0], list(map(integrand, systems))
    available = [
        mirror
        for mirror in mirrors()
        if parity(mirror, system.P) == parity(mirror, system.Q) == 1
        and all(parity(mirror, p) for p in (system.U, system.V, system.D, *integrands))
    ]
    sets: list[list[Member]] = []
    for family in claimed:
        pairs = ((members, mirror) for members in sets for mirror in available)
        for members, mirror in pairs:
            if _is_image(members[0].claimed.annulus, mirror, family.annulus):
                members.append(Member(family, mirror))
                break
        else:
            sets.append([Member(family, None)])
    return sets
