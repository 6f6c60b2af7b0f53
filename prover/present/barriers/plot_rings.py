"""The barriers, and the rings between them that hold cycles."""

from fractions import Fraction

import numpy as np
from matplotlib.figure import Figure

from checker.display import counted

from ...flow.compiled import Floats
from ..canvas import COLOURS, GREY, INK, fit, grid, legend
from ..flow_lines import draw_flow, draw_poles
from ..panel import Bounds, Panel, sides_of, union
from ..view import View
from .checked import CheckedBarriers
from .pieces import Piece, pieces
from .plot_cover import curve_of

DASHES = {"out": "-", "in": "--"}
SHRUNK = 12  # a barrier this much smaller than a panel gets one of its own


def _visible(part: Bounds, whole: Bounds) -> bool:
    return any(SHRUNK * (b - a) > d - c for (a, b), (c, d) in zip(sides_of(part), sides_of(whole)))


def _panels(proof: CheckedBarriers) -> list[Bounds]:
    """Views in one of which each barrier can be seen."""
    groups: list[list[Bounds]] = []
    for barrier in sorted(proof.theorem.barriers, key=lambda barrier: -barrier.area):
        for group in groups:
            larger = [*group, barrier.bounds]
            whole = union(larger)
            if all(_visible(bounds, whole) for bounds in larger):
                group.append(barrier.bounds)
                break
        else:
            groups.append([barrier.bounds])
    return list(map(union, groups))


def _thin(panel: Panel, inner: Floats, outer: Floats) -> bool:
    """Whether the lines of two barriers would hide the colour of their ring."""
    sizes = np.ptp(np.array(panel.limits).reshape(2, 2), axis=1)
    return bool((np.ptp(outer, axis=0) - np.ptp(inner, axis=0) < sizes / 100).all())


def _rings(panel: Panel, proof: CheckedBarriers, covers: list[list[Piece]]) -> None:
    curves = [curve_of(panel, cover) for cover in covers]
    coloured = [(cycle, COLOURS[cycle.stability]) for cycle in proof.theorem.cycles]
    for cycle, colour in [*coloured, *((orbit, GREY) for orbit in proof.theorem.orbits)]:
        inner, outer = (_held(panel, curves[k]) for k in (cycle.inner, cycle.outer))
        ring = np.concatenate([outer, inner[::-1]])
        panel.axes.fill(*ring.T, fc=colour, alpha=0.45, lw=0)
        if _thin(panel, inner, outer):
            panel.axes.plot(*outer.T, c=colour, alpha=0.45, lw=3)
    for barrier, curve in zip(proof.theorem.barriers, curves):
        if np.array_equal(held := _held(panel, curve), curve):
            panel.axes.plot(*held.T, c=INK, ls=DASHES[barrier.way], lw=0.6)


def _held(panel: Panel, curve: Floats) -> Floats:
    """Within a thousand views of this one: a renderer cannot go much further."""
    lo, hi = np.array(panel.limits).reshape(2, 2).T
    return np.clip(curve, lo - 1000 * (hi - lo), hi + 1000 * (hi - lo))


def draw_rings(
    proof: CheckedBarriers, each: str, view: View, figure: Figure, *, flow: bool
) -> None:
    """Each barrier, and each ring that holds a cycle; with `flow`, on numerical streamlines."""
    window = view.window
    theorem, panels = proof.theorem, [window] if window else _panels(proof)
    covers = [pieces(proof, k) for k in range(len(theorem.barriers))]
    rows, columns = grid(len(panels))
    for k, bounds in enumerate(panels):
        panel = Panel(figure.add_subplot(rows, columns, k + 1), bounds, Fraction(not window, 16))
        _rings(panel, proof, covers)
        field = proof.field.about(panel.origin)
        if flow:
            draw_flow(panel.axes, field, panel.limits)
        draw_poles(panel.axes, field, panel.limits)
    if len(panels) == 1:
        fit(figure, panel.shape)
    else:
        figure.set_size_inches(3.6 * columns + 0.4, 3.4 * rows + 0.9)
    for stability, colour in COLOURS.items():
        if count := sum(cycle.stability == stability for cycle in theorem.cycles):
            panel.axes.fill([], [], fc=colour, alpha=0.45, label=f"{count} {stability}")
    if theorem.orbits:
        label = f"{counted(len(theorem.orbits), 'closed orbit')}, perhaps not isolated"
        panel.axes.fill([], [], fc=GREY, alpha=0.45, label=label)
    for way, dashes in DASHES.items():
        panel.axes.plot([], [], c=INK, ls=dashes, lw=0.6, label=f"barrier crossed {way}ward")
    ring = "coloured ring" if theorem.orbits else "ring"
    proved = f"{counted(theorem.limit_cycles, 'limit cycle')} proved: {each} in each {ring}"
    entitle = figure.suptitle if len(panels) > 1 else panel.axes.set_title
    others = f", but {counted(len(theorem.orbits), 'closed orbit')}" * bool(theorem.orbits)
    entitle(proved if theorem.cycles else f"No limit cycle is proved{others}", size=10)
    legend(figure, 3 if flow or theorem.piecewise else 4)
