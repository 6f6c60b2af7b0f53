"""Lemma 9 and the theorem: from checked ovals to limit cycles."""

from collections import Counter, defaultdict
from functools import partial
from itertools import pairwise

from ...arithmetic.exact import degree, quotient, text
from ...arithmetic.ring import RING
from ...errors import at, require
from ...statement import Claim, Cycle, Each
from ...topology.critical import regular
from .certificate import Certificate
from .oval import CheckedOval, Setting, check_oval
from .statement import Theorem
from .system import Method, in_ring


def setting_of(certificate: Certificate, method: Method) -> Setting:
    """The rule `field`, and Lemma 7."""
    system, cover, d = (
        in_ring(certificate.system),
        certificate.critical_cover,
        certificate.denominator,
    )
    method.field(system)
    guards, poles = method.guards(system), "a pole of H, or a zero or pole of mu"
    if d is not None:
        guards, poles = [*guards, RING.from_dict(d)], f"a zero of the denominator, {poles}"
    with at("critical cover"):
        critical = regular(cover, system.X, system.Y, guards, poles)
    return Setting(certificate.system, method, cover.root, critical, cover.bits, d)


def check_covered(certificate: Certificate, setting: Setting, each: Each) -> dict[int, CheckedOval]:
    covered = certificate.covered()
    return dict(zip(covered, each(partial(check_oval, setting), covered, covered.values())))


def sign_changes(ovals: list[CheckedOval]) -> list[Cycle]:
    annuli: defaultdict[frozenset[int], list[int]] = defaultdict(list)
    for number, oval in enumerate(ovals):
        annuli[oval.signature].append(number)
    cycles = []
    for members in annuli.values():
        members.sort(key=lambda number: ovals[number].result.level * ovals[number].outward)
        for a, b in pairwise(members):
            distinct = ovals[a].result.level != ovals[b].result.level
            require(distinct, "sign changes", f"ovals {a} and {b} are the same oval")
        for inner, outer in pairwise(number for number in members if ovals[number].result.sign):
            if ovals[inner].result.sign != ovals[outer].result.sign:
                flows_out = ovals[inner].result.sign * ovals[inner].factor_sign > 0
                cycles.append(Cycle(inner, outer, "attracting" if flows_out else "repelling"))
    return sorted(cycles, key=lambda cycle: sorted((cycle.inner, cycle.outer)))


def claim(stated: Claim, cycles: list[Cycle]) -> None:
    counts = f"it states {stated.limit_cycles} limit cycles, and the ovals show {len(cycles)}"
    require(stated.limit_cycles == len(cycles), "claim", counts)
    same = Counter(stated.cycles) == Counter(cycles)
    require(same, "claim", "a cycle's annulus or stability is not what the ovals show")


def conclude(certificate: Certificate, method: Method, ovals: list[CheckedOval]) -> Theorem:
    """The only source of a `Theorem`."""
    cycles = sign_changes(ovals)
    claim(certificate.claim, cycles)
    system = in_ring(certificate.system)
    d = RING.one if certificate.denominator is None else RING.from_dict(certificate.denominator)
    # The integrating factor of (X, Y)/D is μD.
    given = system._replace(V=RING.one) if d == system.V else system._replace(U=system.U * d)
    parts = system.X, system.Y, system.f, system.g
    x, y, f, g = (quotient(p, d) if p else "0" for p in parts)
    results, highest = tuple(oval.result for oval in ovals), max(map(degree, (*parts, d)))
    return Theorem(*method.formulas(given), (x, y), f, g, highest, results, tuple(cycles), text(d))
