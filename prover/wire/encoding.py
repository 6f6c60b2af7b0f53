"""The encoding that every kind of certificate shares (docs/format.md)."""

from fractions import Fraction
from math import lcm
from typing import Any

import msgpack
from flint import fmpq_mpoly

from checker import errors, limits

from ..errors import CannotProve


class TooCostly(CannotProve):
    """The checker would refuse the certificate for the work that it asks."""


def polynomial(p: fmpq_mpoly) -> dict[str, Any]:
    denominator = lcm(*(int(c.q) for c in p.coeffs()))
    terms = [(int(i), int(j), int((c * denominator).p)) for (i, j), c in p.terms()]
    return {"denominator": denominator, "terms": sorted(terms)}


def pairs(value: Any) -> Any:
    """The same lists and maps, with each fraction as its numerator and denominator."""
    if isinstance(value, Fraction):
        return value.as_integer_ratio()
    if isinstance(value, dict):
        return {key: pairs(each) for key, each in value.items()}
    return list(map(pairs, value)) if isinstance(value, list | tuple) else value


def _long_integer(value: int) -> bytes:
    if value.bit_length() >= limits.INTEGER_BITS:
        raise CannotProve(f"a number is past the checker's limit of {limits.INTEGER_BITS} bits")
    return value.to_bytes(value.bit_length() // 8 + 1, "big", signed=True)


def packed(document: dict[str, Any]) -> bytes:
    data: bytes = msgpack.packb(document, default=_long_integer)
    return data


def _require_read(data: bytes, size: int, advice: str) -> None:
    from checker.run import plan

    try:
        plan(data, size)
    except errors.Unreadable as error:
        kind = TooCostly if isinstance(error, errors.TooCostly) else CannotProve
        reason = f"the certificate would be outside the checker's limits ({error})"
        raise kind(f"{reason}; {advice}" if advice else reason) from None


def readable(document: dict[str, Any], advice: str = "") -> bytes:
    """The certificate, of any kind, if the checker's own decoding and limits let it pass."""
    data = packed(document)
    _require_read(data, len(data), advice)
    return data


def require_feasible(skeleton: dict[str, Any], advice: str = "") -> None:
    """Refuse before the work. The skeleton is a document with only what is known at the start.

    A file's size pays for its total work, so this one is taken to be as large as any.
    """
    _require_read(packed(skeleton), limits.FILE_BYTES, advice)
