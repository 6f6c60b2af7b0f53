"""What the figures of I and of the Wronskians share: titles, and a curve with its zeros."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from math import ceil, floor, log

import numpy as np
from flint import arb
from matplotlib.axes import Axes
from numpy.typing import NDArray

from checker import Count
from checker.display import counted
from checker.small_eps.counts.frame import Enclosed
from checker.small_eps.counts.report import whole
from checker.small_eps.counts.rules import moments
from checker.small_eps.ovals.certificate import Leaf
from checker.topology.boxes import Cover

from ...errors import BadInput
from ...exact.mirror import Mirror
from ...exact.plane import exact
from ...small_eps.picard_fuchs.balls import sign_of
from ...small_eps.picard_fuchs.poles import Denominator, integrand, parity
from ..canvas import BLUE, GREY, INK, RED, name_label
from ..view import View
from .checked import CheckedCounts, CountedFamily
from .levels import LevelAxis, meets
from .wronskians import Stations, Wronskians

SAMPLES = 300  # a panel
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def indexed(letter: str, j: int) -> str:
    """`j` counts from 0, and the subscript from 1."""
    return letter + str(j + 1).translate(SUBSCRIPTS)


def shown_sets(proof: CheckedCounts, view: View) -> list[list[CountedFamily]]:
    sets = [s for s in proof.mirror_sets(view.family) if meets(s[0].count, view.window)]
    if not sets:
        raise BadInput("--window: no proved range has a level in it")
    return sets


def wronskians_of(proof: CheckedCounts, family: CountedFamily) -> Wronskians:
    if poles := family.record.poles:
        return Wronskians(family, Enclosed.of(_total(measure.cover) for measure in poles.measures))
    first = proof.theorem.counts[family.original].oval
    return Wronskians(family, moments(first, family.record.equation.basis))


def _total(cover: Cover[Leaf]) -> list[Fraction]:
    """The enclosure of a line integral."""
    parts = (node.contribution[0] for node in cover.tree if isinstance(node, Leaf))
    return [Fraction(sum(ends), 1 << cover.bits) for ends in zip(*parts)]


def integral_factor(proof: CheckedCounts, family: CountedFamily) -> arb:
    """With no unknowns, I is this multiple of the one integral."""
    system, factor = proof.ovals.system, exact(family.record.integrands[0].weights[0])
    if family.image:  # its mirror keeps or negates the integrand, and the denominator
        swap, sx, sy = family.image.mirror
        below = Denominator.of(system, system.V).raised().below
        factor *= parity(Mirror(sx, sy, swap), integrand(system) * below)
    return arb(factor if family.record.poles else factor * system.U(0, 0) / system.V(0, 0))


def zeros_text(count: Count, unknowns: bool) -> str:
    most = counted(count.at_most, "zero")
    if not count.at_most:
        return "no zero"
    if unknowns:
        return f"at most {most}"
    return f"exactly {most}" if count.reached else f"{count.at_least} to {most}"


def title(proof: CheckedCounts, members: Sequence[CountedFamily]) -> str:
    count, images = members[0].count, len(members) - 1
    name = name_label(count.family) + f" and {counted(images, 'mirror image')}" * bool(images)
    where = whole(proof.theorem.poles) if count.whole else "the proved range"
    subject = "I ≢ 0" if proof.unknowns else "I"
    return f"{name}\n{subject} has {zeros_text(count, bool(proof.unknowns))} on {where}"


class Ordinate:
    """Linear if that shows every lobe of a curve, or else logarithmic on both sides of 0."""

    def __init__(self, values: Sequence[arb], shown: Sequence[arb], logarithmic: bool) -> None:
        """The signs of `shown` must be seen too."""
        lobes = [max(map(_digits, lobe)) for sign, lobe in groupby(values, sign_of) if sign]
        sizes = [*lobes, *(_digits(value) for value in shown if sign_of(value))] or [0.0]
        self.logarithmic = logarithmic or max(sizes) - min(sizes) > 2 or abs(max(sizes)) > 200
        # The lowest lobe gets a good share of the axis, and a tick.
        self.tick = floor(min(lobes, default=0))
        self.least = floor(min(*sizes, self.tick - (max(sizes) - self.tick) / 4) - 0.5)

    def heights(self, values: Sequence[arb]) -> NDArray[np.float64]:
        if not self.logarithmic:
            return np.array([float(value) for value in values])
        sizes = np.array([_digits(value) if sign_of(value) else -np.inf for value in values])
        heights = np.logaddexp(0, (sizes - self.least) * log(10)) / log(10)
        return np.asarray(heights * list(map(sign_of, values)))

    def label(self, axes: Axes, name: str) -> None:
        axes.set_ylabel(name + ", log scale" * self.logarithmic)
        if self.logarithmic:
            lo, hi = axes.get_ylim()
            step, ticks = ceil((hi - lo) / 6), {0.0: "0"}
            first = (self.tick - self.least) % step
            for n in range(first + step * (2 * first < step), ceil(max(-lo, hi)), step):
                text, height = f"1e{self.least + n}".replace("-", "−"), log(1 + 10**n, 10)
                ticks |= {height: text, -height: "−" + text}
            ticks = {height: text for height, text in ticks.items() if lo <= height <= hi}
            axes.set_yticks(list(ticks), list(ticks.values()), size=8)


def _digits(value: arb) -> float:
    return float(abs(value.mid()).log()) / log(10)


def draw_curve(
    axes: Axes,
    axis: LevelAxis,
    function: Callable[[Fraction], arb],
    landmarks: Stations,
    proved: Mapping[Fraction, arb],
) -> Ordinate:
    """Levels at which the discs show no sign are left out, so that no error is drawn as a zero."""
    points = {h: value for h in axis.samples(SAMPLES) if sign_of(value := function(h))}
    zeros, doubts = ([h for h in levels if h in axis.marks] for levels in landmarks)
    points |= {**dict.fromkeys([*zeros, *doubts], arb(0)), **proved}
    for end, kind in zip(axis.count.range, axis.count.ends):
        if kind == "centre" and end is not None and end in axis.knots:
            points[end] = arb(0)
    levels = sorted(points)
    values = [points[h] for h in levels]
    ends = values[:1] + values[-1:] if axis.deep else []
    ordinate = Ordinate(values, [*proved.values(), *ends], axis.deep)
    places, heights = np.array(list(map(axis.place, levels))), ordinate.heights(values)
    axes.axhline(0, c=GREY, lw=0.6)
    axes.plot(places, heights, c=INK, lw=1.2, label="from the discs")
    if axis.deep:
        for side, colour, word in (heights >= 0, BLUE, "positive"), (heights <= 0, RED, "negative"):
            if heights[side].any():
                axes.fill_between(places, heights, where=side, fc=colour, alpha=0.15, label=word)
    for marked, marker, label in (zeros, "o", "sign change"), (doubts, "s", "no sign is shown"):
        if marked:
            spots = list(map(axis.place, marked))
            axes.plot(spots, [0] * len(spots), marker, mfc="white", mec=INK, ms=5, label=label)
    axes.margins(y=0.1)
    return ordinate
