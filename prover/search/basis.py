"""A basis of the perturbations whose integrals are orthonormal over the samples.

The integrals of monomials are nearly dependent, so that a good design is a tiny difference of them.
In this basis it is far less so, and a random direction is a fair one. The change is made in
double-doubles, after which floats can do the search.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..flow.compiled import Floats
from .wide import TINY, Wide

ROUNDING = 2e-15  # relative error allowed for in a float dot product


@dataclass(frozen=True)
class Basis:
    parts: Wide  # a row for each form: its samples, each times a positive weight
    doubts: Floats  # their estimated errors
    members: Wide  # a row for each member of the basis: its coefficients of the forms
    vectors: Floats  # a column for each member: its samples

    @staticmethod
    def of(values: Wide, errors: Floats) -> "Basis":
        """From a row for each sample."""
        rows = np.ones((len(errors), 1))
        for _ in range(5):  # balance, since moments on an unbounded family span many magnitudes
            columns = _nonzero(np.linalg.norm(values.hi / rows, axis=0))
            rows = _nonzero(np.linalg.norm(values.hi / columns, axis=1, keepdims=True))
        parts = (values * (1 / rows)).T
        doubts = (errors / rows).T + len(columns) * TINY * abs(parts.hi)
        return _orthonormal(parts, doubts, Wide.of(np.diag(1 / columns)[parts.hi.any(1)]))

    def weighted(self, weights: Floats) -> "Basis":
        return _orthonormal(self.parts * weights, self.doubts * weights, self.members)

    @property
    def complete(self) -> bool:
        """Whether the errors have hidden no direction."""
        return len(self.members.hi) == int(self.parts.hi.any(1).sum())

    def errors(self, caution: float) -> Floats:
        """Of the vectors, with this share of the samples' own."""
        noise = self.doubts.T @ abs(self.members.hi.T)
        return np.asarray(caution * noise + ROUNDING * abs(self.vectors))

    def coefficients(self, w: Floats) -> list[Fraction]:
        return (Wide.of([w]) @ self.members).fractions()

    def integral(self, coefficients: Sequence[Fraction]) -> tuple[Floats, Floats]:
        """The samples of this perturbation and their errors, but for a positive factor."""
        used = [c * bool(part.any()) for c, part in zip(coefficients, self.parts.hi)]
        largest = max(map(abs, used)) or 1
        row = Wide.rounded([[c / largest for c in used]])
        return (row @ self.parts).hi[0], abs(row.hi[0]) @ self.doubts

    def hyperplane(self, coefficients: Sequence[Fraction]) -> Floats:
        """The inverse of `coefficients`, but for a positive factor."""
        w = self.integral(coefficients)[0] @ self.vectors
        return np.asarray(w / _nonzero(abs(w).max()))


def _nonzero(norms: Floats) -> Floats:
    return np.where(norms > 0, norms, 1)


def _orthonormal(parts: Wide, doubts: Floats, rest: Wide) -> Basis:
    """Gram and Schmidt's method on `rest`, the clearest row first, until only noise is left.

    The first form, which is free of unknowns, is never left out in favour of others.
    """
    members, vectors = rest[:0], np.empty((0, doubts.shape[1]))
    while len(rest.hi):
        for _ in range(2):  # each removes as many digits of the earlier members as a float has
            rest -= Wide.of((rest @ parts).hi @ vectors.T) @ members
        samples, noise = (rest @ parts).hi, abs(rest.hi) @ doubts
        clarity = (abs(samples) / _nonzero(noise)).max(1)
        if len(vectors) and not clarity.max() > 1:
            break
        k = 0 if parts.hi[0].any() and not len(vectors) else int(clarity.argmax())
        unit = 1 / np.linalg.norm(samples[k])
        members = Wide.joined([members, rest[k] * unit])
        vectors = np.vstack([vectors, samples[k] * unit])
        rest = rest[np.arange(len(samples)) != k]
    return Basis(parts, doubts, members, vectors.T.copy())
