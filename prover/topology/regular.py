"""Show that a box holds no zero of a field (X, Y), and none of a guard, such as a denominator."""

from collections.abc import Iterable, Sequence
from typing import Protocol

from flint import fmpq, fmpq_mpoly

from ..exact.bernstein import FINE, Box, Dense, Matrix, bits_of, one_sign


class Examiner(Protocol):
    def examine(self, box: Box) -> tuple[tuple[int, int] | None, list[Matrix]]: ...


def slanted(vectors: Sequence[tuple[fmpq, fmpq]]) -> tuple[int, int] | None:
    """A short direction in which all of them are positive, if the two outermost show one."""
    left = right = vectors[0]
    for v in vectors[1:]:
        if left[0] * v[1] > left[1] * v[0]:
            left = v
        elif right[0] * v[1] < right[1] * v[0]:
            right = v
    a, b = left[1] - right[1], right[0] - left[0]
    margins = [a * u + b * v for u, v in vectors]
    if min(margins) <= 0:
        return None
    scale = 8 * max(abs(u) + abs(v) for u, v in vectors) / min(margins)
    return int((a * scale).floor()), int((b * scale).floor())


class Regularity:
    def __init__(self, X: fmpq_mpoly, Y: fmpq_mpoly, guards: Iterable[fmpq_mpoly] = ()) -> None:
        self._X, self._Y = X, Y
        self.guards = [Dense(guard) for guard in guards if not guard.is_constant()]
        self.field = Dense(X), Dense(Y)

    def _slanted(self, box: Box) -> tuple[int, int] | None:
        """A direction that works where neither axis does, as along a thin diagonal valley."""
        bits = bits_of(*box)
        x0, x1, y0, y1 = (fmpq(c >> FINE - bits, 1 << bits) for c in box)
        # The field at the corners proposes; the Bernstein test decides.
        vectors = [(self._X(x, y), self._Y(x, y)) for x in (x0, x1) for y in (y0, y1)]
        direction = slanted(vectors)
        if not direction:
            return None
        component = self._X * direction[0] + self._Y * direction[1]
        return direction if one_sign(Dense(component).bernstein(box)) else None

    def poles(self, box: Box) -> list[Matrix]:
        """The Bernstein matrices of the guards that may vanish on the box.

        One in x or y alone is given by itself: the cuts that clear it are all along one axis.
        """
        found = [m for m in (g.bernstein(box) for g in self.guards) if not one_sign(m)]
        return next(([m] for m in found if 1 in (len(m), len(m[0]))), found)

    def examine(self, box: Box) -> tuple[tuple[int, int] | None, list[Matrix]]:
        """A direction in which the field has one sign, or else the matrices in the way."""
        if blocking := self.poles(box):
            return None, blocking
        for component, axis in zip(self.field, ((1, 0), (0, 1))):
            blocking.append(component.bernstein(box))
            if one_sign(blocking[-1]):
                return axis, []
        direction = self._slanted(box)
        return direction, [] if direction else blocking
