"""Refine an outline until the tubes meet the tolerance, and add up the contributions."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, log2
from typing import Any, NamedTuple

from flint import fmpq_mpoly

from .area import AreaRule, Intervals, divergence
from .bernstein import FINE, Box, bits_of, fraction, one_sign
from .cell import SIDES, Cell, label
from .crossing import GridTooCoarse
from .errors import CannotProve
from .line import LineRule, NearPole
from .outline import Outline
from .system import System
from .tube import CentreLine, Curve, Frame

Enclosure = tuple[Fraction, Fraction]
Form = tuple[fmpq_mpoly, fmpq_mpoly]
ARC_LIMIT = 100_000
PROBE = 8  # nodes of the first, cheap fit of an arc, which shows the order that it needs


@dataclass(frozen=True)
class Accuracy:
    """`relative` is a width as a fraction of sup|integrand| × area; `tolerance` overrides it."""

    tolerance: Fraction | None = None
    order: int | None = None
    minsize: Fraction | None = None
    relative: Fraction | None = None


@dataclass
class Cover:
    """The tree of one oval as docs/format.md has it, and what it proves."""

    bits: int
    root: Box
    tree: list[Any]
    moments: dict[tuple[int, int], Enclosure]
    integrals: list[Enclosure]  # one for each form
    tolerance: Fraction
    outward: int
    factor_sign: int

    @property
    def integral(self) -> Enclosure:
        return self.integrals[0]

    @property
    def sign(self) -> int:
        return (self.integral[0] > 0) - (self.integral[1] < 0)


class _Task(NamedTuple):
    cell: Cell
    share: int  # the weighted half-width that its contribution may have
    ceiling: int  # of the tube's half-width
    pieces: int  # how many boxes it is expected to need


def _rule(system: System, forms: Sequence[Form], bits: int) -> AreaRule | LineRule:
    return AreaRule(forms, bits) if system.rule == "area" else LineRule(system, forms[0], bits)


def _arcs(outline: Outline) -> list[Cell]:
    return [cell for cell in outline.root.walk() if cell.crossed]


def _terms_to_gain(fit: list[int], bits: int) -> int:
    """How many more coefficients will shrink the tail by that many bits, judging by its decay."""
    middle, last = len(fit) // 2, len(fit) - 1
    early, late = (log2(abs(fit[k - 1]) + abs(fit[k]) + 1) for k in (middle, last))
    # Near a turning point the coefficients go as k^-1.5 ρ^-k, and only ρ lasts.
    rate = (early - late - 1.5 * log2(last / middle)) / (last - middle)
    return ceil(bits / max(rate, 0.1)) + 1


class _Refinement:
    def __init__(
        self, outline: Outline, rule: AreaRule | LineRule, accuracy: Accuracy, order: int
    ) -> None:
        self.outline, self.rule, self.accuracy, self.order = outline, rule, accuracy, order
        self.curve = Curve(outline, rule.bits)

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
            contribution, quotient = self.rule.on(line, half_width, share)
        except NearPole:
            return None
        tube = {"centre": line.centre, "half_width": half_width}
        return self._leaf(
            line.frame, contribution, tube | ({"quotient": quotient} if quotient else {})
        )

    def _narrowest(self, frame: Frame, share: int) -> dict[str, Any]:
        """The leaf for a box at minsize."""
        fit = self.curve.fit(frame, self.order + 3)
        line, tail = CentreLine(frame, fit[:-2]), abs(fit[-2]) + abs(fit[-1])
        half_width = max(tail // 2, 1)
        while 2 * half_width <= frame.box[3] - frame.box[2]:
            if self.curve.holds(line, half_width) and (leaf := self._on(line, half_width, share)):
                return leaf
            half_width += half_width // 8 + 1
        return self._leaf(frame, self.rule.fail(frame))

    def _attempt(self, frame: Frame, task: _Task) -> dict[str, Any] | _Task:
        """A leaf within the task's share, or else what the two halves should aim at."""
        _, _, y0, y1 = frame.box
        allowed = (2 * task.share << self.rule.bits) // (3 * self.rule.sensitivity(frame))
        target, fixed = min(allowed, task.ceiling, y1 - y0 >> 4), self.accuracy.order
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
        line, half_width = CentreLine(frame, fit[:length]), min(target, 4 * (tail + noise))
        if not self.curve.holds(line, half_width):
            return task._replace(ceiling=target >> 2)
        if leaf := self._on(line, half_width, task.share):
            widths = (hi - lo for lo, hi in leaf["contribution"])
            if sum(w * width for w, width in zip(self.rule.weights, widths)) <= 2 * task.share:
                return leaf
        return task._replace(ceiling=target >> 1)

    def _split(self, cell: Cell, frame: Frame) -> Iterator[Cell]:
        """The one-arc boxes of a split: squarish under minsize, otherwise halves of the span."""
        level = self.outline.dense
        if self.accuracy.minsize is None:
            shift = FINE - self.rule.bits
            cell.split(level, cell.over, (frame.s << shift, frame.t << shift))
        pending = list(cell.parts) or [cell]
        while pending:
            part = pending.pop()
            if part is not cell and part.find_arc():
                yield part
            elif not one_sign(part.matrix):
                x0, x1, y0, y1 = part.box
                part.split(level, y1 - y0 > x1 - x0)
                pending += part.parts

    def run(self, tolerance: Fraction) -> list[Any]:
        arcs, minsize = _arcs(self.outline), self.accuracy.minsize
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


def _log2(value: Fraction) -> int:
    return value.numerator.bit_length() - value.denominator.bit_length() + 1


def _size(outline: Outline, system: System, forms: Sequence[Form]) -> tuple[Fraction, Fraction]:
    """About sup|integrand| × area, and the error that a tube of half-width 1 would cause."""
    arcs = _arcs(outline)
    bits = min(4 * max(bits_of(*cell.box) for cell in arcs) + 64, FINE)
    rule, size, response = _rule(system, forms, bits), 0, 0
    for cell in arcs:
        x0, x1, y0, y1 = (c >> FINE - bits for c in cell.box)
        if cell.over:
            x0, x1, y0, y1 = y0, y1, x0, x1
        whole = Frame(bool(cell.over), (x0, x1, y0, y1), [], x0, x1, 0, True, True, True, True)
        sensitivity = rule.sensitivity(whole)
        size, response = size + sensitivity * (y1 - y0), response + sensitivity
    return Fraction(size, 1 << 2 * bits), Fraction(response, 1 << bits) + sum(rule.weights)


def _combined(form: Form, moments: dict[tuple[int, int], Enclosure]) -> Enclosure:
    lo = hi = Fraction(0)
    for (i, j), c in divergence(*form).terms():
        a, b = sorted(Fraction(int(c.p), int(c.q)) * end for end in moments[int(i), int(j)])
        lo, hi = lo + a, hi + b
    return lo, hi


def _order(outline: Outline, forms: Sequence[Form], bits: int) -> int:
    """The highest order worth using. Few long tubes win unless their powers get too long."""
    degree = max(outline.dense.degree, *(int(p.total_degree()) for form in forms for p in form))
    return min(max(ceil(bits / min(max(1.3, degree / 4), 2.2)) + 2, 10), 100 + bits // 16)


def _cover(outline: Outline, system: System, forms: Sequence[Form], accuracy: Accuracy) -> Cover:
    size, response = _size(outline, system, forms)
    tolerance = accuracy.tolerance or Fraction(2) ** _log2(size * (accuracy.relative or 1)) / 2
    order = accuracy.order or _order(outline, forms, _log2(size / tolerance))
    finest = max(bits_of(*cell.box) for cell in _arcs(outline))
    bits = max(_log2(response / tolerance) + 16, finest + 20)
    while bits <= FINE:
        rule = _rule(system, forms, bits)
        try:
            tree = _Refinement(outline, rule, accuracy, order).run(tolerance)
        except GridTooCoarse:
            bits += 16 + bits // 8
            continue
        columns = zip(*(node["contribution"] for node in tree if isinstance(node, dict)))
        sums = [(sum(lo for lo, _ in c), sum(hi for _, hi in c)) for c in columns]
        totals = [(Fraction(lo, 1 << bits), Fraction(hi, 1 << bits)) for lo, hi in sums]
        width = sum(w * (hi - lo) for w, (lo, hi) in zip(rule.weights, totals))
        # The rest of the tolerance is kept for printing in decimals.
        if accuracy.minsize is None and width > tolerance * 31 / 32:
            bits += 16
            continue
        moments = dict(zip(rule.monomials, totals))
        values = [_combined(form, moments) for form in forms] if system.rule == "area" else totals
        x0, x1, y0, y1 = (c >> FINE - bits for c in outline.root.box)
        signs = outline.outward, outline.factor_sign
        return Cover(bits, (x0, x1, y0, y1), tree, moments, values, tolerance, *signs)
    raise CannotProve(f"the cover needs more than the limit of {FINE} bits; raise --tolerance")


def cover_oval(outline: Outline, system: System, accuracy: Accuracy) -> Cover:
    return _cover(outline, system, [(system.f, system.g)], accuracy)


def integrals(
    outline: Outline, system: System, forms: Sequence[Form], accuracy: Accuracy
) -> list[Enclosure]:
    """I for each perturbation (f, g). Under the area rule they share one cover."""
    groups = [forms] if system.rule == "area" else [[form] for form in forms]
    return [i for group in groups for i in _cover(outline, system, group, accuracy).integrals]
