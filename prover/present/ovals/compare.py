"""Whether a certificate's system is that of a problem."""

from ...exact.plane import CTX
from ...problem.darboux import Darboux, Factors
from ...problem.system import System


def _same_darboux(a: Darboux | None, b: Darboux | None) -> bool:
    """As written, but for the order and the signs of the factors."""
    if not a or not b:
        return a is b

    def factors(terms: Factors) -> list[str]:
        return sorted(str((c, f if f.leading_coefficient() > 0 else -f)) for c, f in terms)

    same = a.offset == b.offset and a.S * b.T == b.S * a.T
    return same and factors(a.logs) == factors(b.logs) and factors(a.powers) == factors(b.powers)


def differences(certified: System, wanted: System) -> list[str]:
    """Compare as functions: a certificate need not hold its ratios in lowest terms."""
    a, b = certified, wanted
    if not _same_darboux(a.darboux, b.darboux):
        return ["H differs in its logarithms, exponential, powers or constant"]
    gaps = {
        "H": (a.P * b.Q - b.P * a.Q, a.Q * b.Q),
        "mu": (a.U * b.V - b.U * a.V, a.V * b.V),
        "f": (a.f - b.f, CTX.constant(1)),
        "g": (a.g - b.g, CTX.constant(1)),
    }
    return [
        f"{name} differs by " + (str(top) if bottom.is_one() else f"({top})/({bottom})")
        for name, (top, bottom) in gaps.items()
        if not top.is_zero()
    ]
