"""One oval: Lemmas 1 to 6, 8 and 10 in their order, and the sum of the contributions."""

from fractions import Fraction
from typing import NamedTuple

from ..bernstein import on_grid
from ..certificate import LABELS, Box, Interval, Oval, System, Terms, in_ring
from ..errors import at, require
from ..statement import OvalResult
from .arc import frame, one_arc
from .area import AreaRule, Bounds, weighted_sum
from .chain import chain, labels
from .critical import signature
from .line import LineRule
from .tiling import tiling
from .tube import tube_holds_arc


class Setting(NamedTuple):
    """What all ovals share. The critical cover's boxes are on the grid of `bits`."""

    system: System[Terms]
    rule: str
    region: Box
    critical: list[Box]
    bits: int


class CheckedOval(NamedTuple):
    result: OvalResult
    signature: frozenset[int]
    outward: int  # 1 if H grows from the inside to the outside, otherwise -1
    factor_sign: int  # of μ on the oval


def contribution(stated: tuple[Interval, ...], computed: Bounds, scales: list[int]) -> None:
    require(len(stated) == len(scales), "contribution", f"it needs {len(scales)} intervals")
    for (lo, hi), (least, most), scale in zip(stated, computed, scales):
        holds = lo * scale <= least and most <= hi * scale
        require(holds, "contribution", "the stated interval does not contain the recomputed one")


def check_oval(setting: Setting, number: int, oval: Oval) -> CheckedOval:
    with at(f"oval {number} ({oval.family!r}, h = {oval.level})"):
        return _check_oval(setting, oval)


def _check_oval(setting: Setting, oval: Oval) -> CheckedOval:
    system, bits = in_ring(setting.system), oval.cover.bits
    level = on_grid(system.P - system.Q * oval.level, bits)
    levels = {"x": level, "y": level.swapped()}
    leaves = tiling(oval.cover)
    sign_below = {}
    for number, (box, leaf) in enumerate(leaves):
        if leaf.arc:
            with at(f"box {number}"):
                sign_below[number] = one_arc(level, box, leaf.arc)
    chain(leaves)
    corner_inside = labels(leaves)
    inner = signature(
        oval.cover, [leaf for _, leaf in leaves], setting.region, setting.critical, setting.bits
    )

    # These signs are the same all along the oval, so one corner of one box tells them.
    first = min(sign_below)
    corner = leaves[first][0].x0, leaves[first][0].y0
    sign_inside = -level.sign_at(*corner)  # no earlier box has an arc, so this corner is outside
    q, u, v = (on_grid(p, bits).sign_at(*corner) for p in (system.Q, system.U, system.V))

    rule = (
        AreaRule(system.f, system.g, bits)
        if setting.rule == "area"
        else LineRule(system.f, system.g, system.U, system.V, bits)
    )
    for number, (box, (label, stated, arc, tube)) in enumerate(leaves):
        with at(f"box {number}"):
            if arc is None:
                computed = rule.inside(box) if label == "inside" else [(0, 0)] * len(rule.scales)
            else:
                local = frame(box, arc, corner_inside[number], sign_below[number] == sign_inside)
                if tube is None:
                    computed = rule.fail(box, local)
                else:
                    line = tube_holds_arc(levels[arc.over], local, tube)
                    computed = rule.on(local, line, tube.quotient)
            contribution(stated, computed, rule.scales)

    unit = Fraction(1, 1 << bits)
    sums = [
        (unit * sum(lo for lo, _ in column), unit * sum(hi for _, hi in column))
        for column in zip(*(leaf.contribution for _, leaf in leaves))
    ]
    x0, x1, y0, y1 = oval.cover.root
    result = OvalResult(
        family=oval.family,
        level=oval.level,
        bounds=(unit * x0, unit * x1, unit * y0, unit * y1),
        integral=weighted_sum(rule.weights, sums),
        moments=dict(zip(rule.monomials, sums)),
        boxes={label: sum(leaf.label == label for _, leaf in leaves) for label in LABELS},
    )
    return CheckedOval(result, inner, -sign_inside * q, u * v)
