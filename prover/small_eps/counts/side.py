"""One way along a family: the pieces of each disc, until an end is closed or is near enough."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from math import ceil, log2
from typing import Any, NamedTuple

from flint import fmpq_mat, fmpq_mpoly

from ...exact.decimals import rough
from ...exact.linear import identity, rows_of
from ...exact.precision import precision
from ..cover.outline import Outline
from ..picard_fuchs.balls import bits_of, largest
from ..picard_fuchs.carrier import Carrier, length
from ..picard_fuchs.disc import Disc
from ..picard_fuchs.route import Route
from .centre import Core, vanishing
from .end import Closer, Expanded
from .formal import Unclosed
from .pieces import Blurred, Cutter, Stretch, is_sharp
from .series import DERIVATIVES, columns_of, leading_minors, rate, recombination
from .tails import is_singular

NEARNESS = 10**12  # an open end is within 1/this of the family's length, or this far out
DEEPEST = 40  # digits, for an end where a Wronskian is slow to settle; fewer past four integrals
EXPECTED = 10**4  # as `NEARNESS`, for where an end is usually closed
ENOUGH = 270  # bits, and 40 for each further integral, past which a blurred zero counts as multiple
RECOMBINED = 6  # integrals, from which format 3 is too slow to check

Cut = Callable[[Cutter], list[Stretch]]


class Coarse(Exception):
    """A disc's errors hide a sign. It had this accuracy, in bits."""

    def __init__(self, accuracy: float) -> None:
        self.accuracy = accuracy


class Counted(NamedTuple):
    disc: Disc
    precision: int
    recombined: dict[str, Any] | None
    stretches: list[list[Stretch]]  # for each Wronskian


class Flag(NamedTuple):
    """The integrals in their order: as rows over the basis, and as they vanish at the centre."""

    rows: fmpq_mat
    orders: Sequence[int]
    brackets: Sequence[fmpq_mpoly]


@dataclass
class Side:
    counted: list[Counted] = field(default_factory=list)
    end: dict[str, Any] = field(default_factory=lambda: {"kind": "open"})
    reason: str = ""  # why the end is open
    oval: Outline | None = None  # a small one that the end needs
    echelons: Sequence[fmpq_mat | None] = ()  # that it needs, for each Wronskian

    @property
    def at_centre(self) -> bool:
        return bool(self.end["kind"] == "centre")

    def zeros(self) -> list[int]:
        each = zip(
            *([sum(s.zeros - s.known for s in own) for own in c.stretches] for c in self.counted)
        )
        return list(map(sum, each))


def _cutters(disc: Disc, rows: fmpq_mat) -> Iterator[tuple[Counted, list[Cutter]]]:
    """With more and more bits: the checker's work grows with them. The stretches are to come."""
    n, most = rows.nrows(), disc.accuracy()
    weights = recombination(disc, rows) if n >= RECOMBINED else []
    if weights:
        rows = fmpq_mat([row + [0] * (n - len(row)) for row in weights]) * rows
    functions, bits = disc.functions(rows), (n + 4 if weights else 12) * n
    if weights:
        most = max(bits_of(largest(p.coeffs() or [error]) / error) for p, error in functions)
    while True:
        with precision(disc.bits + 64):
            columns = columns_of(disc, functions, bits)
        kept = max(column[0].polynomial.length() for column in columns)
        recombined = {"rows": weights, "length": max(kept, 1)} if weights else None
        cutters = [Cutter(W, k * rate(disc, n)) for k, W in enumerate(leading_minors(columns), 1)]
        yield Counted(disc, bits, recombined, []), cutters
        if bits > most + 24:
            return
        bits = bits * 5 // 4 if weights else bits * 3 // 2


def _counted(disc: Disc, rows: fmpq_mat, cuts: Sequence[Cut]) -> Counted | None:
    """Sharp, unless the disc is as accurate as is worth trying; None if even that is blurred."""
    loose = None
    for uncut, cutters in _cutters(disc, rows):
        with suppress(Blurred):
            loose = uncut._replace(stretches=[cut(cutter) for cut, cutter in zip(cuts, cutters)])
            if all(map(is_sharp, loose.stretches)):
                return loose
    if disc.accuracy() < ENOUGH + 40 * (rows.nrows() - 1):
        raise Coarse(disc.accuracy())
    return loose


def _whole(cutter: Cutter) -> list[Stretch]:
    return cutter.cut(Fraction(-1), Fraction(1))


def _to_centre(cutter: Cutter, near: Fraction, far: Fraction, order: int) -> list[Stretch]:
    """The last piece holds the centre, and no other zero."""
    for unit in (Fraction(1, 4**k) for k in range(2, 120)):
        lo, hi = (near // unit - 1) * unit, (far // unit + 1) * unit
        if not (sign := cutter.function.sign_at(lo)):
            break
        if cutter.derivative(order).sign(lo, hi):
            return [*cutter.cut(Fraction(-1), lo), Stretch(lo, hi, order, [(lo, sign)], order)]
    raise Blurred


class Way:
    """A route, with what can close its end."""

    def __init__(
        self,
        carrier: Carrier,
        route: Route,
        core: Core | None,
        span: fmpq_mat,
        levels: Sequence[Fraction],
    ) -> None:
        """The range must hold the `levels`."""
        self.route, self.core, self._length = route, core, length(carrier.annulus)
        self._has_poles = carrier.has_poles
        rational = route.end is None or route.end.exact
        self.closer = Closer(carrier, route, span) if rational and not self.core else None
        # The digits that cancel in a Wronskian grow with the depth, and more so with its size.
        self._deepest = 10 ** min(DEEPEST, 16 * DEEPEST // min(span.nrows(), RECOMBINED - 1) ** 2)
        self.target = max([self.within(NEARNESS), *levels], key=lambda h: h * route.way)

    def within(self, nearness: int) -> Fraction:
        end, way = self.route.end, self.route.way
        if end:
            return end.real - way * self._length / (nearness * Fraction(101, 100))
        return self.route.level + way * (self._length * nearness + abs(self.route.level))

    def passed(self, disc: Disc, level: Fraction) -> bool:
        return (disc.step.to - level) * self.route.way >= 0

    def loss(self) -> int:
        """That expected on the way."""
        if self.core:
            return self.route.loss(self.within(100)) + 8
        return self.route.loss(self.within(EXPECTED) if self.closer else self.target)

    def centre_disc(self, before: Disc) -> Disc | None:
        """The disc that holds the centre, if it can follow this one."""
        end = self.route.end
        if not (self.core and end and self.route.near(end, before.step.to)):
            return None
        step = self.route.over(end, before.step)
        return self.route.carried(step, before) if step else None

    def _centre(self, side: Side, core: Core, disc: Disc, flag: Flag) -> bool:
        orders, (near, far) = vanishing(flag.orders), map(disc.step.place, core.levels)
        if max(orders) <= DERIVATIVES:
            cuts = [partial(_to_centre, near=near, far=far, order=order) for order in orders]
            if counted := _counted(disc, flag.rows, cuts):
                side.counted.append(counted)
                side.end, side.oval = {"kind": "centre"}, core.oval
                return True
        what = "I" if len(orders) == 1 else "a Wronskian"
        side.reason = f"{what} seems to vanish at the centre to a higher order than can be shown"
        return False

    def expanded(self, disc: Disc) -> Expanded | None:
        if not (self.closer and self.closer.in_zone(disc.step.to)):
            return None
        return self.closer.expand(disc)

    def _close(self, side: Side, disc: Disc, rows: fmpq_mat) -> bool:
        """Return whether more discs are worth trying."""
        if not (expanded := self.expanded(disc)):
            side.reason = "the other singular points of the equation are too near it"
            return True
        with precision(expanded.bits):
            # With poles, the area may be analytic where another moment is not.
            moments = expanded.tails(identity(rows.ncols()))[: None if self._has_poles else 1]
            singular = [k for k, tail in enumerate(moments) if self.route.end and is_singular(tail)]
            ends = self.route.end is None or bool(singular)
            firsts = (fmpq_mat(rows_of(rows)[: k + 1]) for k in range(rows.nrows()))
            verdicts = list(map(expanded.verdict, firsts))
            # The last is the likeliest to fail.
            if ends and all(verdict.no_zero() for verdict in reversed(verdicts)):
                side.end, side.reason, side.oval = expanded.record, "", expanded.oval
                side.end |= {"moment": singular[0]} if singular and singular[0] else {}
                side.echelons = [verdict.echelon for verdict in verdicts]
                return False
        depths = [verdict.depth for verdict in verdicts]
        what = "I" if len(depths) == 1 else "a Wronskian"
        if None in depths or not ends:
            side.reason = f"the leading term of {what if ends else 'the area'} there seems to be "
            side.reason += "exactly 0, which enclosures cannot show"
            return False
        depth = min(filter(None, depths), default=0)
        side.reason = f"{what} does not settle to its leading term"
        if self.route.end and depth < 0:
            t = abs(disc.step.to - self.route.end.real)
            exponent = (log2(t.numerator) - log2(t.denominator) + depth) / log2(10)
            side.reason = (
                f"{what} seems to have another zero, about 1e{ceil(exponent)} from the end"
            )
            return depth > log2(self._length / self._deepest / t) + 4
        return True

    def walk(self, flag: Flag) -> Side:
        side, core, closing, hopeful = Side(), self.core, self.closer is not None, False
        if not (core or closing):
            end = self.route.end
            known = end and end.factor
            side.reason = "its level is irrational" if known else "the equation is regular there"
        for number, disc in enumerate(self.route.discs()):
            if not (counted := _counted(disc, flag.rows, [_whole] * flag.rows.nrows())):
                raise Coarse(disc.accuracy())
            side.counted.append(counted)
            if core and (last := self.centre_disc(disc)):
                if self._centre(side, core, last, flag):
                    break
                core = None
            due = self.passed(disc, self.target)
            if closing and (due or number % 2):
                try:
                    hopeful = self._close(side, disc, flag.rows)
                except Unclosed as reason:
                    side.reason, closing, hopeful = str(reason), False, False
                if not side.reason:
                    break
            deeper = (hopeful or core) and not self.passed(disc, self.within(self._deepest))
            if due and not deeper:
                side.reason = side.reason or "another singular point of the equation is too near it"
                break
        return side

    def describe(self) -> str:
        end = self.route.end
        return f"h = {rough(end.real)}" if end else "infinity"
