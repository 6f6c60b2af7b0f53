"""Lemma C7: a family that shrinks to a nondegenerate centre, where its integrals vanish."""

from collections.abc import Sequence
from itertools import accumulate

from ...arithmetic.bernstein import on_grid
from ...arithmetic.exact import Q, Rational, Terms
from ...arithmetic.ring import X, Y
from ...errors import require
from ..ovals.certificate import Oval
from .certificate import Centre, Family, Point
from .disc import evaluated
from .matrices import Matrix, cleared, inverse, product, scaled
from .quotient import Quotient, bracket, over
from .scaling import about


def centre_level(H: Quotient, oval: Oval, outward: int, point: Point) -> list[Rational]:
    """Two levels with the centre's between them, the one nearer to the checked `oval` first."""
    bits, root, _ = oval.cover
    hessian = bracket(H.diff(X), H.diff(Y))  # over the sixth power of H's denominator
    definite = on_grid(hessian.top, bits).sign(root) > 0
    definite = definite and all(on_grid(p, bits).one_sign(root) for p in H.bottom)
    require(definite, "centre", "H need not be convex or concave")
    x0, x1, y0, y1 = (Q(side, 1 << bits) for side in root)
    require(x0 <= point[0] <= x1 and y0 <= point[1] <= y1, "centre", "the point is not in the root")
    slack = abs(H.diff(X).at(point)) * (x1 - x0) + abs(H.diff(Y).at(point)) * (y1 - y0)
    return [H.at(point), H.at(point) - outward * slack]


def _is_critical(H: Quotient, point: Point) -> bool:
    return not any(H.diff(z).at(point) for z in (X, Y))


def _order(p: Quotient, point: Point) -> int:
    """That of the moment of p at a centre, at least: 1 + half of the least degree of p there."""
    return 1 + (min(map(sum, about(p.top, point)), default=0) + 1) // 2


def vanishing(H: Quotient, spanning: Sequence[Quotient], centre: Centre, below: Terms) -> list[int]:
    """For each Wronskian, at least how many times it vanishes at the centre."""
    exact = _is_critical(H, centre.point)
    require(exact or not any(centre.brackets), "centre", "brackets need the very centre")
    orders = [
        _order(p + bracket(H, over(s, below)), centre.point) if exact else 1
        for p, s in zip(spanning, centre.brackets)
    ]
    totals = []
    for k in range(1, len(orders) + 1):
        distinct = accumulate(sorted(orders[:k]), lambda last, order: max(last + 1, order))
        totals.append(sum(distinct) - k * (k - 1) // 2)
    return totals


def _at(coefficients: Sequence[Matrix], h: Rational) -> Matrix:
    return [[evaluated(c, h) for c in zip(*rows)] for rows in zip(*coefficients)]


def null(H: Quotient, family: Family) -> None:
    """The moments of the null rows are 0. The walks have checked the family's centre, if any."""
    (rows, *stated, _), (_, A, B, _) = family.null, family.equation
    slope = [scaled(matrix, k) for k, matrix in enumerate(family.null.G)]
    for h in range(2 * max(map(len, stated))):  # more levels than the degree of an identity
        G, K, M, C = (_at(coefficients, h) for coefficients in stated)
        require(G[: len(rows)] == list(map(list, rows)), "null", "G does not start with the rows")
        derived = product([[*a, *b] for a, b in zip(M, K)], [*_at(slope[1:] or slope, h), *B])
        closed = product(M, G) == product(K, scaled(A, -1, h)) and derived == product(C, G)
        require(closed, "null", "the rows do not solve their own equation")
    points = [walk.end.point for walk in family.walks if isinstance(walk.end, Centre)]
    require(bool(points) and _is_critical(H, points[0]), "null", "it needs the very centre")
    regular = inverse(cleared(_at(family.null.M, H.at(points[0])))[0])[1]
    require(regular != 0, "null", "their equation is singular at the centre")
