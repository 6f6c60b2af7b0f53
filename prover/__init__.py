"""The abelcert prover. The public API is `__all__`; the submodules are internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import BadInput, CannotProve

if TYPE_CHECKING:
    from .api import design, families, latex, sample, show, solve
    from .concrete.barriers.prove import ClaimedRing, ConcreteProof
    from .concrete.periods.prove import ClaimedPeriod, PeriodProof
    from .concrete.plane.prove import PlaneProof
    from .concrete.ranges.prove import RangeProof
    from .present.figures import plot
    from .present.tables import Table
    from .problem.file import load
    from .problem.model import Family, Problem
    from .proof.prove import enclose, prove
    from .search.result import Design
    from .small_eps.explore.annulus import Annulus
    from .small_eps.proof.claims import (
        ClaimedCount,
        ClaimedCycle,
        CountProof,
        OrderCountProof,
        OrderProof,
        Proof,
    )
    from .small_eps.proof.decide import Integrals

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
    "PlaneProof",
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
    ".concrete.barriers.prove": "ClaimedRing ConcreteProof",
    ".small_eps.explore.annulus": "Annulus",
    ".concrete.periods.prove": "ClaimedPeriod PeriodProof",
    ".concrete.plane.prove": "PlaneProof",
    ".present.figures": "plot",
    ".present.tables": "Table",
    ".problem.file": "load",
    ".problem.model": "Family Problem",
    ".small_eps.proof.claims": (
        "ClaimedCount ClaimedCycle CountProof OrderCountProof OrderProof Proof"
    ),
    ".small_eps.proof.decide": "Integrals",
    ".proof.prove": "enclose prove",
    ".concrete.ranges.prove": "RangeProof",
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
