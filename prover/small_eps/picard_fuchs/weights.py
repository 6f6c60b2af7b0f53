"""The weighted norm in which a disc's errors grow least. Floats choose it; balls bound in it."""

from collections.abc import Sequence
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from flint import arb, arb_mat

from ...exact.linear import rows_of
from .balls import column, largest

LEAST = 256  # of the weights, which are integers
SLACK = arb(2) ** -10  # covers the checker's own rounding of a bound
GROWTH = 60  # a little below the checker's limit


class Norm(NamedTuple):
    """Bounds of (P + zP₁)⁻¹ and of (P + zP₁)⁻¹(Q + zQ₁), as docs/format-counts.md has them."""

    weights: list[int]
    inverse: arb
    growth: arb
    singular: int  # the number of singular points in the disc


def _floats(matrix: arb_mat, weights: Sequence[int]) -> Any:
    """In coordinates that are divided by the weights."""
    w = np.array([weight / max(weights) for weight in weights])
    return np.array(list(map(float, matrix.entries()))).reshape(len(w), -1) * w / w[:, None]


def _better(E: Any, F: Any) -> Any:
    """Factors for the weights that bring the growth near its least; None if no weights will do."""
    diagonal = abs(1 - E.diagonal())
    margins = np.diag(diagonal + E.diagonal()) - E
    if not (np.isfinite(E).all() and np.isfinite(F).all() and diagonal.all()):
        return None
    if max(abs(np.linalg.eigvals(np.eye(len(E)) - margins / diagonal[:, None]))) > 0.8:
        return None
    least = max(abs(np.linalg.eigvals(np.linalg.solve(margins, F))))
    # A change of weights costs digits too, so they stay while they serve.
    if (F.sum(1) < (1.1 * least + 0.08) * margins.sum(1)).all():
        return np.ones(len(E))
    factors = np.linalg.solve((1.04 * least + 0.04) * margins - F, diagonal)
    return factors / factors.min() if factors.min() > 0 else None


def norm(R: arb_mat, E: arb_mat, F: arb_mat, before: Sequence[int]) -> Norm | None:
    """From the sizes of P⁻¹, of P⁻¹P₁ and of P⁻¹Q and P⁻¹Q₁ together, and the weights so far."""
    with np.errstate(all="ignore"):
        factors = _better(_floats(E, before), _floats(F + E / 16, before))
    if factors is None:
        return None
    raised = [weight * ceil(factor * LEAST) for weight, factor in zip(before, factors)]
    weights = [weight * LEAST // min(raised) for weight in raised]
    w, diagonal = column(weights), [row[i] for i, row in enumerate(rows_of(E))]
    margins = [
        (abs(1 - e) + e) * weight - row
        for e, weight, row in zip(diagonal, weights, (E * w).entries())
    ]
    if not all(margin > 0 for margin in margins):
        return None
    inverse, growth = (
        (largest([c / m for c, m in zip((matrix * w).entries(), margins)]) + SLACK).upper()
        for matrix in (R, F)
    )
    singular = sum(bool(e > 1) for e in diagonal)
    return Norm(weights, inverse, growth, singular) if max(inverse, growth) < GROWTH else None
