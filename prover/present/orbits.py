"""Numerical estimates of the proved cycles: the ovals they come from, and where they go."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.integrate import DOP853
from scipy.optimize import brentq

from checker import OvalResult

from ..cover.outline import Outline, find_oval
from ..cover.oval import Accuracy, integrals
from ..exact.plane import Point
from ..problem.system import System
from .curves import Array, closed_curve, evaluator

TURNS = 128
STEP_LIMIT = 6000  # for one stretch of an orbit
CLOSED = 1e-4  # the gap that a closed orbit may leave, as a share of its oval's size


class Bracket(NamedTuple):
    """The two ovals around a cycle, and a point of the inner one, which all between enclose."""

    system: System
    inner: OvalResult
    outer: OvalResult
    point: Point


def bifurcating_oval(bracket: Bracket) -> Array:
    """The oval at a zero of I in the bracket."""
    system, inner, outer, point = bracket
    accuracy = Accuracy(min(abs(end) for end in (*inner.integral, *outer.integral)) / 10**4)

    def oval(share: float) -> Outline:
        step = Fraction(f"{max(share, 1e-6):.9f}")
        return find_oval(system, inner.level + (outer.level - inner.level) * step, [point])

    def integral(share: float) -> float:
        if share in (0, 1):
            return float(sum((outer if share else inner).integral))
        return float(sum(integrals(oval(share), system, [(system.f, system.g)], accuracy)[0]))

    return closed_curve(oval(brentq(integral, 0, 1, xtol=1e-4, disp=False)))


def _last_turn(path: Array) -> Array | None:
    """The end of a path, from where it last went through the same place in the same direction."""
    heading = path[-1] - path[-2]
    ahead = (path - path[-1]) @ heading
    size = np.ptp(path, axis=0).max()
    for k in np.flatnonzero((ahead[:-2] < 0) & (ahead[1:-1] >= 0))[::-1]:
        passage = path[k] + (path[k + 1] - path[k]) * ahead[k] / (ahead[k] - ahead[k + 1])
        if np.hypot(*(passage - path[-1])) < size / 20:
            return np.concatenate([[passage], path[k + 1 :]])
    return None


def settled_orbit(task: tuple[System, Array, float, int]) -> Array | None:
    """Follow the flow from an oval, with time running in `direction`, until the orbit closes."""
    system, oval, epsilon, direction = task
    x, y = map(Fraction, oval.mean(0))
    parts = evaluator([system.X, system.Y, system.f, system.g], (x, y))
    mix = direction * np.array([[1, 0], [0, 1], [epsilon, 0], [0, epsilon]])
    speeds = np.hypot(*parts(oval)[:, :2].T)
    period = (np.hypot(*np.diff(oval, axis=0).T) / speeds[1:]).sum()
    size, point = np.ptp(oval, axis=0).max(), oval[speeds.argmax()]
    for _ in range(TURNS // 4):
        solver = DOP853(
            lambda _, z: parts(z) @ mix, 0, point, 4 * period, rtol=1e-8, atol=1e-9 * size
        )
        stretches: list[Array] = []
        while solver.status == "running":
            solver.step()
            escaped = not np.abs(solver.y - oval[0]).max() < 100 * size
            if escaped or solver.status == "failed" or len(stretches) > STEP_LIMIT:
                return None
            stretches.append(solver.dense_output()(np.linspace(solver.t_old, solver.t, 33)[1:]).T)
        turn, point = _last_turn(np.concatenate(stretches)), solver.y
        if turn is not None:
            extent = np.ptp(turn, axis=0).max()
            if extent < size / 100:  # it fell into an equilibrium
                return None
            if np.hypot(*(turn[0] - turn[-1])) < CLOSED * extent:
                return turn
    return None
