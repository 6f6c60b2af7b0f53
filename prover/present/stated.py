"""The field of a concrete theorem, as the prover has it."""

from checker.concrete.field import Field as Stated
from checker.concrete.field import Monomials

from ..exact.field import Field, Terms, from_terms, ring
from ..exact.plane import exact


def field_of(stated: Stated) -> Field:
    size = ring(len(stated.steps), stated.parameter is not None).nvars()

    def terms(formula: Monomials) -> Terms:
        return {(*powers, *[0] * (size - len(powers))): exact(c) for powers, c in formula.items()}

    X, Y, D = map(terms, stated.polynomials)
    return from_terms(X, Y, D, (), stated.parameter)
