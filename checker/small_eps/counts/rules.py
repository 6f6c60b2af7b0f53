"""Lemmas C11 to C13 and the theorem: from the zeros of the Wronskians to counts."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ...arithmetic.exact import Terms, degree, quotient
from ...arithmetic.ring import RING, X, Y
from ...errors import at, require
from ...statement import Each, Enclosure
from ..ovals.area import weighted_sum
from ..ovals.certificate import Certificate, Image
from ..ovals.oval import CheckedOval, Setting, check_oval
from ..ovals.statement import OvalResult
from ..ovals.system import Method
from ..rules import Findings, findings
from .centre import null
from .certificate import ONE, Centre, CountCertificate, Family, Pair, Walk, measuring
from .distinct import CheckedFamily, distinct
from .frame import Eigenframe, Enclosed, Spectrum
from .identities import integrals, picard_fuchs
from .matrices import cleared
from .quotient import Quotient, divergence, over
from .statement import Count, CountTheorem
from .walk import Ground, check_walk


def _is_polynomial(proof: Certificate) -> bool:
    """Whether H is, with a constant integrating factor."""
    constants = proof.system.Q, proof.system.U, proof.system.V
    return all(list(terms) == [(0, 0)] for terms in constants) and proof.denominator is None


def integrands_of(proof: Certificate, perturbations: Sequence[Pair]) -> list[Quotient]:
    """The divergences of μ times each (f, g); if H is a polynomial, without a constant μ."""
    mu = over(ONE, ONE) if _is_polynomial(proof) else over(proof.system.U, proof.system.V)
    return [divergence(*(mu * over(p, ONE) for p in pair)) for pair in perturbations]


def _measuring(proof: Certificate, setting: Setting, basis: tuple[Terms, ...]) -> Setting:
    return setting._replace(system=measuring(proof, basis).system, method=Method())


def moments(oval: OvalResult, basis: Sequence[Terms]) -> Enclosed:
    """Of polynomials, from those of the monomials."""
    weights = [[e.get(monomial, 0) for monomial in oval.moments] for e in basis]
    return Enclosed.of(oval.moments.values()).mapped(*cleared(weights))


def _integral(proof: Certificate, ground: Ground) -> Enclosure:
    """Lemma C2: I on the first oval, where there are no unknowns, from the moments of the basis."""
    [row], weight = ground.family.integrals, ground.family.integrands[0].weights[0]
    if _is_polynomial(proof):
        weight *= proof.system.U[0, 0] / proof.system.V[0, 0]
    return weighted_sum(
        [weight * c for c in row], [(m - r, m + r) for m, r in zip(*ground.moments)]
    )


def _kind(walk: Walk) -> str:
    if walk.end is None:
        return "open"
    return "centre" if isinstance(walk.end, Centre) else ("singular", "infinity")[walk.end.infinite]


def rolle(zeros: Sequence[int]) -> int:
    """Lemma C11: the most zeros of a combination, from those of the Wronskians."""
    return len(zeros) - 1 + sum(zeros) + sum(zeros[:-2])


def _ground(
    proof: Certificate, setting: Setting, perturbations: Sequence[Pair], family: Family
) -> tuple[Ground, CheckedOval]:
    """Lemmas C1, C2 and C17: all that comes before the walks, and the first oval."""
    H, equation, poles = over(proof.system.P, proof.system.Q), family.equation, family.poles
    if poles:
        from .poles import denominators, measured

        denominators(proof.system, poles)
    basis = picard_fuchs(H, equation, family.below)
    first, *others = (
        check_oval(_measuring(proof, setting, () if k or poles else equation.basis), k, oval)
        for k, oval in enumerate(family.ovals)
    )
    same = all(oval.signature == first.signature for oval in others)
    require(same, "one family", "a critical point may lie between its ovals")
    return Ground(
        H,
        family,
        integrals(H, integrands_of(proof, perturbations), family),
        first.outward,
        measured(setting, family, basis, first) if poles else moments(first.result, equation.basis),
        [Eigenframe(S, equation) for S in family.frames],
        Spectrum(equation),
    ), first


def check_family(
    proof: Certificate, setting: Setting, perturbations: Sequence[Pair], family: Family
) -> CheckedFamily:
    with at(f"family {family.name!r}"):
        ground, first = _ground(proof, setting, perturbations, family)
        walked = []
        for walk, way, name in zip(family.walks, (-1, 1), ("down", "up")):
            with at(f"the walk {name}"):
                walked.append(check_walk(ground, walk, way))
        if family.null.rows:
            null(ground.H, family)
        down, up = walked
        zeros = tuple(a + b for a, b in zip(down.zeros, up.zeros))
        counts = f"it states at most {family.at_most} zeros, and the discs show {rolle(zeros)}"
        require(family.at_most == rolle(zeros), "claim", counts)
    # Lemma C12: a sign change of the last Wronskian gives one zero more than interpolation does.
    one_more = len(down.signs | up.signs) == 2 and family.at_most == len(zeros)
    integral = _integral(proof, ground) if len(perturbations) == 1 else None
    count = Count(
        family=family.name,
        range=(down.reach, up.reach),
        ends=(_kind(family.walks[0]), _kind(family.walks[1])),
        at_most=family.at_most,
        at_least=len(zeros) - 1 + one_more,
        wronskians=zeros,
        oval=replace(first.result, family=family.name, integral=integral),
    )
    return CheckedFamily(count, first)


def _image(
    setting: Setting, integrands: list[Quotient], image: Image, family: Family, of: CheckedFamily
) -> CheckedFamily:
    """Lemma C13. `setting` has no perturbation, since the image needs no moments."""
    from ..mirror import check_image

    swap, sx, sy = image.mirror
    psi = (Y * sx, X * sy) if swap else (X * sx, Y * sy)
    kept = all(p.composed(psi) in (p, -p) for p in integrands)
    require(kept, "mirror", "the mirror neither keeps nor negates an integrand")
    bare = of.oval._replace(result=replace(of.oval.result, moments={}))
    oval = check_image(setting, image, family.ovals[0], bare)
    integral = of.result.oval.integral
    sign = 1 if integrands[0].composed(psi) == integrands[0] else -1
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
    own = {k: family for k, family in enumerate(families) if isinstance(family, Family)}
    fits = all((family.poles is None) == _is_polynomial(proof) for family in own.values())
    needs = "counts need a rational H, and `poles` unless H is a polynomial and mu a constant"
    rational = proof.darboux is None and bool(proof.system.Q and proof.system.V)
    require(fits and rational, "field", needs)
    require(not (unknowns and proof.ovals), "claim", "with unknowns, no oval has a sign")
    base = findings(proof, each)
    perturbations = [(proof.system.f, proof.system.g), *(u.perturbation for u in unknowns)]
    rules = partial(check_family, proof._replace(ovals=()), base.setting, perturbations)
    checked: dict[int, CheckedFamily] = dict(zip(own, each(rules, own.values())))
    bare, integrands = _measuring(proof, base.setting, ()), integrands_of(proof, perturbations)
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
    d = RING.from_dict(proof.denominator or ONE)
    return CountTheorem(
        **vars(replace(theorem, degree=max([theorem.degree, *map(degree, parts)]))),
        counts=tuple(f.result if unknowns else _with_cycles(f, base) for f in ordered),
        unknowns={
            name: tuple(quotient(p, d) if p else "0" for p in pair) for name, pair in unknowns
        },
        distinct=distinct(ordered, base.ovals),
        poles=not _is_polynomial(proof),
    )
