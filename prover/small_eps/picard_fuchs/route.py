"""The discs from the first oval toward one end of its family."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count
from math import ceil, floor, inf, log2, log10

from flint import arb, arb_mat

from checker.small_eps.counts import limits

from ...errors import CannotProve
from ...exact.algebraic import midpoint
from ...exact.decimals import rough
from ...exact.precision import precision
from .balls import ball, bits_of, column
from .disc import Disc, Planned, carry, plan
from .frames import Eigenframe, Singular
from .weights import LEAST

DISCS = limits.DISCS[-1]
NEAR = 5  # a disc takes in a singular point once the next one is this many times further off
STEEP = 2  # a growth of errors on one disc at which another frame is worth trying
FAR = 8  # times the spread of the singular points: from there on, infinity is the nearest


def distance(point: Singular, level: Fraction) -> Fraction:
    with precision(64):
        return midpoint(
            (ball(point.real - level) ** 2 + ball(point.imaginary) ** 2).abs_upper().sqrt()
        )


def _radius(ahead: Fraction, aside: Fraction) -> Fraction:
    """Of the next disc, if a singular point is to be three radii from its centre."""
    if not aside:
        return ahead / 4 if ahead > 0 else -ahead / 2
    with precision(64):
        x, y = ball(ahead), ball(aside)
        return midpoint(((9 * x * x + 8 * y * y).abs_upper().sqrt() - x) / 8)


def _short(level: Fraction, radius: Fraction) -> Fraction:
    """A decimal nearby, which is short and yet unlikely to be a zero of anything."""
    unit = Fraction(10) ** (floor(log10(radius.numerator) - log10(radius.denominator)) - 3)
    return (floor(level / unit) + Fraction(7, 10)) * unit


class Route:
    def __init__(
        self,
        frames: Sequence[Eigenframe],
        points: Sequence[Singular],
        level: Fraction,
        way: int,
        end: Singular | None,
    ) -> None:
        """`end` is among the `points`, or None at infinity; then the last frame is a far one."""
        self.frames, self.points, self.level, self.way, self.end = frames, points, level, way, end
        self.middle = sum(p.real for p in points) / Fraction(len(points))
        self.spread = max(distance(p, self.middle) for p in points)
        self._steps: list[Planned] = []
        self._discs: list[Disc] = []
        self._first: list[arb] = []

    def gap(self, point: Singular) -> Fraction | None:
        """The distance to the nearest other singular point."""
        return min((distance(p, point.real) for p in self.points if p is not point), default=None)

    def near(self, point: Singular, level: Fraction, factor: int = NEAR) -> bool:
        gap = self.gap(point)
        return gap is None or factor * abs(point.real - level) <= gap

    def far(self, level: Fraction, factor: int = FAR) -> bool:
        return self.end is None and (level - self.middle) * self.way > factor * self.spread

    def _planned(
        self, before: Planned | None, radius: Fraction, point: Singular | None
    ) -> Planned | None:
        level = before.to if before else self.level
        to, current = _short(level + 2 * radius * self.way, radius), before and before.frame

        def within(frame: Eigenframe) -> Planned | None:
            kept = before.norm.weights if before and frame is current else None
            return plan(frame, level, to, point, kept or [LEAST] * frame.S.nrows())

        def cost(step: Planned) -> float:
            """A change of frame loses digits too."""
            return float(step.norm.growth) * (1 if step.frame is current else 1.2)

        frames = dict.fromkeys([current or self.frames[0], self.frames[-self.far(level)]])
        steps = list(filter(None, map(within, frames)))
        if min(map(cost, steps), default=inf) > STEEP * (4 if point else 1):
            steps += filter(None, [within(self.frames[0].orthogonal)])
        return min(steps, key=cost, default=None)

    def over(self, point: Singular, before: Planned | None) -> Planned | None:
        """A disc that holds a point which is `near`, a third of its radius before its centre."""
        level = before.to if before else self.level
        return self._planned(before, abs(point.real - level) * 3 / 2, point)

    def _next(self, before: Planned | None) -> Planned:
        level = before.to if before else self.level
        ahead = [p for p in self.points if not p.imaginary and (p.real - level) * self.way > 0]
        point = min(ahead, key=lambda p: p.real * self.way, default=None)
        passing = point and point is not self.end and self.near(point, level)
        if point and passing and (step := self.over(point, before)):
            return step
        radius = min(_radius((p.real - level) * self.way, p.imaginary) for p in self.points)
        for shrink in (1, 2, 8):
            if len(self._steps) < DISCS and (step := self._planned(before, radius / shrink, None)):
                return step
        raise CannotProve(
            f"the Picard–Fuchs equation cannot be carried past h = {rough(level)}: its errors grow "
            f"too fast there, or it takes more than the limit of {DISCS} discs"
        )

    def steps(self) -> Iterator[Planned]:
        """Without end: they close in on the end of the family, or go to infinity."""
        for k in count():
            if k == len(self._steps):
                self._steps.append(self._next(self._steps[-1] if k else None))
            yield self._steps[k]

    def loss(self, level: Fraction) -> int:
        """About how many bits the bounds of errors lose on the way to a level."""
        total, weights, frame = 0.0, [LEAST] * self.frames[0].S.nrows(), self.frames[0]
        with precision(64):
            for step in self.steps():
                change = max(Fraction(a, b) for a, b in zip(weights, step.norm.weights))
                total += log2(change) if step.frame is frame else 16 + log2(max(weights) / LEAST)
                total += bits_of(step.gain) + (2 if step.point else 0.2)
                weights, frame = step.norm.weights, step.frame
                if (step.to - level) * self.way >= 0:
                    break
        return ceil(total + log2(max(weights) / LEAST))

    def start(self, moments: Sequence[arb], bits: int) -> None:
        """Begin again, from these moments of the first oval, which have about that many bits."""
        self._discs, self._first, self._bits = [], list(moments), bits + 256

    def carried(self, step: Planned, before: Disc | None) -> Disc:
        with precision(self._bits):
            if before is None:
                entry = (arb_mat(step.frame.S) * column(self._first)).entries()
            elif before.step.frame is step.frame:
                entry = before.exit()
            else:
                entry = step.frame.taken(before.exit(), before.step.frame)
        middle = step.level(Fraction(0))
        others = [distance(p, middle) for p in self.points if step.point and p is not step.point]
        return carry(
            step, entry, float(max([Fraction(1, 8), *(abs(step.radius) / d for d in others)]))
        )

    def discs(self) -> Iterator[Disc]:
        for k, step in enumerate(self.steps()):
            if k == len(self._discs):
                self._discs.append(self.carried(step, self._discs[-1] if k else None))
            yield self._discs[k]
