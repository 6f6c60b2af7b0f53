"""A verified certificate of barriers, for `show` and `plot`."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from checker import ConcreteTheorem
from checker.concrete.barriers.certificate import BarrierCertificate

from ...problem.model import Number, Problem
from ..compare import require_same_field
from ..notation import FieldNotation
from ..presentation import Draw, Presentation
from ..stated import field_of
from .checked import CheckedBarriers
from .latex import latex_lines
from .pieces import pieces


class BarrierPresentation(Presentation):
    curve = "barrier"
    lacks = "family", "epsilon"
    each_ring = "at least one"  # how many cycles the theorem puts there

    def __init__(self, theorem: ConcreteTheorem, certificate: BarrierCertificate) -> None:
        super().__init__(theorem, len(theorem.barriers))
        field = field_of(certificate.field)
        self.proof = CheckedBarriers(certificate, theorem, field)
        self.notation = FieldNotation(field, theorem.variables)

    def box_lines(self, number: int) -> Iterable[str]:
        return (
            line for piece in pieces(self.proof, number) for line in piece.lines(self.variables)
        )

    def box_objects(self, number: int) -> Iterable[dict[str, Any]]:
        return (piece.as_json() for piece in pieces(self.proof, number))

    def latex_lines(self) -> Iterable[str]:
        return latex_lines(self.proof, self.notation)

    def compare(self, problem: Problem, epsilon: Number | None) -> str:
        require_same_field(self.proof.field, problem.vector_field(epsilon))
        return "the fields are equal"

    def figures(self) -> dict[str, Draw]:
        from .plot_cover import draw_cover
        from .plot_rings import draw_rings

        return {
            "cover": partial(draw_cover, self.proof),
            "ovals": partial(draw_rings, self.proof, self.each_ring, flow=False),
            "portrait": partial(draw_rings, self.proof, self.each_ring, flow=True),
        }


def present(theorem: ConcreteTheorem) -> BarrierPresentation:
    return BarrierPresentation(theorem, theorem.evidence)
