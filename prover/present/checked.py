"""A certificate that the checker has verified, for `show` and `plot` to read."""

import os
from dataclasses import dataclass
from typing import Protocol

from checker import Rejected, Theorem, check
from checker.certificate import Certificate
from checker.decode import decode
from checker.run import read

from ..exact.plane import CTX, exact, from_terms
from ..problem.darboux import Darboux, Factors
from ..problem.kinds import is_certificate
from ..problem.model import Number, Problem
from ..problem.system import System
from ..proof.options import ProblemSource
from ..proof.prove import prove
from ..runtime.progress import stage
from .barriers import CheckedBarriers, checked_barriers, require_same_field


class Certified(Protocol):
    @property
    def certificate(self) -> bytes: ...


Source = Certified | bytes | ProblemSource


@dataclass(frozen=True)
class Checked:
    certificate: Certificate
    theorem: Theorem
    system: System


def _bytes(source: Source, jobs: int) -> bytes:
    if isinstance(source, Problem) or (
        isinstance(source, str | os.PathLike) and not is_certificate(source)
    ):
        source = prove(source, jobs=jobs)
    return read(source)


def _system(certificate: Certificate) -> System:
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
    return System(P, Q, U, V, X, Y, f, g, "area" if certificate.rule == "area" else "line", darboux)


def checked(source: Source, jobs: int) -> Checked | CheckedBarriers:
    """A problem is proved first."""
    data = _bytes(source, jobs)
    with stage("checking"):
        theorem = check(data, jobs=jobs)
    if not isinstance(theorem, Theorem):
        return checked_barriers(data, theorem)
    certificate = decode(data)
    return Checked(certificate, theorem, _system(certificate))


def _same_darboux(a: Darboux | None, b: Darboux | None) -> bool:
    """As written, but for the order and the signs of the factors."""
    if not a or not b:
        return a is b

    def factors(terms: Factors) -> list[str]:
        return sorted(str((c, f if f.leading_coefficient() > 0 else -f)) for c, f in terms)

    same = a.offset == b.offset and a.S * b.T == b.S * a.T
    return same and factors(a.logs) == factors(b.logs) and factors(a.powers) == factors(b.powers)


def _require_same_system(certified: System, wanted: System, source: str) -> None:
    """Compare as functions: a certificate need not hold its ratios in lowest terms."""
    a, b = certified, wanted
    differences = {
        "H": (a.P * b.Q - b.P * a.Q, a.Q * b.Q),
        "mu": (a.U * b.V - b.U * a.V, a.V * b.V),
        "f": (a.f - b.f, CTX.constant(1)),
        "g": (a.g - b.g, CTX.constant(1)),
    }
    found = [
        f"{name} differs by " + (str(top) if bottom.is_one() else f"({top})/({bottom})")
        for name, (top, bottom) in differences.items()
        if not top.is_zero()
    ]
    if not _same_darboux(a.darboux, b.darboux):
        found = ["H differs in its logarithms, exponential, powers or constant"]
    if found:
        detail = f"the certificate is valid, but not about {source}: {'; '.join(found)}"
        raise Rejected("another system", detail)


def require_about(
    proof: Checked | CheckedBarriers, problem: Problem, epsilon: Number | None, name: str
) -> None:
    """Raises `Rejected` if the certificate is about another system."""
    if isinstance(proof, CheckedBarriers):
        require_same_field(proof, problem.field(epsilon), name)
    elif problem.concrete or epsilon is not None:
        detail = f"the certificate is valid, but about small enough eps, and {name} is concrete"
        raise Rejected("another system", detail)
    else:
        _require_same_system(proof.system, problem.system(), name)
