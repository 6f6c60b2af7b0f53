"""Choose the levels that show every sign change of I that sampling can see."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...problem.model import Family
from ...problem.system import System
from ...runtime.parallel import spread
from .annulus import Annulus, stretches
from .families import annuli_of
from .images import mirror_sets, symmetries
from .landmarks import narrows
from .scan import scan


@dataclass(frozen=True)
class Survey:
    families: list[Family]  # those of the problem, or all that were found
    searched: dict[str, Annulus]  # by name, those whose levels were chosen here
    notes: list[str]
    vanishes: bool  # whether I seems to be 0 on a whole family
    lost: int = 0  # sign changes that were seen, and given up since an oval could not be covered


def survey(system: System, families: Sequence[Family], jobs: int) -> Survey:
    """Fill in the levels that families lack; without families, find them too."""
    atlas = annuli_of(system, [family for family in families if not family.levels])
    annuli, cuts = atlas.require_annuli(), narrows(system)
    sets = mirror_sets(annuli, symmetries(system, [(system.f, system.g)], annuli))
    tasks = [(system, first, stretches(first, cuts)) for first, *_ in sets]
    filled: dict[str, Family] = {}
    notes = []
    scans = spread(scan, tasks, jobs, "sampling the families")
    for members, found in zip(sets, scans):
        filled |= {a.name: Family(a.name, a.around, found.levels) for a in members}
        names = ", ".join(repr(annulus.name) for annulus in members)
        notes.append(f"{names} ({members[0].range_text()}): {found.report}.")
    notes += atlas.untraced
    notes.append("Zeros of I beyond or between the samples are not ruled out.")
    order = [family.name for family in families] or [annulus.name for annulus in atlas.annuli]
    named = {family.name: family for family in families} | filled
    searched, vanishes = {a.name: a for a in atlas.annuli}, any(each.vanishes for each in scans)
    return Survey([named[name] for name in order], searched, notes, vanishes)
