"""What a verified certificate of barriers states. Only `rules.verify` makes a theorem of it."""

from dataclasses import dataclass
from fractions import Fraction

from ...statement import Cycle
from ..statement import FieldTheorem

Point = tuple[Fraction, Fraction]


@dataclass(frozen=True)
class BarrierResult:
    """A simple closed curve through `point`, within `bounds` (x0, x1, y0, y1).

    The flow crosses it everywhere one `way`: "in" or "out".
    """

    way: str
    point: Point
    bounds: tuple[Fraction, Fraction, Fraction, Fraction]
    area: Fraction
    boxes: dict[str, int]


@dataclass(frozen=True)
class ConcreteCycle(Cycle):
    """A limit cycle between two barriers, by index. It `crosses` the segment between two points."""

    crosses: tuple[Point, Point]


@dataclass(frozen=True, repr=False)
class ConcreteTheorem(FieldTheorem):
    """The field has at least these limit `cycles`.

    A piecewise one may also have closed `orbits` that are not shown to be isolated. The stability
    of such an orbit is only that of its ring, which solutions enter or else leave.
    """

    rule = "barriers"
    field: tuple[str, str]
    degree: int | None
    barriers: tuple[BarrierResult, ...]
    cycles: tuple[ConcreteCycle, ...]
    numerators: tuple[str, str] | None = None  # by default, the field
    denominator: str = "1"
    orbits: tuple[ConcreteCycle, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "numerators", self.numerators or self.field)

    @property
    def limit_cycles(self) -> int:
        return len(self.cycles)

    @property
    def closed_orbits(self) -> int:
        return len(self.cycles) + len(self.orbits)

    @property
    def ovals(self) -> tuple[()]:
        """None, for programs that read the ovals of whatever `check` returns."""
        return ()

    def latex_field(self) -> tuple[str, str]:
        from ...display import latex

        return latex(self.field[0]), latex(self.field[1])
