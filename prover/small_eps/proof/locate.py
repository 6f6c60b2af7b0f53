"""Where each claimed cycle lies: as an estimate, or proved between two close levels."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TypeVar

from ...errors import CannotProve
from ...exact.decimals import level_text, rough, shortest
from ...exact.plane import Point
from ...exact.secant import Reading, zero
from ...problem.model import Family, Problem
from ...problem.system import System
from ...runtime.progress import counted
from ..cover.oval import Accuracy
from ..explore.annulus import Annulus
from ..explore.sketch import by_sketches
from ..explore.zeros import Integral, by_covers, estimate
from .assemble import assemble
from .claims import Proof

T = TypeVar("T")
# With levels given, an estimate may take some rough covers, which outweigh a larger proof itself.
ESTIMATED_BYTES = 150_000
ESTIMATE_BOXES = 400
ESTIMATE_SECONDS = 2
CARRIED = 10**10  # past this gain, one fine cover and the equation beat a cover at each step


def _each_cycle(
    proof: Proof, find: Callable[[str, Reading, Reading], T], stage: str
) -> Iterator[tuple[str, T]]:
    """`find` on the family and the ends of each cycle; once for all its mirror images."""
    known: dict[object, T] = {}
    for cycle in counted(proof.cycles, len(proof.cycles), stage):
        ovals = sorted((proof.ovals[k] for k in (cycle.inner, cycle.outer)), key=lambda o: o.level)
        a, b = (Reading(oval.level, sum(oval.integral, Fraction(0)) / 2) for oval in ovals)
        family = proof.ovals[cycle.inner].family
        key = a.at, b.at, *(rough(abs(end.value), 10) for end in (a, b))
        if key not in known:
            known[key] = find(family, a, b)
        yield family, known[key]


def estimated(proof: Proof, integral_of: Callable[[str], Integral | None]) -> Proof:
    """The proof with a numerical estimate of each zero whose family has a way to compute I."""

    def find(family: str, a: Reading, b: Reading) -> float | None:
        with suppress(CannotProve, OverflowError):
            if integral := integral_of(family):
                return float(estimate(integral, a, b))
        return None

    found = _each_cycle(proof, find, "estimating the zeros")
    cycles = [
        cycle if level is None else replace(cycle, estimate=level)
        for (_, level), cycle in zip(found, proof.cycles)
    ]
    return replace(proof, cycles=tuple(cycles))


def with_estimates(problem: Problem, proof: Proof) -> Proof:
    """Add estimates in the families whose levels are given, without the numerical layer."""
    given = {family.name: family.around for family in problem.families if family.levels}
    if len(proof.certificate) > ESTIMATED_BYTES:
        return proof
    system, deadline = problem.reduced_system(), time.process_time() + ESTIMATE_SECONDS

    def covered(family: str, level: Fraction, error: Fraction) -> Fraction:
        if time.process_time() > deadline:
            raise CannotProve("no time is left for estimates")
        return by_covers(system, given[family], ESTIMATE_BOXES)(level, error)

    def integral_of(family: str) -> Integral | None:
        if family not in given:
            return None
        return by_sketches(system, given[family], partial(covered, family))

    return estimated(proof, integral_of)


def _carried(
    system: System, around: Sequence[Point], a: Reading, b: Reading, width: Fraction
) -> tuple[Fraction, Fraction] | None:
    """A zero and the slope there, by the Picard–Fuchs equation, where that is quicker."""
    if width * CARRIED > b.at - a.at:
        return None
    from ..picard_fuchs.moments import by_equation
    from ..picard_fuchs.poles import hamiltonian

    error = abs(b.value - a.value) / (b.at - a.at) * width / 2**20
    with suppress(CannotProve):
        if hamiltonian(system) is not None:
            integral = by_equation(system, Annulus("", tuple(around), a.at, b.at), error)
            return zero(integral, a, b, lambda _: width / 8)
    return None


def located(
    system: System,
    families: Sequence[Family],
    proof: Proof,
    faster: Mapping[str, Integral],
    accuracy: Accuracy,
    width: Fraction,
    jobs: int,
) -> Proof:
    """The proof again, with two more levels close round each zero."""
    named = {family.name: family for family in families}
    finer: dict[Fraction, Accuracy] = {}

    def bracket(name: str, a: Reading, b: Reading) -> list[Fraction]:
        if b.at - a.at <= width:
            return []
        around = named[name].around
        integral = faster.get(name) or by_covers(system, around)
        level, slope = _carried(system, around, a, b, width) or zero(
            integral, a, b, lambda _: width / 8
        )
        lo = shortest(level - width / 2, level - width / 4)
        hi = shortest(level + width / 4, level + width / 2)
        levels = [max(lo, a.at), min(hi, b.at)]
        for end in levels:
            if tolerance := finer.get(end, accuracy).tolerance:
                finer[end] = replace(accuracy, tolerance=min(tolerance, slope * width / 16))
        return levels

    for name, levels in _each_cycle(proof, bracket, "locating the zeros"):
        named[name] = Family(name, named[name].around, [*named[name].levels, *levels])
    closer = assemble(system, list(named.values()), accuracy, proof.limit_cycles, jobs, finer)
    for cycle in closer.cycles:
        inner, outer = closer.ovals[cycle.inner], closer.ovals[cycle.outer]
        if abs(outer.level - inner.level) > width:
            raise CannotProve(
                f"family {inner.family!r}: could not locate the cycle between h = "
                f"{level_text(inner.level)} and h = {level_text(outer.level)}, since I is too flat "
                "or has more zeros there; try another width, or more levels"
            )
    return closer
