"""From pieces to the certificate of docs/format-ranges.md."""

from collections.abc import Iterator, Sequence
from math import lcm

from checker import limits
from checker.limits import words

from ...errors import CannotProve
from ...exact.field import Field
from ...wire.encoding import packed
from ...wire.field import field_entries
from .decide import degrees
from .piece import LaidPiece

VERSION = 3


def work(field: Field, pieces: Sequence[LaidPiece]) -> tuple[list[int], int]:
    """The checker's steps, and its meetings of boxes."""
    (d, e), rationals = degrees(field), [r for p in field for r in p.coeffs()]
    c = words(*(int(r.p) for r in rationals)) + words(lcm(*(int(r.q) for r in rationals)))

    def steps(piece: LaidPiece) -> Iterator[int]:
        start, end, bits, m, rings = piece
        h = c + 2 * e * words(*start.as_integer_ratio(), *end.as_integer_ratio())
        for patch in (patch for ring in rings for patch in ring["patches"]):
            nets = [*patch["inner"].values(), *patch["outer"].values()]
            n, entries = max(*map(len, nets), 3), (z for net in nets for row in net for z in row)
            k = 1 + words(1 << bits, *patch["direction"], *entries)
            length = (d + 1) * max(n, d + 1) * ((d + 1) * m + e + 1)
            passes = (d + 1) * (3 * n * (m + 1) + (d + 1) * (n + m + e))
            yield 2 * length * passes * (32 + ((d + 1) * k + h) * (k + h))

    each = [[*steps(piece)] for piece in pieces]
    meetings = sum(1024 * (p.degree + 1) * len(p.rings) * len(s) for p, s in zip(pieces, each))
    return [step for row in each for step in row], meetings


def encode(field: Field, pieces: Sequence[LaidPiece]) -> bytes:
    start, end = pieces[0].start.as_integer_ratio(), pieces[-1].end.as_integer_ratio()
    document = {
        "format": "abelcert",
        "version": VERSION,
        "rule": "range",
        "range": {"name": field.parameter, "from": start, "to": end},
        **field_entries(field, 0),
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
    data, (steps, meetings) = packed(document), work(field, pieces)
    allowed = limits.BASE_WORK + limits.WORK_PER_BYTE * len(data)
    if (
        max(steps) > limits.STEP_WORK
        or sum(steps) + meetings > allowed
        or len(data) > limits.FILE_BYTES
    ):
        raise CannotProve(
            "the certificate would be past the checker's limits on size or work: for a range, "
            "the field's degree can be about 10 at most"
        )
    return data
