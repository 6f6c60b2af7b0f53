"""Lemmas C1 and C2: the Picard–Fuchs equation, and each integral in terms of its solution."""

from collections.abc import Sequence

from ...arithmetic.exact import Polynomial, Rational, Terms
from ...arithmetic.ring import RING, X, Y
from ...errors import at, require
from ...topology.tiling import tiling
from ..ovals.certificate import Oval
from .certificate import Equation, Family, Symmetry
from .matrices import cleared, independent
from .quotient import Quotient, bracket, divergence, over, value

Map = Sequence[Polynomial]


def combination(weights: Sequence[Rational], polynomials: Sequence[Polynomial]) -> Polynomial:
    return sum((p * c for c, p in zip(weights, polynomials, strict=True) if c), RING.zero)


def picard_fuchs(H: Quotient, equation: Equation, below: Terms) -> list[Quotient]:
    """Lemma C1: the moments m of the basis solve (h - A) m' = B m. Return the basis."""
    tops, basis = (
        list(map(RING.from_dict, equation.basis)),
        [over(e, below) for e in equation.basis],
    )
    require(equation.basis[0] == below, "identity", "the basis does not start with 1")
    slopes = H.diff(X), H.diff(Y)
    for i, (e, a, b, field) in enumerate(zip(basis, equation.A, equation.B, equation.fields)):
        u, v = (over(p, below) for p in field)
        holds = H * e == over(combination(a, tops), below) + u * slopes[0] + v * slopes[1]
        require(holds, "identity", f"row {i} of A does not follow from its field")
        holds = divergence(u, v) == over(combination(b, tops), below)
        require(holds, "identity", f"row {i} of B is not the divergence of its field")
    return basis


def symmetry(H: Quotient, stated: Symmetry, oval: Oval) -> Map:
    """Lemma C2: the map keeps every oval of the family. `oval` is one, and has been checked."""
    u, v = psi = list(map(RING.from_dict, stated.map))
    determinant = bracket(Quotient(u), Quotient(v)).top
    require(determinant in (RING.one, -RING.one), "symmetry", "the map does not keep areas")
    require(H.composed(psi) == H, "symmetry", "the map does not keep H")
    boxes = [box for box, leaf in tiling(oval.cover) if leaf.label == "inside"]
    for point in stated.point, (value(u, stated.point), value(v, stated.point)):
        x, y = (z * (1 << oval.cover.bits) for z in point)
        inside = any(x0 <= x <= x1 and y0 <= y <= y1 for x0, x1, y0, y1 in boxes)
        require(inside, "symmetry", "the point or its image is in no `inside` box")
    return psi


def integrals(H: Quotient, integrands: Sequence[Quotient], family: Family) -> list[Quotient]:
    """Lemma C2: the integrands' moments span those of the functions that are returned.

    That the moments of the null rows are 0 is left to `centre.null`.
    """
    basis, below = list(map(RING.from_dict, family.equation.basis)), family.below
    spanning = [combination(row, basis) for row in family.integrals + family.null.rows]
    maps = [symmetry(H, stated, family.ovals[0]) for stated in family.symmetries]
    for number, (integrand, (weights, s, odd)) in enumerate(zip(integrands, family.integrands)):
        total = over(combination(weights, spanning), below) + bracket(H, over(s, below))
        for r, psi in zip(odd, maps):
            total += over(r, below) - over(r, below).composed(psi)
        with at(f"integrand {number}"):
            holds = integrand == total
            require(holds, "dependence", "it is not the stated combination of the integrals")
    k = len(family.integrals)
    rows, _ = cleared([integrand.weights[:k] for integrand in family.integrands])
    reached = independent(list(zip(*rows)))
    require(reached, "span", "the integrands do not reach every one of the integrals")
    return [over(p, below) for p in spanning[:k]]
