"""A verified certificate of barriers, for `show` and `plot`."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from checker import ConcreteTheorem

from ...problem.model import Number, Problem
from ..compare import require_equal
from ..presentation import Draw, Presentation
from .checked import CheckedBarriers, checked_barriers, tiles
from .latex import latex_lines
from .listing import box_json, box_lines


class BarrierPresentation(Presentation):
    curve = "barrier"
    lacks = "family", "epsilon"
    each_ring = "at least one"  # how many cycles the theorem puts there

    def __init__(self, proof: CheckedBarriers) -> None:
        super().__init__(proof.theorem, len(proof.theorem.barriers))
        self.proof = proof

    def box_lines(self, number: int) -> Iterable[str]:
        return (line for tile in tiles(self.proof, number) for line in box_lines(tile))

    def box_objects(self, number: int) -> Iterable[dict[str, Any]]:
        return map(box_json, tiles(self.proof, number))

    def latex_lines(self) -> Iterable[str]:
        return latex_lines(self.proof)

    def require_about(self, problem: Problem, epsilon: Number | None, name: str) -> str:
        *tops, D = problem.rational_field(epsilon)
        certified = {f"{z}'": (p, self.proof.denominator) for z, p in zip("xy", self.proof.field)}
        require_equal(certified, {f"{z}'": (p, D) for z, p in zip("xy", tops)}, name)
        return "the fields are equal"

    def figures(self) -> dict[str, Draw]:
        from .plot_cover import draw_cover
        from .plot_rings import draw_rings

        return {
            "cover": partial(draw_cover, self.proof),
            "ovals": partial(draw_rings, self.proof, self.each_ring, flow=False),
            "portrait": partial(draw_rings, self.proof, self.each_ring, flow=True),
        }


def present(data: bytes, theorem: ConcreteTheorem) -> BarrierPresentation:
    return BarrierPresentation(checked_barriers(data, theorem))
