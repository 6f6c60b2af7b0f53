"""The level set of a Darboux integral: one arc in a box, and the zeros on a line."""

from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise

from flint import arb, fmpq, fmpz

from ....exact.bernstein import FINE, Box, bits_of, fraction, on_fine
from ....exact.plane import Point, exact
from ....exact.precision import precision
from ....exact.secant import Reading, zero
from ....problem.darboux import Darboux
from ....problem.system import System
from ....topology.regular import Regularity
from ....topology.splitting import STREAK, PastLimit, longer_axis, place
from ..cell import Cell
from ..level import PRECISION, real_roots
from .function import EXPONENT, Function, working

GROWTH = 48  # how often the root may double before a curve is given up
NEAR = Fraction(1, 2**220)  # how near to a singular point the zeros on a line are sought
FAR = 2**64
EXTREME = 4096  # a binary exponent; an exponential's can be too large to write the number out


def _sign(ball: arb) -> int:
    return int(ball > 0) - int(ball < 0)


def _middle(ball: arb) -> Fraction:
    """The middle of a ball, cut off at extreme sizes; or 0 if its sign is open."""
    if not (sign := _sign(ball)):
        return Fraction(0)
    mantissa, exponent = map(int, ball.mid().man_exp())
    if abs(exponent) > EXTREME:
        return sign * Fraction(2) ** (EXTREME if exponent > 0 else -EXTREME)
    return mantissa * Fraction(2) ** exponent


def _zero(value: Callable[[Fraction], arb], lo: Fraction, hi: Fraction) -> Fraction:
    a, b = (Reading(end, _middle(value(end))) for end in (lo, hi))

    def within(offset: Fraction) -> Fraction:
        return NEAR * min(max(abs(offset), NEAR), Fraction(1))

    return zero(lambda offset, _: _middle(value(offset)), a, b, within)[0]


def _side(box: Box, k: int) -> Box:
    x0, x1, y0, y1 = box
    return (box[k], box[k], y0, y1) if k < 2 else (x0, x1, box[k], box[k])


class _DarbouxCell(Cell):
    """Its matrix has only the signs at the corners."""

    __slots__ = ("_level", "_wanted")
    extra_bits = (13, 17)  # a tangent cut cannot be detected, so it is made unlikely

    def __init__(self, level: "DarbouxLevel", box: Box, streak: int = 0) -> None:
        super().__init__(box, [[level.corner(x, y) for y in box[2:]] for x in box[:2]], streak)
        self._level, self._wanted = level, 0

    def part(self, box: Box, streak: int) -> Cell:
        return _DarbouxCell(self._level, box, streak)

    def _want(self, axis: int) -> None:
        self._wanted = int(self.streak > 0 if abs(self.streak) >= STREAK else axis)

    def _crossings(self) -> list[int] | None:
        """The sides that the curve crosses, once each, if F is monotone across the box."""
        level, box, ((a, b), (c, d)) = self._level, self.box, self.matrix
        if blocking := level.regularity.poles(box):
            self._wanted = longer_axis(blocking, self.streak)
            return None
        bounds = [component.bounds(box) for component in level.field]
        (_, x), (_, y) = bounds  # the gradient is μ(Y, -X)
        self._want(x * (box[3] - box[2]) > y * (box[1] - box[0]))
        evenness = [least / (most or 1) for least, most in bounds]
        if not any(evenness):
            return None
        self.over = int(evenness[1] > evenness[0])
        if not level.function.weight(box):
            level.require_bounded(box)
            return None
        ends = (a, b), (c, d), (a, c), (b, d)
        for k, (first, last) in enumerate(ends):
            if evenness[k // 2]:
                continue
            least, most = level.field[k // 2].bounds(_side(box, k))
            if not least and (first != last or not level.clear(_side(box, k), most, int(first))):
                self._want(self.over)
                return None
        return [k for k, (first, last) in enumerate(ends) if first != last]

    def find_arc(self) -> bool:
        crossed = self._crossings() or []
        self.crossed = crossed if len(crossed) == 2 else []
        return bool(self.crossed)

    def is_empty(self) -> bool:
        return self._crossings() == []

    def rising(self) -> bool:
        s, x, y = self._level.function.system, *(exact(fraction(c)) for c in self.box[::2])
        return (s.Y(x, y) if self.over else -s.X(x, y)) * s.U(x, y) * s.V(x, y) > 0

    def best_axis(self) -> int:
        return self._wanted


class DarbouxLevel:
    """F is H - h."""

    cell_limit, extra_bits = 40_000, _DarbouxCell.extra_bits
    pole = "a zero of a factor of H or of the integrating factor, or comes too near to one,"

    def __init__(self, system: System, darboux: Darboux, level: Fraction) -> None:
        self.function = Function(system, darboux)
        self.regularity = Regularity(system.X, system.Y, system.guards())
        self.field = self.regularity.field
        self.degree = 1 + max(component.degree for component in self.field)
        self._level = exact(level) - darboux.offset
        self._corners: dict[tuple[int, int], fmpz] = {}

    def value(self, x: fmpq, y: fmpq, bits: int | None = None) -> tuple[arb, arb]:
        """F and W. Call it at working precision."""
        height, weight = self.function.height(x, y, bits)
        return height - self._level, weight

    def excess(self, x: fmpq, y: fmpq, bits: int, margin: Fraction = Fraction(0)) -> int:
        """The sign of F - margin, if the checker can tell it on a grid of `bits` or more; or 0."""
        with precision(working(bits)):
            return _sign(self.value(x, y, bits)[0] - exact(margin))

    def corner(self, x: int, y: int) -> fmpz:
        if (x, y) not in self._corners:
            sign = self.excess(exact(fraction(x)), exact(fraction(y)), bits_of(x, y))
            self._corners[x, y] = fmpz(sign)
        return self._corners[x, y]

    def clear(self, side: Box, slope: Fraction, sign: int) -> bool:
        """Whether F is too far from 0 at the middle of a side to lose its sign on it."""
        x0, x1, y0, y1 = side
        if not (mu := self.function.mu(side)):
            return False
        reach = mu[1] * slope * fraction(x1 - x0 + y1 - y0) / 2
        x, y = exact(fraction(x0 + x1) / 2), exact(fraction(y0 + y1) / 2)
        return self.excess(x, y, bits_of(*side), sign * reach) == sign

    def require_bounded(self, box: Box) -> None:
        """Smaller boxes will not help if W is past the limit at every corner."""
        corners = [(exact(fraction(x)), exact(fraction(y))) for x in box[:2] for y in box[2:]]
        with precision(PRECISION):
            if all(abs(self.function.phi(*corner)) > EXPONENT - 8 for corner in corners):
                raise PastLimit(
                    f"the curve is not closed, or else too large: near {place(box)} the powers and "
                    f"exponentials of H are past the limits of exp(-{EXPONENT}) and exp({EXPONENT})"
                )

    def cell(self, box: Box) -> Cell:
        return _DarbouxCell(self, box)

    def sign(self, point: Point) -> int:
        with precision(2 * PRECISION):
            return _sign(self.value(exact(point[0]), exact(point[1]))[0])

    def factor(self, point: Point) -> int:
        return 1

    def height(self, point: Point) -> str:
        with precision(PRECISION):
            x, y = map(exact, point)
            value = self.function.height(x, y)[0] + self.function.darboux.offset
            return f"{float(value):.6g}" if value.is_finite() else "not defined"

    def roots(self, point: Point, axis: int) -> list[int]:
        def value(offset: Fraction) -> arb:
            x, y = (exact(c + offset * (k == axis)) for k, c in enumerate(point))
            return self.value(x, y)[0]

        system = self.function.system
        poles = {root for guard in system.guards() for root in real_roots(guard, point, axis)}
        turns = set(real_roots(system.X if axis else system.Y, point, axis)) - poles
        breaks = sorted({Fraction(0), *poles, *turns})
        far = FAR * (1 + max(map(abs, breaks)) // 1)
        # F is monotone between the breaks. Where it touches 0 at one, the level may be critical.
        found = [turn for turn in turns if turn and self._touches(point, axis, turn)]
        for lo, hi in pairwise([Fraction(-far), *breaks, Fraction(far)]):
            lo, hi = lo + NEAR * (1 + abs(lo) // 1), hi - NEAR * (1 + abs(hi) // 1)
            with precision(2 * PRECISION):
                if lo < hi and _sign(value(lo)) * _sign(value(hi)) < 0:
                    found.append(_zero(value, lo, hi))
        return sorted(map(on_fine, found))

    def _touches(self, point: Point, axis: int, offset: Fraction) -> bool:
        x, y = (exact(c + offset * (k == axis)) for k, c in enumerate(point))
        with precision(2 * PRECISION):
            value, weight = self.value(x, y)
            return bool(abs(value) < weight * exact(NEAR))

    def escape(self, root: Box, exit_: int, attempt: int) -> str | None:
        if attempt < GROWTH:
            return None
        size = (max(map(abs, root)) >> FINE).bit_length() * 3 // 10
        return f"the curve at this level is not closed as far as it was followed, to about 1e{size}"
