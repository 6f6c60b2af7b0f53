"""A verified certificate of ovals, with its system as the prover has it."""

from dataclasses import dataclass
from typing import Literal

from checker import Theorem
from checker.small_eps.ovals.certificate import Certificate

from ...exact.plane import exact, from_terms
from ...problem.darboux import Darboux
from ...problem.system import ONE, System
from .given import Given


@dataclass(frozen=True)
class CheckedOvals:
    certificate: Certificate
    theorem: Theorem
    system: System
    given: Given


def system_of(certificate: Certificate) -> System:
    P, Q, U, V, X, Y, f, g = map(from_terms, certificate.system)
    darboux = None
    if stated := certificate.darboux:
        factors = tuple((exact(b), from_terms(terms)) for b, terms in stated.factors)
        S, T, offset = from_terms(stated.S), from_terms(stated.T), exact(stated.offset)
        if stated.product:
            darboux = Darboux((), factors, S, T, offset)
        else:  # the format lets a sum have these parts too
            P, Q = (P + offset * Q) * T + S * Q, Q * T
            darboux = Darboux(factors, (), S * 0, T**0, offset * 0)
    D = ONE if certificate.denominator is None else from_terms(certificate.denominator)
    rule: Literal["area", "line"] = "area" if certificate.rule == "area" else "line"
    return System(P, Q, U, V, X, Y, f, g, rule, darboux, D)
