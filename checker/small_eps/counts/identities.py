"""Lemmas C1 and C2: the Picard–Fuchs equation, and each integral in terms of its solution."""

from collections.abc import Sequence

from ...arithmetic.exact import Polynomial, Rational
from ...arithmetic.ring import RING, X, Y
from ...errors import at, require
from ...topology.tiling import tiling
from ..ovals.certificate import Oval
from .certificate import Equation, Family, Point, Symmetry
from .matrices import cleared, independent

Map = Sequence[Polynomial]


def combination(weights: Sequence[Rational], polynomials: Sequence[Polynomial]) -> Polynomial:
    return sum((p * c for c, p in zip(weights, polynomials, strict=True) if c), RING.zero)


def bracket(H: Polynomial, s: Polynomial) -> Polynomial:
    return H.diff(X) * s.diff(Y) - H.diff(Y) * s.diff(X)


def composed(p: Polynomial, psi: Map) -> Polynomial:
    return p.compose([(X, psi[0]), (Y, psi[1])])


def value(p: Polynomial, point: Point) -> Rational:
    return sum(c * point[0] ** i * point[1] ** j for (i, j), c in p.items())


def picard_fuchs(H: Polynomial, equation: Equation) -> list[Polynomial]:
    """Lemma C1: the moments m of the basis solve (h - A) m' = B m. Return the basis."""
    basis = list(map(RING.from_dict, equation.basis))
    require(basis[0] == RING.one, "identity", "the basis does not start with 1")
    slopes = H.diff(X), H.diff(Y)
    for i, (e, a, b, field) in enumerate(zip(basis, equation.A, equation.B, equation.fields)):
        u, v = map(RING.from_dict, field)
        holds = H * e == combination(a, basis) + u * slopes[0] + v * slopes[1]
        require(holds, "identity", f"row {i} of A does not follow from its field")
        holds = u.diff(X) + v.diff(Y) == combination(b, basis)
        require(holds, "identity", f"row {i} of B is not the divergence of its field")
    return basis


def symmetry(H: Polynomial, stated: Symmetry, oval: Oval) -> Map:
    """Lemma C2: the map keeps every oval of the family. `oval` is one, and has been checked."""
    u, v = psi = list(map(RING.from_dict, stated.map))
    require(bracket(u, v) in (RING.one, -RING.one), "symmetry", "the map does not keep areas")
    require(composed(H, psi) == H, "symmetry", "the map does not keep H")
    boxes = [box for box, leaf in tiling(oval.cover) if leaf.label == "inside"]
    for point in stated.point, (value(u, stated.point), value(v, stated.point)):
        x, y = (z * (1 << oval.cover.bits) for z in point)
        inside = any(x0 <= x <= x1 and y0 <= y <= y1 for x0, x1, y0, y1 in boxes)
        require(inside, "symmetry", "the point or its image is in no `inside` box")
    return psi


def integrals(
    H: Polynomial, integrands: Sequence[Polynomial], basis: list[Polynomial], family: Family
) -> list[Polynomial]:
    """Lemma C2: the integrands' moments span those of the polynomials that are returned.

    That the moments of the null rows are 0 is left to `centre.null`.
    """
    spanning = [combination(row, basis) for row in family.integrals + family.null.rows]
    maps = [symmetry(H, stated, family.ovals[0]) for stated in family.symmetries]
    for number, (integrand, (weights, s, odd)) in enumerate(zip(integrands, family.integrands)):
        null = bracket(H, RING.from_dict(s))
        null += sum(r - composed(r, psi) for r, psi in zip(map(RING.from_dict, odd), maps))
        with at(f"integrand {number}"):
            holds = integrand == combination(weights, spanning) + null
            require(holds, "dependence", "it is not the stated combination of the integrals")
    k = len(family.integrals)
    rows, _ = cleared([integrand.weights[:k] for integrand in family.integrands])
    reached = independent(list(zip(*rows)))
    require(reached, "span", "the integrands do not reach every one of the integrals")
    return spanning[:k]
