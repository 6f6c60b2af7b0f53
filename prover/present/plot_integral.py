"""I(h) along each family, with the signs that the certificate proves."""

from collections import defaultdict
from fractions import Fraction
from itertools import pairwise
from math import ceil, sqrt

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.interpolate import PchipInterpolator

from ..cover.outline import find_oval
from ..errors import CannotProve
from ..explore.annulus import Annulus
from ..explore.families import find_families
from ..explore.sampling import sample
from .canvas import BLUE, GREY, INK, RED, level_label, name_label
from .checked import Checked
from .pieces import pieces

SAMPLES = 48  # a family, or 8 between neighbouring levels if that is more
MARKS = {
    1: ("^", BLUE, "I > 0, proved"),
    -1: ("v", RED, "I < 0, proved"),
    0: ("o", GREY, "no sign proved"),
}


def _annulus_of(proof: Checked, oval: int, annuli: list[Annulus]) -> Annulus | None:
    """A certificate's names are only labels, so its ovals are matched by their place."""
    level = proof.theorem.ovals[oval].level
    crossing = next(c for piece in pieces(proof, oval) for c in piece.crossings)
    for annulus in annuli:
        if (annulus.lo is None or annulus.lo < level) and (
            annulus.hi is None or level < annulus.hi
        ):
            try:
                outline = find_oval(proof.system, level, annulus.around)
            except CannotProve:
                continue
            if len({outline.encloses(end) for end in zip(crossing.x, crossing.y)}) == 2:
                return annulus
    return None


def _knots(levels: list[Fraction], annulus: Annulus | None) -> list[Fraction]:
    """The proved levels between the ends of the range; an open end is cut off nearby."""
    lo, hi = (annulus.lo, annulus.hi) if annulus else (None, None)
    known = [h for h in (lo, *levels, hi) if h is not None]
    margin = (known[-1] - known[0] or abs(known[0]) or Fraction(1)) / 4
    ends = levels[0] - margin if lo is None else lo, levels[-1] + margin if hi is None else hi
    return sorted({*ends, *levels})


def _curve(
    proof: Checked, annulus: Annulus, knots: list[Fraction], places: list[float], jobs: int
) -> tuple[list[float], list[float]]:
    count = max(SAMPLES, 8 * len(knots))
    spots = sorted({*np.linspace(0, 1, count)[1:-1], *places[1:-1], 0.002, 0.998})
    shares = PchipInterpolator(places, [float(h - knots[0]) for h in knots])(spots)
    requests = [(annulus.around, knots[0] + Fraction(f"{share:.12g}")) for share in shares]
    samples = sample(proof.system, [(proof.system.f, proof.system.g)], requests, jobs)
    return spots, [float(sum(s.values[0]) / 2) if s else np.nan for s in samples]


def _scale(axes: Axes, proved: list[float], curve: list[float]) -> None:
    """A logarithmic scale where a linear one would hide a proved sign."""
    smallest = min((abs(value) for value in proved if value), default=0)
    if smallest and np.nanmax(np.abs([*proved, *curve])) > 200 * smallest:
        threshold = 10 ** np.floor(np.log10(smallest))
        decades = np.log10(np.nanmax(np.abs([*proved, *curve])) / threshold)
        axes.set_yscale("symlog", linthresh=threshold, linscale=max(1, decades / 4))
        sizes = threshold * 10 ** np.arange(0, decades, ceil(decades / 3))
        ticks = [*-sizes, 0, *sizes]
        axes.set_yticks(ticks, [f"{tick:.0e}".replace("-", "−") if tick else "0" for tick in ticks])
        axes.minorticks_off()
        axes.autoscale(axis="y")
        axes.set_ylabel("I(h), log scale")


def _panel(
    axes: Axes, proof: Checked, members: list[int], annulus: Annulus | None, jobs: int
) -> None:
    ovals = [proof.theorem.ovals[k] for k in members]
    levels = sorted(oval.level for oval in ovals)
    knots = _knots(levels, annulus)
    places = [float((h - knots[0]) / (knots[-1] - knots[0])) for h in knots]
    # Levels often crowd against a separatrix; they are then spread out evenly.
    crowded = any(b - a < 0.04 for a, b in pairwise(places[1:-1]))
    if crowded:
        places = list(np.linspace(0, 1, len(knots)))
    place = dict(zip(knots, places))
    axes.axhline(0, c=GREY, lw=0.6)
    for cycle in proof.theorem.cycles:
        if cycle.inner in members:
            ends = [place.get(proof.theorem.ovals[k].level, 1) for k in (cycle.inner, cycle.outer)]
            axes.axvspan(*ends, fc="#fdf0cf", ec="white", lw=2, zorder=0, label="holds a cycle")
    spots, curve = _curve(proof, annulus, knots, places, jobs) if annulus else ([], [])
    axes.plot(spots, curve, c=INK, lw=1.2, label="I(h), sampled")
    values = [float(sum(oval.integral) / 2) for oval in ovals]
    for oval, value in zip(ovals, values):
        marker, colour, label = MARKS[oval.sign]
        axes.plot(place[oval.level], value, marker, c=colour, ms=7, label=label, clip_on=False)
    axes.set_xticks([place[h] for h in levels], map(level_label, levels))
    if sum(len(level_label(h)) for h in levels) > 20 or min(np.diff(places[1:-1]), default=1) < 0.2:
        axes.tick_params("x", labelrotation=90, labelsize=8)
    axes.set(xlim=(0, 1), xlabel="h, uneven scale" if crowded else "h", ylabel="I(h)")
    axes.margins(y=0.1)
    axes.set_title(name_label(ovals[0].family))
    _scale(axes, [value for oval, value in zip(ovals, values) if oval.sign], curve)


def draw_integral(proof: Checked, jobs: int, figure: Figure) -> None:
    try:
        annuli = find_families(proof.system)
    except CannotProve:  # the proved values can still be drawn
        annuli = []
    panels = defaultdict(list)
    for k, oval in enumerate(proof.theorem.ovals):
        panels[_annulus_of(proof, k, annuli) or oval.family].append(k)
    columns = len(panels) if len(panels) <= 3 else ceil(sqrt(len(panels)))
    rows = ceil(len(panels) / columns)
    figure.set_size_inches(max(6.5, 3.4 * columns), 2.8 * rows + 0.7)
    for k, (key, members) in enumerate(panels.items(), 1):
        annulus = key if isinstance(key, Annulus) else None
        _panel(figure.add_subplot(rows, columns, k), proof, members, annulus, jobs)
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels())
    }
    figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=5)
