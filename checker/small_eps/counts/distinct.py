"""Lemma C14: when the entries of a certificate are shown to be different families.

Different signatures do not show it, since a `critical` box need not hold a critical point.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..ovals.oval import CheckedOval
from .statement import Count


class CheckedFamily(NamedTuple):
    result: Count
    oval: CheckedOval  # its first


def _ends_before(family: Count, level: Fraction) -> bool:
    """Whether an end of the family shows that none of its ovals has this level."""
    return any(
        kind != "open" and end is not None and (level - end) * way >= 0
        for kind, end, way in zip(family.ends, family.range, (-1, 1))
    )


def _differ(inner: CheckedFamily, outer: CheckedFamily, ovals: Sequence[CheckedOval]) -> bool:
    a, b = inner.result.oval.level, outer.result.oval.level
    if inner.oval.outward != outer.oval.outward or (b - a) * inner.oval.outward <= 0:
        return True
    if _ends_before(inner.result, b) or _ends_before(outer.result, a):
        return True
    small, large = inner.oval.signature, outer.oval.signature
    # Signatures are nested or disjoint, so any one box of each tells which.
    boxes = ((next(iter(oval.signature)), oval.signature) for oval in ovals)
    own = next(iter(small))
    return any(box in large and box not in small and own not in held for box, held in boxes)


def distinct(families: Sequence[CheckedFamily], ovals: Sequence[CheckedOval]) -> bool:
    """No two `families` have one signature. `ovals` are any other checked ovals."""
    by_size = sorted(families, key=lambda family: len(family.oval.signature))
    ovals = [*ovals, *(family.oval for family in families)]
    for k, inner in enumerate(by_size):
        box = next(iter(inner.oval.signature))
        outer = next((f for f in by_size[k + 1 :] if box in f.oval.signature), None)
        if outer and not _differ(inner, outer, ovals):
            return False
    return True
