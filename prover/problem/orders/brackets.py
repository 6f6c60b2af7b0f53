"""A polynomial modulo the derivatives along a Hamiltonian field, whose integrals are all 0."""

from math import gcd

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ...exact.plane import CTX

WORK_LIMIT = 12_000_000  # coefficients of one word; about a second
_CALL = 60  # coefficients that take as long as an operation on none
_GRADED = fmpq_mpoly_ctx.get(("x", "y"), "deglex")  # so that a remainder has the least degree

Weights = tuple[int, int]


class Exhausted(Exception):
    """The search is past its limit on work."""


class Budget:
    def __init__(self) -> None:
        self.left = WORK_LIMIT

    def spend(self, p: fmpq_mpoly, times: int = 1) -> None:
        """For one pass over p, or several."""
        words = p.leading_coefficient().height_bits() // 64 + 1 if len(p) else 1
        self.left -= _CALL + times * len(p) * words
        if self.left < 0:
            raise Exhausted


def _weight(p: fmpq_mpoly, weights: Weights) -> int:
    return max(int(weights[0] * i + weights[1] * j) for i, j in p.monoms())


def _grading(H: fmpq_mpoly) -> tuple[Weights, int]:
    """Weights of x and y, and by how much q may outweigh its derivative along the field.

    If the heaviest part of H is no power, only its own powers commute with it. Those can be taken
    out of q as powers of H, so the bound loses nothing. Otherwise it is a guess.
    """
    in_x, in_y = (max(int(n), 1) for n in H.degrees())
    for a, b in (1, 1), (in_y, in_x), (1, 2), (2, 1):
        most = _weight(H, (a, b))
        top = CTX.from_dict({(i, j): c for (i, j), c in H.terms() if a * i + b * j == most})
        if gcd(*(int(n) for _, n in top.factor_squarefree()[1])) == 1:
            return (a, b), a + b - most
    return (1, 1), int(H.total_degree())


class Brackets:
    """The polynomials X*q_x + Y*q_y in echelon form, for as many q as have been needed."""

    def __init__(self, X: fmpq_mpoly, Y: fmpq_mpoly, budget: Budget) -> None:
        self._field, self._budget = [p.project_to_context(_GRADED) for p in (X, Y)], budget
        self._weights, self._excess = _grading(Y.integral("x") - X.subs({"x": 0}).integral("y"))
        self._reach = 0
        self._rows: dict[tuple[int, ...], tuple[fmpq_mpoly, fmpq_mpoly]] = {}  # by leading monomial

    def _lowered(self, p: fmpq_mpoly, q: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """Subtract rows from both, until none has the leading monomial of p."""
        while len(p) and (row := self._rows.get(p.monomial(0))):
            c = p.leading_coefficient()
            p, q = p - c * row[0], q - c * row[1]
            self._budget.spend(p)
            self._budget.spend(q)
        return p, q

    def _extend(self, reach: int) -> None:
        (a, b), (X, Y) = self._weights, self._field
        for weight in range(self._reach + 1, reach + 1):
            for j in range(weight // b + 1):
                if (weight - b * j) % a == 0:
                    q = _GRADED.from_dict({((weight - b * j) // a, j): 1})
                    p, q = self._lowered(X * q.derivative("x") + Y * q.derivative("y"), q)
                    self._budget.spend(p, 4)
                    if len(p):
                        c = p.leading_coefficient()
                        self._rows[p.monomial(0)] = p / c, q / c
            self._reach = weight

    def reduced(self, D: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """The remainder D + X*q_x + Y*q_y, and q."""
        if D.is_zero():
            return D, D
        self._extend(_weight(D, self._weights) + self._excess)
        rest: dict[tuple[int, ...], fmpq] = {}
        p, q = self._lowered(D.project_to_context(_GRADED), _GRADED.constant(0))
        while len(p):
            lead = {p.monomial(0): p.leading_coefficient()}
            rest |= lead
            self._budget.spend(p)
            p, q = self._lowered(p - _GRADED.from_dict(lead), q)
        return CTX.from_dict(rest), q.project_to_context(CTX)
