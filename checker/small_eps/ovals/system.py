"""The system: the rule that ties its field to H, and the method by which its ovals are checked."""

from ...arithmetic.bernstein import Box, on_grid
from ...arithmetic.exact import Polynomial, Rational, Terms, quotient
from ...arithmetic.ring import RING, X, Y
from ...errors import require
from ...topology.boxes import Arc
from .arc import Frame, one_arc
from .area import AreaRule, Rule
from .centre import CentreLine
from .certificate import System, Tube
from .tube import tube_holds_arc


def in_ring(system: System[Terms]) -> System[Polynomial]:
    """A certificate keeps plain terms, which can be sent to another process."""
    return System(*map(RING.from_dict, system))


def vector_field(system: System[Polynomial]) -> None:
    """The stated field is (-H_y, H_x)/μ."""
    p, q, u, v = system.P, system.Q, system.U, system.V
    h_x, h_y = ((p.diff(z) * q - p * q.diff(z)) * v for z in (X, Y))
    divisor = q * q * u
    matches = system.X * divisor == -h_y and system.Y * divisor == h_x
    require(matches, "field", "the stated polynomial field is not (-H_y, H_x)/mu")


class Level:
    """The polynomial P - hQ, whose zeros the oval is among. It is H - h times the `divisor`."""

    def __init__(self, system: System[Polynomial], level: Rational, bits: int) -> None:
        self._level, self.divisor = on_grid(system.P - system.Q * level, bits), system.Q
        self._frames = self._level, self._level.swapped()

    def sign_at(self, x: int, y: int) -> int:
        return self._level.sign_at(x, y)

    def one_arc(self, box: Box, arc: Arc) -> int:
        return one_arc(self._level, box, arc)

    def tube(self, frame: Frame, tube: Tube) -> CentreLine:
        return tube_holds_arc(self._frames[frame.swapped], frame, tube)


class Method:
    """That of the paper, for a polynomial H. Each wider class of systems has a subclass."""

    by_area = True

    def field(self, system: System[Polynomial]) -> None:
        require(system.Q == system.U == system.V == 1, "field", "the area rule needs Q = U = V = 1")
        vector_field(system)

    def guards(self, system: System[Polynomial]) -> list[Polynomial]:
        """The polynomials that must not vanish on a `regular` box."""
        return [system.Q, system.U, system.V]

    def formulas(self, system: System[Polynomial]) -> tuple[str, str]:
        """H and μ, as sympy would read them."""
        return quotient(system.P, system.Q), quotient(system.U, system.V)

    def rules(self, system: System[Polynomial], level: Rational, bits: int) -> tuple[Level, Rule]:
        return Level(system, level, bits), AreaRule(system.f, system.g, bits)
