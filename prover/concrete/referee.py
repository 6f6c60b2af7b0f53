"""The checker's own pure functions, which decide for a field with steps, and its limits.

The prover keeps no twin of the checker's models. They are dear, so floats first rule out what
would plainly fail.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import ceil, log2

import numpy as np

from checker import errors
from checker.arithmetic.bernstein import Box
from checker.concrete import field as checked
from checker.concrete.decode import as_field
from checker.concrete.elementary.formula import ZERO
from checker.concrete.flux import flux_sign
from checker.wire import unpack

from ..errors import CannotProve
from ..exact.field import Field
from ..flow.compiled import Floats
from ..flow.orbit import Flow
from ..flow.path import Path
from ..flow.tables import evaluate
from ..wire.encoding import packed
from ..wire.field import field_entries

NOT_SHOWN = errors.Rejected, errors.Unreadable  # outside a domain, or past a limit
LEAST_PRECISION, MOST_PRECISION = 20, 1024
SPARE = 4  # bits, for the many roundings of a model
POINT_BITS = 100
NO_SPAN = Fraction(0), Fraction(0)


def precision_for(flow: Flow, path: Path, angle: float, unit: float = 1) -> int:
    """That of models which show the field cross a path at this angle, where its sizes are 1.

    The flow counts lengths in that `unit`.
    """
    if not flow.field.steps:
        return LEAST_PRECISION
    x, y = path.nodes() / unit
    values, _, _, rounding = evaluate(flow.tables, x, y, 4) / path.sizes()[:, None]
    bits = log2((rounding.sum(0) / np.hypot(*values)).max()) - log2(abs(angle)) + SPARE
    return min(max(4 * ceil(bits / 4), LEAST_PRECISION), MOST_PRECISION)


@lru_cache(maxsize=8)
def _decoded(entries: bytes, parameter: str | None) -> checked.Field:
    return as_field(unpack(entries), parameter)


class Referee:
    """Its signs are 0 wherever the checker shows none. Raises `CannotProve` past a limit."""

    def __init__(self, field: Field, precision: int = LEAST_PRECISION) -> None:
        try:
            self.field = _decoded(packed(field_entries(field, precision)), field.parameter)
        except errors.Unreadable as error:
            raise CannotProve(f"the field is outside the checker's limits ({error})") from None

    def is_conservative(self) -> bool:
        """Whether the terms of the divergence of (X, Y) plainly cancel, for a field with steps."""
        X, Y, _ = self.field.formulas
        return self.field.derivative(X, 0) + self.field.derivative(Y, 1) is ZERO

    def limit_at(self, points: Iterable[Floats]) -> str | None:
        """What the checker says of a limit that a step passes at one of these points."""
        for point in points:
            x, y = (round(z * 2**POINT_BITS) for z in point.tolist())
            try:
                self.field.on_grid(self.field.formulas[2], POINT_BITS).sign(Box(x, x, y, y))
            except errors.Unreadable as error:
                return str(error)
            except errors.Rejected:
                continue
        return None

    def flux(self, arc: checked.Curve) -> int:
        try:
            return flux_sign(self.field, arc)
        except NOT_SHOWN:
            return 0

    def _sign(
        self, formula: checked.Formula, box: Sequence[int], bits: int, span: checked.Span
    ) -> int:
        try:
            return self.field.on_grid(formula, bits, span).sign(Box(*box))
        except NOT_SHOWN:
            return 0

    def heading(self, box: Sequence[int], bits: int, span: checked.Span = NO_SPAN) -> int:
        """The sign of D. It is 0 too if a step may be undefined on the box."""
        return self._sign(self.field.formulas[2], box, bits, span)

    def meets_switch(self, arc: checked.Curve) -> bool:
        """Whether it may. Samples of the flux then say nothing, since that jumps there."""
        try:
            return len(self.field.branches(arc)) > 1
        except NOT_SHOWN:
            return False

    def crossed(self, box: Sequence[int], bits: int, span: checked.Span = NO_SPAN) -> bool:
        """Whether every solution crosses any switch that it meets in the box."""
        try:
            return self.field.is_crossed(Box(*box), bits, span)
        except NOT_SHOWN:
            return False

    def along(
        self, direction: Sequence[int], box: Sequence[int], bits: int, span: checked.Span = NO_SPAN
    ) -> int:
        """The sign of the field's component in a direction."""
        X, Y, _ = self.field.formulas
        return self._sign(X * direction[0] + Y * direction[1], box, bits, span)


def shared_precision(field: Field, laid: Sequence[tuple[int, Iterable[checked.Curve]]]) -> int:
    """That of a file, given each precision at which some of its arcs passed.

    The greatest serves all, unless it makes the long arcs of a wide ring too much work.
    """
    most = max(precision for precision, _ in laid)
    coarse = (arc for precision, arcs in laid if 3 * precision < 2 * most for arc in arcs)
    if not all(Referee(field, most).flux(arc) for arc in coarse):
        raise CannotProve("the rings differ too much in width for the checker's limit on work")
    return most
