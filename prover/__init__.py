"""The abelcert prover. The public API is `__all__`; the submodules are internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import BadInput, CannotProve

if TYPE_CHECKING:
    from .problem.file import load
    from .problem.model import Family, Problem
    from .proof.assemble import Proof
    from .proof.decide import Integrals
    from .proof.prove import enclose, prove

__all__ = [
    "BadInput",
    "CannotProve",
    "Family",
    "Integrals",
    "Problem",
    "Proof",
    "enclose",
    "load",
    "prove",
]
_HOMES = {
    "Family": ".problem.model",
    "Problem": ".problem.model",
    "load": ".problem.file",
    "Integrals": ".proof.decide",
    "Proof": ".proof.assemble",
    "enclose": ".proof.prove",
    "prove": ".proof.prove",
}


def __getattr__(name: str) -> Any:
    # FLINT is imported on first use, so that --help need not wait for it.
    if name not in __all__:
        raise AttributeError(f"module 'prover' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)
