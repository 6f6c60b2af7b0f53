"""The abelcert checker: `check(certificate)` returns a theorem or raises.

The public API is `__all__`; the submodules are internal.
"""

from .concrete.barriers.statement import BarrierResult, ConcreteCycle, ConcreteTheorem
from .concrete.periods.statement import Extent, HyperbolicCycle, PeriodTheorem
from .concrete.ranges.statement import PieceResult, RangeTheorem, RingResult
from .errors import Rejected, Unreadable
from .small_eps.counts.statement import Count, CountTheorem
from .small_eps.orders.statement import OrderCountTheorem, OrderTheorem
from .small_eps.ovals.statement import OvalResult, Theorem
from .source import Source
from .statement import Cycle

__all__ = [
    "BarrierResult",
    "ConcreteCycle",
    "ConcreteTheorem",
    "Count",
    "CountTheorem",
    "Cycle",
    "Extent",
    "HyperbolicCycle",
    "OrderCountTheorem",
    "OrderTheorem",
    "OvalResult",
    "PeriodTheorem",
    "PieceResult",
    "RangeTheorem",
    "Rejected",
    "RingResult",
    "Theorem",
    "Unreadable",
    "check",
]
__version__ = "0.3.0"


def check(certificate: Source, *, jobs: int = 1) -> Theorem | ConcreteTheorem | RangeTheorem:
    """Verify a certificate, given as its bytes, its path or a proof, on up to `jobs` processes.

    A proof by barriers gives a `ConcreteTheorem`, one for a range of a parameter a
    `RangeTheorem`, and any other a `Theorem`.
    Raises `Rejected` if a rule refuses it, and `Unreadable` if the rules could not be run.
    """
    from .run import run  # sympy takes a while to import

    return run(certificate, jobs)
