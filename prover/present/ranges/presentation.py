"""A verified certificate for a range, for `show` and `plot`."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any

from checker import RangeTheorem
from checker.concrete.ranges.certificate import Patch, RangeCertificate, decode
from checker.concrete.ranges.rules import box
from checker.concrete.report import rectangle_text
from checker.wire import unpack

from ...errors import BadInput
from ...exact.plane import exact
from ...problem.model import Number, Problem
from ...problem.ranged import RangedField, declared_name, ranged_field
from ..compare import another_system
from ..numbering import numbered
from ..presentation import Draw, Presentation
from .latex import latex_lines


class RangePresentation(Presentation):
    curve = "piece"
    lacks = "family", "epsilon"

    def __init__(self, certificate: RangeCertificate, theorem: RangeTheorem) -> None:
        super().__init__(theorem, len(theorem.pieces))
        self.certificate, self.theorem = certificate, theorem

    def _patches(self, number: int) -> Iterator[tuple[int, int, Patch, list[Fraction], Fraction]]:
        """Each with its ring's number and its own, the bounds of its box, and the grid's unit."""
        piece = numbered(self.certificate.pieces, number, "piece")
        unit = Fraction(1, 1 << piece.bits)
        for r, ring in enumerate(piece.rings):
            for k, patch in enumerate(ring.patches):
                x0, x1, y0, y1 = box(
                    [*patch.inner.x, *patch.outer.x], [*patch.inner.y, *patch.outer.y]
                )
                yield r, k, patch, [unit * z for z in (min(x0), max(x1), min(y0), max(y1))], unit

    def box_lines(self, number: int) -> Iterable[str]:
        for ring, k, _, bounds, _ in self._patches(number):
            yield f"  ring {ring}, patch {k}: within {rectangle_text(bounds)}"

    def box_objects(self, number: int) -> Iterable[dict[str, Any]]:
        for ring, k, patch, bounds, unit in self._patches(number):
            inner, outer = (
                {z: [[str(unit * c) for c in row] for row in net] for z, net in zip("xy", arc[:2])}
                for arc in (patch.inner, patch.outer)
            )
            ends = list(map(str, bounds))
            yield {"ring": ring, "patch": k, "bounds": ends, "inner": inner, "outer": outer}

    def latex_lines(self) -> Iterable[str]:
        return latex_lines(self.certificate, self.theorem)

    def require_about(self, problem: Problem, epsilon: Number | None, name: str) -> str:
        parameter = self.theorem.range.name
        try:
            declared_name(problem, parameter)
        except BadInput:
            another_system(name, f"that has no parameter {parameter}")
        terms = (
            {powers: exact(c) for powers, c in p.items()}
            for p in self.certificate.field.polynomials
        )
        *certified, D = RangedField(parameter, tuple(terms)).whole()
        *wanted, below = ranged_field(problem, parameter, epsilon).whole()
        if unlike := [f"{z}'" for z, p, q in zip("xy", certified, wanted) if p * below != q * D]:
            another_system(name, f"they differ in {' and '.join(unlike)}")
        return f"the fields are equal for every {parameter}"

    def figures(self) -> dict[str, Draw]:
        from .plot_range import draw_range

        return {"range": partial(draw_range, self.certificate)}


def present(data: bytes, theorem: RangeTheorem) -> RangePresentation:
    return RangePresentation(decode(unpack(data)), theorem)
