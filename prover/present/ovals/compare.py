"""Whether a certificate's system is that of a problem."""

from ...problem.darboux import Darboux, Factors
from ...problem.system import Ratio, System
from ..compare import Differs, require_equal


def _same_darboux(a: Darboux | None, b: Darboux | None) -> bool:
    """As written, but for the order and the signs of the factors."""
    if not a or not b:
        return a is b

    def factors(terms: Factors) -> list[str]:
        return sorted(str((c, f if f.leading_coefficient() > 0 else -f)) for c, f in terms)

    same = a.offset == b.offset and a.S * b.T == b.S * a.T
    return same and factors(a.logs) == factors(b.logs) and factors(a.powers) == factors(b.powers)


def _ratios(s: System) -> dict[str, Ratio]:
    return {"H": (s.P, s.Q), "mu": s.given_factor, "f": (s.f, s.D), "g": (s.g, s.D)}


def require_same_system(certified: System, wanted: System) -> None:
    if not _same_darboux(certified.darboux, wanted.darboux):
        raise Differs("H differs in its logarithms, exponential, powers or constant")
    require_equal(_ratios(certified), _ratios(wanted))
