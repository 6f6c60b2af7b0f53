"""Which cycles there seem to be along a range, and how far enough of them last."""

from collections.abc import Iterator
from contextlib import closing
from fractions import Fraction
from itertools import pairwise

from ...exact.decimals import shortest
from ...exact.field import Field
from ...problem.ranged import ParameterSpan
from ...runtime.parallel import streamed
from ...runtime.progress import stage
from .branch import Branch, Region, follow, sighted
from .piece import PieceTask

SEARCHES = 7  # values at which cycles are sought
Part = tuple[Fraction, Fraction]


def _joined(parts: list[Part]) -> list[Part]:
    """Rising parts, with those that touch made one."""
    joined: list[Part] = []
    for start, end in parts:
        joined.append((joined.pop()[0] if joined and joined[-1][1] == start else start, end))
    return joined


def longest(parts: list[Part]) -> Part | None:
    return max(_joined(parts), key=lambda part: part[1] - part[0], default=None)


class RangeSurvey:
    def __init__(self, field: Field, span: ParameterSpan) -> None:
        self.field, self.span = field, span
        self.branches: list[Branch] = []
        self.searched: list[Fraction] = []

    def over(self, start: Fraction, end: Fraction) -> list[Branch]:
        return [branch for branch in self.branches if branch.start <= start and end <= branch.end]

    def counts(self) -> dict[Part, int]:
        """The number of cycles on each part between two ends of branches."""
        ends = {*self.span[1:], *(z for b in self.branches for z in (b.start, b.end))}
        return {part: len(self.over(*part)) for part in pairwise(sorted(ends))}

    def _next(self, wanted: int) -> Fraction | None:
        """In a part that lacks cycles: its middle, then an end of the range, then other places."""
        lacking = _joined([part for part, count in self.counts().items() if count < wanted])
        ends = [
            z for part in lacking for z in part if z in self.span[1:] and z not in self.searched
        ]
        gaps = [
            (b - a, len(within), shortest((3 * a + 2 * b) / 5, (2 * a + 3 * b) / 5))
            for start, end in lacking
            for within in [sorted(z for z in self.searched if start < z < end)]
            for a, b in pairwise([start, *within, end])
        ]
        if fresh := [gap for gap in gaps if not gap[1]]:
            return max(fresh)[2]
        # Beside a branch that ends, two searches have shown that there is little to find.
        return ends[0] if ends else None if self.branches else max(gaps)[2]

    def search(
        self, first: Fraction | None, region: Region, wanted: int, jobs: int
    ) -> Iterator[Branch]:
        """At the `first` value, and then wherever there are fewer cycles than are wanted.

        It yields each cycle as soon as that has been followed.
        """
        while len(self.searched) < SEARCHES:
            value = self._next(wanted) if self.searched or first is None else first
            if value is None:
                return
            self.searched.append(value)
            name = f"search {len(self.searched)} of at most {SEARCHES}"
            with stage(name):
                found = sighted(self.field, value, region, wanted, jobs)
            new = [s for s in found if not any(b.holds(self.field, s) for b in self.branches)]
            tasks = [(self.field, s, self.span) for s in sorted(new, key=lambda s: s.size)]
            with (
                stage(name),
                closing(streamed(follow, tasks, jobs, "following the cycles")) as branches,
            ):
                for branch in branches:
                    self.branches.append(branch)
                    yield branch

    def tasks(self, count: int) -> Iterator[PieceTask]:
        """The whole range in parts about a station long, each with that many of its cycles."""
        start = self.span.start
        while start < self.span.end:
            alive = [branch for branch in self.branches if branch.start <= start < branch.end]
            ranked = sorted(range(len(alive)), key=lambda k: (-alive[k].end, alive[k].start))
            lasting = [alive[k] for k in sorted(ranked[:count])]
            end = min(branch.stride(start) for branch in lasting)
            if end < min(branch.end for branch in lasting):
                end = shortest(end - (end - start) / 8, end)
            first, final = ([b.onward(z)[0] for b in lasting] for z in (start, end))
            yield PieceTask(self.field, start, end, first, final)
            start = end
