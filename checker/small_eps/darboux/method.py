"""Which rules take the place of the paper's, for a Darboux integral."""

from ...arithmetic.exact import Polynomial, Rational
from ..line import LineRule
from ..ovals.area import Rule
from ..ovals.certificate import System
from ..ovals.system import Level, Method
from . import integral
from .certificate import Darboux
from .level import DarbouxLevel
from .line import WeightedRule
from .values import Values


class DarbouxMethod(Method):
    by_area = False

    def __init__(self, darboux: Darboux) -> None:
        self._darboux = darboux

    def field(self, system: System[Polynomial]) -> None:
        integral.vector_field(system, self._darboux)

    def guards(self, system: System[Polynomial]) -> list[Polynomial]:
        return super().guards(system) + integral.guards(self._darboux)

    def formulas(self, system: System[Polynomial]) -> tuple[str, str]:
        return integral.formulas(system, self._darboux)

    def rules(self, system: System[Polynomial], level: Rational, bits: int) -> tuple[Level, Rule]:
        values = Values(system, self._darboux, bits)
        if self._darboux.product:
            rule: Rule = WeightedRule(system, self._darboux, values, bits)
        else:
            rule = LineRule(system.f, system.g, system.U, system.V, bits)
        return DarbouxLevel(values, level, bits), rule
