"""Close an end: show from formal solutions that no Wronskian vanishes beyond the last disc."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import ceil, gcd, lcm
from typing import Any, NamedTuple

from flint import arb, arb_mat, fmpq, fmpq_mat, fmpz_poly

from checker.limits import INTEGER_BITS
from checker.small_eps.counts import limits

from ...exact.decimals import shortest
from ...exact.linear import identity, rows_of
from ...exact.plane import exact
from ...exact.precision import precision
from ..picard_fuchs.balls import ball, column, largest, sign_of, sizes, units
from ..picard_fuchs.disc import Disc
from ..picard_fuchs.equation import Equation
from ..picard_fuchs.route import Route
from ..picard_fuchs.weights import LEAST, Norm, norm
from .formal import Solution, Term, Unclosed, formal_solutions
from .series import Enclosing, leading_minors

REACH = 3  # the checker's bounds hold for |τ| up to this
ZONE = 30  # an end is tried once the other singular points are this many times further off
BELOW = Fraction(10, 101)  # an order is this far below a whole number, and so is no exponent
CAUTION = 2  # on every radius, since the checker rounds in its own way


class Tail(NamedTuple):
    """A function beyond the last disc: Σ coefficient · τ^λ log^j τ, to within rest · τ^order."""

    terms: dict[Term, arb]
    rest: arb

    def coefficient(self, term: Term) -> arb:
        return self.terms.get(term, arb(0))


class Expanded(NamedTuple):
    """The solution in terms of the formal ones, from one disc on."""

    record: dict[str, Any]
    order: Fraction
    solutions: list[dict[Term, fmpq_mat]]  # in the moments' own coordinates
    coordinates: list[arb]
    rests: arb_mat  # for each entry of u
    disc: Disc

    def tails(self, rows: fmpq_mat) -> list[Tail]:
        """Call it at the precision of `bits`."""
        rests = (sizes(arb_mat(rows * self.disc.step.frame.T)) * self.rests).entries()
        tails = [Tail({}, rest.upper()) for rest in rests]
        for solution, x in zip(self.solutions, self.coordinates):
            for term, vector in solution.items():
                for tail, c in zip(tails, (rows * vector).entries()):
                    if c:
                        tail.terms[term] = tail.coefficient(term) + x * c
        return tails

    @property
    def bits(self) -> int:
        return int(self.record["bits"]) + 64


def scale_of(tails: Sequence[Tail]) -> list[Term]:
    """The largest terms, as many as there are functions."""
    present = {(p, i) for tail in tails for p, j in tail.terms for i in range(j + 1)}
    return sorted(present, key=lambda term: (term[0], -term[1]))[: len(tails)]


def leading(tails: Sequence[Tail], scale: Sequence[Term]) -> arb_mat:
    return arb_mat([[tail.coefficient(term) for term in scale] for tail in tails])


def _rows(
    tail: Tail, scale: Sequence[Term], order: Fraction
) -> Iterator[tuple[arb, arb, list[arb]]]:
    """For each term of the scale: a row's constant, its slope in log τ, and bounds of its rest."""
    for exponent, _ in scale:
        later = [(p, j, c) for (p, j), c in tail.terms.items() if p > exponent]
        small = [arb(0), arb(0)]
        for (p, j, c), k in product([*later, (order, 0, tail.rest)], (0, 1)):
            small[k] += abs(c) * ball((3 * (j + k) / (8 * (p - exponent))) ** (j + k))
        yield tail.coefficient((exponent, 0)), tail.coefficient((exponent, 1)), small
        terms = {(p, j): c * ball(p - exponent) for p, j, c in later}
        for (p, j), c in tail.terms.items():
            if j:
                terms[p, 0] = terms.get((p, 0), 0) + c
        tail = Tail(terms, tail.rest * ball(len(scale) + order - exponent))


def _sign(columns: Sequence[Sequence[arb]]) -> int:
    """Of the determinant, whose entries are about 1 or less."""
    entries = [
        [Enclosing(fmpz_poly([units(c, 64)]), units(arb(c.rad()), 64) + 2) for c in entries]
        for entries in columns
    ]
    if not all(c.is_finite() for entries in columns for c in entries):
        return 0
    *_, determinant = leading_minors(entries)
    return determinant.sign(Fraction(0), Fraction(1))


def _combined(tails: Sequence[Tail], weights: Sequence[arb]) -> Tail:
    total, rest = Tail({}, arb(0)), arb(0)
    for weight, tail in zip(weights, tails):
        total.terms.update({t: total.coefficient(t) + weight * c for t, c in tail.terms.items()})
        rest += abs(weight) * tail.rest
    return Tail(total.terms, rest)


def no_zero(tails: Sequence[Tail], order: Fraction) -> bool:
    """Whether the rule shows that the Wronskian of these functions has no zero for τ ≤ 1."""
    if len(scale := scale_of(tails)) < len(tails):
        return False
    combinations = rows_of(leading(tails, scale).mid().inv(nonstop=True).mid())
    if not all(c.is_finite() for row in combinations for c in row):
        return False
    rows = [list(_rows(_combined(tails, weights), scale, order)) for weights in combinations]
    columns = [
        [
            constant + arb(0, small[0] + (entries[i + 1][2][1] if log and entries[i + 1 :] else 0))
            for i, ((constant, _, small), (_, log)) in enumerate(zip(entries, scale))
        ]
        for entries in rows
    ]
    sign = _sign(columns)
    if sign and scale[-1][1]:
        return _sign([[*c[:-1], entries[-1][1]] for c, entries in zip(columns, rows)]) == -sign
    return sign != 0


def last_zero(tails: Sequence[Tail]) -> float | None:
    """About log₂ τ where the Wronskian's leading term takes over; None if that term may be 0."""
    scale = scale_of(tails)
    if len(scale) < len(tails) or not sign_of(slope := leading(tails, scale).det()):
        return None
    if not scale[-1][1]:
        return 0
    constant = leading(tails, [*scale[:-1], (scale[-1][0], 0)]).det()
    return float(-constant / slope / arb(2).log())


def is_singular(area: Tail) -> bool:
    return any(sign_of(c) and (j or p < 0 or p.denominator > 1) for (p, j), c in area.terms.items())


class Closer:
    """For a route that ends at a rational singular point, or at infinity."""

    def __init__(self, equation: Equation, route: Route, integrals: int) -> None:
        self.equation, self.route, self.infinite = equation, route, route.end is None
        spread = route.spread / 2
        self.origin = (
            route.end.real if route.end else shortest(route.middle - spread, route.middle + spread)
        )
        self._least = integrals // 2 + 2 if integrals > 1 and route.end else 0
        self._formal: dict[Fraction, list[Solution]] = {}

    def in_zone(self, level: Fraction) -> bool:
        route = self.route
        return route.near(route.end, level, ZONE) if route.end else route.far(level, ZONE)

    def _matrices(self, disc: Disc) -> list[fmpq_mat]:
        """P, P₁, Q and Q₁ with (P + τP₁) θu = (Q + τQ₁) u."""
        frame, unit = disc.step.frame, identity(self.equation.size)
        Z = (unit * exact(self.origin) - frame.A) / exact(disc.step.to - self.origin)
        if self.infinite:
            return [unit, Z, -frame.B, unit * 0]
        kept = [any(row) for row in rows_of(Z)]
        mask = fmpq_mat([[int(i == j and k) for j in range(len(kept))] for i, k in enumerate(kept)])
        return [Z + unit - mask, mask, (unit - mask) * frame.B, mask * frame.B]

    def _solutions(self, disc: Disc, order: Fraction) -> list[dict[Term, fmpq_mat]]:
        """In τ and in the disc's frame, with whole coefficients."""
        offset = disc.step.to - self.origin
        if order not in self._formal:
            side = 1 if offset > 0 else -1
            self._formal[order] = formal_solutions(
                self.equation, self.origin, side, self.infinite, order
            )
        t, found = exact(abs(1 / offset if self.infinite else offset)), []
        for formal in self._formal[order]:
            lowest = min(formal)[0]
            terms = {
                term: disc.step.frame.S
                * fmpq_mat([[c] for c in vector])
                * t ** int(term[0] - lowest)
                for term, vector in formal.items()
            }
            numbers = [c for vector in terms.values() for c in vector.entries()]
            factor = fmpq(lcm(*(int(c.q) for c in numbers)), gcd(*(int(c.p) for c in numbers)))
            if max((c * factor).height_bits() for c in numbers) >= INTEGER_BITS:
                raise Unclosed(f"its formal solutions are past the limit of {INTEGER_BITS} bits")
            found.append({term: vector * factor for term, vector in terms.items()})
        return found

    @staticmethod
    def _rest(
        matrices: list[fmpq_mat], solution: dict[Term, fmpq_mat], order: Fraction, bounds: Norm
    ) -> arb:
        """How far a true solution is from this one. Its residual is that of its last terms."""
        _, P1, _, Q1 = matrices
        exponent, total = max(solution)[0], arb(0)
        if exponent + 1 > order:
            zero = fmpq_mat(P1.nrows(), 1)
            plain, log = (solution.get((exponent, j), zero) for j in (0, 1))
            residuals = [(P1 * exact(exponent) - Q1) * v for v in (plain, log)]
            for j, residual in enumerate((residuals[0] + P1 * log, residuals[1])):
                size = largest([arb(c) / w for c, w in zip(residual.entries(), bounds.weights)])
                total += size * REACH * ball(2 + 1 / (exponent + 1 - order)) ** j
        return total * bounds.inverse / (ball(order) - bounds.growth)

    def expand(self, disc: Disc) -> Expanded | None:
        """None if the bounds fail this far from the end."""
        matrices, u = self._matrices(disc), disc.exit()
        if not matrices[0].det():
            raise Unclosed("the equation has a pole of higher order there")
        with precision(disc.bits + 64):
            P, P1, Q, Q1 = map(arb_mat, matrices)
            R = P.inv(nonstop=True)
            F = sizes(R * Q) + sizes(R * Q1) * REACH
            bounds = norm(sizes(R), sizes(R * P1) * REACH, F, [LEAST] * len(u))
            if not bounds or bounds.singular:
                return None
            # At a finite end the bound of the rest loses one power of the distance.
            order = max(ceil(float(bounds.growth) + 0.2) + (not self.infinite), self._least) - BELOW
            solutions, weights = self._solutions(disc, order), bounds.weights
            bits = disc.bits + 2 * max(weights).bit_length()
            firsts, rests, scaled = [], [], []
            for solution in solutions:
                plain = [vector for (_, j), vector in solution.items() if not j]
                first = sum(plain, fmpq_mat(len(u), 1))
                if not (size := max(map(abs, first.entries()))):
                    return None
                firsts.append((first / size).entries())
                rests.append(self._rest(matrices, solution, order, bounds) / size + arb(2) ** -bits)
                scaled.append({t: disc.step.frame.T * v / size for t, v in solution.items()})
            inverse = arb_mat(firsts).transpose().inv(nonstop=True)
            x = (inverse * column([c.mid() for c in u])).entries()
            blur = column(weights) * arb_mat([rests])
            margin = 1 - largest((sizes(inverse) * blur * column([1] * len(x))).entries())
            if not margin > 0.5:
                return None
            spread = column([c.rad() for c in u]) + blur * sizes(column(x))
            radius = CAUTION * largest((sizes(inverse) * spread).entries()) / margin
            coordinates = [c + arb(0, radius) for c in x]
            rest = CAUTION * blur * sizes(column(coordinates))
        record = {
            "kind": "infinity" if self.infinite else "singular",
            "level": self.origin.as_integer_ratio(),
            "bits": min(bits, limits.BITS[-1]),
            "weights": weights,
            "order": order.as_integer_ratio(),
            "solutions": [
                [(p.as_integer_ratio(), j, list(map(int, v.entries()))) for (p, j), v in s.items()]
                for s in solutions
            ],
        }
        return Expanded(record, order, scaled, coordinates, rest, disc)
