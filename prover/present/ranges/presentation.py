"""A verified certificate for a range, for `show` and `plot`."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import partial
from typing import Any

from checker import RangeTheorem
from checker.concrete.ranges.certificate import Patch, RangeCertificate
from checker.concrete.ranges.rules import box
from checker.concrete.report import rectangle_text

from ...exact.decimals import level_text
from ...problem.messages import NoSuchParameter
from ...problem.model import Number, Problem
from ...problem.ranged import ParameterSpan, own_value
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
        values = theorem.range
        self.span: ParameterSpan = ParameterSpan(values.name, values.start, values.end)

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
        span = self.span
        try:
            wanted = problem.vector_field(epsilon, free=span.name)
        except NoSuchParameter:
            raise Differs(f"that has no parameter {span.name}") from None
        require_same_field(self.field, wanted)
        value, chosen = own_value(problem, span)
        covered = f"every {span.name} from {level_text(span.start)} to {level_text(span.end)}"
        if value is None or span.start <= value <= span.end:
            return f"the fields are equal for {covered}"
        outside = f"{span.name} = {level_text(value)} lies outside that"
        if chosen:
            raise Differs(f"it holds for {covered}, and {outside}")
        return f"the fields are equal for {covered}, though the problem's own {outside}"

    def figures(self) -> dict[str, Draw]:
        from .plot_range import draw_range

        return {"range": partial(draw_range, self.certificate)}


present = RangePresentation
