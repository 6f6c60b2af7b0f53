"""Propose coefficients with many sign changes. All in floats: nothing here is a decision.

A sample is a vector v with I = v . w, so a family is a polygonal path, and the aim is a
hyperplane w that cuts the paths as often as possible.
"""

import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

STEPS_PER_DIMENSION = 80
ROUNDING = 1e-14  # relative error allowed for in a float dot product, with room to spare
NULL = 1e-13  # a singular value this far below the largest is a dependence among the unknowns
NARROWEST = 1e-10  # mirror-image families give equal angles, with only noise between them
LOSS_ODDS = 0.03  # of taking a step that loses sign changes, to leave a local maximum


@dataclass(frozen=True)
class Paths:
    vectors: Floats  # one whitened sample a row, in order along each family
    family: Indices  # of each row
    samples: Floats  # the same rows in the original coordinates
    errors: Floats  # of those
    basis: Floats  # takes w to the original coordinates


def whiten(values: Floats, radii: Floats, family: Indices) -> Paths:
    """Moments are nearly dependent; in these coordinates a random direction is a fair one."""
    rows = np.ones((len(values), 1))
    for _ in range(5):  # balance, since moments on an unbounded family span many magnitudes
        columns = _nonzero(np.linalg.norm(values / rows, axis=0))
        rows = _nonzero(np.linalg.norm(values / columns, axis=1, keepdims=True))
    _, singular, axes = np.linalg.svd(values / rows / columns, full_matrices=False)
    kept = singular > NULL * singular[0]
    basis = (axes[kept].T / singular[kept]) / columns[:, None]
    basis[~values.any(axis=0)] = 0
    samples = values / rows
    return Paths(samples @ basis, family, samples, radii / rows + ROUNDING * abs(samples), basis)


def _nonzero(norms: Floats) -> Floats:
    return np.where(norms > 0, norms, 1)


def _clear(paths: Paths, w: Floats) -> tuple[Floats, Indices, NDArray[np.bool_]]:
    """The values, the rows that stand clear of the noise, and where their sign changes."""
    # In the original coordinates, since whitening adds rounding errors that `errors` leaves out.
    coefficients = paths.basis @ w
    values = paths.samples @ coefficients
    rows = np.flatnonzero(abs(values) > paths.errors @ abs(coefficients))
    positive, family = values[rows] > 0, paths.family[rows]
    return values, rows, (positive[1:] != positive[:-1]) & (family[1:] == family[:-1])


def _zeros(paths: Paths, w: Floats) -> Floats:
    """The points where the hyperplane cuts the paths."""
    values, rows, changes = _clear(paths, w)
    a, b = rows[:-1][changes], rows[1:][changes]
    return paths.vectors[a] * abs(values[b, None]) + paths.vectors[b] * abs(values[a, None])


def _pencil(paths: Paths, pins: Floats, rng: np.random.Generator) -> Floats:
    """Two orthonormal columns that span a pencil of hyperplanes through the pins."""
    dimension = paths.vectors.shape[1]
    frame = np.vstack([pins, rng.standard_normal((2, dimension))])
    return np.asarray(np.linalg.qr(frame.T)[0][:, -2:], dtype=np.float64)


def _best_in_pencil(paths: Paths, pencil: Floats, rng: np.random.Generator) -> Floats:
    """Turn through half a circle: each sample changes sign once, so one sort counts them all."""
    p, q = (paths.vectors @ pencil).T
    positive = p > 0
    angles = np.arctan2(abs(p), np.where(positive, -q, q))
    # A pair of neighbours toggles at the earlier of its two angles, and back at the later.
    toggle = np.where(positive[1:] == positive[:-1], 1, -1) * np.sign(np.diff(angles))
    toggle *= paths.family[1:] == paths.family[:-1]
    order = np.argsort(angles, kind="stable")
    gains = np.cumsum(np.diff(toggle, prepend=0, append=0)[order])
    starts = angles[order]
    widths = np.diff(starts, append=starts[0] + np.pi)
    gains[widths < NARROWEST] = -np.inf
    best = np.flatnonzero(gains == gains.max())
    arc = best[rng.integers(len(best))]
    angle = starts[arc] + widths[arc] * rng.uniform(0.1, 0.9)
    w: Floats = pencil @ np.array([np.cos(angle), np.sin(angle)])
    return w


def climb(task: tuple[Paths, int, int, float]) -> tuple[int, Floats] | None:
    """One seeded restart: its most sign changes and their hyperplane; None past the deadline."""
    paths, seed, restart, deadline = task
    if restart and time.monotonic() > deadline:
        return None
    rng = np.random.default_rng([seed, restart])
    size, dimension = paths.vectors.shape
    w: Floats = rng.standard_normal((dimension,))
    zeros = _zeros(paths, w)
    best = len(zeros), w
    for step in range(STEPS_PER_DIMENSION * (dimension - 1)):
        pins = zeros[rng.permutation(len(zeros))[: dimension - 2]]
        # Ask for zeros in new places: everywhere at first, later one now and then.
        fresh = dimension - 2 if step == 0 else min(int(rng.random() < 0.3), dimension - 2)
        at = rng.integers(size - 1, size=fresh)
        pins = np.vstack([paths.vectors[at] + paths.vectors[at + 1], pins])[: dimension - 2]
        w = _best_in_pencil(paths, _pencil(paths, pins, rng), rng)
        found = _zeros(paths, w)
        if step == 0 or len(found) >= len(zeros) or rng.random() < LOSS_ODDS:
            zeros = found
        if len(found) > best[0]:
            best = len(found), w
    return best


def _witnesses(paths: Paths, w: Floats) -> tuple[Indices, Floats]:
    """In each run of one sign next to a change, the row with the largest value, and that value."""
    values, rows, changes = _clear(paths, w)
    family = paths.family[rows]
    runs = np.split(rows, np.flatnonzero(changes | (family[1:] != family[:-1])) + 1)
    peaks = np.array([run[np.argmax(abs(values[run]))] for run in runs])
    peaks = peaks[np.isin(paths.family[peaks], family[1:][changes])]
    return peaks, values[peaks]


def widen(paths: Paths, w: Floats) -> tuple[float, Floats]:
    """The margin and hyperplane after linear programming has moved it away from the samples."""
    from scipy.optimize import linprog

    w = w / abs(w).max()
    rows, values = _witnesses(paths, w)
    margin = abs(values).min()
    for _ in range(4):
        signed = paths.vectors[rows] * np.sign(values)[:, None]
        # In units of the margin so far, or the solver's own tolerance would swallow it.
        result = linprog(
            [0] * len(w) + [-1],
            A_ub=np.hstack([-signed / margin, np.ones((len(rows), 1))]),
            b_ub=np.zeros(len(rows)),
            bounds=[(-1, 1)] * len(w) + [(0, None)],
        )
        if not result.success or (signed @ result.x[:-1]).min() <= margin:
            break
        if len(_zeros(paths, result.x[:-1])) < len(_zeros(paths, w)):
            break
        w = result.x[:-1]
        rows, values = _witnesses(paths, w)
        margin = abs(values).min()
    return float(margin), w
