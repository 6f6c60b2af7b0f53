"""The encoding that every kind of certificate shares (docs/format.md)."""

from math import lcm
from typing import Any

import msgpack
from flint import fmpq_mpoly

from checker import limits

from ..errors import CannotProve


def polynomial(p: fmpq_mpoly) -> dict[str, Any]:
    denominator = lcm(*(int(c.q) for c in p.coeffs()))
    terms = [(int(i), int(j), int((c * denominator).p)) for (i, j), c in p.terms()]
    return {"denominator": denominator, "terms": sorted(terms)}


def _long_integer(value: int) -> bytes:
    if value.bit_length() >= limits.INTEGER_BITS:
        raise CannotProve(f"a number is past the checker's limit of {limits.INTEGER_BITS} bits")
    return value.to_bytes(value.bit_length() // 8 + 1, "big", signed=True)


def packed(document: dict[str, Any]) -> bytes:
    data: bytes = msgpack.packb(document, default=_long_integer)
    return data
