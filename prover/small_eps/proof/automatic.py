"""A proof at levels that the numerical layer chooses."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache

from ...errors import CannotProve
from ...exact.decimals import level_text
from ...problem.model import Family
from ...problem.system import System
from ..cover.oval import Accuracy
from ..errors import failure
from ..explore.annulus import level_of
from ..explore.levels import Survey, survey
from ..explore.sampling import Sampler
from ..explore.zeros import by_covers
from .assemble import assemble
from .claims import Outcome, Proof
from .decide import Uncovered
from .locate import estimated, located


def _without(found: Survey, failure: Uncovered) -> Survey:
    """Give up a level, and those beyond it, since ovals only get harder toward the ends."""
    [family] = [family for family in found.families if family.name == failure.family]
    side = 1 if failure.level > level_of(found.searched[family.name], 0) else -1
    kept = [level for level in family.levels if side * level < side * failure.level]
    kept = kept if len(kept) > 1 else []
    lost = len(family.levels) - max(len(kept), 1)
    note = f"Left out, {failure}."
    if lost:
        note += f" The signs of I seem to alternate at {', '.join(map(level_text, family.levels))}"
        note += f"; {lost} of these changes {'is' if lost == 1 else 'are'} not proved."
    shorter = Family(family.name, family.around, kept)
    families = [shorter if other is family else other for other in found.families]
    return replace(found, families=families, notes=[*found.notes, note], lost=found.lost + lost)


def _assembled(
    system: System, found: Survey, accuracy: Accuracy, wanted: int, jobs: int
) -> tuple[Proof, Survey]:
    while families := [family for family in found.families if family.levels]:
        try:
            proof = assemble(system, families, accuracy, wanted, jobs)
        except CannotProve as error:
            if not isinstance(error, Uncovered) or error.family not in found.searched:
                raise failure(found.vanishes, str(error), *found.notes) from None
            found = _without(found, error)
        else:
            if proof.limit_cycles or not found.lost:
                return proof, found
            break
    raise failure(found.vanishes, "a limit of the prover stopped the proof:", *found.notes)


def prove_automatically(
    system: System,
    given: Sequence[Family],
    accuracy: Accuracy,
    wanted: int,
    width: Fraction | None,
    jobs: int,
) -> Outcome:
    proof, found = _assembled(system, survey(system, given, jobs), accuracy, wanted, jobs)

    @cache
    def sampler(name: str) -> Sampler:
        return Sampler(system, found.searched[name], [(system.f, system.g)])

    if width:
        faster = {
            name: sampler(name).integral(by_covers(system, annulus.around), slack=10)
            for name, annulus in found.searched.items()
        }
        families = [family for family in found.families if family.levels]
        proof = located(system, families, proof, faster, accuracy, width, jobs)
    proof = estimated(proof, lambda n: sampler(n).integral() if n in found.searched else None)
    return Outcome(replace(proof, notes=tuple(found.notes)), found.vanishes)
