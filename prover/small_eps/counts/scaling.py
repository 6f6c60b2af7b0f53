"""At a degenerate centre or at infinity, how the ovals grow tells which terms the moments lack."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import gcd
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mat

from checker import Rejected
from checker.small_eps.counts import limits
from checker.small_eps.counts.certificate import Scaling
from checker.small_eps.counts.scaling import SQUARE, about, leading_part

from ...exact.bernstein import fraction
from ...exact.linear import echelon
from ...exact.plane import exact, rational
from ..cover.outline import Outline
from ..picard_fuchs.carrier import Carrier
from ..picard_fuchs.route import Route
from .centre import small_ovals
from .formal import Solution

PIECES = 2, 8, limits.SIDE_PIECES[-1]


class Growth(NamedTuple):
    scaling: Scaling  # with 0 for the number of its oval
    oval: Outline | None  # a small one round the centre

    def record(self) -> dict[str, Any]:
        weights, degree, pieces, centre = self.scaling
        point = {"point": [c.as_integer_ratio() for c in centre[1]]} if centre else {}
        return {"weights": weights, "degree": degree, "pieces": pieces} | point

    def separated(self, solutions: Sequence[Solution]) -> list[Solution]:
        """A basis of their span in which the terms that the moments lack cannot cancel."""
        terms = sorted({t for s in solutions for t in s}, key=lambda t: (self.scaling.allows(t), t))
        n = len(solutions)
        rows = [[c for term in terms for c in s.get(term, [fmpq(0)] * n)] for s in solutions]
        return [
            {term: v for k, term in enumerate(terms) if any(v := row[k * n : k * n + n])}
            for row in echelon(fmpq_mat(rows))[0]
        ]


def _candidates(carrier: Carrier, route: Route, H: dict[Any, Fraction]) -> Iterator[Growth]:
    """The weights fit the lowest powers of x and of y alone, or at infinity the highest."""
    point, first = (carrier.seeds[0], min) if route.end else (None, max)
    powers = about(H, point) if point else H
    p, q = (first((m[k] for m in powers if not m[1 - k]), default=0) for k in (0, 1))
    if p and q and max(weights := (q // gcd(p, q), p // gcd(p, q))) in limits.WEIGHTS:
        scalings = [Scaling(weights, p * weights[0], n, point and (0, point)) for n in PIECES]
        for oval in small_ovals(carrier, route) if point else [None]:
            yield from (Growth(scaling, oval) for scaling in scalings)


def find_growth(carrier: Carrier, route: Route, level: Fraction) -> Growth | None:
    """None unless H - level leads with a definite part there, as the checker's rule decides."""
    H = {(int(i), int(j)): rational(c) for (i, j), c in (carrier.equation.P - exact(level)).terms()}
    for growth in _candidates(carrier, route, H):
        sides = list(map(fraction, growth.oval.root.box)) if growth.oval else SQUARE
        try:
            leading_part(H, growth.scaling, sides)
        except Rejected:
            continue
        return growth
    return None
