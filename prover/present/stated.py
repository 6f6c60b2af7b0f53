"""The field of a concrete theorem, as the prover has it."""

from checker.concrete.field import Field as Stated
from checker.concrete.field import Monomials

from ..exact.field import Field, Terms, from_terms, ring
from ..exact.plane import exact


def field_of(stated: Stated) -> Field:
    ranged = stated.parameter is not None
    size = ring(len(stated.steps), ranged).nvars()

    def terms(formula: Monomials) -> Terms:
        """The checker keeps a place for the parameter, and none for the steps that come later."""
        kept = ((m if ranged else m[:2] + m[3:], c) for m, c in formula.items())
        return {(*m, *[0] * (size - len(m))): exact(c) for m, c in kept}

    X, Y, D = map(terms, stated.polynomials)
    steps = tuple((function, [*map(terms, given)], name) for function, given, name in stated.steps)
    return from_terms(X, Y, D, steps, stated.parameter)
