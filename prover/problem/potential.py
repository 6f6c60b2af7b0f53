"""The Hamiltonian of a field without divergence, found by integrating it."""

from math import prod

from flint import fmpq, fmpq_mpoly

from ..exact.linear import as_columns, solutions
from ..exact.plane import CTX, Form
from .darboux import Darboux, Factors
from .system import ONE, ZERO, Ratio, gradient

_DEGREE = 20  # of a numerator that is sought; the linear system takes seconds beyond it


def of_polynomial(X: fmpq_mpoly, Y: fmpq_mpoly) -> fmpq_mpoly | None:
    """H with (X, Y) = (-H_y, H_x) and H(0, 0) = 0."""
    H = Y.integral("x") - X.subs({"x": 0}).integral("y")
    return H if H.derivative("y") == -X else None


def of_rational(field: Form, D: fmpq_mpoly) -> tuple[Ratio, Factors] | None:
    """P/Q and logs with (X, Y)/D = (-H_y, H_x), for H = P/Q + the sum of a*log|f| over (a, f).

    Integrating lowers the order of each pole by one, and makes a logarithm of a simple one.
    There is no such H where it takes an arctangent.
    """
    X, Y = field
    if gradient((X, D), None)[0] != -gradient((Y, D), None)[1]:
        return None
    factors = [(-f if f(0, 0) < 0 else f, int(m)) for f, m in D.factor()[1]]
    Q = prod((f ** (m - 1) for f, m in factors), start=ONE)
    growth = max(X.total_degree(), Y.total_degree()) + 1 - D.total_degree()
    if (degree := int(Q.total_degree() + max(growth, 0))) > _DEGREE:
        return None
    powers = [(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)]
    monomials = [CTX.from_dict({ij: 1}) for ij in powers]
    parts = [gradient((p, Q), None) for p in monomials]
    parts += (gradient((ZERO, ONE), logarithms(((fmpq(1), f),))) for f, _ in factors)
    forms = [*((A * D / below, B * D / below) for A, B, below in parts), (Y, -X)]
    shift = CTX.gen(0) ** (1 + max(A.total_degree() for A, _ in forms))  # keeps the two apart
    [found] = solutions(as_columns([A + shift * B for A, B in forms]), len(parts))
    if found is None:
        return None
    P = CTX.from_dict(dict(zip(powers, found)))
    if Q(0, 0):
        P -= Q * P(0, 0) / Q(0, 0)
    return (P, Q), tuple((a, f) for a, (f, _) in zip(found[len(powers) :], factors) if a)


def logarithms(logs: Factors) -> Darboux | None:
    return Darboux(logs, (), ZERO, ONE, fmpq(0)) if logs else None
