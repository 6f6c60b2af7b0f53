"""What a verified certificate for a range states. Only `rules.verify` makes a theorem of it."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ...statement import Statement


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
class RangeTheorem(Statement):
    """x' = field[0], y' = field[1] has at least `limit_cycles` at every value in the `range`.

    The field is its `numerators` over its `denominator`, and `degree` is the greatest of their
    three degrees in x and y.
    """

    rule = "range"
    numerators: tuple[str, str]
    denominator: str
    degree: int
    range: ParameterRange
    limit_cycles: int
    pieces: tuple[PieceResult, ...]

    @property
    def field(self) -> tuple[str, str]:
        D = self.denominator
        x, y = (top if D == "1" else f"({top})/({D})" for top in self.numerators)
        return x, y

    @property
    def kind(self) -> str:
        return "polynomial" if self.denominator == "1" else "rational"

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


def formula(terms: dict[tuple[int, int, int], Fraction], name: str) -> str:
    """With `**` for powers, and the highest powers of x first."""
    parts = []
    for (i, j, k), c in sorted(terms.items(), reverse=True):
        factors = [z + f"**{n}" * (n > 1) for z, n in ((name, k), ("x", i), ("y", j)) if n]
        if abs(c) != 1 or not factors:
            factors.insert(0, str(abs(c)))
        parts.append("-" * (c < 0) + "*".join(factors))
    return " + ".join(parts).replace("+ -", "- ") or "0"
