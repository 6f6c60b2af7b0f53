"""One oval: Lemmas 1 to 6, 8 and 10 in their order, and the sum of the contributions."""

from fractions import Fraction
from typing import NamedTuple

from ...arithmetic.bernstein import Box, on_grid
from ...arithmetic.exact import Terms
from ...arithmetic.ring import RING
from ...errors import at, require
from ...topology.boxes import Interval
from ...topology.chain import chain, labels
from ...topology.critical import signature
from ...topology.tiling import tiling
from .arc import frame
from .area import Bounds, weighted_sum
from .certificate import LABELS, Oval, System
from .passage import passage
from .statement import OvalResult
from .system import Method, in_ring


class Setting(NamedTuple):
    """What all ovals share. The critical cover's boxes are on the grid of `bits`."""

    system: System[Terms]
    method: Method
    region: Box
    critical: list[Box]
    bits: int
    denominator: Terms | None


class CheckedOval(NamedTuple):
    result: OvalResult
    signature: frozenset[int]
    outward: int  # 1 if H grows from the inside to the outside, otherwise -1
    factor_sign: int  # of μ on the oval; for a rational field, of μD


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
    level, rule = setting.method.rules(system, oval.level, bits)
    leaves = tiling(oval.cover)
    sign_below = {}
    for number, (box, leaf) in enumerate(leaves):
        if leaf.arc:
            with at(f"box {number}"):
                sign_below[number] = level.one_arc(box, leaf.arc)
    chain(leaves)
    corner_inside = labels(leaves)
    inner = signature(
        oval.cover, [leaf for _, leaf in leaves], setting.region, setting.critical, setting.bits
    )

    # These signs are the same all along the oval, so one corner of one box tells them.
    first = min(sign_below)
    corner = leaves[first][0].x0, leaves[first][0].y0
    sign_inside = -level.sign_at(*corner)  # no earlier box has an arc, so this corner is outside
    q, u, v = (on_grid(p, bits).sign_at(*corner) for p in (level.divisor, system.U, system.V))
    if setting.denominator is not None:  # time runs backwards where it is negative
        u *= on_grid(RING.from_dict(setting.denominator), bits).sign_at(*corner)

    for number, (box, (label, stated, arc, tube)) in enumerate(leaves):
        with at(f"box {number}"):
            if arc is None:
                computed = rule.inside(box) if label == "inside" else [(0, 0)] * len(rule.scales)
            else:
                local = frame(box, arc, corner_inside[number], sign_below[number] == sign_inside)
                if tube is None:
                    computed = rule.fail(box, local)
                else:
                    computed = rule.on(local, level.tube(local, tube), tube)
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
        crosses=passage(leaves, unit),
    )
    return CheckedOval(result, inner, -sign_inside * q, u * v)
