"""Close an end: show from formal solutions that no Wronskian vanishes beyond the last disc."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import ceil, gcd, lcm
from typing import Any, NamedTuple

from flint import arb, arb_mat, fmpq, fmpq_mat

from checker.limits import INTEGER_BITS
from checker.small_eps.counts import limits

from ...exact.decimals import shortest
from ...exact.linear import echelon, identity, rows_of
from ...exact.plane import exact
from ...exact.precision import precision
from ..cover.outline import Outline
from ..picard_fuchs.balls import ball, column, largest, sign_of, sizes
from ..picard_fuchs.carrier import Carrier
from ..picard_fuchs.disc import Disc
from ..picard_fuchs.route import Route
from ..picard_fuchs.weights import LEAST, Norm, norm
from .formal import Solution, Term, Unclosed, by_size, formal_solutions
from .scaling import Growth, find_growth
from .tails import Tail, last_zero, no_zero, no_zero_in_echelon

REACH = 3  # the checker's bounds hold for |τ| up to this
ZONE = 30  # an end is tried once the other singular points are this many times further off
BELOW = Fraction(10, 101)  # an order is this far below a whole number, and so is no exponent
DEEPER = 12  # times that an order is raised
CAUTION = 2  # on every radius, since the checker rounds in its own way


class Verdict(NamedTuple):
    no_zero: Callable[[], bool]  # whether a rule shows that, beyond the last disc
    depth: float | None  # as `last_zero` gives it
    echelon: fmpq_mat | None = None  # the combinations that the rule needs


class Expanded(NamedTuple):
    """The solution in terms of the formal ones, from one disc on."""

    record: dict[str, Any]
    order: Fraction
    solutions: list[dict[Term, fmpq_mat]]  # in the moments' own coordinates
    coordinates: list[arb]
    rests: arb_mat  # for each entry of u
    disc: Disc
    oval: Outline | None  # that the record needs
    explained: bool  # whether the rules for leading terms that are 0 may be used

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

    def staircase(self, rows: fmpq_mat) -> tuple[fmpq_mat, list[Term]]:
        """Exact combinations of the rows in echelon form, and the leading terms that they have."""
        parts = [(term, rows * v) for solution in self.solutions for term, v in solution.items()]
        parts.sort(key=lambda part: by_size(part[0]))
        k = rows.nrows()
        columns = [*(c.entries() for _, c in parts), *rows_of(identity(k))]
        reduced, pivots = echelon(fmpq_mat(columns).transpose())
        return fmpq_mat([r[-k:] for r in reduced]), [parts[i][0] for i in pivots if i < len(parts)]

    def verdict(self, rows: fmpq_mat) -> "Verdict":
        """On the Wronskian of these rows. Call it at the precision of `bits`."""
        tails = self.tails(rows)
        if (depth := last_zero(tails)) is not None:
            return Verdict(partial(no_zero, tails, self.order), depth)
        if self.explained:
            weights, terms = self.staircase(rows)
            tails = self.tails(weights * rows)
            shown = (not term[1] and sign_of(tail.terms[term]) for tail, term in zip(tails, terms))
            if len(set(terms)) == len(tails) and all(shown):
                return Verdict(partial(no_zero_in_echelon, tails, self.order), 0, weights)
        return Verdict(lambda: False, None)

    @property
    def bits(self) -> int:
        return int(self.record["bits"]) + 64


class Closer:
    """For a route that ends at a rational singular point, or at infinity."""

    def __init__(self, carrier: Carrier, route: Route, span: fmpq_mat) -> None:
        self.carrier, self.route, self.span = carrier, route, span
        self.equation, self.infinite, integrals = carrier.equation, route.end is None, span.nrows()
        spread = route.spread / 2
        self.origin = (
            route.end.real if route.end else shortest(route.middle - spread, route.middle + spread)
        )
        self._least = integrals // 2 + 2 if integrals > 1 and route.end else 0
        self._formal: dict[Fraction, list[Solution]] = {}
        self._explained: bool | None = None  # the first expansion decides
        self.growth: Growth | None = None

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
            plain = formal_solutions(self.equation, self.origin, side, self.infinite, order)
            self._formal[order] = self.growth.separated(plain) if self.growth else plain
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
        if not (expanded := self._expanded(disc)) or self._explained is not None:
            return expanded
        with precision(expanded.bits):
            self._explained = last_zero(expanded.tails(self.span)) is None
        if not self._explained:
            return expanded
        if not self.carrier.has_poles:
            self.growth, self._formal = find_growth(self.carrier, self.route, self.origin), {}
        for _ in range(DEEPER):  # until there are terms enough to tell the integrals apart
            expanded = self._expanded(disc)
            if not expanded or len(expanded.staircase(self.span)[1]) == self.span.nrows():
                break
            self._least = ceil(expanded.order) + 1
        return expanded

    def _expanded(self, disc: Disc) -> Expanded | None:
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
        record: dict[str, Any] = {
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
        kept = list(range(len(scaled)))
        if self.growth:
            record["scaling"] = self.growth.record()
            kept = [k for k in kept if all(map(self.growth.scaling.allows, scaled[k]))]
        scaled, coordinates = [scaled[k] for k in kept], [coordinates[k] for k in kept]
        oval = self.growth.oval if self.growth else None
        return Expanded(record, order, scaled, coordinates, rest, disc, oval, bool(self._explained))
