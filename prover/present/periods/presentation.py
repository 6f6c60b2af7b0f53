"""A verified certificate of periods, for `show` and `plot`."""

import re
from collections.abc import Iterator

import msgpack

from checker import PeriodTheorem
from checker.concrete.periods.report import MEANING, OUTSIDE, quantities
from checker.wire import unpack

from ..barriers.checked import checked_barriers
from ..barriers.presentation import BarrierPresentation
from ..latex import table


def _number(decimal: str) -> str:
    return "$" + re.sub(r"e\+?(-?\d+)", r" \\cdot 10^{\1}", decimal) + "$"


def _name(name: str) -> str:
    return re.sub(r"^([xy])(min|max)$", r"$\1_{\\\2}$", name)


class PeriodPresentation(BarrierPresentation):
    each_ring = "exactly one"

    def __init__(self, data: bytes, theorem: PeriodTheorem) -> None:
        super().__init__(checked_barriers(msgpack.packb(unpack(data)["proof"]), theorem))
        self._cycles = theorem.cycles

    def latex_lines(self) -> Iterator[str]:
        yield from super().latex_lines()
        yield (
            "\nThe ring between the two barriers of each cycle holds exactly one closed orbit, "
            "which is hyperbolic."
        )
        yield from (MEANING, OUTSIDE)
        rows = [
            ["" if k else f"{cycle.inner} and {cycle.outer}", _name(name), *map(_number, ends)]
            for cycle in self._cycles
            for k, (name, ends) in enumerate(quantities(cycle, ("x", "y")).items())
        ]
        yield from table("llll", ["Between barriers", "Quantity", "At least", "At most"], rows)


def present(data: bytes, theorem: PeriodTheorem) -> PeriodPresentation:
    return PeriodPresentation(data, theorem)
