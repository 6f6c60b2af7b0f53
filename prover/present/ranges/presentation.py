"""A verified certificate for a range, for `show` and `plot`."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any

from checker import RangeTheorem
from checker.concrete.ranges.certificate import Patch, RangeCertificate
from checker.concrete.ranges.rules import box
from checker.concrete.report import rectangle_text

from ...errors import BadInput
from ...exact.field import from_terms
from ...problem.model import Number, Problem
from ...problem.ranged import declared_name, ranged_field
from ..boxes import numbered, strings
from ..compare import Differs, require_same_field
from ..presentation import Draw, Presentation
from ..stated import field_of
from .latex import latex_lines


class RangePresentation(Presentation):
    curve = "piece"
    lacks = "family", "epsilon"

    def __init__(self, theorem: RangeTheorem) -> None:
        super().__init__(theorem, len(theorem.pieces))
        self.certificate: RangeCertificate = theorem.evidence
        self.theorem, self.field = theorem, field_of(self.certificate.field)

    def _patches(self, number: int) -> Iterator[tuple[int, int, Patch, list[Fraction], Fraction]]:
        """Each with its ring's number and its own, the bounds of its box, and the grid's unit."""
        piece = numbered(self.certificate.pieces, number, "piece")
        unit = Fraction(1, 1 << piece.bits)
        for r, ring in enumerate(piece.rings):
            for k, patch in enumerate(ring.patches):
                inner, outer, _ = patch
                x0, x1, y0, y1 = box([*inner.x, *outer.x], [*inner.y, *outer.y])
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
            yield {
                "ring": ring,
                "patch": k,
                "bounds": strings(bounds),
                "inner": inner,
                "outer": outer,
            }

    def latex_lines(self) -> Iterable[str]:
        return latex_lines(self.theorem, self.field)

    def compare(self, problem: Problem, epsilon: Number | None) -> str:
        parameter = self.theorem.range.name
        try:
            declared_name(problem, parameter)
        except BadInput:
            raise Differs(f"that has no parameter {parameter}") from None
        X, Y, D = ranged_field(problem, parameter, epsilon).polynomials
        require_same_field(self.field, from_terms(X, Y, D, (), parameter))
        return f"the fields are equal for every {parameter}"

    def figures(self) -> dict[str, Draw]:
        from .plot_range import draw_range

        return {"range": partial(draw_range, self.certificate)}


present = RangePresentation
