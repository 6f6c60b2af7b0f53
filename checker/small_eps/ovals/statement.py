"""What a verified certificate of ovals states. Only `theorem.findings` makes a `Theorem`."""

from dataclasses import dataclass
from fractions import Fraction

from ...display import brief, counted, latex
from ...statement import Cycle, Enclosure


@dataclass(frozen=True)
class OvalResult:
    """A closed component of H = `level`, within `bounds` (x0, x1, y0, y1), and its integrals.

    `family` is the certificate's label for it, and is not checked.
    """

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

    def __repr__(self) -> str:
        return f"<OvalResult {self.family!r}, h = {self.level}: I in {brief(self.integral)}>"

    def _repr_latex_(self) -> str:
        return rf"$I\left({latex(str(self.level))}\right) \in {latex(brief(self.integral))}$"


@dataclass(frozen=True)
class Theorem:
    """For all small ε ≠ 0, x' = field[0] + εf, y' = field[1] + εg has at least these cycles.

    x and y are the system's first and second variable, whatever its author called them.
    For a rational field, `field`, `f` and `g` are quotients with this `denominator`, and `degree`
    is the highest of it and their numerators.
    """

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

    def __repr__(self) -> str:
        return (
            f"<Theorem: a {'rational ' * (self.denominator != '1')}system of degree {self.degree} "
            "has at least "
            f"{counted(self.limit_cycles, 'limit cycle')} for all small eps != 0, "
            f"by {counted(len(self.ovals), 'oval')}>"
        )

    def _repr_latex_(self) -> str:
        x, y = (
            latex(field) + ("" if extra == "0" else rf" + \varepsilon \left({latex(extra)}\right)")
            for field, extra in zip(self.field, (self.f, self.g))
        )
        return (
            rf"$$\begin{{aligned}} \dot x &= {x} \\ \dot y &= {y} \\ &\text{{has at least "
            rf"{counted(self.limit_cycles, 'limit cycle')} for all small }} \varepsilon \neq 0. "
            r"\end{aligned}$$"
        )
