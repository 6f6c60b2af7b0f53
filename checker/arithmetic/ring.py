"""sympy's polynomials over Python's own fractions: no arithmetic is shared with the prover."""

import os

from .exact import Q, Rational

# sympy reads this once, on its first import, and would otherwise load FLINT.
_environment = os.environ.get("SYMPY_GROUND_TYPES")
os.environ["SYMPY_GROUND_TYPES"] = "python"
try:
    from sympy.polys.domains.field import Field
    from sympy.polys.rings import ring
finally:
    del os.environ["SYMPY_GROUND_TYPES"]
    if _environment is not None:
        os.environ["SYMPY_GROUND_TYPES"] = _environment


class _Fractions(Field):  # type: ignore[misc]
    """sympy's own QQ computes with FLINT in a program that imported sympy before the checker."""

    dtype, zero, one, rep = Q, Q(0), Q(1), "Q"

    def __init__(self) -> None:
        pass

    def convert(self, element: Rational, base: object = None) -> Rational:
        return Q(element)


RING, X, Y = ring("x,y", _Fractions())
