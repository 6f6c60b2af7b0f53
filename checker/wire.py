"""The values that every kind of certificate is made of: exact types, exact keys, and limits."""

from typing import Any

import msgpack

from . import limits
from .arithmetic.exact import Q, Rational, Terms
from .errors import Unreadable
from .statement import Claim, Cycle

VERSIONS = 1, 2, 3, 4


def need(holds: bool, complaint: str) -> None:
    if not holds:
        raise Unreadable(complaint)


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    need(len(result) == len(pairs), "a map has a duplicate key")
    return result


def unpack(data: bytes) -> Any:
    need(len(data) <= limits.FILE_BYTES, f"past the limit of {limits.FILE_BYTES} bytes a file")
    try:
        # Skipping allocates nothing, so a header cannot reserve memory that the file does not fill.
        reader = msgpack.Unpacker(max_buffer_size=limits.FILE_BYTES)
        reader.feed(data)
        reader.skip()
        return msgpack.unpackb(data, use_list=False, object_pairs_hook=_without_duplicates)
    except msgpack.OutOfData:
        raise Unreadable("not a certificate: the file is empty or cut short") from None
    except (ValueError, OverflowError, RecursionError, msgpack.UnpackException):
        raise Unreadable("not a certificate: the file is not one msgpack value") from None


def as_fields(value: Any, what: str, *keys: str) -> list[Any]:
    if type(value) is not dict or value.keys() != set(keys):
        raise Unreadable(f"{what} must be a map with exactly the keys {', '.join(keys)}")
    return [value[key] for key in keys]


def as_array(value: Any, what: str, length: int | None = None) -> tuple[Any, ...]:
    if type(value) is not tuple or length not in (None, len(value)):
        raise Unreadable(f"{what} must be an array" + (f" of {length}" if length else ""))
    return value


def as_word(value: Any, what: str, *choices: str) -> str:
    if type(value) is not str or value not in choices:
        raise Unreadable(f"{what} must be one of {', '.join(choices)}")
    return value


def as_integer(value: Any, what: str) -> int:
    if type(value) is int:
        return value
    need(type(value) is bytes and len(value) > 0, f"{what} must be an integer")
    need(
        8 * len(value) <= limits.INTEGER_BITS,
        f"{what} is past the limit of {limits.INTEGER_BITS} bits",
    )
    return int.from_bytes(value, "big", signed=True)


def as_integers(value: Any, what: str, length: int | None = None) -> tuple[int, ...]:
    return tuple([as_integer(item, what) for item in as_array(value, what, length)])


def as_version(top: dict[str, Any], kind: str, *versions: int) -> int:
    """That of an unpacked file, among the `versions` that have its kind of proof."""
    version = as_integer(top.get("version"), "the format version")
    known = " or ".join(map(str, versions))
    need(version in versions, f"unknown format version {version}; {kind} are of version {known}")
    return version


def as_denominator(value: Any) -> int:
    denominator = as_integer(value, "a denominator")
    need(denominator > 0, "a denominator must be positive")
    return denominator


def as_rational(value: Any, what: str) -> Rational:
    numerator, denominator = as_array(value, what, 2)
    return Q(as_integer(numerator, what), as_denominator(denominator))


def as_polynomial(value: Any) -> Terms:
    denominator, terms = as_fields(value, "a polynomial", "denominator", "terms")
    denominator = as_denominator(denominator)
    result: Terms = {}
    for term in as_array(terms, "terms"):
        i, j, coefficient = as_integers(term, "a term", 3)
        need(i >= 0 and j >= 0, "an exponent is negative")
        need(i + j <= limits.DEGREE, f"a polynomial is past the degree limit of {limits.DEGREE}")
        need(coefficient != 0 and (i, j) not in result, "a term is zero or repeated")
        result[i, j] = Q(coefficient, denominator)
    return result


def as_series(value: Any, what: str) -> tuple[int, ...]:
    need(len(as_array(value, what)) > 0, f"{what} is empty")
    need(len(value) <= limits.ORDER + 1, f"{what} is past the order limit of {limits.ORDER}")
    return as_integers(value, what)


def _cycle(value: Any) -> Cycle:
    inner, outer, stability = as_fields(value, "a cycle", "inner", "outer", "stability")
    stability = as_word(stability, "a stability", "attracting", "repelling")
    return Cycle(as_integer(inner, "inner"), as_integer(outer, "outer"), stability)


def as_claim(value: Any) -> Claim:
    count, cycles = as_fields(value, "the claim", "limit_cycles", "cycles")
    return Claim(as_integer(count, "limit_cycles"), tuple(map(_cycle, as_array(cycles, "cycles"))))
