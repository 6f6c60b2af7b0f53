"""The ovals that the cycles bifurcate from, and the perturbed flow."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.path import Path
from scipy.spatial import KDTree

from ...concrete.barriers.search.orbits import closed_orbits, seem_closed
from ...exact.decimals import rough
from ...exact.field import Field
from ...exact.plane import Point, exact
from ...flow.compiled import Floats
from ...flow.orbit import Rectangle
from ...runtime.progress import counted
from ...small_eps.explore.annulus import crowded_levels
from ..canvas import BLUE, GREY, INK, RED, fit, legend, plane
from ..field import DrawnField, FieldMirror, field_mirrors
from ..flow_lines import draw_flow, draw_poles
from ..view import View
from .checked import CheckedOvals
from .heights import height_field
from .nests import Nest, bifurcating_oval, nests, proved_oval

EPSILON = Fraction(1, 1000)
GRID = 400
STARTS = 60  # of the return map in each family


class Closed(NamedTuple):
    points: Floats
    attracts: bool


def _finite(curves: Sequence[Floats]) -> Floats:
    points = np.concatenate(curves)
    return np.asarray(points[np.isfinite(points).all(1)])


def frame(axes: Axes, figure: Figure, curves: list[Floats], view: View) -> Rectangle:
    points = _finite(curves)
    margin = np.ptp(points, axis=0) / 10
    (x0, y0), (x1, y1) = points.min(0) - margin, points.max(0) + margin
    x0, x1, y0, y1 = map(float, view.window or (x0, x1, y0, y1))
    fit(figure, plane(axes, x0, x1, y0, y1))
    return x0, x1, y0, y1


def _cycles(axes: Axes, groups: list[list[Closed]]) -> None:
    curves = [curve for group in groups for curve in group]
    width = 1.8 if len(curves) < 10 else 1.0 if len(curves) < 60 else 0.7
    for attracts, colour, dashes, word in (
        (True, BLUE, "-", "attracting"),
        (False, RED, "--", "repelling"),
    ):
        chosen = [points for points, kind in curves if kind == attracts]
        for k, points in enumerate(chosen):
            label = None if k else f"{len(chosen)} {word}"
            axes.plot(*points.T, c=colour, ls=dashes, lw=width, label=label)


def _spot(nest: list[Floats], others: list[Floats], placed: Floats) -> Floats:
    """Where a nest's number goes, in a window scaled to the unit square."""
    inner, *_, rim = sorted(nest, key=lambda points: np.ptp(points, axis=0).sum()) * 2
    middle: Floats = (inner.min(0) + inner.max(0)) / 2
    outline = Path(rim)
    alone = not any(outline.contains_point(points[0]) for points in others)
    if alone and Path(inner).contains_point(tuple(middle)) and np.ptp(rim, axis=0).min() > 0.025:
        return middle
    # On the outermost curve, clear of other nests and numbers; beside it, if it is small.
    rim = rim[abs(rim).max(1) < 0.48] if (abs(rim).max(1) < 0.48).any() else rim
    room = np.minimum(KDTree(np.concatenate([placed, *others])).query(rim)[0], 0.02)
    room = np.minimum(room, KDTree(placed).query(rim)[0] / 2)
    spot: Floats = rim[np.argmax(room - abs(rim[:, 0] - middle[0]) / 30 + abs(rim[:, 1]) / 500)]
    return spot + [0, 0.016 * alone * (1 if spot[1] > middle[1] else -1)]


def _counts(axes: Axes, groups: list[list[Closed]], window: Rectangle) -> None:
    """Cycles of a nest may lie closer than a line is wide, so each nest gets its number."""
    if max(map(len, groups), default=0) < 2:
        return
    x0, x1, y0, y1 = window
    middle, size = np.array([x0 + x1, y0 + y1]) / 2, np.array([x1 - x0, y1 - y0])
    scaled = [[(_finite([c.points]) - middle) / size for c in group] for group in groups if group]
    placed = np.full((1, 2), 9.0)
    box = {"boxstyle": "circle,pad=0.2", "fc": "white", "ec": INK, "lw": 0.5}
    for nest in sorted(scaled, key=lambda nest: np.ptp(np.concatenate(nest), axis=0).max()):
        spot = _spot(nest, [c for other in scaled if other is not nest for c in other], placed)
        if abs(spot).max() < 0.5:
            placed, (x, y) = np.vstack([placed, spot]), middle + spot * size
            axes.text(x, y, str(len(nest)), size=7, ha="center", va="center", bbox=box, zorder=5)
    axes.plot([], [], "o", mfc="white", mec=INK, mew=0.5, ms=8, label="cycles in a nest")


def _first_order(proof: CheckedOvals, nest: Nest, sign: int = 1) -> list[Closed]:
    return [
        Closed(bifurcating_oval(proof, nest, c), (c.stability == "attracting") == (sign > 0))
        for c in nest.cycles
    ]


def _proved(proof: CheckedOvals, found: list[Nest]) -> list[Floats]:
    return [proved_oval(proof, k) for nest in found for k in nest.ovals]


def level_curves(axes: Axes, proof: CheckedOvals, window: Rectangle) -> None:
    x0, x1, y0, y1 = window
    x, y = np.meshgrid(np.linspace(x0, x1, GRID), np.linspace(y0, y1, GRID))
    heights = np.ma.masked_invalid(height_field(proof.system, x, y))
    # Quantiles space the curves evenly however steep H is.
    levels = np.unique(np.quantile(heights.compressed(), np.linspace(0.02, 0.98, 17)))
    axes.contour(x, y, heights, levels, colors=GREY, linewidths=0.3, linestyles="-")
    axes.plot([], [], c=GREY, lw=0.6, label="level curves of H")


def draw_ovals(proof: CheckedOvals, view: View, figure: Figure) -> None:
    axes, found = figure.add_subplot(), nests(proof, view.family)
    groups = [_first_order(proof, nest) for nest in counted(found, len(found), "drawing")]
    cycles = [closed.points for group in groups for closed in group]
    curves = cycles or _proved(proof, found)
    window = frame(axes, figure, curves, view)
    level_curves(axes, proof, window)
    draw_poles(axes, Field(proof.system.X, proof.system.Y, proof.system.D), window)
    if cycles:
        _cycles(axes, groups)
        _counts(axes, groups, window)
        which = "limit cycle bifurcates" if len(cycles) == 1 else "limit cycles bifurcate"
        axes.set_title(f"Where {len(cycles)} {which}, with stability for ε > 0")
    else:
        axes.add_collection(LineCollection(curves, colors=INK, label="the certificate's ovals"))
        axes.set_title("No limit cycle is proved")
    legend(figure, 4)


def _closed_orbits(
    proof: CheckedOvals, nest: Nest, field: Field, first: list[Closed]
) -> list[Closed]:
    if not (nest.annulus and nest.sampler and nest.sampler.chart):
        return []
    chart, numerators = nest.sampler.chart, (field.X, field.Y)
    levels = [proof.theorem.ovals[k].level for k in nest.ovals]
    samples = nest.sampler.followed(levels + crowded_levels(nest.annulus, STARTS))
    starts = [sample.start if sample else None for sample in samples]
    proved, found = ([x for x in part if x] for part in (starts[: len(levels)], starts))
    if len(proved) == len(levels) and seem_closed(numerators, chart.origin, proved, chart.stretch):
        return first  # eps is too small for floats to tell the cycles from these
    drawn = DrawnField(field)
    return [
        Closed(points, attracts == (drawn.sense(points[0]) > 0))
        for points, attracts in closed_orbits(numerators, chart.origin, found, chart.stretch)
        if len(drawn.before_pole(points)) == len(points)
    ]


def _middle(curves: list[Floats]) -> Point:
    points = _finite(curves)
    x, y = (Fraction(c).limit_denominator(100) for c in (points.min(0) + points.max(0)) / 2)
    return x, y


def _twin(nest: Nest, other: Nest, mirrors: list[FieldMirror]) -> FieldMirror | None:
    """The one that takes the other nest to this one."""
    a, b = (np.array(sorted(n.annulus.inside) if n.annulus else [], float) for n in (nest, other))
    if len(a) == len(b) > 0:
        for mirror in mirrors:
            if KDTree(a).query(mirror.image(b))[0].max() <= 1e-8 * abs(a).max():
                return mirror
    return None


def draw_portrait(proof: CheckedOvals, view: View, figure: Figure) -> None:
    epsilon, order = view.epsilon or EPSILON, proof.given.order or 1
    axes, found = figure.add_subplot(), nests(proof, view.family)
    field = proof.given.at(exact(epsilon))
    first = [_first_order(proof, nest, 1 if epsilon**order > 0 else -1) for nest in found]
    curves = [closed.points for group in first for closed in group] or _proved(proof, found)
    mirrors = field_mirrors(field, _middle(curves))
    groups: list[list[Closed]] = []
    for nest, ovals in counted(zip(found, first), len(found), "following the flow"):
        for other, group in zip(found, groups):
            if twin := _twin(nest, other, mirrors):
                groups.append([Closed(twin.image(c), a == (twin.time > 0)) for c, a in group])
                break
        else:
            groups.append(_closed_orbits(proof, nest, field, ovals))
    orbits = [closed.points for group in groups for closed in group]
    window = frame(axes, figure, curves + orbits, view)
    figure.set_figheight(figure.get_figheight() + 0.25)  # for the title's second line
    draw_flow(axes, field, window, mirrors)
    draw_poles(axes, field, window)
    _cycles(axes, groups)
    _counts(axes, groups, window)
    axes.set_title(
        f"The flow at ε = {rough(epsilon, 6)}: numerical, not rigorous\nclosed orbits found: "
        f"{len(orbits)}; cycles proved for small enough ε: {sum(map(len, first))}"
    )
    legend(figure, 4)
