"""A certificate's ovals and cycles by family, and the ovals that the cycles bifurcate from."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from checker import Cycle

from ...errors import BadInput, CannotProve
from ...exact.field import Field
from ...exact.secant import Reading
from ...flow.compiled import Floats
from ...flow.orbit import Flow, offsets
from ...small_eps.explore.annulus import Annulus
from ...small_eps.explore.families import find_families
from ...small_eps.explore.sampling import Sampler
from ...small_eps.explore.zeros import estimate
from .checked import CheckedOvals
from .pieces import pieces


@dataclass(frozen=True)
class Nest:
    name: str
    ovals: list[int]
    cycles: list[Cycle]
    annulus: Annulus | None  # None, like the sampler, if floats cannot follow its ovals
    sampler: Sampler | None


def _annulus_of(proof: CheckedOvals, oval: int, annuli: list[Annulus]) -> Annulus | None:
    """A certificate's names are only labels, so its ovals are matched by what they enclose."""
    point = next(c.middle for piece in pieces(proof, oval) for c in piece.crossings)
    orbit = Flow.of(Field(proof.system.X, proof.system.Y), point).orbit((0, 0))
    for annulus in annuli if orbit.returned else []:
        inside, outside = (offsets(seeds, point) for seeds in (annulus.inside, annulus.outside))
        within = annulus.room(proof.theorem.ovals[oval].level)
        if within and all(map(orbit.encloses, inside)) and not any(map(orbit.encloses, outside)):
            return annulus
    return None


def nests(proof: CheckedOvals, family: str | None) -> list[Nest]:
    """All of them, or those with an oval of that name."""
    system, ovals = proof.system, proof.theorem.ovals
    names = dict.fromkeys(oval.family for oval in ovals)
    if family is not None and family not in names:
        raise BadInput(f"no family is named {family!r}; choose from {', '.join(map(repr, names))}")
    annuli, groups = find_families(system).annuli, defaultdict(list)
    for k, oval in enumerate(ovals):
        groups[_annulus_of(proof, k, annuli) or oval.family].append(k)
    found = []
    for key, members in groups.items():
        if family is None or any(ovals[k].family == family for k in members):
            annulus = key if isinstance(key, Annulus) else None
            sampler = annulus and Sampler(system, annulus, [(system.f, system.g)])
            cycles = [cycle for cycle in proof.theorem.cycles if cycle.inner in members]
            found.append(
                Nest(family or ovals[members[0]].family, members, cycles, annulus, sampler)
            )
    return found


def proved_oval(proof: CheckedOvals, oval: int) -> Floats:
    """The centre lines of its tubes, with nan between them."""
    arcs = (np.array(piece.arc(), float) for piece in pieces(proof, oval) if piece.crossings)
    return np.concatenate([part for points in arcs for part in (points, [[np.nan] * 2])])


def followed_oval(nest: Nest, level: Fraction) -> Floats | None:
    """None if floats cannot follow it."""
    with suppress(CannotProve):
        if nest.sampler and (chart := nest.sampler.chart):
            [sample] = nest.sampler.followed([level])
            if sample and sample.start:
                return chart.flow.path(chart.flow.orbit((sample.start, 0)))
    return None


def bifurcating_oval(proof: CheckedOvals, nest: Nest, cycle: Cycle) -> Floats:
    """The oval at a zero of I; the inner proved one, if floats cannot follow that."""
    ends = (proof.theorem.ovals[k] for k in (cycle.inner, cycle.outer))
    a, b = (Reading(oval.level, sum(oval.integral, Fraction(0)) / 2) for oval in ends)
    with suppress(CannotProve):
        if nest.sampler and nest.sampler.chart:
            level = estimate(nest.sampler.integral(slack=10**8), a, b)
            if (points := followed_oval(nest, level)) is not None:
                return points
    return proved_oval(proof, cycle.inner)
