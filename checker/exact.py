"""sympy's exact arithmetic on pure-Python integers, so that none is shared with the prover."""

import os
from typing import Any, TypeAlias

# sympy reads this once, on its first import, and would otherwise compute with FLINT.
_environment = os.environ.get("SYMPY_GROUND_TYPES")
os.environ["SYMPY_GROUND_TYPES"] = "python"
try:
    from sympy.polys.densetools import dup_shift
    from sympy.polys.domains import QQ_python, ZZ_python
    from sympy.polys.rings import ring
finally:
    del os.environ["SYMPY_GROUND_TYPES"]
    if _environment is not None:
        os.environ["SYMPY_GROUND_TYPES"] = _environment

# These domains are pure Python even in a program that has already imported sympy.
_INTEGERS = ZZ_python()
RING, X, Y = ring("x,y", QQ_python())
Q = QQ_python.dtype

Rational: TypeAlias = Any  # an element of Q
Polynomial: TypeAlias = Any  # an element of RING


def sign(value: Rational) -> int:
    return int(value > 0) - int(value < 0)


def degree(polynomial: Polynomial) -> int:
    """The total degree; 0 for the zero polynomial."""
    return max((i + j for i, j in polynomial), default=0)


def shifted(coefficients: list[int], by: int) -> list[int]:
    """The coefficients of p(z + by), constant first, from those of p(z)."""
    result: list[int] = dup_shift(coefficients[::-1], by, _INTEGERS)
    return result[::-1]
