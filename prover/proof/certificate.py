"""Write the certificate of docs/format.md."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from typing import Any

import msgpack
from flint import fmpq_mpoly

from ..cover import limits
from ..cover.oval import Cover
from ..errors import CannotProve
from ..exact.mirror import Mirror
from ..problem.system import System

VERSION = 2  # the latest; a proof that needs nothing new is written in format 1


def _polynomial(polynomial: fmpq_mpoly) -> dict[str, Any]:
    denominator = lcm(*(int(c.q) for c in polynomial.coeffs()))
    terms = [(int(i), int(j), int((c * denominator).p)) for (i, j), c in polynomial.terms()]
    return {"denominator": denominator, "terms": sorted(terms)}


def _long_integer(value: int) -> bytes:
    if value.bit_length() >= limits.INTEGER_BITS:
        raise CannotProve(f"a number is past the checker's limit of {limits.INTEGER_BITS} bits")
    return value.to_bytes(value.bit_length() // 8 + 1, "big", signed=True)


def covered(family: str, level: Fraction, cover: Cover) -> dict[str, Any]:
    """An entry of `ovals` with a cover of its own."""
    tree = {"bits": cover.bits, "root": cover.root, "tree": cover.tree}
    return {"family": family, "level": level.as_integer_ratio(), "cover": tree}


def image(family: str, of: int, mirror: Mirror) -> dict[str, Any]:
    """An entry of `ovals` that is the mirror image of another."""
    axes = zip((mirror.sx, mirror.sy), "yx" if mirror.swap else "xy")
    return {"family": family, "of": of, "mirror": ["-" * (s < 0) + axis for s, axis in axes]}


def _is_new(oval: dict[str, Any]) -> bool:
    """Whether format 1 lacks something that the entry uses."""
    if "mirror" in oval:
        return True
    leaves = (node for node in oval["cover"]["tree"] if isinstance(node, dict))
    return any("rounding" in leaf.get("tube", ()) for leaf in leaves)


def encode(
    system: System,
    ovals: Sequence[dict[str, Any]],
    critical_cover: dict[str, Any],
    cycles: list[dict[str, Any]],
) -> bytes:
    document = {
        "format": "abelcert",
        "version": VERSION if any(map(_is_new, ovals)) else 1,
        "system": {
            "first_integral": [_polynomial(system.P), _polynomial(system.Q)],
            "integrating_factor": [_polynomial(system.U), _polynomial(system.V)],
            "field": [_polynomial(system.X), _polynomial(system.Y)],
            "perturbation": [_polynomial(system.f), _polynomial(system.g)],
        },
        "rule": system.rule,
        "ovals": ovals,
        "critical_cover": critical_cover,
        "claim": {"limit_cycles": len(cycles), "cycles": cycles},
    }
    data: bytes = msgpack.packb(document, default=_long_integer)
    limits.require_affordable(system, ovals, critical_cover, len(data))
    return data
