"""The steps abs, max, min and select (s, a, b), which is a where s > 0 and b elsewhere.

The checker knows two switches for one only if their functions are positive multiples of each
other, so each curve keeps the first function that named it. What is continuous is written
without select, since more can be proved of such a field.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

from flint import arb, fmpq, fmpq_mpoly

from ...errors import BadInput
from .algebra import number
from .functions import Functions
from .table import SWITCHES, ZERO, Atom, coefficients

_NESTED = 6  # switches within one condition
# Values of x, y and the parameter at which no formula of a model vanishes by chance.
_POINTS = ((0.3719, 0.7331, 0.5903), (-1.3127, -0.4219, 1.7713), (57.193, 41.771, 23.113))

Branch = Callable[[], fmpq_mpoly]  # so that one that is not taken may be undefined


class Outcomes(NamedTuple):
    """Where a function is positive, negative and zero."""

    above: Branch
    below: Branch
    at: Branch


def _sides(atom: Atom) -> tuple[fmpq_mpoly, fmpq_mpoly, fmpq_mpoly]:
    """As the arguments of select."""
    match atom.function, atom.arguments:
        case "abs", (u,):
            return u, u, -u
        case "max", (a, b):
            return a - b, a, b
        case "min", (a, b):
            return a - b, b, a
    s, a, b = atom.arguments
    return s, a, b


def _put(p: fmpq_mpoly, atom: Atom, value: fmpq_mpoly) -> fmpq_mpoly:
    return sum((c * value**n for n, c in enumerate(coefficients(p, atom.value))), ZERO)


class Switches(Functions):
    def __init__(self) -> None:
        super().__init__()
        self._curves: dict[str, fmpq_mpoly] = {}
        self._given = cache(self._restricted)

    def _curve(self, s: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq]:
        """The function that stands for this curve, and the multiple of it that s is."""
        lead = (whole := self.opened(s)).leading_coefficient()
        first = self._curves.setdefault(str(whole / lead), s if lead > 0 else -s)
        return first, lead / self.opened(first).leading_coefficient()

    def abs(self, u: fmpq_mpoly) -> fmpq_mpoly:
        u = self.argument(u)
        for sign in 1, -1:
            if self.least_sign(sign * self.opened(u)) is not None:
                return sign * u
        s, multiple = self._curve(u)
        return self.add("abs", s).value * abs(multiple)

    def extreme(self, function: str, a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
        """max or min."""
        a, b = self.argument(a), self.argument(b)
        for larger, smaller in (a, b), (b, a):
            if self.least_sign(self.opened(larger - smaller)) is not None:
                return larger if function == "max" else smaller
        s, multiple = self._curve(a - b)
        b = b if multiple > 0 else a
        return self.add(function, b + s * abs(multiple), b).value

    def test(self, s: fmpq_mpoly, outcomes: Outcomes) -> fmpq_mpoly:
        """By the sign of s. What holds on a curve alone is no part of a Filippov system."""
        above, below, at = outcomes
        if above is below is at:
            return at()
        if (sign := self.sign(s := self.argument(s))) is not None:
            return (at, above, below)[sign]()
        whole = self.opened(s)
        for atom in self.needed(s):
            if atom.function == "outside":  # refused if it stays, but it may yet drop out
                unread = self.add("outside", refusal=atom.refusal).value
                third = ZERO if at in (above, below) else at() - above()  # s may be 0 in a region
                return self._select(unread, above(), below()) + self.multiply(unread, third)
        for atom in reversed(self.within(whole, *SWITCHES)):
            inner, a, b = _sides(atom)
            first, second = _put(whole, atom, a), _put(whole, atom, b)
            if atom.function == "select":
                return self._select(inner, self.test(first, outcomes), self.test(second, outcomes))
            if slope := number(whole.derivative(atom.index + 3)):
                return self._either(
                    first, second, (slope > 0) == (atom.function != "min"), outcomes
                )
        if not self.moves(s):
            raise BadInput("its condition is on the parameter alone; prove each side's range apart")
        if above is below:
            raise BadInput(
                "its condition is an equation, which holds only on a curve, or is no comparison; "
                "leave that branch out, or use < or > with each side in brackets"
            )
        self._refuse_flat(s)
        return self._select(s, above(), below())

    def _either(
        self, first: fmpq_mpoly, second: fmpq_mpoly, larger: bool, outcomes: Outcomes
    ) -> fmpq_mpoly:
        """By the sign of the larger of two, or of the smaller: |u| < 1 has no switch at u = 0."""
        above, below, at = outcomes
        if not larger:
            return self._either(-first, -second, True, Outcomes(below, above, at))
        return self.test(
            first,
            Outcomes(
                above,
                cache(lambda: self.test(second, outcomes)),
                cache(lambda: self.test(second, Outcomes(above, at, at))),
            ),
        )

    def _branch_values(self, s: fmpq_mpoly) -> Iterator[list[arb]]:
        """For each branch of the switches that s depends on, its values at some points."""
        atoms = self.needed(s)
        curves = {a: str(self._curve(_sides(a)[0])[0]) for a in atoms if a.function in SWITCHES}
        if len(distinct := {*curves.values()}) > _NESTED:
            raise BadInput(f"its condition is past the limit of {_NESTED} switches")
        for choice in product((1, 2), repeat=len(distinct)) if distinct else ():
            side = dict(zip(distinct, choice))
            forced = {atom: _sides(atom)[side[curve]] for atom, curve in curves.items()}
            yield [self.ball_at(s, point, forced) for point in _POINTS]

    def _refuse_flat(self, s: fmpq_mpoly) -> None:
        for values in self._branch_values(s):
            if (finite := [v for v in values if v.is_finite()]) and all(0 in v for v in finite):
                raise BadInput(
                    "the two sides of its condition may be equal in a whole region, where "
                    "conventions differ; state the condition on the variables themselves"
                )

    def _select(self, s: fmpq_mpoly, a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
        s, multiple = self._curve(s)
        a, b = (a, b) if multiple > 0 else (b, a)
        a, b = self.given(self.argument(a), s, 1), self.given(self.argument(b), s, -1)
        return a if self.opened(a - b).is_zero() else self.tidy(self.add("select", s, a, b).value)

    def given(self, p: fmpq_mpoly, s: fmpq_mpoly, side: int) -> fmpq_mpoly:
        """p where s has this sign, without the switches that this plainly decides."""
        whole = result = self.opened(p)
        for atom in self.within(whole, *SWITCHES):
            result = self.checked(_put(result, atom, self._given(atom, str(s), side)))
        return p if result == whole else result

    def _restricted(self, atom: Atom, curve: str, side: int) -> fmpq_mpoly:
        [s] = (each for each in self._curves.values() if str(each) == curve)
        own, a, b = _sides(atom)
        own_whole, whole = self.opened(own), self.opened(s)
        # Both lead with a positive coefficient, so this is constant if they are parallel.
        offset = own_whole - whole * own_whole.leading_coefficient() / whole.leading_coefficient()
        if self.least_sign(side * offset) is not None:
            return self.given(a if side > 0 else b, s, side)
        branches = self.given(a, s, side), self.given(b, s, side)
        if atom.function == "select" and branches != (a, b):
            return self._select(own, *branches)
        return atom.value

    def tidy(self, p: fmpq_mpoly) -> fmpq_mpoly:
        p = super().tidy(p)
        for atom in self.within(p, "select"):
            if (found := self._continuous(p, atom)) is not None:
                return self.tidy(found)
        return p

    def _continuous(self, p: fmpq_mpoly, atom: Atom) -> fmpq_mpoly | None:
        """p without this select, if its two branches agree on the switch."""
        s, *branches = atom.arguments
        if any(each.function in ("select", "outside") for each in self.needed(*branches)):
            return None
        selects = (each for each in self.needed(p) if each.function == "select")
        if any(
            map(self.restricts, self.needed(*(q for each in selects for q in each.arguments[1:])))
        ):
            return None  # without select, both branches must be defined everywhere
        a, b = self.given(p, s, 1), self.given(p, s, -1)
        near_a, near_b = self.given(a, s, -1), self.given(b, s, 1)  # as they are on the switch
        slope, rest = divmod(self.opened(near_a - near_b), self.opened(s))
        if len(rest) or atom in self.needed(a, b):
            return None
        far = a - near_a + b - near_b
        starts = [near_b, near_a, (near_a + near_b) / 2]
        match min(range(3), key=lambda k: len(starts[k])):
            case 0:
                return far + near_b + slope * self.extreme("max", s, ZERO)
            case 1:
                return far + near_a - slope * self.extreme("min", s, ZERO)
        return far + starts[2] + slope * self.abs(s) / 2
