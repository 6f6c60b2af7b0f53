"""Arithmetic on polynomials in the steps, which keeps them small and the steps few."""

from collections.abc import Callable
from math import prod

from flint import fmpq, fmpq_mpoly

from ...errors import BadInput
from ..system import DEGREE_LIMIT
from ..values.arithmetic import BITS, require_no_symbol
from ..values.value import TOO_LARGE
from .table import ONE, RING, ZERO, Atom, Table, coefficients

TERM_LIMIT = 2000  # of one polynomial
WORK_LIMIT = 100_000  # terms computed for one field
_SWOLLEN = 16  # terms of a product, beyond which a factor becomes a step
_CALL = 10  # terms that take as long as an operation on none


class Algebra(Table):
    def __init__(self) -> None:
        super().__init__()
        self.work = 0
        self.restated: set[Atom] = set()  # those that gave way to others on purpose

    def checked(self, p: fmpq_mpoly) -> fmpq_mpoly:
        self.work += len(p) + _CALL
        if len(p) > TERM_LIMIT or self.work > WORK_LIMIT:
            raise BadInput("the formula is past the work limit; simplify it")
        if p.total_degree() > DEGREE_LIMIT:
            raise BadInput(f"past the degree limit of {DEGREE_LIMIT}")
        if any(c.height_bits() > BITS for c in p.coeffs()):
            raise BadInput(TOO_LARGE)
        return p

    def multiply(self, a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
        for _ in range(2):
            if len(a) < len(b):
                a, b = b, a
            if len(b) > 1 and len(a) * len(b) > _SWOLLEN:
                a = self.term(a)
        if a.total_degree() + b.total_degree() > DEGREE_LIMIT:
            a, b = self.term(a), self.term(b)
        if len(a) * len(b) > 10 * TERM_LIMIT:
            raise BadInput("the formula is past the work limit; simplify it")
        return self.checked(a * b)

    def raised(self, base: fmpq_mpoly, n: int) -> fmpq_mpoly:
        if n < 0:
            base, n = self.invert(base), -n
        if base.is_constant():
            if n * (base.leading_coefficient().height_bits() - 1) > BITS or n > 2 * BITS:
                raise BadInput(TOO_LARGE)
            return self.checked(base**n)
        if n > DEGREE_LIMIT:
            raise BadInput(f"past the degree limit of {DEGREE_LIMIT}")
        # Written out, the terms of (x - 300)^2 cancel, which bounds on a box cannot see.
        shifted = len(base) > 1 and base.total_degree() == 1
        swollen = len(base) ** n > _SWOLLEN or n * base.total_degree() > DEGREE_LIMIT
        if n > 1 and (shifted or swollen):
            base = self.term(base)
        result = ONE
        for _ in range(n):
            result = self.multiply(result, base)
        return result

    def argument(self, p: fmpq_mpoly) -> fmpq_mpoly:
        """Ready for a function to be applied to it."""
        p = self.tidy(p)
        require_no_symbol([atom.label for atom in self.within(p, "symbol")])
        return p

    def term(self, p: fmpq_mpoly, label: str = "") -> fmpq_mpoly:
        """As one variable, unless that would hide a symbol, or a pole that may yet cancel."""
        p = self.tidy(p)
        if p.is_constant() or self.within(p, "symbol") or self.may_cancel(p):
            return p
        if p in RING.gens()[:3]:
            return p
        atom = self.lone(p) or self.add("term", p)
        atom.label = atom.label or label
        return atom.value

    def may_cancel(self, p: fmpq_mpoly) -> bool:
        return False

    def invert(self, p: fmpq_mpoly) -> fmpq_mpoly:
        p = self.argument(p)
        if self.opened(p).is_zero():
            raise BadInput("division by zero")
        if len(p) > 1:
            for atom in self.atoms:
                if atom.function == "inverse" and len(other := atom.arguments[0]) == len(p):
                    ratio = other.leading_coefficient() / p.leading_coefficient()
                    if p * ratio == other:
                        return atom.value * ratio
            return self.add("inverse", p).value
        [(c, powers)] = self.terms(p)
        result = RING.constant(1 / c)
        for k, n in powers:
            result = self.multiply(result, self.raised(self._reciprocal(RING.gen(k)), n))
        return result

    def _reciprocal(self, variable: fmpq_mpoly) -> fmpq_mpoly:
        """Dividing by a time constant 1/u takes no step."""
        match self.lone(variable):
            case Atom("inverse", (u,)):
                return u
            case Atom("term", (u,)) if len(u) == 1 and self.within(u, "inverse"):
                return self.invert(u)
        return self.add("inverse", variable).value

    def tidy(self, p: fmpq_mpoly) -> fmpq_mpoly:
        """With quotients cancelled, and without the square of a root that is real everywhere."""
        p = self._rewritten(p, self.within(p, "inverse"), self.cancelled)
        rootless = self._rootless(p)
        return p if rootless == p else self.tidy(rootless)

    def _rewritten(
        self, p: fmpq_mpoly, atoms: list[Atom], new: Callable[[fmpq_mpoly, Atom, int], fmpq_mpoly]
    ) -> fmpq_mpoly:
        """`new` gives a coefficient times a power of an atom."""
        for atom in reversed(atoms):
            first, *others = coefficients(p, atom.value)
            parts = (new(c, atom, n) for n, c in enumerate(others, 1) if len(c))
            p = self.checked(sum(parts, first))
        return p

    def cancelled(self, c: fmpq_mpoly, inverse: Atom, n: int) -> fmpq_mpoly:
        """c over the n-th power of what is inverted."""
        [below], result = inverse.arguments, ZERO
        while n and len(c):
            quotient, rest = divmod(c, below)
            if len(rest) and len(below) > 1:
                break
            result, c, n = result + rest * inverse.value**n, quotient, n - 1
        return result + c * inverse.value**n

    def _rootless(self, p: fmpq_mpoly) -> fmpq_mpoly:
        degrees = p.degrees()
        squares = {
            atom: square
            for atom in self.within(p, "sqrt", "abs", "term", "inverse")
            if degrees[atom.index + 3] > 1 and (square := self._square(atom)) is not None
        }

        def lowered(c: fmpq_mpoly, atom: Atom, n: int) -> fmpq_mpoly:
            return prod([self.raised(squares[atom], n // 2), atom.value ** (n % 2)], start=c)

        return self._rewritten(p, [*squares], lowered)

    def _square(self, atom: Atom) -> fmpq_mpoly | None:
        """If it is simpler than the atom is."""
        u = atom.arguments[0]
        if atom.function == "sqrt":
            return None if self.least_sign(self.opened(u)) is None else u
        if atom.function == "abs":
            return self.multiply(u, u)
        if len(u) > 1 or not self.within(u, "sqrt", "inverse"):
            return None
        if (square := self._rootless(u * u)) == u * u:
            return None
        self.restated.add(atom)
        return self.invert(square) if atom.function == "inverse" else square


def number(p: fmpq_mpoly) -> fmpq | None:
    return p.leading_coefficient() if p.is_constant() else None
