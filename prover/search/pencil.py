"""Local search for a hyperplane with many sign changes, compiled.

In dimension d, the hyperplanes through d - 2 zeros form a pencil, whose best member one sort
finds. A zero's *position* is a row of the paths, plus its share of the way to the next.
"""

import numpy as np

from ..flow.compiled import Floats, Indices, compiled
from .paths import Paths

NARROWEST = 1e-12  # equal samples give equal angles, with only noise between them
TEMPERATURE = 0.5  # in zeros of the most mirrored family
FRESH_ODDS = 0.3  # of asking for zeros in a new place
SHIFT_ODDS = 0.45  # of moving pinned zeros a little
SPREAD = 2.5  # of either, in samples


def usual_steps(paths: Paths) -> int:
    """Enough to meet the best hyperplane most times, up to dimension 10."""
    return int(np.clip(2 * paths.vectors.shape[1] ** 3, 200, 8000))


@compiled
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for k in range(len(a)):
        total += a[k] * b[k]
    return total


@compiled
def _cuts(paths: Paths, w: Floats, zeros: Floats) -> tuple[int, int]:
    """Store the positions of the zeros. Return their number, without and with mirror images."""
    sizes, found, count = np.abs(w), 0, 0
    last, sign, before, position = -1, 0.0, 0.0, 0.0
    for row in range(len(paths.vectors)):
        value = _dot(paths.vectors[row], w)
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
def _pins(weight: Indices, zeros: Floats, count: int, steady: bool) -> Floats:
    """Positions to hold: some of the zeros, of which the first few may be moved or new.

    Mirrored families are preferred, and nothing else. The best hyperplanes have zeros in clusters,
    which a choice of well separated pins would never keep.
    """
    last, chance = len(weight) - 1, 1.0 if steady else np.random.random()
    pins, keys = np.random.uniform(0, last, count), np.empty(len(zeros))
    for k in range(len(zeros)):
        keys[k] = np.random.exponential() / weight[int(zeros[k])] ** 2
    changed = min(np.random.geometric(0.5), count) if chance < FRESH_ODDS + SHIFT_ODDS else 0
    fresh = changed if chance < FRESH_ODDS else 0
    for k, n in enumerate(np.argsort(keys)[: count - fresh]):
        pins[fresh + k] = zeros[n]
    if fresh:
        odds = np.cumsum(weight**2)
        pins[:fresh] = np.searchsorted(odds, np.random.random() * odds[-1])
    spread = SPREAD * np.exp(np.random.normal(0, 0.7))
    for k in range(changed):
        pins[k] = min(max(pins[k] + np.random.normal(0, spread), 0), last)
    return pins


@compiled
def drawn_pins(weight: Indices, zeros: Floats, count: int, steady: bool, seed: int) -> Floats:
    """For a search outside compiled code, which has a generator of its own."""
    np.random.seed(seed)
    return _pins(weight, zeros, count, steady)


@compiled
def _best_in_pencil(paths: Paths, a: Floats, b: Floats) -> Floats:
    """Turn through half a circle: each sample changes sign once, so one sort counts them all.

    An angle from -1 to 1 stands for the hyperplane (1 - |angle|) b - angle a.
    """
    size = len(paths.vectors)
    angles, gains, was_positive = np.empty(size), np.zeros(size), False
    for row in range(size):
        p, q = _dot(paths.vectors[row], a), _dot(paths.vectors[row], b)
        angles[row] = (q if p > 0 else -q) / (abs(p) + abs(q) + 1e-300)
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
        after = angles[order[k + 1]] if k + 1 < size else angles[order[0]] + 2
        width = after - angles[order[k]]
        if width > NARROWEST and gain >= best:
            ties = 1 if gain > best else ties + 1
            best = gain
            if np.random.random() * ties < 1:
                angle = after - width * np.random.uniform(0.1, 0.9)
    angle = angle - 2 if angle > 1 else angle
    return np.asarray((1 - abs(angle)) * b - angle * a)


@compiled
def _step(paths: Paths, zeros: Floats, w: Floats, frame: Floats, steady: bool) -> Floats:
    for k, pin in enumerate(_pins(paths.weight, zeros, len(frame) - 2, steady)):
        row = min(int(pin), len(paths.vectors) - 2)
        a, b = paths.vectors[row], paths.vectors[row + 1]
        _extend(frame, k, a + (pin - row) * (b - a))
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
    temperature = TEMPERATURE * paths.weight.max()
    for step in range(steps if dimension > 1 else 0):
        opening = len(start) > 0 and step < 2 * dimension
        trial = _step(paths, start if opening else zeros, w, frame, opening)
        found, reached = _cuts(paths, trial, room)
        bearable = 0.0 if opening else temperature * np.random.exponential()
        if count - reached <= bearable:
            zeros, count, w = room[:found].copy(), reached, trial
            if reached >= best:
                best, best_w, best_zeros = reached, w, zeros
    return best, best_w, best_zeros
