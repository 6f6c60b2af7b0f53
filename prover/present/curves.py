"""Polynomials and ovals in floating point, for drawing only."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from contourpy import contour_generator
from flint import fmpq_mpoly
from numpy.typing import NDArray
from scipy.special import comb

from ..cover.cell import Cell
from ..cover.outline import Outline
from ..exact.bernstein import fraction
from ..exact.plane import CTX, Point, exact
from .pieces import Piece

Array = NDArray[np.float64]
STEPS = 24  # along one box


def evaluator(polynomials: list[fmpq_mpoly], origin: Point) -> Callable[[Array], Array]:
    """Points (..., 2) to values (..., n). Expanding about a near origin avoids cancellation."""
    moved = [v + exact(c) for v, c in zip(CTX.gens(), origin)]
    terms = [dict(p.compose(*moved).terms()) for p in polynomials]
    monomials = sorted({m for t in terms for m in t})
    powers = np.array([[int(i), int(j)] for i, j in monomials])
    weights = np.array([[float(t.get(m, 0)) for t in terms] for m in monomials])
    shift = np.array(origin, float)
    return lambda points: ((points - shift)[..., None, :] ** powers).prod(-1) @ weights


def arc(piece: Piece, offset: int = 0) -> Array:
    """A tube's centre line or wall; in a `fail` box, the chord between the crossings."""
    if not piece.tube:
        return np.array([crossing.middle for crossing in piece.crossings], float)
    taus = (Fraction(2 * k, STEPS) - 1 for k in range(STEPS + 1))
    return np.array([piece.tube.point(tau, offset) for tau in taus], float)


def _cell_arc(cell: Cell) -> Array:
    largest = max(abs(c) for row in cell.matrix for c in row)
    matrix = np.array([[int(c) / int(largest) for c in row] for row in cell.matrix])
    t = np.linspace(0, 1, STEPS)[:, None]
    across, up = (
        comb(n - 1, np.arange(n)) * t ** np.arange(n) * (1 - t) ** np.arange(n)[::-1]
        for n in matrix.shape
    )
    x0, x1, y0, y1 = (float(fraction(edge)) for edge in cell.box)
    x, y = np.linspace(x0, x1, STEPS), np.linspace(y0, y1, STEPS)
    lines: Any = contour_generator(x, y, up @ matrix.T @ across.T).lines(0)
    return np.concatenate([np.empty((0, 2)), *lines])


def closed_curve(outline: Outline) -> Array:
    """An oval as one closed path, so that its dashes run evenly."""
    arcs, cells = [], [outline.root]
    for cell in cells:
        cells += cell.parts
        if cell.crossed and not cell.parts and len(points := _cell_arc(cell)):
            arcs.append(points)
    # Every arc has the positive side on its left, so each starts where another ends.
    starts = np.array([points[0] for points in arcs])
    order = [0]
    for _ in arcs[1:]:
        starts[order[-1]] = np.inf
        order.append(int(np.hypot(*(starts - arcs[order[-1]][-1]).T).argmin()))
    return np.concatenate([*(arcs[k] for k in order), arcs[0][:1]])
