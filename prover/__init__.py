"""The abelcert prover. The public API is `__all__`; the submodules are internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import BadInput, CannotProve

if TYPE_CHECKING:
    from .problem import Family, Problem
    from .problem_file import load
    from .proof import Integrals, Proof, enclose, prove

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


def __getattr__(name: str) -> Any:
    # FLINT is imported on first use, so that --help need not wait for it.
    if name not in __all__:
        raise AttributeError(f"module 'prover' has no attribute {name!r}")
    return getattr(import_module(".problem_file" if name == "load" else ".proof", __name__), name)
