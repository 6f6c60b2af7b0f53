"""The caller's settings of numpy and of warnings do not reach the prover.

Nor do those of decimals, which are computed only in a `context` of `exact.decimals`.
"""

import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import Any

# Floats only propose, so neither their overflow nor a library's doubts are news to the caller.
_OURS = re.compile(r"(prover|flint|llvmlite|matplotlib|numba|numpy|pyparsing|scipy|sympy)(\.|$)")
_FILTER = "ignore", None, Warning, _OURS, 0


@contextmanager
def isolated() -> Iterator[None]:
    """For every public function, as a decorator, and for every worker process."""
    # A numpy that is not yet loaded has no settings. `catch_warnings` would not be safe in threads.
    errstate = getattr(sys.modules.get("numpy"), "errstate", None)
    filters: Any = warnings.filters
    filters.insert(0, _FILTER)
    try:
        with errstate(all="ignore") if errstate else nullcontext():
            yield
    finally:
        with suppress(ValueError):
            filters.remove(_FILTER)
