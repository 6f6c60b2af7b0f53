"""Ovals that are mirror images of others, and so need no cover of their own."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq_mpoly

from ...exact.mirror import Mirror, mirrors
from ...exact.plane import CTX, Enclosure, Point, exact
from ...problem.darboux import Darboux
from ...problem.model import Family
from ...problem.system import System
from ..cover.area import divergence
from ..cover.oval import combined
from .decide import Integrals


class Symmetry(NamedTuple):
    """A mirror that keeps H, and the signs by which it multiplies μD and, if it has one, I."""

    mirror: Mirror
    factor: int
    integral: int


class Image(NamedTuple):
    of: int
    symmetry: Symmetry


def _parity(before: Sequence[fmpq_mpoly], after: Sequence[fmpq_mpoly]) -> int:
    return next((s for s in (1, -1) if all(a == s * b for a, b in zip(before, after))), 0)


def _keeps(mirror: Mirror, darboux: Darboux | None) -> bool:
    if not darboux:
        return True
    exponent, bases = [darboux.S, darboux.T], (f for _, f in darboux.logs + darboux.powers)
    kept = exponent == list(map(mirror.polynomial, exponent))
    return kept and all(mirror.polynomial(f) in (f, -f) for f in bases)


def symmetries(system: System) -> list[Symmetry]:
    """The mirrors that the checker's rule accepts."""
    parts, form, found = (system.P, system.Q, system.U, system.V), (system.f, system.g), []
    moments = {(int(i), int(j)) for i, j in divergence(*form).monoms()}
    for mirror in mirrors():
        p, q, u, v = (_parity([r], [mirror.polynomial(r)]) for r in parts)
        integral = u * v * _parity(form, mirror.form(form))
        if system.rule == "area":
            known = not mirror.swap or moments == {(j, i) for i, j in moments}
        else:
            known = integral != 0
        d = _parity([system.D], [mirror.polynomial(system.D)])
        if p == q == 1 and d and known and _keeps(mirror, system.darboux):
            found.append(Symmetry(mirror, u * v * d, integral))
    return found


def _beside(curve: fmpq_mpoly | None, points: Sequence[Point], others: Sequence[Point]) -> bool:
    """Whether each point is joined to one of the others by a segment that misses the curve."""
    t = CTX.gens()[0]
    for point in points:
        near = min(others, key=lambda other: max(abs(a - b) for a, b in zip(point, other)))
        if near != point:
            if curve is None:
                return False
            along = curve.compose(*(exact(a) + t * exact(b - a) for a, b in zip(point, near)))
            if 2 * abs(curve(*map(exact, point))) <= sum(map(abs, along.coeffs())):
                return False
    return True


def images(system: System, ovals: Sequence[tuple[Family, Fraction]]) -> dict[int, Image]:
    """By index, the ovals that are images of earlier ones, which are no images themselves."""
    available, found = symmetries(system), {}
    originals: defaultdict[Fraction, list[tuple[Image, list[Point]]]] = defaultdict(list)
    for k, (family, level) in enumerate(ovals):
        curve = None if system.darboux else system.P - system.Q * exact(level)
        for image, points in originals[level]:
            # Then the same ovals enclose both sets of points, and the innermost is the same.
            if _beside(curve, points, family.around) and _beside(curve, family.around, points):
                found[k] = image
                break
        else:
            originals[level] += [
                (Image(k, symmetry), [symmetry.mirror.point(point) for point in family.around])
                for symmetry in available
            ]
    return found


def signed(enclosure: Enclosure, sign: int) -> Enclosure:
    return enclosure if sign > 0 else (-enclosure[1], -enclosure[0])


def mirrored(system: System, symmetry: Symmetry, original: Integrals) -> Integrals:
    """The integrals on the mirror image of an oval, as the checker derives them."""
    sx, sy, swap, _ = symmetry.mirror
    moments = {
        (i, j): signed(original.moments[(j, i) if swap else (i, j)], sx**i * sy**j)
        for i, j in original.moments
    }
    if system.rule == "area":
        lo, hi = combined((system.f, system.g), moments)
    else:
        lo, hi = signed(original.integral, symmetry.integral)
    return replace(original, integral=(lo, hi), moments=moments, sign=(lo > 0) - (hi < 0))
