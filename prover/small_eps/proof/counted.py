"""A proof with upper bounds: the exact count for one perturbation, or a bound for all."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any

import msgpack

from checker.small_eps.counts.decode import TAKEN

from ...errors import BadInput, CannotProve
from ...exact.plane import Form
from ...problem.formula.names import SYMBOL
from ...problem.model import Family, Problem
from ...problem.system import System
from ...runtime.parallel import spread
from ...wire.encoding import polynomial, readable
from ..counts.family import Job, Tally, count_family
from ..counts.images import Member, image_sets
from ..counts.record import is_new, skeleton
from ..cover.oval import Accuracy
from ..errors import PoleInside, Vanishing, failure
from ..explore.annulus import Annulus
from ..explore.families import Claimed, claimed_annuli
from . import certificate
from .assemble import Further, assemble
from .claims import ClaimedCount, ClaimedCycle, CountProof, Outcome, Proof
from .orders import at_its_order

REACHED = 10**20  # a cover tightens itself by far more than this, until it shows a sign


def _attempt(job: Job) -> Tally | CannotProve:
    try:
        return count_family(job)
    except CannotProve as error:
        return error


def _names(members: Sequence[Member]) -> str:
    return ", ".join(repr(member.claimed.annulus.name) for member in members)


def _unknowns(names: Sequence[str], forms: Sequence[Form]) -> list[dict[str, Any]]:
    written: list[dict[str, Any]] = []
    for name, form in zip(names, forms):
        label = unicodedata.normalize("NFKC", name)
        label = label if SYMBOL.fullmatch(label) and len(label) <= 80 else f"a{len(written) + 1}"
        while (
            label in TAKEN or label in (u["name"] for u in written) or label in set(names) - {name}
        ):
            label += "_"
        written.append({"name": label, "perturbation": list(map(polynomial, form))})
    return written


@dataclass
class _Parts:
    """Of the certificate, and of what is said about it."""

    entries: list[dict[str, Any]] = field(default_factory=list)
    counts: list[ClaimedCount] = field(default_factory=list)
    further: list[Further] = field(default_factory=list)
    families: list[Family] = field(default_factory=list)
    zeros: dict[str, list[Fraction]] = field(default_factory=dict)
    finer: dict[Fraction, Accuracy] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    vanishes: bool = False  # whether I is 0 on a whole family

    def levels(self, annulus: Annulus, levels: Sequence[Fraction]) -> None:
        if levels:
            self.families.append(Family(annulus.name, sorted(annulus.inside), levels))

    def add(self, members: Sequence[Member], tally: Tally, accuracy: Accuracy) -> None:
        first = len(self.entries)
        for k, ((annulus, given, _), mirror) in enumerate(members):
            name, added = annulus.name, tally.levels[k] if tally.levels else []
            if mirror:
                self.entries.append(certificate.image(name, first, mirror))
            else:
                self.entries.append({"family": name} | tally.record)
            ovals = list(tally.ovals.items())[: 1 if mirror else None]
            self.further += (Further(name, level, cover, mirror) for level, cover in ovals)
            self.counts.append(
                ClaimedCount(name, tally.range, tally.at_most, tally.whole, tally.at_least)
            )
            self.levels(annulus, [*given, *added])
            self.zeros[name] = tally.zeros
            if tally.smallest and tally.smallest * REACHED < (accuracy.tolerance or 0):
                self.finer |= dict.fromkeys(added, replace(accuracy, tolerance=tally.smallest / 8))
        self.notes += (f"{_names(members)}: {note}." for note in tally.notes)


def _parts(
    systems: Sequence[System],
    claimed: Sequence[Claimed],
    accuracy: Accuracy,
    width: Fraction | None,
    jobs: int,
) -> _Parts:
    sets, parts = image_sets(systems, claimed), _Parts()
    tasks = [Job(systems, m[0].claimed.annulus, [own.levels for own, _ in m], width) for m in sets]
    for members, tally in zip(sets, spread(_attempt, tasks, jobs, "counting the zeros")):
        if isinstance(tally, Tally):
            parts.add(members, tally, accuracy)
        elif isinstance(tally, Vanishing | PoleInside) or not any(own.asked for own, _ in members):
            parts.vanishes |= isinstance(tally, Vanishing)
            parts.notes.append(f"{_names(members)}: not counted, since {tally}.")
            for own, _ in members:
                parts.levels(own.annulus, own.levels)
        else:
            raise CannotProve(f"family {_names(members[:1])}: {tally}")
    if not parts.entries:
        raise failure(parts.vanishes, "no family could be counted:", *parts.notes)
    return parts


def _estimated(proof: Proof, zeros: dict[str, list[Fraction]]) -> Iterator[ClaimedCycle]:
    for cycle in proof.cycles:
        ovals = proof.ovals[cycle.inner], proof.ovals[cycle.outer]
        lo, hi = sorted(oval.level for oval in ovals)
        between = [h for h in zeros.get(ovals[0].family, ()) if lo <= h <= hi and abs(h) < 1e300]
        yield replace(cycle, estimate=float(between[0])) if between else cycle


def _document(
    systems: Sequence[System], unknowns: Sequence[str], proof: Any, families: list[dict[str, Any]]
) -> dict[str, Any]:
    return {
        "format": "abelcert",
        "version": 4 if any(map(is_new, families)) else 3,
        "rule": "counts",
        "proof": proof,
        "unknowns": _unknowns(unknowns, [(s.f, s.g) for s in systems[1:]]),
        "families": families,
    }


def _counted(
    systems: Sequence[System],
    problem: Problem,
    unknowns: Sequence[str],
    accuracy: Accuracy,
    width: Fraction | None,
    jobs: int,
) -> Outcome:
    claimed, untraced = claimed_annuli(systems[0], problem.families)
    if unknowns:
        claimed = [own._replace(levels=()) for own in claimed if own.asked]
    parts = _parts(systems, claimed, accuracy, width, jobs)
    wanted = 0 if unknowns else problem.cycles or 0
    try:
        proof = assemble(
            systems[0], parts.families, accuracy, wanted, jobs, parts.finer, parts.further
        )
    except CannotProve as error:
        most = sum(count.at_most for count in parts.counts)
        found = [f"The discs allow at most {most} zeros of I in their ranges."] * (most < wanted)
        raise failure(parts.vanishes, str(error), *found, *parts.notes) from None
    data = readable(_document(systems, unknowns, msgpack.unpackb(proof.certificate), parts.entries))
    if not unknowns:  # the ovals decide how many of the sign changes are shown
        shown = [proof.ovals[cycle.inner].family for cycle in proof.cycles]
        parts.counts = [replace(c, at_least=shown.count(c.family)) for c in parts.counts]
    notes, cycles = (*parts.notes, *untraced), tuple(_estimated(proof, parts.zeros))
    claims = proof.limit_cycles, proof.ovals, notes, cycles, tuple(parts.counts), tuple(unknowns)
    return Outcome(CountProof(data, *claims), parts.vanishes)


def _require_rational(system: System, flag: str) -> None:
    if system.darboux:
        raise BadInput(
            f"{flag} needs a rational H and integrating factor, so logarithms, exponentials and "
            f"powers that are not whole are outside it. Without {flag}, `prove` gives a lower bound"
        )


def prove_exact(problem: Problem, accuracy: Accuracy, width: Fraction | None, jobs: int) -> Proof:
    """How many zeros I has on each family. Those that the problem lists must all succeed."""
    _require_rational(system := problem.reduced_system(), "--exact")
    prove = partial(_counted, [system], problem, (), accuracy, width, jobs)
    start = certificate.skeleton(system, problem.families)
    return at_its_order(problem, problem.statement.expansion, start, prove)


def prove_bound(problem: Problem, jobs: int) -> Proof:
    """The most zeros that any values of the unknowns give, on the problem's families."""
    _require_rational(system := problem.unperturbed(), "--bound")
    if not (unknowns := problem.unknowns):
        raise BadInput(
            "--bound is over all values of the `unknowns`, and the problem has none; list them, as "
            'in unknowns = ["a", "b"], or use --exact for this one perturbation'
        )
    systems = [replace(system, f=f, g=g) for f, g in problem.reduced_forms()]
    prove = partial(_counted, systems, problem, unknowns, Accuracy(), None, jobs)
    start = _document(systems, unknowns, certificate.skeleton(systems[0]), [skeleton(len(systems))])
    return at_its_order(problem, problem.statement.general_expansion, start, prove)
