"""Lemmas C11 to C13 and the theorem: from the zeros of the Wronskians to counts."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ...arithmetic.exact import Polynomial, Terms, degree, text
from ...arithmetic.ring import RING, X, Y
from ...errors import at, require
from ...statement import Each, Enclosure
from ..ovals.area import weighted_sum
from ..ovals.certificate import Certificate, Image, System
from ..ovals.oval import CheckedOval, Setting, check_oval
from ..ovals.system import Method, in_ring
from ..rules import Findings, findings
from .centre import null
from .certificate import Centre, CountCertificate, Family, Pair, Walk, measuring
from .distinct import CheckedFamily, distinct
from .frame import Eigenframe, Enclosed, Spectrum
from .identities import composed, integrals, picard_fuchs
from .matrices import cleared
from .statement import Count, CountTheorem
from .walk import Ground, check_walk


def _integrands(perturbations: Sequence[Pair]) -> list[Polynomial]:
    return [RING.from_dict(f).diff(X) + RING.from_dict(g).diff(Y) for f, g in perturbations]


def _measuring(proof: Certificate, setting: Setting, basis: tuple[Terms, ...]) -> Setting:
    return setting._replace(system=measuring(proof, basis).system, method=Method())


def _moments(oval: CheckedOval, basis: list[Polynomial]) -> Enclosed:
    monomials, enclosures = zip(*oval.result.moments.items())
    middles, radii = zip(*(((lo + hi) / 2, (hi - lo) / 2) for lo, hi in enclosures))
    return Enclosed(middles, radii).mapped(
        *cleared([[e.get(m, 0) for m in monomials] for e in basis])
    )


def _integral(system: System[Polynomial], ground: Ground) -> Enclosure:
    """Lemma C2: I on the first oval, where there are no unknowns, from the moments of the basis."""
    [row], weight = ground.family.integrals, ground.family.integrands[0].weights[0]
    weights = [system.U.LC / system.V.LC * weight * c for c in row]
    return weighted_sum(weights, [(m - r, m + r) for m, r in zip(*ground.moments)])


def _kind(walk: Walk) -> str:
    if walk.end is None:
        return "open"
    return "centre" if isinstance(walk.end, Centre) else ("singular", "infinity")[walk.end.infinite]


def rolle(zeros: Sequence[int]) -> int:
    """Lemma C11: the most zeros of a combination, from those of the Wronskians."""
    return len(zeros) - 1 + sum(zeros) + sum(zeros[:-2])


def check_family(
    proof: Certificate, setting: Setting, perturbations: Sequence[Pair], family: Family
) -> CheckedFamily:
    with at(f"family {family.name!r}"):
        system = in_ring(proof.system)
        H = system.P.quo_ground(system.Q.LC)
        basis = picard_fuchs(H, family.equation)
        ovals = [
            check_oval(_measuring(proof, setting, () if k else family.equation.basis), k, oval)
            for k, oval in enumerate(family.ovals)
        ]
        same = all(oval.signature == ovals[0].signature for oval in ovals)
        require(same, "one family", "a critical point may lie between its ovals")
        ground = Ground(
            H,
            family,
            integrals(H, _integrands(perturbations), basis, family),
            ovals[0].outward,
            _moments(ovals[0], basis),
            [Eigenframe(S, family.equation) for S in family.frames],
            Spectrum(family.equation),
        )
        walked = []
        for walk, way, name in zip(family.walks, (-1, 1), ("down", "up")):
            with at(f"the walk {name}"):
                walked.append(check_walk(ground, walk, way))
        if family.null.rows:
            null(H, family)
        down, up = walked
        zeros = tuple(a + b for a, b in zip(down.zeros, up.zeros))
        counts = f"it states at most {family.at_most} zeros, and the discs show {rolle(zeros)}"
        require(family.at_most == rolle(zeros), "claim", counts)
    # Lemma C12: a sign change of the last Wronskian gives one zero more than interpolation does.
    one_more = len(down.signs | up.signs) == 2 and family.at_most == len(zeros)
    integral = _integral(system, ground) if len(perturbations) == 1 else None
    count = Count(
        family=family.name,
        range=(down.reach, up.reach),
        ends=(_kind(family.walks[0]), _kind(family.walks[1])),
        at_most=family.at_most,
        at_least=len(zeros) - 1 + one_more,
        wronskians=zeros,
        oval=replace(ovals[0].result, family=family.name, integral=integral),
    )
    return CheckedFamily(count, ovals[0])


def _image(
    setting: Setting, integrands: list[Polynomial], image: Image, family: Family, of: CheckedFamily
) -> CheckedFamily:
    """Lemma C13. `setting` has no perturbation, since the image needs no moments."""
    from ..mirror import check_image

    swap, sx, sy = image.mirror
    psi = (Y * sx, X * sy) if swap else (X * sx, Y * sy)
    kept = all(composed(p, psi) in (p, -p) for p in integrands)
    require(kept, "mirror", "the mirror neither keeps nor negates an integrand")
    bare = of.oval._replace(result=replace(of.oval.result, moments={}))
    oval = check_image(setting, image, family.ovals[0], bare)
    integral, sign = (
        of.result.oval.integral,
        1 if composed(integrands[0], psi) == integrands[0] else -1,
    )
    result = replace(oval.result, integral=integral and weighted_sum([sign], [integral]))
    return CheckedFamily(replace(of.result, family=image.family, oval=result), oval)


def _with_cycles(checked: CheckedFamily, base: Findings) -> Count:
    """The lower bound for one perturbation is that of the sign changes within the range."""
    (lo, hi), signature = checked.result.range, checked.oval.signature

    def within(number: int) -> bool:
        h = base.ovals[number].result.level
        held = (lo is None or lo <= h) and (hi is None or h <= hi)
        return held and base.ovals[number].signature == signature

    cycles = tuple(c for c in base.theorem.cycles if within(c.inner) and within(c.outer))
    return replace(checked.result, at_least=len(cycles), cycles=cycles)


def verify(certificate: CountCertificate, each: Each = map) -> CountTheorem:
    """The only source of a `CountTheorem`."""
    proof, unknowns, families = certificate
    constants = [proof.system.Q, proof.system.U, proof.system.V]
    polynomial = all(list(terms) == [(0, 0)] for terms in constants)
    polynomial = polynomial and proof.darboux is None and proof.denominator is None
    require(polynomial, "field", "counts need a polynomial H and a constant integrating factor")
    require(not (unknowns and proof.ovals), "claim", "with unknowns, no oval has a sign")
    base = findings(proof, each)
    perturbations = [(proof.system.f, proof.system.g), *(u.perturbation for u in unknowns)]
    own = {k: family for k, family in enumerate(families) if isinstance(family, Family)}
    rules = partial(check_family, proof._replace(ovals=()), base.setting, perturbations)
    checked: dict[int, CheckedFamily] = dict(zip(own, each(rules, own.values())))
    bare, integrands = _measuring(proof, base.setting, ()), _integrands(perturbations)
    for k, image in enumerate(families):
        if isinstance(image, Image):
            with at(f"family {image.family!r}"):
                require(image.of in own, "mirror", "its original is no family with discs")
                checked[k] = _image(bare, integrands, image, own[image.of], checked[image.of])
    ordered = [checked[k] for k in range(len(families))]
    once = len({family.oval.signature for family in ordered}) == len(ordered)
    require(once, "distinct", "two entries are the same family")
    theorem = base.theorem
    parts = [p for unknown in unknowns for p in unknown.perturbation]
    return CountTheorem(
        **vars(replace(theorem, degree=max([theorem.degree, *map(degree, parts)]))),
        counts=tuple(f.result if unknowns else _with_cycles(f, base) for f in ordered),
        unknowns={name: tuple(text(RING.from_dict(p)) for p in pair) for name, pair in unknowns},
        distinct=distinct(ordered, base.ovals),
    )
