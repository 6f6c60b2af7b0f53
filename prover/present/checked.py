"""A certificate that the checker has verified, for `show` and `plot` to read."""

import os
from dataclasses import dataclass

from flint import fmpq

from checker import Rejected, Theorem, check
from checker.certificate import Certificate
from checker.decode import decode
from checker.run import read

from ..exact.plane import CTX
from ..problem.file import load
from ..problem.model import Problem
from ..problem.system import System
from ..proof.assemble import Proof
from ..proof.prove import prove
from ..runtime.progress import stage

Source = Proof | Problem | bytes | str | os.PathLike[str]


@dataclass(frozen=True)
class Checked:
    certificate: Certificate
    theorem: Theorem
    system: System


def is_certificate(source: str | os.PathLike[str]) -> bool:
    """By its name, or by msgpack's header of a small map, with which no text starts."""
    if os.fspath(source).endswith(".msgpack"):
        return True
    if not os.path.isfile(source) or not os.access(source, os.R_OK):
        return False
    with open(source, "rb") as file:
        return b"\x80" <= file.read(1) <= b"\x8f"


def _bytes(source: Source, jobs: int) -> bytes:
    if isinstance(source, Proof):
        return source.certificate
    if isinstance(source, bytes):
        return source
    if isinstance(source, str | os.PathLike):
        if is_certificate(source):
            return read(source)
        source = load(source)
    return prove(source, jobs=jobs).certificate


def checked(source: Source, jobs: int) -> Checked:
    """A problem is proved first."""
    data = _bytes(source, jobs)
    with stage("checking"):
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
