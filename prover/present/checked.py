"""A certificate that the checker has verified, for `show` and `plot` to read."""

from dataclasses import dataclass

from flint import fmpq

from checker import Rejected, Theorem, check
from checker.certificate import Certificate
from checker.decode import decode

from ..exact.plane import CTX
from ..problem.system import System


@dataclass(frozen=True)
class Checked:
    certificate: Certificate
    theorem: Theorem
    system: System


def checked(data: bytes, jobs: int) -> Checked:
    theorem = check(data, jobs=jobs)
    assert isinstance(theorem, Theorem)
    certificate = decode(data)
    P, Q, U, V, X, Y, f, g = (
        CTX.from_dict({m: fmpq(c.numerator, c.denominator) for m, c in terms.items()})
        for terms in certificate.system
    )
    rule = certificate.rule
    system = System(P, Q, U, V, X, Y, f, g, "area" if rule == "area" else "line")
    return Checked(certificate, theorem, system)


def require_same_system(certified: System, wanted: System, source: str) -> None:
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
    if found:
        detail = f"the certificate is valid, but not about {source}: {'; '.join(found)}"
        raise Rejected("another system", detail)
