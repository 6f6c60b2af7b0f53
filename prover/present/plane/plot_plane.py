"""The equilibria and cycles of a region, and the paths and sweeps that link them to its outside."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
from matplotlib.figure import Figure

from checker import PlaneTheorem
from checker.concrete.plane.certificate import Chain, Links, PlaneCertificate, Tail
from checker.concrete.plane.links import corner
from checker.concrete.plane.report import region_text
from checker.display import counted

from ...concrete.plane.parts import outline
from ...concrete.plane.regions import spans, touches
from ...concrete.plane.scene import phase_plane_of, reduced
from ...exact.field import Field
from ...exact.mirror import ORIGIN
from ...flow.compiled import Floats
from ..barriers.checked import CheckedBarriers
from ..barriers.pieces import pieces
from ..barriers.plot_cover import curve_of
from ..canvas import COLOURS, GREY, INK, fit, legend
from ..flow_lines import draw_flow, draw_poles
from ..panel import Bounds, Panel, sides_of, union
from ..view import View

GREEN, SAND, GOLD = "#2e7d4f", "#fde3a7", "#e0a93b"
SHRUNK = 5  # the cycles and equilibria get a panel of their own if they are this much smaller
FARTHEST = 6  # times their size: how far beyond them a path is shown
TAIL = np.geomspace(1, 1e6, 400)  # the values of t that are drawn


def _chains(links: Links) -> list[Chain]:
    loops = [core.loop for core in links.cores] + [fan.loop for fan in links.fans]
    return [*links.paths, *links.sweeps, *loops]


def _bounds(points: Floats) -> Bounds:
    return [Fraction(end(z)) for z in points for end in (min, max)]


def _widened(bounds: Bounds) -> Bounds:
    x0, x1, y0, y1 = bounds
    return [end for side in spans([(x0, y0), (x1, y1)]) for end in side]


def _panels(theorem: PlaneTheorem, links: Links | None, marks: Sequence[Bounds]) -> list[Bounds]:
    """The proof, and perhaps a closer view of the `marks`."""
    region, near = theorem.region, _widened(union(marks or [[Fraction(0)] * 4]))
    whole = union([near, *(_bounds(outline(ORIGIN, c)) for c in (_chains(links) if links else ()))])
    ends: list[Fraction] = []
    for (lo, hi), (a, b), (first, last) in zip(sides_of(whole), sides_of(near), region):
        ends.append(max(lo, a - FARTHEST * (b - a)) if first is None else first)
        ends.append(min(hi, b + FARTHEST * (b - a)) if last is None else last)
    whole = _widened(ends)
    small = any(SHRUNK * (b - a) < d - c for (a, b), (c, d) in zip(sides_of(near), sides_of(whole)))
    return [whole, near] if small and marks else [whole]


def _held(panel: Panel, points: Floats) -> Floats:
    """Within a thousand views of this one: a renderer cannot go much further."""
    lo, hi = np.array(panel.limits).reshape(2, 2, 1).swapaxes(0, 1)
    return np.clip(points, lo - 1000 * (hi - lo), hi + 1000 * (hi - lo))


def _tail(panel: Panel, tail: Tail) -> Floats:
    powers = TAIL ** (np.arange(len(tail.x)) - tail.shift)[:, None]
    return np.asarray(np.array(tail[:2], float) @ powers - np.array(panel.origin, float)[:, None])


def _rims(panel: Panel, sheet: Chain) -> Iterator[Floats]:
    for across in (0, -1):
        points = outline(panel.origin, sheet, across, 48)
        yield _held(panel, np.hstack([points, points[:, :1]]))


def _links(panel: Panel, links: Links) -> None:
    axes = panel.axes
    for sheets, colour, label in (links.sweeps, SAND, "sweep"), (links.collars, GOLD, "collar"):
        for sheet in sheets:
            inner, outer = _rims(panel, sheet)
            axes.fill(*np.hstack([outer, inner[:, ::-1]]), fc=colour, lw=0, label=label, zorder=0.2)
            axes.plot(*outer, c=GOLD, lw=0.3, zorder=0.3)
    for core in links.cores:
        axes.fill(*next(_rims(panel, core.loop)), fc=GREY, alpha=0.5, lw=0, label="core")
    for fan in links.fans:
        axes.plot(*next(_rims(panel, fan.loop)), c=INK, lw=0.6, ls="-.", label="start of a fan")
    for path in links.paths:
        end = panel.points([corner(path[-1], -1)]).T
        points = np.hstack([outline(panel.origin, path, 0, 48), end])
        axes.plot(*_held(panel, points), c=GREEN, lw=0.7, label="path")
    for tail in links.tails:
        axes.plot(*_held(panel, _tail(panel, tail)), c=GREEN, lw=0.7, ls="--", label="tail")


def _rings(panel: Panel, theorem: PlaneTheorem, proof: CheckedBarriers) -> None:
    for cycle in theorem.cycles:
        curve = _held(panel, curve_of(panel, pieces(proof, cycle.outer)).T)
        panel.axes.plot(
            *curve, c=COLOURS[cycle.stability], lw=1.1, label=f"{cycle.stability} cycle"
        )


def draw_plane(
    theorem: PlaneTheorem,
    certificate: PlaneCertificate,
    field: Field,
    view: View,
    figure: Figure,
    *,
    flow: bool,
) -> None:
    region, links = (
        theorem.region,
        certificate.bound if isinstance(certificate.bound, Links) else None,
    )
    plane = phase_plane_of(reduced(field)[0], region)
    zeros = [p for p in plane.singular if touches(region, p) and p not in plane.poles]
    marks = [barrier.bounds for barrier in theorem.barriers] + [(x, x, y, y) for x, y in zeros]
    panels = [view.window] if view.window else _panels(theorem, links, marks)
    for k, bounds in enumerate(panels, 1):
        panel = Panel(figure.add_subplot(1, len(panels), k), bounds, Fraction(not view.window, 16))
        axes, local = panel.axes, field.about(panel.origin)
        if links:
            _links(panel, links)
        if certificate.proof:
            _rings(panel, theorem, CheckedBarriers(certificate.proof.proof, theorem, field))
        if flow:
            draw_flow(axes, local, panel.limits)
        draw_poles(axes, local, panel.limits)
        for saddle, mark, label in (True, "x", "saddle"), (False, "o", "equilibrium"):
            if points := [p for p in zeros if (p not in plane.cores) == saddle]:
                axes.plot(
                    *panel.points(points).T, mark, c=INK, ms=3.5, label=f"{label} (numerical)"
                )
        for line, side, shift in zip((axes.axvline, axes.axhline), region, panel.origin):
            for end in (end for end in side if end is not None):
                line(float(end - shift), c=INK, lw=0.8, ls=":", label="edge of the region")
    if len(panels) == 1:
        fit(figure, panel.shape)
    else:
        figure.set_size_inches(8.4, 4.9)
    count = theorem.limit_cycles
    orbits = f"Exactly {counted(count, 'closed orbit')}" if count else "No closed orbit"
    figure.suptitle(f"{orbits} in {region_text(region, theorem.variables)}", size=10)
    legend(figure, 3 if len(panels) == 1 else 5)
