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
    as_polynomial,
    as_rational,
    as_version,
    as_word,
    need,
)

VERSION = 3
NET_DEGREE = 32

Monomials = dict[tuple[int, int, int], Fraction]  # by the powers of x, y and the parameter
Net = tuple[tuple[int, ...], ...]  # Bernstein coefficients: [i][j], with i along the curve


class MovingArc(NamedTuple):
    x: Net
    y: Net


class Patch(NamedTuple):
    inner: MovingArc
    outer: MovingArc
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
    """The system is x' = X/D, y' = Y/D, where `field` is (X, Y, D)."""

    name: str
    start: Fraction
    end: Fraction
    field: tuple[Monomials, ...]
    pieces: tuple[RangePiece, ...]
    limit_cycles: int


def degrees(field: tuple[Monomials, ...]) -> tuple[int, int]:
    """The greatest in x and y together, and in the parameter."""
    powers = [(0, 0, 0), *(monomial for terms in field for monomial in terms)]
    return max(i + j for i, j, _ in powers), max(k for _, _, k in powers)


def _monomials(value: Any) -> Monomials:
    parts = as_array(value, "a polynomial in the parameter")
    need(len(parts) <= limits.DEGREE + 1, f"past the degree limit of {limits.DEGREE}")
    return {(i, j, k): c for k, p in enumerate(parts) for (i, j), c in as_polynomial(p).items()}


def _arc(value: Any, degree: int) -> MovingArc:
    xs, ys = as_fields(value, "an arc", "x", "y")
    count = len(as_array(xs, "a net"))
    need(2 <= count <= NET_DEGREE + 1, f"a net is outside the limits of 2 to {NET_DEGREE + 1} rows")
    x, y = (
        tuple(as_integers(row, "a net's row", degree + 1) for row in as_array(net, "a net", count))
        for net in (xs, ys)
    )
    return MovingArc(x, y)


def _ring(value: Any, degree: int) -> MovingRing:
    stability, stated = as_fields(value, "a ring", "stability", "patches")
    patches = []
    for patch in as_array(stated, "patches"):
        inner, outer, direction = as_fields(patch, "a patch", "inner", "outer", "direction")
        direction = as_integers(direction, "a direction", 2)
        patches.append(Patch(_arc(inner, degree), _arc(outer, degree), direction))
    need(bool(patches), "a ring has no patch")
    return MovingRing(as_word(stability, "a stability", "attracting", "repelling"), tuple(patches))


def _piece(value: Any) -> RangePiece:
    keys = "from", "to", "bits", "degree", "rings"
    start, end, bits, degree, rings = as_fields(value, "a piece", *keys)
    bits, degree = as_integer(bits, "bits"), as_integer(degree, "a piece's degree")
    need(0 <= bits <= limits.GRID_BITS, f"bits is outside the limits 0 to {limits.GRID_BITS}")
    need(0 <= degree <= NET_DEGREE, f"a piece's degree is outside the limits 0 to {NET_DEGREE}")
    rings = tuple(_ring(ring, degree) for ring in as_array(rings, "rings"))
    return RangePiece(as_rational(start, "from"), as_rational(end, "to"), bits, degree, rings)


def decode(top: dict[str, Any]) -> RangeCertificate:
    """`top` is an unpacked file whose rule is "range"."""
    as_version(top, "ranges", VERSION, 4)
    keys = "format", "version", "rule", "range", "field", "denominator", "pieces", "claim"
    span, field, D, pieces, claim = as_fields(top, "a certificate", *keys)[3:]
    name, start, end = as_fields(span, "the range", "name", "from", "to")
    return RangeCertificate(
        as_symbol(name, "the parameter", "x", "y"),
        as_rational(start, "from"),
        as_rational(end, "to"),
        tuple(map(_monomials, (*as_array(field, "the field", 2), D))),
        tuple(map(_piece, as_array(pieces, "pieces"))),
        as_integer(as_fields(claim, "the claim", "limit_cycles")[0], "limit_cycles"),
    )


def require_affordable(certificate: RangeCertificate, size: int) -> int:
    """Refuse a certificate that asks for too much work for its `size`; return the work."""
    d, e = degrees(certificate.field)
    rationals = [r for terms in certificate.field for r in terms.values()]
    c = words(*(r.numerator for r in rationals)) + words(lcm(*{r.denominator for r in rationals}))
    steps, meetings = [0], 0
    for start, end, bits, m, rings in certificate.pieces:
        h = c + 2 * e * words(*start.as_integer_ratio(), *end.as_integer_ratio())
        patches = [patch for ring in rings for patch in ring.patches]
        for inner, outer, direction in patches:
            n = max(len(inner.x), len(outer.x), 3)
            k = 1 + words(1 << bits, *direction, *(z for t in inner + outer for r in t for z in r))
            length = (d + 1) * max(n, d + 1) * ((d + 1) * m + e + 1)
            passes = (d + 1) * (3 * n * (m + 1) + (d + 1) * (n + m + e))
            steps.append(2 * length * passes * (32 + ((d + 1) * k + h) * (k + h)))
        meetings += 1024 * (m + 1) * len(rings) * len(patches)
    total = sum(steps) + meetings
    limits.require_within(steps, total, size)
    return total
