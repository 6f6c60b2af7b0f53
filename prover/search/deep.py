"""The search of `pencil`, in long integers.

Near an end, the samples agree in more digits than a float has. No change of basis helps, since a
design may have clusters of zeros at several depths, and at several ends.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from flint import arb, arb_mat, fmpz_mat

from ..exact.precision import precision
from ..flow.compiled import Flags, Floats, Indices
from .paths import split_runs
from .pencil import TEMPERATURE, drawn_pins

Integers = np.ndarray[Any, np.dtype[np.object_]]

SHARE = 2**48  # steps from a sample to the next, at one of which a zero is pinned
END_ODDS = 0.4  # of a step that moves zeros to an end


class Cut(NamedTuple):
    """A hyperplane, its sign changes with their mirror images, and their positions."""

    cycles: int
    w: Integers
    zeros: Floats


@dataclass(frozen=True)
class LongPaths:
    samples: Integers  # one a row, in order along each family; each entry is right to within 1
    family: Indices  # of each row
    weight: Indices  # of each row: the number of mirror images of its family

    def part(self, rows: Flags, columns: Sequence[int]) -> "LongPaths":
        return LongPaths(self.samples[rows][:, columns], self.family[rows], self.weight[rows])

    @cached_property
    def _matrix(self) -> fmpz_mat:
        return fmpz_mat(self.samples.tolist())

    @cached_property
    def lengths(self) -> list[int]:
        """Of each row, in bits."""
        return [size.bit_length() for size in abs(self.samples).max(axis=1)]

    def times(self, w: Integers) -> Integers:
        product = self._matrix * fmpz_mat(len(w), 1, w.tolist())
        return np.array(list(map(int, product.entries())), object)

    def independent(self) -> list[int]:
        """The columns that the errors do not let depend on earlier ones."""
        kept: list[int] = []
        with precision(4 * max(self.lengths) + 64):
            columns = [
                [arb(c, 1) / 2**length for c, length in zip(column, self.lengths)]
                for column in self.samples.T
            ]
            for k, column in enumerate(columns):
                rest = arb_mat([[c] for c in column])
                if kept:  # least squares at the midpoints, and then the balls judge what is left
                    others = arb_mat([columns[j] for j in kept])
                    plain = others.mid()
                    fit = (plain * plain.transpose()).solve(plain * rest.mid(), nonstop=True)
                    rest -= others.transpose() * fit.mid()
                entries = rest.entries()
                if max(abs(c.mid()) for c in entries) > 2**10 * max(c.rad() for c in entries):
                    kept.append(k)
        return kept

    def _signs(self, w: Integers) -> tuple[Integers, Indices, Flags]:
        """The values, the rows that stand clear of the errors, and where their sign changes."""
        values = self.times(w)
        rows = np.flatnonzero(abs(values) > abs(w).sum())
        positive, family = values[rows] > 0, self.family[rows]
        return values, rows, (positive[1:] != positive[:-1]) & (family[1:] == family[:-1])

    def cut(self, w: Integers) -> Cut:
        values, rows, changing = self._signs(w)
        zeros = []
        for row, later in zip(rows[:-1][changing].tolist(), rows[1:][changing].tolist()):
            a, b = abs(values[row]) << self.lengths[later], abs(values[later]) << self.lengths[row]
            zeros.append(row + (later - row) * (a / (a + b)))
        return Cut(int(self.weight[rows[1:][changing]].sum()), w, np.array(zeros, float))

    def runs(self, w: Integers) -> list[Indices]:
        return split_runs(self.family, *self._signs(w)[1:])

    def point(self, position: float) -> list[int]:
        """On the path, strictly between two samples, which are first brought to one length."""
        row = min(int(position), len(self.samples) - 2)
        share = min(max(int((position - row) * SHARE), 1), SHARE - 1)
        first, second = self.lengths[row : row + 2]
        a, b = (SHARE - share) << max(second - first, 0), share << max(first - second, 0)
        return list(self.samples[row] * a + self.samples[row + 1] * b)


def _trimmed(w: Integers, bits: int) -> Integers:
    return np.asarray(w >> max(int(abs(w).max()).bit_length() - bits, 0))


def _best_in_pencil(paths: LongPaths, pins: Floats, rng: np.random.Generator) -> Integers:
    """Of the hyperplanes b - t a through the pins. Each sample changes sign at one value of t."""
    dimension, bits = paths.samples.shape[1], max(paths.lengths) + 64
    held = fmpz_mat(len(pins), dimension, [c for pin in pins for c in paths.point(pin)])
    a, b = (
        np.array(list(map(int, w)), object) for w in held.nullspace()[0].transpose().tolist()[:2]
    )
    a, b = _trimmed(a, bits), _trimmed(b * (a @ a) - a * (a @ b), bits)
    p, q = paths.times(a), paths.times(b)
    p[p == 0] = 1
    turns = ((q << bits) // p).tolist()
    order = sorted(range(len(turns)), key=turns.__getitem__)
    rank, positive = np.argsort(order), p > 0
    # A pair of neighbours toggles at the earlier of its two turns, and back at the later.
    toggles = paths.weight[1:] * (paths.family[1:] == paths.family[:-1]) * np.sign(np.diff(rank))
    toggles *= np.where(positive[1:] == positive[:-1], 1, -1)
    gains = np.cumsum((np.append(toggles, 0) - np.append(0, toggles))[order])
    best = int(rng.choice(np.flatnonzero(gains == gains.max())))
    t = turns[order[best]]
    after = turns[order[best + 1]] if best + 1 < len(order) else t + abs(t) + (1 << bits)
    return _trimmed((b << bits + 1) - a * (t + after), bits)


def _ends(paths: LongPaths) -> Iterator[tuple[int, int]]:
    """The outermost row at each end, and the way inward."""
    for family in np.unique(paths.family):
        rows = np.flatnonzero(paths.family == family)
        yield from ((int(rows[0]), 1), (int(rows[-1]), -1))


def descend(paths: LongPaths, zeros: Floats, steps: int, rng: np.random.Generator) -> Cut:
    """The best hyperplane met, from one with zeros at these positions. Columns are independent."""
    count, ends = paths.samples.shape[1] - 2, list(_ends(paths))
    odds = paths.weight[[row for row, _ in ends]] ** 2
    here = best = Cut(0, paths.samples[0], zeros)
    for step in range(steps if count else 1):
        opening = step < 2 * count
        to_end = not opening and count and rng.random() < END_ODDS
        start, seed = zeros if opening else here.zeros, int(rng.integers(2**32))
        pins = drawn_pins(paths.weight, start, count, bool(opening or to_end), seed)
        if to_end:
            row, way = ends[rng.choice(len(ends), p=odds / odds.sum())]
            moved, inward = rng.integers(count) + 1, rng.integers(2) * rng.exponential(10)
            places = row + way * (int(inward) + 0.5 + np.arange(moved))
            pins[count - moved :] = np.clip(places, 0, len(paths.samples) - 1)
        trial = paths.cut(_best_in_pencil(paths, pins, rng))
        bearable = 0 if opening else TEMPERATURE * paths.weight.max() * rng.exponential()
        if here.cycles - trial.cycles <= bearable:
            here = trial
            best = trial if trial.cycles > best.cycles else best
    return best
