"""The abelcert checker: `check(certificate)` returns a theorem or raises.

The public API is `__all__`; the submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import Rejected, Unreadable

if TYPE_CHECKING:
    from .concrete.barriers.statement import BarrierResult, ConcreteCycle, ConcreteTheorem
    from .concrete.periods.statement import Extent, HyperbolicCycle, PeriodTheorem
    from .concrete.plane.statement import PlaneTheorem, Region
    from .concrete.ranges.statement import PieceResult, RangeTheorem, RingResult
    from .run import check
    from .small_eps.counts.statement import Count, CountTheorem
    from .small_eps.orders.counted import OrderCountTheorem
    from .small_eps.orders.statement import OrderTheorem
    from .small_eps.ovals.statement import OvalResult, Theorem
    from .statement import Cycle

__version__ = "0.3.0"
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
    "PlaneTheorem",
    "RangeTheorem",
    "Region",
    "Rejected",
    "RingResult",
    "Theorem",
    "Unreadable",
    "check",
]
_HOMES = {
    ".concrete.barriers.statement": "BarrierResult ConcreteCycle ConcreteTheorem",
    ".concrete.periods.statement": "Extent HyperbolicCycle PeriodTheorem",
    ".concrete.plane.statement": "PlaneTheorem Region",
    ".concrete.ranges.statement": "PieceResult RangeTheorem RingResult",
    ".run": "check",
    ".small_eps.counts.statement": "Count CountTheorem",
    ".small_eps.orders.counted": "OrderCountTheorem",
    ".small_eps.orders.statement": "OrderTheorem",
    ".small_eps.ovals.statement": "OvalResult Theorem",
    ".statement": "Cycle",
}


def __getattr__(name: str) -> Any:
    # A check loads only the modules of its own kind of proof.
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(home, __name__), name)
    raise AttributeError(f"module 'checker' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
