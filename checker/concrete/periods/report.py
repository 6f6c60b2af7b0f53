"""A `PeriodTheorem` as text and as JSON. Every printed interval contains the proved one."""

from collections.abc import Iterator
from typing import Any

from ...display import counted
from ...statement import Enclosure
from ..barriers import report as barriers
from ..report import crossing, outward
from .statement import HyperbolicCycle, PeriodTheorem

MEANING = (
    "The exponent is the integral of the divergence over one period, and the multiplier is its "
    "exponential."
)
ALONE = ", with exactly one in each ring"
OUTSIDE = "Nothing is claimed outside the rings, where there may be more cycles."


def meaning(theorem: PeriodTheorem) -> str:
    jumps = "plus the logarithm of the ratio of the normal speeds at each switch, "
    return MEANING.replace("and the", jumps * theorem.piecewise + "and the")


def _decimals(enclosure: Enclosure) -> list[str]:
    lo, hi = enclosure
    return outward(lo, hi, hi - lo)


def quantities(cycle: HyperbolicCycle, variables: tuple[str, str]) -> dict[str, list[str]]:
    """Each enclosure by its name, as two decimals."""
    space = "" if variables == ("x", "y") else " "
    extremes = [name + space + end for name in variables for end in ("min", "max")]
    return {
        "period": _decimals(cycle.period),
        "exponent": _decimals(cycle.exponent),
        "multiplier": [f"{end:g}" for end in cycle.multiplier],
        **dict(zip(extremes, map(_decimals, cycle.extent))),
    }


def as_json(theorem: PeriodTheorem) -> dict[str, Any]:
    result = barriers.as_json(theorem)
    for entry, cycle in zip(result["cycles"], theorem.cycles):
        entry |= {
            "period": list(map(str, cycle.period)),
            "exponent": list(map(str, cycle.exponent)),
            "multiplier": [f"{end:g}" for end in cycle.multiplier],
            "extent": {name: list(map(str, each)) for name, each in cycle.extent._asdict().items()},
        }
    return result


def cycle_lines(theorem: PeriodTheorem) -> Iterator[str]:
    for cycle in theorem.cycles:
        yield barriers.cycle_line(cycle)
        for name, (lo, hi) in quantities(cycle, theorem.variables).items():
            yield f"        {name:<10}  in [{lo}, {hi}]"


def _lines(theorem: PeriodTheorem) -> Iterator[str]:
    yield from barriers.barrier_lines(theorem)
    yield meaning(theorem)
    yield from barriers.system_lines(theorem)
    count = theorem.limit_cycles
    where = "this ring" if count == 1 else f"each of these {counted(count, 'ring')}"
    yield f"has exactly one closed orbit, a hyperbolic limit cycle, in {where}:"
    yield from cycle_lines(theorem)
    yield from crossing(theorem)
    yield OUTSIDE


def as_text(theorem: PeriodTheorem) -> str:
    return "\n".join(_lines(theorem))


def as_repr(theorem: PeriodTheorem) -> str:
    return barriers.as_repr(theorem) + ALONE


def as_latex(theorem: PeriodTheorem) -> str:
    return barriers.as_latex(theorem, ALONE)
