"""From the ovals to be used to their certificate."""

import os
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ..cover.critical import Oval, critical_cover
from ..cover.oval import Accuracy, Cover
from ..errors import BadInput, CannotProve
from ..exact.decimals import level_text
from ..problem.model import Family
from ..problem.system import System
from ..runtime.output import write_atomically
from ..runtime.parallel import spread
from .certificate import encode
from .decide import Integrals, decide


@dataclass(frozen=True)
class ClaimedCycle:
    """A limit cycle between two of `Proof.ovals`, by index, and its stability for ε > 0."""

    inner: int
    outer: int
    stability: str
    estimate: float | None = None  # of the zero of I; numerical, not proved


@dataclass(frozen=True)
class Proof:
    """A certificate and what it claims. Only the checker makes that a theorem."""

    certificate: bytes = field(repr=False)
    limit_cycles: int
    ovals: tuple[Integrals, ...]
    notes: tuple[str, ...] = ()  # remarks on the search, not proved
    cycles: tuple[ClaimedCycle, ...] = ()

    def save(self, path: str | os.PathLike[str]) -> None:
        write_atomically(path, self.certificate)


def _cycles(
    ovals: tuple[Integrals, ...], covers: tuple[Cover, ...], signatures: list[set[int]]
) -> list[ClaimedCycle]:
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
                cycles.append(ClaimedCycle(inner, outer, stability))
    return cycles


def assemble(
    system: System, families: Sequence[Family], accuracy: Accuracy, wanted: int, jobs: int
) -> Proof:
    """Cover every oval of the families. Fewer cycles than `wanted` are no proof."""
    tasks = [(system, family, level, accuracy) for family in families for level in family.levels]
    ovals, covers = zip(*spread(decide, tasks, jobs, "ovals"))
    located = [Oval(o.family, level_text(o.level), cover) for o, cover in zip(ovals, covers)]
    critical, signatures = critical_cover(system, located)
    cycles = _cycles(ovals, covers, signatures)
    if len(cycles) < wanted:
        signs = "; ".join(
            f"{f.name!r} " + " ".join("?+-"[o.sign] for o in ovals if o.family == f.name)
            for f in families
        )
        raise CannotProve(
            f"proved {len(cycles)} limit cycles, fewer than `cycles` = {wanted}; "
            f"the signs of I by level are {signs}"
        )
    entries = [(o.family, o.level, cover) for o, cover in zip(ovals, covers)]
    claimed = [{"inner": c.inner, "outer": c.outer, "stability": c.stability} for c in cycles]
    data = encode(system, entries, critical, claimed)
    return Proof(data, len(cycles), ovals, cycles=tuple(cycles))
