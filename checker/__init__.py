"""The abelcert checker: `check(certificate)` returns a `Theorem` or raises.

The public API is `__all__`; the submodules are internal.
"""

from .errors import Rejected, Unreadable
from .source import Source
from .statement import Cycle, OvalResult, Theorem

__all__ = ["Cycle", "OvalResult", "Rejected", "Theorem", "Unreadable", "check"]
__version__ = "0.2.0"


def check(certificate: Source, *, jobs: int = 1) -> Theorem:
    """Verify a certificate, given as its bytes, its path or a proof, on up to `jobs` processes.

    Raises `Rejected` if a rule refuses it, and `Unreadable` if the rules could not be run.
    """
    from .run import run  # sympy takes a while to import

    return run(certificate, jobs)
