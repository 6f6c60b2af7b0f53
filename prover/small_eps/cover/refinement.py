"""Split the boxes of an outline until each tube meets its share of the tolerance."""

from collections import deque
from collections.abc import Iterator
from fractions import Fraction
from math import ceil, log2
from typing import Any, NamedTuple

from checker.limits import INTEGER_BITS

from ...errors import CannotProve
from ...exact.bernstein import FINE, fraction
from ...topology.splitting import SIDES
from .area import AreaRule, Intervals
from .cell import Cell, label
from .crossing import GridTooCoarse
from .line import LineRule, NearPole
from .outline import Outline
from .tube import CentreLine, Curve, Frame

ARC_LIMIT = 100_000
PROBE = 8  # nodes of the first, cheap fit of an arc, which shows the order that it needs
GUARDS = 22, 100  # spare bits of rounded products, at the first try and the second


class _Task(NamedTuple):
    cell: Cell
    share: int  # the weighted half-width that its contribution may have
    ceiling: int  # of the tube's half-width
    pieces: int  # how many boxes it is expected to need


def _terms_to_gain(fit: list[int], bits: int) -> int:
    """How many more coefficients will shrink the tail by that many bits, judging by its decay."""
    middle, last = len(fit) // 2, len(fit) - 1
    early, late = (log2(abs(fit[k - 1]) + abs(fit[k]) + 1) for k in (middle, last))
    # Near a turning point the coefficients go as k^-1.5 ρ^-k, and only ρ lasts.
    rate = (early - late - 1.5 * log2(last / middle)) / (last - middle)
    return ceil(bits / max(rate, 0.1)) + 1


class Refinement:
    def __init__(
        self,
        outline: Outline,
        curve: Curve,
        rule: AreaRule | LineRule,
        order: int,
        fixed: bool,
        minsize: Fraction | None,
        rounded: bool,
    ) -> None:
        """Each tube has exactly that `order` if it is `fixed`, and otherwise at most about it."""
        self.outline, self.rule, self.minsize = outline, rule, minsize
        self.order, self.fixed, self.rounded = order, fixed, rounded
        self.curve, self.loss = curve, curve.loss(order)

    def _leaf(self, frame: Frame, contribution: Intervals, tube: Any = None) -> dict[str, Any]:
        return {
            "label": "on" if tube else "fail",
            "contribution": contribution,
            "over": "xy"[frame.swapped],
            "crossings": [(SIDES[side], lo, hi) for side, lo, hi in frame.crossings],
            **({"tube": tube} if tube else {}),
        }

    def _on(self, line: CentreLine, half_width: int, share: int) -> dict[str, Any] | None:
        try:
            contribution, keys = self.rule.on(line, half_width, share)
        except NearPole:
            return None
        tube = {"centre": line.centre, "half_width": half_width} | keys | line.rounding()
        return self._leaf(line.frame, contribution, tube)

    def _narrowest(self, frame: Frame, share: int) -> dict[str, Any]:
        """The leaf for a box at minsize."""
        fit = self.curve.fit(frame, self.order + 3)
        line, tail = CentreLine(frame, fit[:-2]), abs(fit[-2]) + abs(fit[-1])
        height = frame.box[3] - frame.box[2]
        for half_width in self.curve.half_widths(line, max(tail // 2, 1), height // 2):
            if leaf := self._on(line, half_width, share):
                return leaf
        return self._leaf(frame, self.rule.fail(frame))

    def _attempt(self, frame: Frame, task: _Task) -> dict[str, Any] | _Task:
        """A leaf within the task's share, or else what the two halves should aim at."""
        _, _, y0, y1 = frame.box
        allowed = (2 * task.share << self.rule.bits) // (3 * self.rule.sensitivity(frame))
        widest, fixed = min(allowed, task.ceiling, y1 - y0 >> 4), self.fixed
        target = widest // self.loss  # of the centre line's error
        count = self.order + 3 if fixed else min(PROBE, self.order + 2)
        while True:
            fit = self.curve.fit(frame, count)
            noise = 2 * self.order + 6 + 8 * abs(fit[1]) // (frame.t - frame.s)
            if target < 8 * noise or task.share < 16 * sum(self.rule.weights):
                raise GridTooCoarse
            length = count - (2 if fixed else 1)
            # An even arc has no odd coefficients, so the last one alone may say too little.
            tail = sum(map(abs, fit[length:])) + (0 if fixed else abs(fit[-2]) // 4)
            if 2 * tail <= target:
                break
            excess = (2 * tail).bit_length() - target.bit_length()
            if fixed:
                return task._replace(pieces=1 << max(excess // length, 1))
            count += _terms_to_gain(fit, excess + 2)
            if count > self.order + 2:
                return task._replace(pieces=4 if count > 2 * self.order else 2)
        while not fixed and length > 2 and 4 * (tail + abs(fit[length - 1])) < target:
            length -= 1
            tail += abs(fit[length])
        centre, error = fit[:length], min(target, 4 * (tail + noise))
        precisions: list[int | None] = [None]
        if self.rounded:
            needed = self.curve.precision(frame, centre, error)
            precisions = [min(needed + guard, INTEGER_BITS) for guard in GUARDS]
        for precision in precisions:
            line = CentreLine(frame, centre, precision)
            most = error if self.loss == 1 else widest
            half_width = next(self.curve.half_widths(line, error, most), 0)
            if half_width and (leaf := self._on(line, half_width, task.share)):
                widths = (hi - lo for lo, hi in leaf["contribution"])
                if sum(w * width for w, width in zip(self.rule.weights, widths)) <= 2 * task.share:
                    return leaf
        return task._replace(ceiling=widest >> (1 if half_width else 2))

    def _split(self, cell: Cell, frame: Frame) -> Iterator[Cell]:
        """The one-arc boxes of a split: squarish under minsize, otherwise halves of the span."""
        if self.minsize is None:
            shift = FINE - self.rule.bits
            cell.split(cell.over, (frame.s << shift, frame.t << shift))
        pending = list(cell.parts) or [cell]
        while pending:
            part = pending.pop()
            if part is not cell and part.find_arc():
                yield part
            elif part is cell or not part.is_empty():
                x0, x1, y0, y1 = part.box
                part.split(y1 - y0 > x1 - x0)
                pending += part.parts

    def run(self, tolerance: Fraction) -> list[Any]:
        arcs, minsize = self.outline.arcs(), self.minsize
        share = int(tolerance * (1 << self.rule.bits) * 7 / 16 / len(arcs))
        queue = deque(_Task(cell, share, 1 << 2 * FINE, 1) for cell in arcs)
        leaves, expected = {}, len(arcs)
        while queue:
            task = queue.popleft()
            frame, (x0, x1, y0, y1) = self.curve.frame(task.cell), task.cell.box
            outcome: dict[str, Any] | _Task = task
            if minsize is not None and fraction(max(x1 - x0, y1 - y0)) <= minsize:
                outcome = self._narrowest(frame, task.share)
            elif task.pieces < 4:
                outcome = self._attempt(frame, task)
            if isinstance(outcome, dict):
                leaves[task.cell] = outcome
                continue
            parts = list(self._split(task.cell, frame))
            pieces = 1 if minsize else max(outcome.pieces // 2, 1)
            expected += len(parts) * pieces - task.pieces
            if expected > ARC_LIMIT:
                raise CannotProve(
                    f"this tolerance needs more than the limit of {ARC_LIMIT} boxes an oval; "
                    "raise --order, --tolerance or --minsize"
                )
            queue += (_Task(p, task.share // len(parts), outcome.ceiling, pieces) for p in parts)
        label(self.outline.root)
        return [leaves.get(cell) or self._node(cell) for cell in self.outline.root.walk()]

    def _node(self, cell: Cell) -> Any:
        box = self.curve.box(cell)
        if cell.parts:
            return "xy"[cell.axis], cell.at >> FINE - self.rule.bits
        if cell.inside:
            return {"label": "inside", "contribution": self.rule.inside(box)}
        return {"label": "outside", "contribution": [(0, 0)] * len(self.rule.weights)}
