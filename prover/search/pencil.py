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
CHANCE = 6  # how far it outweighs independence in the choice of pins, as a logarithm
SHIFT_ODDS = 0.25  # of moving a pinned zero a little


@compiled
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for k in range(len(a)):
        total += a[k] * b[k]
    return total


@compiled
def _cuts(paths: Paths, w: Floats, zeros: Floats) -> tuple[int, int]:
    """Store the positions of the zeros. Return their number, without and with mirror images."""
    # In the original coordinates, since whitening adds rounding errors of its own.
    coefficients = np.array([_dot(row, w) for row in paths.basis])
    sizes, found, count = np.abs(coefficients), 0, 0
    last, sign, before, position = -1, 0.0, 0.0, 0.0
    for row in range(len(paths.samples)):
        value = _dot(paths.samples[row], coefficients)
        if (value < 0) != (before < 0):
            position = row - value / (value - before)
        if abs(value) > _dot(paths.errors[row], sizes):
            if last >= 0 and paths.family[last] == paths.family[row] and value * sign < 0:
                zeros[found] = position
                found, count = found + 1, count + paths.weight[row]
            last, sign = row, np.sign(value)
        before = value
    return found, count


@compiled
def _remove(row: Floats, unit: Floats) -> None:
    overlap = _dot(row, unit)
    for j in range(len(row)):
        row[j] -= overlap * unit[j]


@compiled
def _extend(frame: Floats, k: int, row: Floats) -> None:
    """Make row k of the frame a unit vector normal to the earlier ones; at random, if need be."""
    frame[k], rest = row, 1.0
    for _ in range(3):
        size = _dot(frame[k], frame[k])
        for earlier in range(2 * k):  # twice, since near zeros are nearly dependent
            _remove(frame[k], frame[earlier % k])
        rest = _dot(frame[k], frame[k])
        if rest > 1e-30 * size:
            break
        for j in range(len(row)):
            frame[k, j] = np.random.standard_normal()
    for j in range(len(row)):
        frame[k, j] /= np.sqrt(rest)


@compiled
def _pin(paths: Paths, zeros: Floats, first: float, frame: Floats) -> None:
    """Fill all but two rows of the frame: from the position `first` unless it is nan, then zeros.

    There may be more zeros than can be pinned. Those least dependent on the rest are preferred,
    so that the others move little. If there are too few, places are drawn at random.
    """
    last, dimension = len(paths.vectors) - 1, len(frame)
    places = np.concatenate((np.array([first]), zeros, np.random.uniform(0, last, dimension)))
    points = np.zeros((len(places), dimension))
    for k in range(1 if np.isnan(first) else 0, len(places)):
        row = min(int(places[k]), last - 1)
        for j in range(dimension):
            a, b = paths.vectors[row, j], paths.vectors[row + 1, j]
            points[k, j] = a + (places[k] - row) * (b - a)
    odds = np.exp(CHANCE * np.random.standard_normal(len(zeros)))
    for k in range(dimension - 2):
        choice, best = (0, np.inf) if k == 0 and not np.isnan(first) else (len(zeros) + 1 + k, 0.0)
        for n in range(len(zeros)):
            score = odds[n] * _dot(points[n + 1], points[n + 1])
            if score > best:
                choice, best = n + 1, score
        _extend(frame, k, points[choice])
        points[choice] = 0.0
        for n in range(len(zeros)):
            _remove(points[n + 1], frame[k])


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
def _step(paths: Paths, zeros: Floats, w: Floats, frame: Floats, steady: bool) -> Floats:
    """The best of a pencil through some of the zeros, one of which may be moved or new."""
    last, chance, first = len(paths.vectors) - 1, 1.0 if steady else np.random.random(), np.nan
    if len(zeros) and chance < FRESH_ODDS + SHIFT_ODDS:
        zeros = np.random.permutation(zeros)
        shifted = min(max(zeros[0] + np.random.normal(0, 1.5), 0), last)
        first, zeros = np.random.uniform(0, last) if chance < FRESH_ODDS else shifted, zeros[1:]
    _pin(paths, zeros, first, frame)
    _extend(frame, len(frame) - 2, w)
    _extend(frame, len(frame) - 1, np.random.standard_normal(len(frame)))
    return _best_in_pencil(paths, frame[-2], frame[-1])


@compiled
def climb(
    paths: Paths, guess: Floats, start: Floats, steps: int, seed: int
) -> tuple[int, Floats, Floats]:
    """The most sign changes met, their hyperplane and its zeros.

    It begins at the hyperplane `guess`, and at zeros in the positions `start`, if there are any.
    """
    np.random.seed(seed)
    rows, dimension = paths.vectors.shape
    frame, room = np.empty((dimension, dimension)), np.empty(rows)
    found, count = _cuts(paths, guess, room)
    zeros, w = room[:found].copy(), guess
    best, best_w, best_zeros = count, w, zeros
    for step in range(steps if dimension > 1 else 0):
        opening = len(start) > 0 and step < 2 * dimension
        trial = _step(paths, start if opening else zeros, w, frame, opening)
        found, reached = _cuts(paths, trial, room)
        if reached >= count or (not opening and np.random.random() < LOSS_ODDS):
            zeros, count, w = room[:found].copy(), reached, trial
        if reached >= best:
            best, best_w, best_zeros = reached, w, zeros
    return best, best_w, best_zeros
