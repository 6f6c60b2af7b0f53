"""Readable names for families, from the seeds that each encloses."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from ...exact.plane import Point


def _offsets(points: frozenset[Point], everything: frozenset[Point]) -> list[Fraction]:
    """Where the middle of some points lies among all, from -1 to 1 along each axis."""
    return [
        (min(own) + max(own) - min(whole) - max(whole)) / (max(whole) - min(whole) or 1)
        for own, whole in zip(zip(*points), zip(*everything))
    ]


def names(found: Sequence[frozenset[Point]]) -> list[str]:
    """By the position of the enclosed centres; equal names are numbered from the middle out."""
    innermost = [a for a in found if not any(b < a for b in found)]
    everything = frozenset[Point]().union(*innermost)
    namesakes = defaultdict(list)
    for k, seeds in enumerate(found):
        held = seeds & everything
        x, y = _offsets(held, everything)
        sides = (("top", y), ("bottom", -y), ("left", -x), ("right", x))
        name = "_".join(word for word, offset in sides if 5 * offset > 1) or "centre"
        if seeds not in innermost:
            name = "outer" if held == everything else f"{name}_group"
        namesakes[name].append((abs(x) + abs(y), k))
    chosen = {
        k: f"{name}_{rank}" if len(members) > 1 else name
        for name, members in namesakes.items()
        for rank, (_, k) in enumerate(sorted(members), 1)
    }
    return [chosen[k] for k in range(len(found))]
