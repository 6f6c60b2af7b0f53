"""From a problem to enclosures, sign changes and a certificate."""

import os
from collections import defaultdict
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any

from . import limits
from .certificate import encode
from .cover import Accuracy, Cover, Enclosure, cover_oval
from .critical import Oval, critical_cover
from .errors import BadInput, CannotProve
from .outline import find_oval
from .output import write_atomically
from .parallel import spread
from .problem import Family, Problem, parse_number
from .system import System

Number = int | str | Fraction | Decimal | float
TOLERANCE = Fraction(1, 10**12)
STRAIGHT_RELATIVE = Fraction(1, 10**4)
TIGHTENINGS = 3


@dataclass(frozen=True)
class Integrals:
    """Enclosures of I and of the moments on one oval. `sign` is 0 if I's holds 0."""

    family: str
    level: Fraction
    integral: Enclosure
    moments: dict[tuple[int, int], Enclosure]
    sign: int
    tolerance: Fraction  # the width aimed at; only `minsize` lets an enclosure be wider


@dataclass(frozen=True)
class Proof:
    """A certificate and what it claims. Only the checker makes that a theorem."""

    certificate: bytes = field(repr=False)
    limit_cycles: int
    ovals: tuple[Integrals, ...]

    def save(self, path: str | os.PathLike[str]) -> None:
        write_atomically(path, self.certificate)


def level_text(level: Fraction) -> str:
    """Exact: a decimal if there is a short one."""
    short = Decimal(level.numerator) / level.denominator
    return f"{short:g}" if Fraction(short) == level else str(level)


def _positive(name: str, value: Number | None) -> Fraction | None:
    if value is None:
        return None
    try:
        number = parse_number(str(value))
    except BadInput as error:
        raise BadInput(f"{name}: {error}") from None
    if number < Fraction(1, 10**300):
        raise BadInput(f"{name} must be positive, and at least 1e-300")
    return number


def _accuracy(tolerance: Number | None, order: int | None, minsize: Number | None) -> Accuracy:
    if order is not None and not 1 <= order <= limits.ORDER:
        raise BadInput(f"the order must be from 1 to {limits.ORDER}")
    width = _positive("the tolerance", tolerance) or (None if order == 1 else TOLERANCE)
    return Accuracy(width, order, _positive("minsize", minsize), STRAIGHT_RELATIVE)


def _decide(task: tuple[System, Family, Fraction, Accuracy]) -> tuple[Integrals, Cover]:
    """Cover one oval, tightening while the sign of I is open."""
    system, family, level, accuracy = task
    try:
        outline = find_oval(system, level, family.around)
        cover = cover_oval(outline, system, accuracy)
    except CannotProve as error:
        raise CannotProve(f"family {family.name!r}, h = {level_text(level)}: {error}") from None
    asked = cover.tolerance
    # At a fixed order each step about doubles the boxes.
    gain = min(2 ** (accuracy.order + 1), 10**12) if accuracy.order else 10**12
    for _ in range(TIGHTENINGS):
        lo, hi = cover.integral
        if cover.sign or lo == hi:
            break
        try:
            tighter = replace(accuracy, tolerance=min(cover.tolerance, hi - lo) / gain)
            cover = cover_oval(outline, system, tighter)
        except CannotProve:  # past a limit: the sign stays undecided
            break
    return Integrals(family.name, level, cover.integral, cover.moments, cover.sign, asked), cover


def enclose(
    problem: Problem,
    family: str | Family,
    level: Number,
    *,
    tolerance: Number | None = None,
    order: int | None = None,
    minsize: Number | None = None,
) -> Integrals:
    """Enclose I and the moments on a family's oval at one level."""
    accuracy = _accuracy(tolerance, order, minsize)
    if isinstance(family, str):
        from .families import family_named

        family = family_named(problem, family)
    return _decide((problem.system(), family, parse_number(str(level)), accuracy))[0]


def _cycles(
    ovals: tuple[Integrals, ...], covers: tuple[Cover, ...], signatures: list[set[int]]
) -> list[dict[str, Any]]:
    annuli = defaultdict(list)
    for k, signature in enumerate(signatures):
        annuli[frozenset(signature)].append(k)
    cycles = []
    for members in annuli.values():
        members.sort(key=lambda k: ovals[k].level * covers[k].outward)
        for a, b in pairwise(ovals[k] for k in members):
            if a.level == b.level:
                raise BadInput(
                    f"families {a.family!r} and {b.family!r} name the same oval at "
                    f"h = {level_text(a.level)}; remove one, or change its `around` points"
                )
        for inner, outer in pairwise(k for k in members if ovals[k].sign):
            if ovals[inner].sign != ovals[outer].sign:
                out = ovals[inner].sign * covers[inner].factor_sign > 0
                stability = "attracting" if out else "repelling"
                cycles.append({"inner": inner, "outer": outer, "stability": stability})
    return cycles


def prove(
    problem: Problem,
    *,
    tolerance: Number | None = None,
    order: int | None = None,
    minsize: Number | None = None,
    jobs: int = 1,
) -> Proof:
    """Cover every oval and make the certificate. Missing families and levels are found."""
    accuracy, system = _accuracy(tolerance, order, minsize), problem.system()
    families = tuple(problem.families)
    if not families or not all(family.levels for family in families):
        from .levels import complete

        families = complete(problem, jobs)
    tasks = [(system, family, level, accuracy) for family in families for level in family.levels]
    if not tasks:
        raise CannotProve("H has no family of ovals")
    ovals, covers = zip(*spread(_decide, tasks, jobs, "ovals"))
    located = [Oval(o.family, level_text(o.level), cover) for o, cover in zip(ovals, covers)]
    critical, signatures = critical_cover(system, located)
    cycles = _cycles(ovals, covers, signatures)
    if len(cycles) < (problem.cycles or 0):
        signs = "; ".join(
            f"{f.name!r} " + " ".join("?+-"[o.sign] for o in ovals if o.family == f.name)
            for f in families
        )
        raise CannotProve(
            f"proved {len(cycles)} limit cycles, fewer than `cycles` = {problem.cycles}; "
            f"the signs of I by level are {signs}"
        )
    entries = [(o.family, o.level, cover) for o, cover in zip(ovals, covers)]
    return Proof(encode(system, entries, critical, cycles), len(cycles), ovals)
