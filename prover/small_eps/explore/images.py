"""Which families are mirror images of each other, so that I has the same zeros on them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from flint import fmpq_mpoly

from ...exact.mirror import ORIGIN, Mirror, mirrors
from ...exact.plane import Form, Point
from ...problem.system import System
from .annulus import Annulus


def _keeps_levels(system: System, mirror: Mirror) -> bool:
    image = mirror.polynomial
    if image(system.P) * system.Q != system.P * image(system.Q):
        return False
    if image(system.D) not in (system.D, -system.D):  # its zeros end a family
        return False
    if not (darboux := system.darboux):
        return True
    kept = image(darboux.S) * darboux.T == darboux.S * image(darboux.T)
    for terms in (darboux.logs, darboux.powers):
        kept &= all((a, image(f)) in terms or (a, -image(f)) in terms for a, f in terms)
    return kept


def _keeps_zeros(system: System, forms: Sequence[Form], mirror: Mirror) -> bool:
    """Whether the integrals of all the forms change by one common sign."""
    top, bottom = mirror.polynomial(system.U) * system.V, system.U * mirror.polynomial(system.V)
    if top != bottom and top != -bottom:
        return False
    green = system.U.is_constant() and system.V.is_constant() and not system.darboux

    def essence(form: Form) -> list[fmpq_mpoly]:
        return [form[0].derivative(0) + form[1].derivative(1)] if green else list(form)

    pairs = [pair for form in forms for pair in zip(essence(form), essence(mirror.form(form)))]
    return any(all(a == sign * b for a, b in pairs) for sign in (1, -1))


def _seeds(annuli: Sequence[Annulus]) -> list[Point]:
    return sorted(frozenset[Point]().union(*(annulus.inside for annulus in annuli)))


def symmetries(system: System, forms: Sequence[Form], annuli: Sequence[Annulus]) -> list[Mirror]:
    """Those about the origin, or about the middle of the annuli."""
    seeds = _seeds(annuli)
    if len(annuli) < 2 or any(abs(c) > 1e100 for seed in seeds for c in seed):
        return []
    x, y = (((min(c) + max(c)) / Fraction(2)).limit_denominator(10**4) for c in zip(*seeds))
    candidates = [m for centre in dict.fromkeys([ORIGIN, (x, y)]) for m in mirrors(centre)]
    return [m for m in candidates if _keeps_levels(system, m) and _keeps_zeros(system, forms, m)]


def _twins(
    annuli: Sequence[Annulus], images: Sequence[Mirror]
) -> Iterator[tuple[Annulus, tuple[Point, ...]]]:
    """For each annulus, the first of which it is an image, and that one's `around`, mirrored."""
    import numpy as np  # which listing the families does not need

    seeds = _seeds(annuli)
    known: dict[object, tuple[Annulus, tuple[Point, ...]]] = {}
    maps = [dict(zip(seeds, seeds))]
    for mirror in images:
        # Seeds are rounded, so an image is matched to the nearest.
        moved = np.array([mirror.point(seed) for seed in seeds], float)
        nearest = abs(moved[:, None] - np.array(seeds, float)).sum(2).argmin(1)
        maps.append({seed: seeds[k] for seed, k in zip(seeds, nearest)})
    for annulus in annuli:
        if (annulus.inside, annulus.lo, annulus.hi) not in known:
            for image in reversed(maps):
                key = frozenset(image[seed] for seed in annulus.inside), annulus.lo, annulus.hi
                known[key] = annulus, tuple(image.get(point, point) for point in annulus.around)
        yield known[annulus.inside, annulus.lo, annulus.hi]


def mirror_sets(annuli: Sequence[Annulus], images: Sequence[Mirror]) -> list[list[Annulus]]:
    """The annuli in sets of mirror images, each in the order given."""
    sets = defaultdict(list)
    for annulus, (first, _) in zip(annuli, _twins(annuli, images)):
        sets[first].append(annulus)
    return list(sets.values())


def matched(system: System, annuli: Sequence[Annulus]) -> list[Annulus]:
    """With mirrored seeds as `around` of mirror images, by which a proof knows them as such."""
    twins = _twins(annuli, symmetries(system, [], annuli))
    return [replace(annulus, around=around) for annulus, (_, around) in zip(annuli, twins)]
