"""I(h) along each family, with the signs that the certificate proves."""

from fractions import Fraction
from math import ceil

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.interpolate import PchipInterpolator

from ...flow.compiled import Floats
from ...small_eps.explore.annulus import Annulus, level_of, place_of
from ...small_eps.explore.images import mirror_sets, symmetries
from ...small_eps.explore.sampling import Sampler
from ..canvas import GREY, INK, SIGN_MARKS, grid, legend, level_label, name_label, shade_cycle
from ..view import View
from .checked import CheckedOvals
from .nests import Nest, nests

SAMPLES = 400  # a family
COVERS = 40  # at most, a family, where floats are too rough to draw


def _knots(levels: list[Fraction], annulus: Annulus | None) -> list[Fraction]:
    """The proved levels between the ends of the range; an open end is cut off nearby."""
    lo, hi = (annulus.lo, annulus.hi) if annulus else (None, None)
    known = [h for h in (lo, *levels, hi) if h is not None]
    margin = (known[-1] - known[0] or abs(known[0]) or Fraction(1)) / 4
    ends = levels[0] - margin if lo is None else lo, levels[-1] + margin if hi is None else hi
    return sorted({*ends, *levels})


def _levels(knots: list[Fraction], places: list[float], spots: Floats) -> list[Fraction]:
    """The levels at these spots of a panel, where the knots have those places."""
    ends = Annulus("", (), knots[0], knots[-1])
    if len(knots) < 3 or places[1] == float((knots[1] - knots[0]) / (knots[-1] - knots[0])):
        return [knots[0] + Fraction(spot) * (knots[-1] - knots[0]) for spot in spots]
    # Levels crowd geometrically, so a smooth scale interpolates their logarithms.
    logs = [place_of(ends, level) for level in knots[1:-1]]
    scale = PchipInterpolator(places, [min(logs[0], 0) - 3, *logs, max(logs[-1], 0) + 3])
    return [level_of(ends, place) for place in scale(spots)]


def _curve(sampler: Sampler, knots: list[Fraction], places: list[float]) -> tuple[Floats, Floats]:
    spots = np.unique([*np.linspace(0.001, 0.999, SAMPLES), *places[1:-1]])
    levels = _levels(knots, places, spots)
    samples = sampler.followed(levels)
    rough = [k for k, s in enumerate(samples) if not s or 100 * s.errors[0] > abs(s.means[0])]
    if len(rough) > 4:  # a few are just the zeros
        for k in rough:
            samples[k] = None
        for k in rough[:: ceil(len(rough) / COVERS)]:
            samples[k] = sample = sampler.covered(levels[k])
            if not sample or not sample.sign:
                break
    kept = [(spot, s.means[0] * s.area * abs(s.sign)) for spot, s in zip(spots, samples) if s]
    spots, values = np.array(kept).reshape(-1, 2).T
    return spots, values * float(sampler.scales[0])


def _scale(axes: Axes, proved: list[float], curve: Floats) -> None:
    """A logarithmic scale where a linear one would hide a proved sign."""
    smallest = min((abs(value) for value in proved if value), default=0)
    largest = np.abs([0, *proved, *curve]).max()
    if smallest and largest > 200 * smallest:
        threshold = 10 ** np.floor(np.log10(smallest))
        decades = np.log10(largest / threshold)
        axes.set_yscale("asinh", linear_width=threshold / 2)
        sizes = threshold * 10 ** np.arange(1, decades, ceil(decades / 3))
        ticks = [*-sizes, 0, *sizes]
        axes.set_yticks(ticks, [f"{tick:.0e}".replace("-", "−") if tick else "0" for tick in ticks])
        axes.minorticks_off()
        axes.autoscale(axis="y")
        axes.set_ylabel("I(h), log scale")


def _panel(
    axes: Axes, proof: CheckedOvals, nest: Nest, window: tuple[Fraction, ...] | None
) -> None:
    ovals = [proof.theorem.ovals[k] for k in nest.ovals]
    ovals = [oval for oval in ovals if not window or window[0] < oval.level < window[1]]
    levels = sorted(oval.level for oval in ovals)
    knots = [window[0], *levels, window[1]] if window else _knots(levels, nest.annulus)
    places = [float((h - knots[0]) / (knots[-1] - knots[0])) for h in knots]
    # Levels often crowd against a separatrix; they are then spread out evenly.
    crowded = min(np.diff(places[1:-1]), default=1) < 0.1 or min(np.diff(places)) < 0.02
    if crowded:
        places = list(np.linspace(0, 1, len(knots)))
    place = dict(zip(knots, places))
    axes.axhline(0, c=GREY, lw=0.6)
    for cycle in nest.cycles:
        ends = (proof.theorem.ovals[k].level for k in (cycle.inner, cycle.outer))
        a, b = (place.get(level, float(level > knots[0])) for level in ends)
        shade_cycle(axes, a, b)
    spots, curve = _curve(nest.sampler, knots, places) if nest.sampler else np.empty((2, 0))
    axes.plot(spots, curve, c=INK, lw=1.2, label="I(h), sampled")
    values = [float(sum(oval.integral) / 2) for oval in ovals]
    for oval, value in zip(ovals, values):
        marker, colour, label = SIGN_MARKS[oval.sign]
        axes.plot(place[oval.level], value, marker, c=colour, ms=7, label=label, clip_on=False)
    ticks = knots if window else levels
    axes.set_xticks([place[h] for h in ticks], map(level_label, ticks))
    gaps = np.diff([place[h] for h in ticks])
    if sum(len(level_label(h)) for h in ticks) > 20 or min(gaps, default=1) < 0.2:
        axes.tick_params("x", labelrotation=90, labelsize=8)
    axes.set(xlim=(0, 1), xlabel="h, uneven scale" if crowded else "h", ylabel="I(h)")
    axes.margins(y=0.1)
    _scale(axes, [value for oval, value in zip(ovals, values) if oval.sign], curve)


def _mirror_images(proof: CheckedOvals, found: list[Nest]) -> list[list[Nest]]:
    """Nests share a panel if they are mirror images and have their ovals at the same levels."""
    system, annuli = proof.system, [nest.annulus for nest in found if nest.annulus]
    sets = mirror_sets(annuli, symmetries(system, [(system.f, system.g)], annuli))
    first = {annulus: members[0] for members in sets for annulus in members}
    panels: dict[object, list[Nest]] = {}
    for nest in found:
        levels = frozenset(proof.theorem.ovals[k].level for k in nest.ovals)
        panels.setdefault((first[nest.annulus] if nest.annulus else nest.name, levels), []).append(
            nest
        )
    return list(panels.values())


def draw_integral(proof: CheckedOvals, view: View, figure: Figure) -> None:
    panels = _mirror_images(proof, nests(proof, view.family))
    rows, columns = grid(len(panels))
    figure.set_size_inches(max(6.5, 3.4 * columns), 2.8 * rows + 0.7)
    for k, (nest, *images) in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, k)
        _panel(axes, proof, nest, view.window)
        others = f" and {len(images)} mirror image{'s' * (len(images) > 1)}" if images else ""
        axes.set_title(name_label(nest.name) + others)
    legend(figure, 5)
