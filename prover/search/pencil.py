"""Local search for a hyperplane with many sign changes, compiled.

In dimension d, the hyperplanes through d - 2 zeros form a pencil, whose best member one sort
finds. A zero's *position* is a row of the paths, plus its share of the way to the next.
"""

import numpy as np

from ..numeric.compiled import Floats, compiled
from .paths import Paths

NARROWEST = 1e-12  # equal samples give equal angles, with only noise between them
LOSS_ODDS = 0.03  # of taking a step that loses sign changes, to leave a local maximum
FRESH_ODDS = 0.25  # of asking for a zero in a new place
SHIFT_ODDS = 0.25  # of moving a pinned zero a little


@compiled
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for k in range(len(a)):
        total += a[k] * b[k]
    return total


@compiled
def cuts(paths: Paths, coefficients: Floats, zeros: Floats) -> tuple[int, int]:
    """Store the positions of the zeros. Return their number, without and with mirror images."""
    sizes, found, count, last, before = np.abs(coefficients), 0, 0, -1, 0.0
    for row in range(len(paths.samples)):
        value = _dot(paths.samples[row], coefficients)
        if abs(value) > _dot(paths.errors[row], sizes):
            if last >= 0 and paths.family[last] == paths.family[row] and value * before < 0:
                zeros[found] = last + (row - last) * before / (before - value)
                found, count = found + 1, count + paths.weight[row]
            last, before = row, value
    return found, count


@compiled
def _pencil(paths: Paths, pins: Floats, frame: Floats) -> None:
    """Make the last two rows of `frame` span a pencil through the pins, by Gram-Schmidt."""
    for k in range(len(frame)):
        for attempt in range(2):
            row = min(int(pins[k]), len(paths.vectors) - 2) if k < len(pins) else 0
            for j in range(len(frame)):
                if k < len(pins) and attempt == 0:
                    a, b = paths.vectors[row, j], paths.vectors[row + 1, j]
                    frame[k, j] = a + (pins[k] - row) * (b - a)
                else:
                    frame[k, j] = np.random.standard_normal()
            size = _dot(frame[k], frame[k])
            for earlier in range(2 * k):  # twice, since near zeros are nearly dependent
                overlap = _dot(frame[k], frame[earlier % k])
                for j in range(len(frame)):
                    frame[k, j] -= overlap * frame[earlier % k, j]
            rest = _dot(frame[k], frame[k])
            if rest > 1e-30 * size:
                break
        for j in range(len(frame)):
            frame[k, j] /= np.sqrt(rest)


@compiled
def _best_in_pencil(paths: Paths, a: Floats, b: Floats) -> Floats:
    """Turn through half a circle: each sample changes sign once, so one sort counts them all."""
    size = len(paths.vectors)
    angles, gains, was_positive = np.empty(size), np.zeros(size), False
    for row in range(size):
        p, q = _dot(paths.vectors[row], a), _dot(paths.vectors[row], b)
        angles[row] = np.arctan2(abs(p), -q if p > 0 else q)
        if row and paths.family[row] == paths.family[row - 1]:
            # A pair of neighbours toggles at the earlier of its two angles, and back at the later.
            toggle = paths.weight[row] * np.sign(angles[row] - angles[row - 1])
            toggle = toggle if (p > 0) == was_positive else -toggle
            gains[row - 1] += toggle
            gains[row] -= toggle
        was_positive = p > 0
    order = np.argsort(angles)
    gain, best, ties, angle = 0.0, -np.inf, 0, 0.0
    for k in range(size):
        gain += gains[order[k]]
        width = (angles[order[k + 1]] if k + 1 < size else angles[order[0]] + np.pi) - angles[
            order[k]
        ]
        if width > NARROWEST and gain >= best:
            ties = 1 if gain > best else ties + 1
            best = gain
            if np.random.random() * ties < 1:
                angle = angles[order[k]] + width * np.random.uniform(0.1, 0.9)
    return np.asarray(a * np.cos(angle) + b * np.sin(angle))


@compiled
def _choose(zeros: Floats, rows: int, pins: Floats, vary: bool) -> None:
    """Pin some of the zeros, and places at random if they are too few."""
    order = np.random.permutation(len(zeros))
    for k in range(len(pins)):
        pins[k] = zeros[order[k]] if k < len(zeros) else np.random.uniform(0, rows - 1)
    chance = np.random.random()
    if vary and len(pins) and chance < FRESH_ODDS:
        pins[0] = np.random.uniform(0, rows - 1)
    elif vary and len(pins) and chance < FRESH_ODDS + SHIFT_ODDS:
        pins[0] = min(max(pins[0] + np.random.normal(0, 1.5), 0), rows - 1)


@compiled
def climb(paths: Paths, start: Floats, steps: int, seed: int) -> tuple[int, Floats, Floats]:
    """From zeros at those positions: the most sign changes met, their hyperplane and its zeros."""
    np.random.seed(seed)
    rows, dimension = paths.vectors.shape
    pins, frame = np.empty(max(dimension - 2, 0)), np.empty((dimension, dimension))
    zeros, room, count = start, np.empty(rows), -1
    best, best_w, best_zeros = -1, np.ones(dimension), start
    for step in range(steps if dimension > 1 else 1):
        # The start may have more zeros than can be pinned, so it gets several tries.
        opening = step == 0 or (len(start) > 0 and step < 2 * dimension)
        w = best_w
        if dimension > 1:
            _choose(start if opening else zeros, rows, pins, not opening)
            _pencil(paths, pins, frame)
            w = _best_in_pencil(paths, frame[-2], frame[-1])
        # In the original coordinates, since whitening adds rounding errors of its own.
        found, reached = cuts(paths, np.array([_dot(row, w) for row in paths.basis]), room)
        if reached >= count or (not opening and np.random.random() < LOSS_ODDS):
            zeros, count = room[:found].copy(), reached
        if reached >= best:
            best, best_w, best_zeros = reached, w, zeros
    return best, best_w, best_zeros
