"""Lemma 9 and the theorem: from checked ovals to limit cycles."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from ...arithmetic.bernstein import Box
from ...arithmetic.exact import RING, Polynomial, X, Y, degree, quotient, text
from ...errors import at, require
from ...statement import Claim, Cycle
from ...topology.critical import regular
from ..darboux import integral
from ..mirror import check_image
from .certificate import Certificate, Image, System, in_ring
from .oval import CheckedOval, Setting, check_oval
from .statement import Theorem


def vector_field(system: System[Polynomial], rule: str) -> None:
    """The stated field is (-H_y, H_x)/μ, and the area rule is for Hamiltonian systems only."""
    p, q, u, v = system.P, system.Q, system.U, system.V
    require(rule == "line" or q == u == v == RING.one, "field", "the area rule needs Q = U = V = 1")
    h_x, h_y = ((p.diff(z) * q - p * q.diff(z)) * v for z in (X, Y))
    divisor = q * q * u
    matches = system.X * divisor == -h_y and system.Y * divisor == h_x
    require(matches, "field", "the stated polynomial field is not (-H_y, H_x)/mu")


def critical_cover(certificate: Certificate) -> list[Box]:
    s = in_ring(certificate.system)
    factors = [s.Q, s.U, s.V] + (
        integral.guards(certificate.darboux) if certificate.darboux else []
    )
    if certificate.denominator is None:
        return regular(certificate.critical_cover, s.X, s.Y, factors)
    factors.append(RING.from_dict(certificate.denominator))
    poles = "a zero of the denominator, a pole of H, or a zero or pole of mu"
    return regular(certificate.critical_cover, s.X, s.Y, factors, poles)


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


class Findings(NamedTuple):
    """The theorem, and what the rules of a further kind of proof may build on."""

    theorem: Theorem
    setting: Setting
    ovals: list[CheckedOval]


def verify(certificate: Certificate, each: Callable[..., Iterable[CheckedOval]] = map) -> Theorem:
    require(bool(certificate.ovals), "claim", "there is no oval")
    return findings(certificate, each).theorem


def findings(certificate: Certificate, each: Callable[..., Iterable[CheckedOval]]) -> Findings:
    """The only source of a `Theorem`. `each` is `map`, or a process pool's."""
    system, darboux = in_ring(certificate.system), certificate.darboux
    d = RING.one if certificate.denominator is None else RING.from_dict(certificate.denominator)
    # The integrating factor of (X, Y)/D is μD.
    given = system._replace(V=RING.one) if d == system.V else system._replace(U=system.U * d)
    if darboux:
        integral.vector_field(system, darboux)
        hamiltonian, factor = integral.formulas(given, darboux)
    else:
        vector_field(system, certificate.rule)
        hamiltonian, factor = quotient(system.P, system.Q), quotient(given.U, given.V)
    with at("critical cover"):
        critical = critical_cover(certificate)
    bits, region, _ = certificate.critical_cover
    setting = Setting(
        certificate.system,
        certificate.rule,
        region,
        critical,
        bits,
        darboux,
        certificate.denominator,
    )
    covered = certificate.covered()
    checked = dict(zip(covered, each(partial(check_oval, setting), covered, covered.values())))
    for number, image in enumerate(certificate.ovals):
        if isinstance(image, Image):
            with at(f"oval {number} ({image.family!r})"):
                require(image.of in covered, "mirror", "its original is no oval with a cover")
                checked[number] = check_image(setting, image, covered[image.of], checked[image.of])
    ovals = [checked[number] for number in range(len(certificate.ovals))]
    cycles = sign_changes(ovals)
    claim(certificate.claim, cycles)
    parts = system.X, system.Y, system.f, system.g
    x, y, f, g = (quotient(p, d) if p else "0" for p in parts)
    theorem = Theorem(
        hamiltonian=hamiltonian,
        integrating_factor=factor,
        field=(x, y),
        f=f,
        g=g,
        degree=max(map(degree, (*parts, d))),
        ovals=tuple(oval.result for oval in ovals),
        cycles=tuple(cycles),
        denominator=text(d),
    )
    return Findings(theorem, setting, ovals)
