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
from ..problem.system import System

VERSION = 1


def _polynomial(polynomial: fmpq_mpoly) -> dict[str, Any]:
    denominator = lcm(*(int(c.q) for c in polynomial.coeffs()))
    terms = [(int(i), int(j), int((c * denominator).p)) for (i, j), c in polynomial.terms()]
    return {"denominator": denominator, "terms": sorted(terms)}


def _long_integer(value: int) -> bytes:
    if value.bit_length() >= limits.INTEGER_BITS:
        raise CannotProve(f"a number is past the checker's limit of {limits.INTEGER_BITS} bits")
    return value.to_bytes(value.bit_length() // 8 + 1, "big", signed=True)


def encode(
    system: System,
    ovals: Sequence[tuple[str, Fraction, Cover]],
    critical_cover: dict[str, Any],
    cycles: list[dict[str, Any]],
) -> bytes:
    covers = [{"bits": c.bits, "root": c.root, "tree": c.tree} for _, _, c in ovals]
    document = {
        "format": "abelcert",
        "version": VERSION,
        "system": {
            "first_integral": [_polynomial(system.P), _polynomial(system.Q)],
            "integrating_factor": [_polynomial(system.U), _polynomial(system.V)],
            "field": [_polynomial(system.X), _polynomial(system.Y)],
            "perturbation": [_polynomial(system.f), _polynomial(system.g)],
        },
        "rule": system.rule,
        "ovals": [
            {"family": family, "level": level.as_integer_ratio(), "cover": cover}
            for (family, level, _), cover in zip(ovals, covers)
        ],
        "critical_cover": critical_cover,
        "claim": {"limit_cycles": len(cycles), "cycles": cycles},
    }
    data: bytes = msgpack.packb(document, default=_long_integer)
    levels = [level for _, level, _ in ovals]
    limits.require_affordable(system, levels, [*covers, critical_cover], len(data))
    return data
