"""What a verified certificate of barriers states. Only `rules.verify` makes a theorem of it."""

from dataclasses import dataclass
from fractions import Fraction

from ..display import counted, latex
from ..statement import Cycle, OvalResult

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
class ConcreteTheorem:
    """x' = field[0], y' = field[1] has at least these cycles."""

    field: tuple[str, str]
    degree: int
    barriers: tuple[BarrierResult, ...]
    cycles: tuple[ConcreteCycle, ...]

    @property
    def limit_cycles(self) -> int:
        return len(self.cycles)

    @property
    def ovals(self) -> tuple[OvalResult, ...]:
        """None, for programs that read the ovals of whatever `check` returns."""
        return ()

    def _count(self) -> str:
        return f"at least {counted(self.limit_cycles, 'limit cycle')}"

    def __repr__(self) -> str:
        return f"<ConcreteTheorem: a system of degree {self.degree} has {self._count()}>"

    def _repr_latex_(self) -> str:
        x, y = map(latex, self.field)
        return (
            rf"$$\begin{{aligned}} \dot x &= {x} \\ \dot y &= {y} \\ "
            rf"&\text{{has {self._count()}.}} \end{{aligned}}$$"
        )
