"""The abelcert checker: `check(certificate)` returns a `Theorem` or raises.

The public API is `__all__`; the submodules are internal.
"""

import os

from .errors import Rejected, Unreadable
from .statement import Cycle, OvalResult, Theorem

__all__ = ["Cycle", "OvalResult", "Rejected", "Theorem", "Unreadable", "check"]


def check(certificate: bytes | str | os.PathLike[str], *, jobs: int = 1) -> Theorem:
    """Verify a certificate, given as its bytes or its path, on up to `jobs` processes.

    Raises `Rejected` if a rule refuses it, and `Unreadable` if the rules could not be run.
    """
    from .run import run  # sympy takes a while to import

    return run(certificate, jobs)
