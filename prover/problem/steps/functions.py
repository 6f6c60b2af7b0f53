"""The functions that are steps, with their exact values and their domains."""

from flint import fmpq, fmpq_mpoly

from ...errors import BadInput
from ..values.powers import number_power
from .algebra import number
from .removable import Continuing
from .table import ONE, RING, ZERO, Atom

_LARGEST = 10**600  # of a constant, as of a number that is typed
_AT_ZERO = dict.fromkeys(["sin", "tan", "sinh", "tanh", "atan"], ZERO)
_AT_ZERO |= dict.fromkeys(["exp", "cos", "cosh", "exprel"], ONE)
STEPS = (*_AT_ZERO, "log")


class Functions(Continuing):
    def _step(self, function: str, *arguments: fmpq_mpoly) -> fmpq_mpoly:
        atom = self.add(function, *arguments)
        if atom.ball is not None and not abs(atom.ball) < _LARGEST:
            raise BadInput(f"this {function} of a constant is not defined, or is past 1e600")
        return atom.value

    def _require_positive(self, p: fmpq_mpoly, what: str) -> None:
        if self.least_sign(-self.opened(p)) is not None:
            raise BadInput(f"{what} is never positive")

    def apply(self, function: str, u: fmpq_mpoly) -> fmpq_mpoly:
        """One of `STEPS`."""
        u = self.argument(u)
        if function == "log":
            self._require_positive(u, "the argument of this logarithm")
            match self.lone(u):
                case Atom("exp", (v,)):
                    return v
            return ZERO if u.is_one() else self._step(function, u)
        return _AT_ZERO[function] if self.opened(u).is_zero() else self._step(function, u)

    def power(self, base: fmpq_mpoly, exponent: fmpq_mpoly) -> fmpq_mpoly:
        exponent = self.argument(exponent)
        n = number(exponent)
        match self.lone(base):
            case Atom("exp", (u,)) if u.is_constant() or n is None or n.q != 1:
                return self.apply("exp", self.multiply(u, exponent))
            case Atom("power", (u, m)) if n is not None and self._undone(u, number(m), n):
                return self.power(u, m * n)
        if n is not None and n.q == 1:
            return self.raised(base, int(n.p))
        base = self.argument(base)
        c = number(base)
        if c == 1 or c == 0 and self.least_sign(exponent):
            return base
        if c and n is not None:
            if c < 0 and n.q % 2:  # an odd root of a number is the real one
                return self.power(-base, exponent) * (-1 if n.p % 2 else 1)
            if c > 0 and (exact := number_power([(n, c)])) is not None:
                return RING.constant(exact)
        self._require_positive(base, "the base of this root or power")
        return self._step("sqrt", base) if n == fmpq(1, 2) else self._step("power", base, exponent)

    def _undone(self, base: fmpq_mpoly, first: fmpq | None, second: fmpq) -> bool:
        """Whether (base^first)^second is a whole power, with no change of its domain."""
        whole = first is not None and (first * second).q == 1
        return whole and self.least_sign(self.opened(base)) is not None

    def sign(self, p: fmpq_mpoly) -> int | None:
        """The sign that p has everywhere, if it plainly has one."""
        p = self.opened(p)
        if p.is_zero():
            return 0
        found = next((sign for sign in (1, -1) if self.least_sign(sign * p)), None)
        if found is None and self.ball(p) is not None:
            raise BadInput("the two sides of this condition are too close to be told apart")
        return found
