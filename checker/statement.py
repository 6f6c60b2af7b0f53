"""What a verified certificate states. Only `rules.theorem.verify` makes a `Theorem`."""

from dataclasses import dataclass
from fractions import Fraction

Enclosure = tuple[Fraction, Fraction]


@dataclass(frozen=True)
class OvalResult:
    """A closed component of H = `level`, within `bounds` (x0, x1, y0, y1), and its integrals."""

    family: str
    level: Fraction
    bounds: tuple[Fraction, Fraction, Fraction, Fraction]
    integral: Enclosure
    moments: dict[tuple[int, int], Enclosure]
    boxes: dict[str, int]

    @property
    def sign(self) -> int:
        """The proved sign of I, or 0 if its enclosure holds 0."""
        return (self.integral[0] > 0) - (self.integral[1] < 0)


@dataclass(frozen=True)
class Cycle:
    """A limit cycle between two of `Theorem.ovals`, by index, and its stability for ε > 0."""

    inner: int
    outer: int
    stability: str


@dataclass(frozen=True)
class Theorem:
    """For all small ε ≠ 0, x' = field[0] + εf, y' = field[1] + εg has at least these cycles."""

    hamiltonian: str
    integrating_factor: str
    field: tuple[str, str]
    f: str
    g: str
    degree: int
    ovals: tuple[OvalResult, ...]
    cycles: tuple[Cycle, ...]

    @property
    def limit_cycles(self) -> int:
        return len(self.cycles)
