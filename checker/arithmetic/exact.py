"""Rationals and polynomials: what can be said of them without sympy, which `ring` loads."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias

Q = Fraction
Rational: TypeAlias = Any  # an element of Q, or an integer
Polynomial: TypeAlias = Any  # an element of ring.RING
Terms = dict[tuple[int, int], Rational]  # a polynomial that can be sent to another process


def sign(value: Rational) -> int:
    return int(value > 0) - int(value < 0)


def degree(polynomial: Polynomial) -> int:
    """The total degree; 0 for the zero polynomial."""
    return max((i + j for i, j in polynomial), default=0)


def text(polynomial: Polynomial, names: Sequence[str] = ("x", "y")) -> str:
    """As Python would read it, with the highest powers of x first. A third name leads its term."""
    terms = []
    for powers, c in sorted(polynomial.items(), reverse=True):
        pairs = list(zip(names, powers))
        pairs[:3] = pairs[2:3] + pairs[:2]
        factors = [
            z if n == 1 else f"({z})**{n}" if ")**" in z else f"{z}**{n}" for z, n in pairs if n
        ]
        size = [] if factors and abs(c) == 1 else [str(abs(c))]
        terms.append("-" * (c < 0) + "*".join(size + factors))
    return " + ".join(terms).replace("+ -", "- ") or "0"


def quotient(numerator: Polynomial, denominator: Polynomial) -> str:
    if denominator == 1:
        return text(numerator)
    return f"({text(numerator)})/({text(denominator)})"


def shifted(coefficients: list[int], by: int) -> list[int]:
    """The coefficients of p(z + by), constant first, from those of p(z), by Horner's scheme."""
    c = list(coefficients)
    for done in range(len(c) - 1):
        for k in range(len(c) - 2, done - 1, -1):
            c[k] += by * c[k + 1]
    return c
