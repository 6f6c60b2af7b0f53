"""From pieces to the certificate of docs/format-ranges.md."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from checker.concrete.net import Net

from ...exact.field import Field
from ...wire.encoding import readable, require_feasible
from ...wire.field import field_entries
from ..referee import LEAST_PRECISION, shared_precision
from .fit import WIDEST
from .piece import LEAST_ORDER, LaidPiece, net_degree

RATIONAL, ELEMENTARY = 3, 4  # the oldest formats that hold such a field
ADVICE = "for a range, the degree of a rational field can be about 10 at most"


def _arcs(piece: LaidPiece) -> Iterator[Net]:
    for patch in (patch for ring in piece.rings for patch in ring["patches"]):
        for side in "inner", "outer":
            yield Net(**patch[side], bits=piece.bits, span=(piece.start, piece.end))


def _document(field: Field, pieces: Sequence[LaidPiece]) -> dict[str, Any]:
    start, end = pieces[0].start.as_integer_ratio(), pieces[-1].end.as_integer_ratio()
    return {
        "format": "abelcert",
        "version": ELEMENTARY if field.steps else RATIONAL,
        "rule": "range",
        "range": {"name": field.parameter, "from": start, "to": end},
        **field_entries(field, shared_precision(field, [(p.precision, _arcs(p)) for p in pieces])),
        "pieces": [
            {
                "from": piece.start.as_integer_ratio(),
                "to": piece.end.as_integer_ratio(),
                "bits": piece.bits,
                "degree": piece.degree,
                "rings": piece.rings,
            }
            for piece in pieces
        ],
        "claim": {"limit_cycles": len(pieces[0].rings)},
    }


def require_possible(field: Field, start: Fraction, end: Fraction) -> None:
    """Refuse now a field for which the checker would refuse even the simplest patch."""
    degree = net_degree(field, WIDEST)
    arc = dict.fromkeys("xy", [[0] * (degree + 1)] * (LEAST_ORDER + 2))
    ring = {
        "stability": "attracting",
        "patches": [{"inner": arc, "outer": arc, "direction": (1, 0)}],
    }
    piece = LaidPiece(start, end, 0, degree, [ring], LEAST_PRECISION)
    require_feasible(_document(field, [piece]), "" if field.steps else ADVICE)


def encode(field: Field, pieces: Sequence[LaidPiece]) -> bytes:
    return readable(_document(field, pieces), "" if field.steps else ADVICE)
