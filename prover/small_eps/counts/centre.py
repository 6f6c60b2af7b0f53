"""The nondegenerate centre at which a family begins, and how fast each integral vanishes there."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_mat, fmpq, fmpq_mat, fmpq_mpoly

from ...exact.algebraic import evaluate, jacobian, midpoint
from ...exact.bernstein import fraction
from ...exact.decimals import shortest
from ...exact.linear import Vector, as_columns, combination, solutions
from ...exact.plane import CTX, Point, exact, rational
from ...exact.precision import precision
from ..cover.outline import Outline
from ..picard_fuchs.balls import ball, column, units
from ..picard_fuchs.carrier import Carrier
from ..picard_fuchs.equation import Equation
from ..picard_fuchs.poles import Denominator
from ..picard_fuchs.route import Route

BITS = 300  # of an irrational centre's coordinates
NEWTON_STEPS = 12


class Core(NamedTuple):
    point: Point
    exact: bool  # whether the point is the centre itself
    levels: tuple[
        Fraction, Fraction
    ]  # the centre's is between them; the one nearer the ovals first
    bound: Fraction  # the level to state: the centre's own, or one just beyond it
    oval: Outline  # a small one, on whose root H is convex or concave


def _refined(slopes: Sequence[fmpq_mpoly], seed: Point) -> Point | None:
    """Their common zero by Newton's method, which is quick only at a nondegenerate point."""
    with precision(2 * BITS):
        x, y = map(ball, seed)
        for _ in range(NEWTON_STEPS):
            hessian = arb_mat([[evaluate(s.derivative(k), x, y) for k in (0, 1)] for s in slopes])
            if not hessian.det() > 0:
                return None
            dx, dy = hessian.solve(column([evaluate(s, x, y) for s in slopes])).entries()
            x, y = (x - dx).mid(), (y - dy).mid()
            if abs(dx.mid()) + abs(dy.mid()) < arb(2) ** -BITS:
                short = [midpoint(z).limit_denominator(2 ** (BITS // 3)) for z in (x, y)]
                if not any(s(*map(exact, short)) for s in slopes):
                    return short[0], short[1]
                return Fraction(units(x, BITS), 2**BITS), Fraction(units(y, BITS), 2**BITS)
    return None


def _sign(p: fmpq_mpoly, box: Sequence[Fraction]) -> int:
    """Its one sign on the box, or 0, by a test that implies Bernstein's."""
    (x0, x1, y0, y1), (x, y) = map(exact, box), CTX.gens()
    local = p.compose(x0 + (x1 - x0) * x, y0 + (y1 - y0) * y)
    size = sum(map(abs, local.coeffs()))
    return int(2 * local(0, 0) > size) - int(-2 * local(0, 0) > size)


def small_ovals(carrier: Carrier, route: Route) -> Iterator[Outline]:
    """Smaller and smaller ones, if the route goes inward to a single singular point."""
    end = route.end
    if end and end.factor and route.way != carrier.first.outward and len(carrier.seeds) == 1:
        for closeness in (10**k for k in range(2, 30, 2)):
            levels = (end.real + (route.level - end.real) / (k * closeness) for k in (1, 4))
            yield carrier.outline(shortest(*sorted(levels)))


def find_core(carrier: Carrier, route: Route) -> Core | None:
    """None unless the route goes inward, to a nondegenerate centre."""
    P, Q, end = carrier.equation.P, carrier.equation.Q, route.end
    # The gradient of H is over Q², and its second derivatives over Q³.
    slopes = [Denominator(Q, Q).derivative(P, axis) for axis in (0, 1)]
    (a, b), (c, d) = ([Denominator(Q * Q, Q).derivative(p, k) for k in (0, 1)] for p in slopes)
    if not end or not (point := _refined(slopes, carrier.seeds[0])):
        return None
    span, there = route.level - end.real, list(map(exact, point))
    for oval in small_ovals(carrier, route):
        box = list(map(fraction, oval.root.box))
        if _sign(a * d - b * c, box) > 0 and _sign(Q, box):
            sizes = (abs(rational(slope(*there) / Q(*there) ** 2)) for slope in slopes)
            slack = sum(size * (box[k + 1] - box[k]) for size, k in zip(sizes, (0, 2)))
            near = rational(P(*there) / Q(*there))
            far = near + route.way * slack
            bound = shortest(*sorted((far, far - span / 10**30)))
            return Core(point, not slack, (near, far), end.real if end.exact else bound, oval)
    return None


class Germs:
    """Near a rational centre, each function is a bracket plus a series in one quadratic form."""

    def __init__(
        self, equation: Equation, point: Point, tops: Sequence[fmpq_mpoly], most: int
    ) -> None:
        """Of these over its denominator, with terms enough to tell them apart, or the `most`."""
        (x, y), (a, b) = CTX.gens(), map(exact, point)
        self._back, self._below = (x - a, y - b), equation.denominator.below
        P, Q, below, *tops = (
            p.compose(x + a, y + b) for p in (equation.P, equation.Q, self._below, *tops)
        )
        for orders in (*range(len(tops), min(2 * len(tops), most), 2), most):
            degree = 2 * orders - 1
            H, inverse = _below(P * _inverse(Q, degree + 2), degree + 2), _inverse(below, degree)
            self._reduce(H, [_below(top * inverse, degree) for top in tops], degree)
            self.apart = self.series.rank() == len(tops)
            if self.apart:
                break

    def _reduce(self, H: fmpq_mpoly, rests: list[fmpq_mpoly], degree: int) -> None:
        """Take the terms of each degree in turn from the functions, below that one."""
        (x, y), form = CTX.gens(), _below(H, 3) - H(0, 0)
        self._potentials = [CTX.constant(0)] * len(rests)
        series: list[Vector] = [[] for _ in rests]
        for d in range(degree):
            monomials, power = [x**i * y ** (d - i) for i in range(d + 1)], form ** (d // 2)
            columns = [*(jacobian(form, s) for s in monomials), power]
            found = solutions(as_columns([*columns, *(_below(p, d + 1) for p in rests)]), d + 2)
            for k, row in enumerate(filter(None, found)):
                s = combination(row, monomials)
                rests[k] -= _below(jacobian(H, s), degree) + row[-1] * power
                self._potentials[k] += s
                series[k] += row[-1:] * (1 - d % 2)
        self.series = fmpq_mat(series)

    def order(self, weights: Vector) -> int:
        """That at which the moment of this combination of the functions vanishes, at least."""
        series = (fmpq_mat([weights]) * self.series).entries()
        return 1 + next((k for k, c in enumerate(series) if c), len(series) - 1)

    def bracket(self, weights: Vector) -> fmpq_mpoly:
        """The s for which the combination plus {H, s} shows that order."""
        s = -combination(weights, self._potentials)
        return _below(s, 2 * self.order(weights) - 2).compose(*self._back) * self._below

    def adapted(self, flag: Sequence[Vector]) -> list[Vector]:
        """With multiples of earlier rows taken from each, until their orders differ."""
        rows: dict[int, Vector] = {}
        for row in flag:
            while (k := self.order(row)) in rows:
                own, other = (fmpq((fmpq_mat([r]) * self.series)[0, k - 1]) for r in (row, rows[k]))
                if not (own and other):
                    return list(flag)
                row = [a - own / other * b for a, b in zip(row, rows[k])]
            rows[k] = row
        return list(rows.values())


def _below(p: fmpq_mpoly, degree: int) -> fmpq_mpoly:
    return CTX.from_dict({m: c for m, c in p.terms() if sum(m) < degree})


def _inverse(p: fmpq_mpoly, degree: int) -> fmpq_mpoly:
    """The series of 1/p below that degree, by Newton's method."""
    inverse = CTX.constant(1 / p(0, 0))
    for _ in range(degree.bit_length()):
        inverse = _below(inverse * (2 - _below(p * inverse, degree)), degree)
    return inverse


def vanishing(orders: Sequence[int]) -> list[int]:
    """For each Wronskian, its order at the centre, from those of the integrals."""
    totals = []
    for k in range(1, len(orders) + 1):
        total = last = 0
        for order in sorted(orders[:k]):
            total += (last := max(last + 1, order))
        totals.append(total - k * (k - 1) // 2)
    return totals
