"""From the ovals to be used to their certificate."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from flint import fmpq_mpoly

from ...errors import BadInput, CannotProve
from ...exact.decimals import level_text
from ...exact.mirror import Mirror
from ...problem.model import Family
from ...problem.system import System
from ...runtime.parallel import spread
from ...runtime.progress import stage
from ...topology.critical import IDENTITY, Contour, Parted, critical_cover
from ...topology.regular import Regularity
from ...wire.encoding import TooCostly
from ..cover.oval import Accuracy, Cover
from . import certificate
from .claims import ClaimedCycle, Proof
from .decide import Integrals, decide
from .images import Image, images, mirrored

LARGE = 110_000  # of (ovals + 3) × degree² × bits: some seconds of checking in format 1
ROUNDED_DEGREE = 6  # below it, exact products are about as fast as rounded ones


class Further(NamedTuple):
    """An oval that another kind of proof has covered, and that the critical cover must serve."""

    family: str
    level: Fraction
    cover: Cover
    mirror: Mirror | None  # of which the oval is the image, if any


class _Entry(NamedTuple):
    integrals: Integrals
    cover: Cover  # of the original, if this is an image
    image: Image | None = None


def _cycles(entries: list[_Entry], signatures: list[set[int]]) -> list[ClaimedCycle]:
    ovals = [entry.integrals for entry in entries]
    annuli = defaultdict(list)
    for k, signature in enumerate(signatures):
        annuli[frozenset(signature)].append(k)
    cycles = []
    for members in annuli.values():
        members.sort(key=lambda k: ovals[k].level * entries[k].cover.outward)
        for a, b in pairwise(ovals[k] for k in members):
            if a.level == b.level:
                raise BadInput(
                    f"families {a.family!r} and {b.family!r} name the same oval at "
                    f"h = {level_text(a.level)}; remove one, or change its `around` points"
                )
        for inner, outer in pairwise(k for k in members if ovals[k].sign):
            if ovals[inner].sign != ovals[outer].sign:
                _, cover, image = entries[inner]
                factor = cover.factor_sign * (image.symmetry.factor if image else 1)
                out = ovals[inner].sign * factor > 0
                stability = "attracting" if out else "repelling"
                cycles.append(ClaimedCycle(inner, outer, stability))
    return cycles


def _as_good(image: Integrals, original: Integrals) -> bool:
    """Under the area rule, a mirror that does not keep the perturbation can lose width or sign."""
    width, before = (hi - lo for lo, hi in (image.integral, original.integral))
    narrow = width <= max(before, original.tolerance * 31 / 32)
    return narrow and abs(image.sign) >= abs(original.sign)


def degree_along(system: System) -> int:
    """The highest degree that the rules meet along a centre line."""
    p, q, u, v, x, y, f, g, d = (_degree(getattr(system, name)) for name in "PQUVXYfgD")
    if darboux := system.darboux:  # its rules take the field and the gradient there too
        factors = (factor for _, factor in darboux.logs + darboux.powers)
        p = max(p, x, y, d) + 1
        v += sum(map(_degree, (darboux.S, darboux.T, darboux.T, *factors)))
    return max(p, q, v, u + max(f, g) + 1)


def _degree(p: fmpq_mpoly) -> int:
    return max(int(p.total_degree()), 0)


def _entries(
    system: System,
    ovals: list[tuple[Family, Fraction]],
    accuracies: list[Accuracy],
    large: bool,
    jobs: int,
) -> list[_Entry]:
    entries: dict[int, _Entry] = {}
    rounded = large and degree_along(system) >= ROUNDED_DEGREE

    def cover(numbers: list[int]) -> None:
        tasks = [(system, *ovals[k], replace(accuracies[k], rounded=rounded)) for k in numbers]
        results = spread(decide, tasks, jobs, "covering the ovals")
        entries.update((k, _Entry(*result)) for k, result in zip(numbers, results))

    mirrors = images(system, ovals) if large else {}
    cover([k for k in range(len(ovals)) if k not in mirrors])
    for k, image in mirrors.items():
        original = entries[image.of]
        integrals = mirrored(system, image.symmetry, original.integrals)
        if _as_good(integrals, original.integrals):
            entries[k] = _Entry(replace(integrals, family=ovals[k][0].name), original.cover, image)
    if rest := [k for k in mirrors if k not in entries]:
        cover(rest)
    return [entries[k] for k in range(len(ovals))]


def _not_one_annulus(system: System, ovals: Sequence[Further], parted: Parted) -> CannotProve:
    a, b = ovals[parted.first : parted.first + 2]
    poles = ", or a zero or pole of the integrating factor," if system.guards() else ""
    return CannotProve(
        f"family {a.family!r}: a critical point of H{poles} near {parted.near} lies between the "
        f"ovals at h = {level_text(a.level)} and h = {level_text(b.level)}, so they are in "
        "different period annuli; put them in separate families"
    )


def _critical(system: System, ovals: list[Further]) -> tuple[dict[str, Any], list[set[int]]]:
    """The critical cover, and the signature of each oval."""
    families = list(dict.fromkeys(oval.family for oval in ovals))
    order = sorted(
        range(len(ovals)), key=lambda k: (families.index(ovals[k].family), ovals[k].level)
    )
    ordered = [ovals[k] for k in order]
    contours = [Contour(oval.family, oval.cover, oval.mirror or IDENTITY) for oval in ordered]
    with stage("covering the critical points"):
        try:
            cover, found = critical_cover(Regularity(system.X, system.Y, system.guards()), contours)
        except Parted as parted:
            raise _not_one_annulus(system, ordered, parted) from None
    signatures = dict(zip(order, found))
    return cover, [signatures[k] for k in range(len(ovals))]


def _assemble(
    system: System,
    families: Sequence[Family],
    entries: list[_Entry],
    wanted: int,
    further: Sequence[Further],
) -> Proof:
    ovals = tuple(entry.integrals for entry in entries)
    located, written = [], []
    for oval, cover, image in entries:
        mirror = image.symmetry.mirror if image else None
        located.append(Further(oval.family, oval.level, cover, mirror))
        if image:
            written.append(certificate.image(oval.family, image.of, image.symmetry.mirror))
        else:
            written.append(certificate.covered(oval.family, oval.level, cover))
    critical, signatures = _critical(system, [*located, *further])
    cycles = _cycles(entries, signatures[: len(entries)])
    if len(cycles) < wanted:
        signs = "; ".join(
            f"{f.name!r} " + " ".join("?+-"[o.sign] for o in ovals if o.family == f.name)
            for f in families
        )
        raise CannotProve(
            f"proved {len(cycles)} limit cycles, fewer than `cycles` = {wanted}; "
            f"the signs of I by level are {signs}"
        )
    claimed = [{"inner": c.inner, "outer": c.outer, "stability": c.stability} for c in cycles]
    data = certificate.encode(system, written, critical, claimed)
    return Proof(data, len(cycles), ovals, cycles=tuple(cycles))


def is_large(system: System, ovals: int, width: Fraction) -> bool:
    return (ovals + 3) * degree_along(system) ** 2 * int(1 / width).bit_length() > LARGE


def assemble(
    system: System,
    families: Sequence[Family],
    accuracy: Accuracy,
    wanted: int,
    jobs: int,
    finer: Mapping[Fraction, Accuracy] | None = None,
    further: Sequence[Further] = (),
) -> Proof:
    """Cover every oval of the families. Fewer cycles than `wanted` are no proof.

    `finer` has the levels with an accuracy of their own.
    Only a large proof uses mirror images and rounding, since older checkers cannot read them.
    """
    ovals = [(family, level) for family in families for level in family.levels]
    accuracies = [(finer or {}).get(level, accuracy) for _, level in ovals]
    width = min(a.tolerance or a.relative or Fraction(1) for a in (accuracy, *accuracies))
    if not is_large(system, len(ovals), width):
        with suppress(TooCostly):
            entries = _entries(system, ovals, accuracies, False, jobs)
            return _assemble(system, families, entries, wanted, further)
    entries = _entries(system, ovals, accuracies, True, jobs)
    return _assemble(system, families, entries, wanted, further)
