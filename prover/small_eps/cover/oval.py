"""The cover of one oval: choose its order and grid, refine it, and add up the contributions."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import Any

from ...errors import CannotProve
from ...exact.bernstein import FINE, Box, bits_of
from ...exact.plane import Enclosure, Form
from ...problem.system import System
from .area import AreaRule, divergence
from .crossing import GridTooCoarse
from .darboux.level import DarbouxLevel
from .darboux.line import WeightedRule
from .darboux.tube import DarbouxCurve
from .line import LineRule
from .outline import Outline
from .refinement import Refinement
from .tube import Curve, Frame
from .walls import PolynomialCurve

# Well formed, to stand for a cover that is still to be made.
NO_COVER = {"bits": 0, "root": (0, 1, 0, 1), "tree": [{"label": "outside", "contribution": ()}]}


@dataclass(frozen=True)
class Accuracy:
    """`relative` is a width as a fraction of sup|integrand| × area; `tolerance` overrides it."""

    tolerance: Fraction | None = None
    order: int | None = None
    minsize: Fraction | None = None
    relative: Fraction | None = None
    rounded: bool = False  # whether tubes round their products, which needs format 2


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

    def entry(self) -> dict[str, Any]:
        return {"bits": self.bits, "root": self.root, "tree": self.tree}


def _rule(
    outline: Outline, system: System, forms: Sequence[Form], bits: int
) -> AreaRule | LineRule:
    if isinstance(outline.curve, DarbouxLevel) and outline.curve.function.product:
        return WeightedRule(outline.curve.function, forms[0], bits)
    return AreaRule(forms, bits) if system.rule == "area" else LineRule(system, forms[0], bits)


def _curve(outline: Outline, bits: int) -> Curve:
    if isinstance(outline.curve, DarbouxLevel):
        return DarbouxCurve(outline.curve, outline.positive_inside, bits)
    return PolynomialCurve(outline.curve.dense, outline.positive_inside, bits)


def _log2(value: Fraction) -> int:
    return value.numerator.bit_length() - value.denominator.bit_length() + 1


def _size(outline: Outline, system: System, forms: Sequence[Form]) -> tuple[Fraction, Fraction]:
    """About sup|integrand| × area, and the error that a tube of half-width 1 would cause."""
    arcs = outline.arcs()
    bits = min(4 * max(bits_of(*cell.box) for cell in arcs) + 64, FINE)
    rule, size, response = _rule(outline, system, forms, bits), 0, 0
    for cell in arcs:
        x0, x1, y0, y1 = (c >> FINE - bits for c in cell.box)
        if cell.over:
            x0, x1, y0, y1 = y0, y1, x0, x1
        whole = Frame(bool(cell.over), (x0, x1, y0, y1), [], x0, x1, 0, True, True, True, True)
        sensitivity = rule.sensitivity(whole)
        size, response = size + sensitivity * (y1 - y0), response + sensitivity
    return Fraction(size, 1 << 2 * bits), Fraction(response, 1 << bits) + sum(rule.weights)


def combined(form: Form, moments: dict[tuple[int, int], Enclosure]) -> Enclosure:
    lo = hi = Fraction(0)
    for (i, j), c in divergence(*form).terms():
        a, b = sorted(Fraction(int(c.p), int(c.q)) * end for end in moments[int(i), int(j)])
        lo, hi = lo + a, hi + b
    return lo, hi


def _order(outline: Outline, forms: Sequence[Form], bits: int) -> int:
    """The highest order worth using. Few long tubes win unless their powers get too long."""
    degree = max(outline.curve.degree, *(int(p.total_degree()) for form in forms for p in form))
    return min(max(ceil(bits / min(max(1.3, degree / 4), 2.2)) + 2, 10), 100 + bits // 16)


def _cover(outline: Outline, system: System, forms: Sequence[Form], accuracy: Accuracy) -> Cover:
    size, response = _size(outline, system, forms)
    tolerance = accuracy.tolerance or Fraction(2) ** _log2(size * (accuracy.relative or 1)) / 2
    order = accuracy.order or _order(outline, forms, _log2(size / tolerance))
    finest = max(bits_of(*cell.box) for cell in outline.arcs())
    bits = max(_log2(response / tolerance) + 16, finest + 20)
    bits += 16 if system.darboux else 0  # its tubes are far wider than their errors
    while bits <= FINE:
        rule = _rule(outline, system, forms, bits)
        try:
            options = accuracy.order is not None, accuracy.minsize, accuracy.rounded
            tree = Refinement(outline, _curve(outline, bits), rule, order, *options).run(tolerance)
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
        values = [combined(form, moments) for form in forms] if system.rule == "area" else totals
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
