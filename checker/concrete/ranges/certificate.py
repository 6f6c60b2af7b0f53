"""The contents of a certificate for a range, read within its limits. Nothing here is trusted."""

from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

from ... import limits
from ...limits import words
from ...variables import as_symbol
from ...wire import (
    as_array,
    as_fields,
    as_integer,
    as_integers,
    as_rational,
    as_version,
    as_word,
    need,
)
from ..decode import as_field, with_field
from ..field import Field, Span
from ..net import NET_DEGREE, Net, as_net


class Patch(NamedTuple):
    inner: Net
    outer: Net
    direction: tuple[int, ...]


class MovingRing(NamedTuple):
    stability: str
    patches: tuple[Patch, ...]


class RangePiece(NamedTuple):
    """Every net has this `degree` in the parameter, and counts units of 2**-bits."""

    start: Fraction
    end: Fraction
    bits: int
    degree: int
    rings: tuple[MovingRing, ...]


class RangeCertificate(NamedTuple):
    start: Fraction
    end: Fraction
    field: Field
    pieces: tuple[RangePiece, ...]
    limit_cycles: int


def _ring(value: Any, degree: int, bits: int, span: Span) -> MovingRing:
    stability, stated = as_fields(value, "a ring", "stability", "patches")
    patches = []
    for patch in as_array(stated, "patches"):
        inner, outer, direction = as_fields(patch, "a patch", "inner", "outer", "direction")
        direction = as_integers(direction, "a direction", 2)
        inner, outer = (as_net(arc, degree, bits, span) for arc in (inner, outer))
        patches.append(Patch(inner, outer, direction))
    need(bool(patches), "a ring has no patch")
    return MovingRing(as_word(stability, "a stability", "attracting", "repelling"), tuple(patches))


def _piece(value: Any) -> RangePiece:
    keys = "from", "to", "bits", "degree", "rings"
    start, end, bits, degree, rings = as_fields(value, "a piece", *keys)
    bits, degree = as_integer(bits, "bits"), as_integer(degree, "a piece's degree")
    need(0 <= bits <= limits.GRID_BITS, f"bits is outside the limits 0 to {limits.GRID_BITS}")
    need(0 <= degree <= NET_DEGREE, f"a piece's degree is outside the limits 0 to {NET_DEGREE}")
    span = as_rational(start, "from"), as_rational(end, "to")
    rings = tuple(_ring(ring, degree, bits, span) for ring in as_array(rings, "rings"))
    return RangePiece(*span, bits, degree, rings)


def decode(top: dict[str, Any]) -> RangeCertificate:
    version = as_version(top, "ranges", 3, 4)
    span, pieces, claim = with_field(top, version, "range", "pieces", "claim")
    name, start, end = as_fields(span, "the range", "name", "from", "to")
    return RangeCertificate(
        as_rational(start, "from"),
        as_rational(end, "to"),
        as_field(top, as_symbol(name, "the parameter", "x", "y")),
        tuple(map(_piece, as_array(pieces, "pieces"))),
        as_integer(as_fields(claim, "the claim", "limit_cycles")[0], "limit_cycles"),
    )


def require_affordable(certificate: RangeCertificate, size: int) -> int:
    """Refuse a certificate that asks for too much work for its `size`; return the work."""
    (d, e), rationals = certificate.field.degrees, certificate.field.rationals
    c = words(*(r.numerator for r in rationals)) + words(lcm(*{r.denominator for r in rationals}))
    steps, meetings = [0], 0
    for start, end, bits, m, rings in certificate.pieces:
        h = c + 2 * e * words(*start.as_integer_ratio(), *end.as_integer_ratio())
        patches = [patch for ring in rings for patch in ring.patches]
        for inner, outer, direction in patches:
            n = max(len(inner.x), len(outer.x), 3)
            k = 1 + words(
                1 << bits, *direction, *(z for t in inner[:2] + outer[:2] for r in t for z in r)
            )
            length = (d + 1) * max(n, d + 1) * ((d + 1) * m + e + 1)
            passes = (d + 1) * (3 * n * (m + 1) + (d + 1) * (n + m + e))
            exact = 2 * length * passes * (32 + ((d + 1) * k + h) * (k + h))
            steps.append(certificate.field.work(2 * n * (m + 1) * k) or exact)
        meetings += 1024 * (m + 1) * len(rings) * len(patches)
    total = sum(steps) + meetings
    limits.require_within(steps, total, size)
    return total
