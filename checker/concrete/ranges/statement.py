"""What a verified certificate for a range states. Only `rules.verify` makes a theorem of it."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ..statement import FieldTheorem, quotients


class ParameterRange(NamedTuple):
    """Every real value of the parameter `name` from `start` to `end`, both included."""

    name: str
    start: Fraction
    end: Fraction


@dataclass(frozen=True)
class RingResult:
    """Throughout its piece, a limit cycle of this stability is within `bounds` (x0, x1, y0, y1)."""

    stability: str
    bounds: tuple[Fraction, Fraction, Fraction, Fraction]
    patches: int


@dataclass(frozen=True)
class PieceResult:
    """A part of the range, with a ring for each of its different limit cycles."""

    start: Fraction
    end: Fraction
    rings: tuple[RingResult, ...]


@dataclass(frozen=True, repr=False)
class RangeTheorem(FieldTheorem):
    """The field has at least `limit_cycles` at every value in the `range`."""

    rule = "range"
    numerators: tuple[str, str]
    denominator: str
    degree: int | None
    range: ParameterRange
    limit_cycles: int
    pieces: tuple[PieceResult, ...]

    @property
    def field(self) -> tuple[str, str]:
        return quotients(self.numerators, self.denominator)

    @property
    def cycles(self) -> tuple[RingResult, ...]:
        """The first ring of every piece taken together, then the second, and so on."""
        merged = []
        for rings in zip(*(piece.rings for piece in self.pieces)):
            x0, x1, y0, y1 = zip(*(ring.bounds for ring in rings))
            stability = " or ".join(sorted({ring.stability for ring in rings}))
            bounds = min(x0), max(x1), min(y0), max(y1)
            merged.append(RingResult(stability, bounds, sum(ring.patches for ring in rings)))
        return tuple(merged)
