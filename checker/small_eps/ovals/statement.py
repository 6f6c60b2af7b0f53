"""What a verified certificate of ovals states. Only `theorem.conclude` makes a `Theorem`."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ...kinds import report
from ...statement import Cycle, Enclosure, Segment, Statement


@dataclass(frozen=True)
class OvalResult:
    """A closed component of H = `level`, within `bounds` (x0, x1, y0, y1), and its integrals.

    It `crosses` a segment that holds no other point of that level. `family` is the certificate's
    label for it, and is not checked. `integral` is None only where I depends on unknowns.
    """

    family: str
    level: Fraction
    bounds: tuple[Fraction, Fraction, Fraction, Fraction]
    integral: Enclosure | Any
    moments: dict[tuple[int, int], Enclosure]
    boxes: dict[str, int]
    crosses: Segment | Any = None

    @property
    def sign(self) -> int:
        """The proved sign of I, or 0 if its enclosure holds 0."""
        lo, hi = self.integral or (0, 0)
        return (lo > 0) - (hi < 0)

    def __repr__(self) -> str:
        return f"<OvalResult {report(Theorem.rule).oval_repr(self)}>"

    def _repr_latex_(self) -> Any:
        return report(Theorem.rule).oval_latex(self)


@dataclass(frozen=True, repr=False)
class Theorem(Statement):
    """For all small ε ≠ 0, x' = field[0] + εf, y' = field[1] + εg has at least these cycles.

    For a rational field, `field`, `f` and `g` are quotients with this `denominator`, and `degree`
    is the highest of it and their numerators.
    """

    rule = "area"
    hamiltonian: str
    integrating_factor: str
    field: tuple[str, str]
    f: str
    g: str
    degree: int
    ovals: tuple[OvalResult, ...]
    cycles: tuple[Cycle, ...]
    denominator: str = "1"

    @property
    def limit_cycles(self) -> int:
        return len(self.cycles)
