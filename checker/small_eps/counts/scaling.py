"""Lemma C15: the terms that the moments lack, at a degenerate centre or at infinity."""

from collections.abc import Sequence

from ...arithmetic.bernstein import Box, on_grid
from ...arithmetic.exact import Q, Rational, Terms
from ...errors import require
from .certificate import Family, Limit, Point, Scaling
from .matrices import independent

SQUARE = -1, 1, -1, 1


def about(p: Terms, point: Point) -> Terms:
    """In powers of the offsets from a point."""
    rows, denominator = on_grid(p, 0).raised(point[1]).swapped().raised(point[0])
    return {(i, j): Q(c, denominator) for j, row in enumerate(rows) for i, c in enumerate(row) if c}


def _monotone(H: Terms, scaling: Scaling, sides: Sequence[Rational]) -> bool:
    """Whether H has a slope along each curve (x t^a, y t^b) from the origin to the sides."""
    (a, b), least, pieces, _ = scaling
    for k, fixed in enumerate(sides):
        (lo, hi), slope = sides[2:] if k < 2 else sides[:2], Terms()
        for (i, j), c in H.items():
            weight, (across, along) = a * i + b * j, (i, j) if k < 2 else (j, i)
            key = weight - least, along
            slope[key] = slope.get(key, 0) + weight * c * fixed**across
        # In t, and in a coordinate along the side that counts its pieces.
        step = Q(hi - lo, pieces)
        grid = on_grid({(m, n): c * step**n for (m, n), c in about(slope, (0, lo)).items()}, 0)
        if not all(grid.one_sign(Box(0, 1, piece, piece + 1)) for piece in range(pieces)):
            return False
    return True


def leading_part(H: Terms, scaling: Scaling, sides: Sequence[Rational] = SQUARE) -> None:
    """H is less the end's level. At a centre, `sides` are those of the root of a small oval."""
    (a, b), degree, _, centre = scaling
    if centre:
        H, sides = about(H, centre[1]), [side - centre[1][k // 2] for k, side in enumerate(sides)]
    weights = [a * i + b * j for i, j in H]
    leads = (min if centre else max)(weights, default=0) == degree
    require(leads, "scaling", "H does not lead with that weighted degree")
    part = {m: c for (m, c), weight in zip(H.items(), weights) if centre or weight == degree}
    require(_monotone(part, scaling, sides), "scaling", "H may not be monotone along its rays")


def check_scaling(H: Terms, family: Family, end: Limit, scaling: Scaling) -> None:
    """The solutions with a term that the scaling does not allow are no part of the moments."""
    if scaling.centre:
        bits, root, _ = family.ovals[scaling.centre[0]].cover
        leading_part(H, scaling, [Q(side, 1 << bits) for side in root])
    else:
        leading_part(H, scaling)
    absent = [solution for solution in end.solutions if not all(map(scaling.allows, solution))]
    lacking = {term for solution in absent for term in solution if not scaling.allows(term)}
    zero = [0] * len(end.weights)
    rows = [[c for term in lacking for c in solution.get(term, zero)] for solution in absent]
    holds = not rows or independent(rows)
    require(holds, "scaling", "the terms that the moments lack could cancel among the solutions")
