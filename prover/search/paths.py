"""Samples of I as polygonal paths, and hyperplanes that keep clear of them. All in floats.

A sample is a vector v with I = v . w, so a family is a path, and the aim is a hyperplane w that
cuts the paths as often as possible.
"""

from typing import NamedTuple

import numpy as np

from ..flow.compiled import Flags, Floats, Indices


class Paths(NamedTuple):
    vectors: Floats  # one whitened sample a row, in order along each family
    errors: Floats  # of those
    family: Indices  # of each row
    weight: Indices  # of each row: the number of mirror images of its family


def _clear(paths: Paths, w: Floats) -> tuple[Indices, Flags]:
    """The rows that stand clear of the noise, and where their sign changes."""
    values = paths.vectors @ w
    rows = np.flatnonzero(abs(values) > paths.errors @ abs(w))
    positive, family = values[rows] > 0, paths.family[rows]
    return rows, (positive[1:] != positive[:-1]) & (family[1:] == family[:-1])


def changes(paths: Paths, w: Floats) -> int:
    rows, changing = _clear(paths, w)
    return int(paths.weight[rows[1:][changing]].sum())


def split_runs(families: Indices, rows: Indices, changing: Flags) -> list[Indices]:
    """The runs of rows of one sign, in the families on which the sign changes."""
    family = families[rows]
    every = np.split(rows, np.flatnonzero(changing | (family[1:] != family[:-1])) + 1)
    return [run for run in every if len(run) and families[run[0]] in family[1:][changing]]


def runs(paths: Paths, w: Floats) -> list[Indices]:
    return split_runs(paths.family, *_clear(paths, w))


def _witnesses(paths: Paths, w: Floats) -> tuple[Indices, Floats]:
    """In each run, the row with the largest value, and that value."""
    values = paths.vectors @ w
    peaks = np.array([run[np.argmax(abs(values[run]))] for run in runs(paths, w)])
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
            A_ub=np.hstack([-signed / max(margin, 1e-12), np.ones((len(rows), 1))]),
            b_ub=np.zeros(len(rows)),
            bounds=[(-1, 1)] * len(w) + [(0, None)],
        )
        if not result.success or (signed @ result.x[:-1]).min() <= margin:
            break
        if changes(paths, result.x[:-1]) < changes(paths, w):
            break
        w = result.x[:-1]
        rows, values = _witnesses(paths, w)
        margin = abs(values).min()
    return float(margin), w
