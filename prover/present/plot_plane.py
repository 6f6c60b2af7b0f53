"""The ovals that the cycles bifurcate from, and the perturbed flow."""

from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ..runtime.parallel import spread
from .canvas import BLUE, GREY, INK, RED, fit, plane
from .checked import Checked
from .curves import Array, arc, evaluator
from .orbits import Bracket, bifurcating_oval, settled_orbit
from .pieces import pieces

GRID = 300


def _bifurcating(proof: Checked, jobs: int) -> list[Array]:
    ovals, brackets = proof.theorem.ovals, []
    for cycle in proof.theorem.cycles:
        point = next(c.middle for piece in pieces(proof, cycle.inner) for c in piece.crossings)
        brackets.append(Bracket(proof.system, ovals[cycle.inner], ovals[cycle.outer], point))
    return spread(bifurcating_oval, brackets, jobs, "cycles") if brackets else []


def _proved_arcs(proof: Checked) -> list[Array]:
    covers = (pieces(proof, k) for k in range(len(proof.theorem.ovals)))
    return [arc(piece) for cover in covers for piece in cover if piece.crossings]


def _view(proof: Checked, axes: Axes, figure: Figure, curves: list[Array]) -> tuple[Array, Array]:
    """Frame the curves. Return a grid of points, and P, Q, X, Y, f and g on it."""
    points = np.concatenate(curves)
    margin = np.ptp(points, axis=0) / 10
    (x0, y0), (x1, y1) = points.min(0) - margin, points.max(0) + margin
    fit(figure, plane(axes, x0, x1, y0, y1))
    grid = np.stack(np.meshgrid(np.linspace(x0, x1, GRID), np.linspace(y0, y1, GRID)), -1)
    s, middle = proof.system, (Fraction((x0 + x1) / 2), Fraction((y0 + y1) / 2))
    evaluate = evaluator([s.P, s.Q, s.X, s.Y, s.f, s.g], middle)
    return grid.transpose(2, 0, 1), np.array([evaluate(row) for row in grid]).transpose(2, 0, 1)


def _cycles(axes: Axes, curves: list[tuple[Array, bool]]) -> None:
    width = 1.8 if len(curves) < 10 else 1.1
    for attracts, colour, dashes, word in (
        (True, BLUE, "-", "attracting"),
        (False, RED, "--", "repelling"),
    ):
        chosen = [curve for curve, kind in curves if kind == attracts]
        for k, curve in enumerate(chosen):
            label = None if k else f"{len(chosen)} {word}"
            axes.plot(*curve.T, c=colour, ls=dashes, lw=width, label=label)


def draw_ovals(proof: Checked, jobs: int, figure: Figure) -> None:
    axes, cycles = figure.add_subplot(), proof.theorem.cycles
    ovals = _bifurcating(proof, jobs)
    curves = ovals or _proved_arcs(proof)
    (x, y), (p, q, *_) = _view(proof, axes, figure, curves)
    # Quantiles space the curves evenly however steep H is; P - hQ has no jump at a pole.
    for level in np.unique(np.nanquantile(p / q, np.linspace(0.02, 0.98, 17))):
        axes.contour(x, y, p - level * q, [0], colors=GREY, linewidths=0.4)
    axes.plot([], [], c=GREY, lw=0.6, label="level curves of H")
    if cycles:
        _cycles(axes, [(oval, c.stability == "attracting") for oval, c in zip(ovals, cycles)])
        which = "limit cycle bifurcates" if len(cycles) == 1 else "limit cycles bifurcate"
        axes.set_title(f"Where {len(cycles)} {which}, with stability for ε > 0")
    else:
        axes.add_collection(LineCollection(curves, colors=INK, label="the certificate's ovals"))
        axes.set_title("No limit cycle is proved")
    figure.legend(loc="outside lower center", ncols=3)


def draw_portrait(proof: Checked, epsilon: float, jobs: int, figure: Figure) -> None:
    axes, cycles = figure.add_subplot(), proof.theorem.cycles
    ovals = _bifurcating(proof, jobs)
    attracts = [(cycle.stability == "attracting") == (epsilon > 0) for cycle in cycles]
    tasks = [(proof.system, oval, epsilon, 1 if a else -1) for oval, a in zip(ovals, attracts)]
    found: list[tuple[Array, bool]] = []
    for orbit, kind in zip(spread(settled_orbit, tasks, jobs, "orbits"), attracts):
        # Orbits from two ovals may settle on one cycle.
        if orbit is not None and not any(k == kind and _same(orbit, o) for o, k in found):
            found.append((orbit, kind))
    curves = [*ovals, *(orbit for orbit, _ in found)] or _proved_arcs(proof)
    (x, y), (_, _, u, v, f, g) = _view(proof, axes, figure, curves)
    u, v = u + epsilon * f, v + epsilon * g
    axes.streamplot(x, y, u, v, color=GREY, linewidth=0.5, arrowsize=0.7, density=1.5, zorder=1)
    axes.plot([], [], c=GREY, lw=0.6, label="the flow")
    _cycles(axes, found)
    axes.set_title(
        f"The flow at ε = {epsilon:g}: numerical, not rigorous\n"
        f"closed orbits found: {len(found)}; cycles proved for small enough ε: {len(cycles)}"
    )
    figure.legend(loc="outside lower center", ncols=3)


def _same(a: Array, b: Array) -> bool:
    gap = np.abs([a.min(0) - b.min(0), a.max(0) - b.max(0)]).max()
    return bool(gap < np.ptp(a, axis=0).max() / 2000)
