"""The abelcert prover. The public API is `__all__`; the submodules are internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import BadInput, CannotProve

if TYPE_CHECKING:
    from .api import design, families, latex, sample, show, solve
    from .barrier.prove import ClaimedRing, ConcreteProof
    from .explore.annulus import Annulus
    from .period.prove import ClaimedPeriod, PeriodProof
    from .present.figures import plot
    from .present.tables import Table
    from .problem.file import load
    from .problem.model import Family, Problem
    from .proof.assemble import ClaimedCycle, Proof
    from .proof.claims import ClaimedCount, CountProof
    from .proof.decide import Integrals
    from .proof.orders import OrderCountProof, OrderProof
    from .proof.prove import enclose, prove
    from .ranges.prove import RangeProof
    from .search.result import Design

__version__ = "0.3.0"
__all__ = [
    "Annulus",
    "BadInput",
    "CannotProve",
    "ClaimedCount",
    "ClaimedCycle",
    "ClaimedPeriod",
    "ClaimedRing",
    "ConcreteProof",
    "CountProof",
    "Design",
    "Family",
    "Integrals",
    "OrderCountProof",
    "OrderProof",
    "PeriodProof",
    "Problem",
    "Proof",
    "RangeProof",
    "Table",
    "design",
    "enclose",
    "families",
    "latex",
    "load",
    "plot",
    "prove",
    "sample",
    "show",
    "solve",
]
_HOMES = {
    ".api": "design families latex sample show solve",
    ".barrier.prove": "ClaimedRing ConcreteProof",
    ".explore.annulus": "Annulus",
    ".period.prove": "ClaimedPeriod PeriodProof",
    ".present.figures": "plot",
    ".present.tables": "Table",
    ".problem.file": "load",
    ".problem.model": "Family Problem",
    ".proof.assemble": "ClaimedCycle Proof",
    ".proof.claims": "ClaimedCount CountProof",
    ".proof.decide": "Integrals",
    ".proof.orders": "OrderCountProof OrderProof",
    ".proof.prove": "enclose prove",
    ".ranges.prove": "RangeProof",
    ".search.result": "Design",
}


def __getattr__(name: str) -> Any:
    # Libraries are imported on first use, so that --help need not wait for them.
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(home, __name__), name)
    raise AttributeError(f"module 'prover' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
