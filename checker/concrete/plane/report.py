"""A `PlaneTheorem` as text and as JSON."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from ...display import counted, latex, symbol
from ...printing import legend, number
from ..barriers import report as barriers
from ..periods import report as periods
from ..report import crossing, system_latex
from .statement import PlaneTheorem, Region

LOOPS = "Loops through equilibria are not closed orbits, and nothing is claimed of them."
OUTSIDE = "Nothing is claimed of a closed orbit that does not lie wholly in that region."


def inequalities(
    region: Region, names: tuple[str, ...], written: Callable[[Fraction], str] = number
) -> list[str]:
    found = []
    for name, (lo, hi) in zip(names, region):
        if hi is not None:
            found.append(("" if lo is None else f"{written(lo)} < ") + f"{name} < {written(hi)}")
        elif lo is not None:
            found.append(f"{name} > {written(lo)}")
    return found


def region_text(region: Region, variables: tuple[str, str]) -> str:
    return ", ".join(inequalities(region, variables)) or "the plane"


def region_latex(region: Region, variables: tuple[str, str]) -> str:
    """For text mode."""
    found = inequalities(region, tuple(map(symbol, variables)), lambda end: latex(number(end)))
    return ", ".join(rf"\({each}\)" for each in found) or "the plane"


def count_text(count: int, where: str) -> str:
    if not count:
        return f"has no closed orbit in {where}"
    words = {1: "one closed orbit", 2: "two closed orbits"}.get(
        count, counted(count, "closed orbit")
    )
    which = {1: "a", 2: "both"}.get(count, "all")
    return f"has exactly {words} in {where}, {which} hyperbolic limit cycle{'s' * (count > 1)}"


def _said(theorem: PlaneTheorem) -> str:
    return count_text(theorem.limit_cycles, region_text(theorem.region, theorem.variables))


def as_json(theorem: PlaneTheorem) -> dict[str, Any]:
    sides = theorem.region._asdict().items()
    region = {name: [None if end is None else str(end) for end in side] for name, side in sides}
    return periods.as_json(theorem) | {"region": region}


def _lines(theorem: PlaneTheorem) -> Iterator[str]:
    if theorem.cycles:
        yield from barriers.barrier_lines(theorem)
        yield periods.meaning(theorem)
    else:
        yield legend(theorem.variables)
    yield LOOPS
    yield from barriers.system_lines(theorem)
    yield _said(theorem) + (":" if theorem.cycles else ".")
    yield from periods.cycle_lines(theorem)
    yield from crossing(theorem)
    if not theorem.region.whole:
        yield OUTSIDE


def as_text(theorem: PlaneTheorem) -> str:
    return "\n".join(_lines(theorem))


def as_repr(theorem: PlaneTheorem) -> str:
    degree = "" if theorem.degree is None else f" of degree {theorem.degree}"
    return f"a system{degree} {_said(theorem)}"


def as_latex(theorem: PlaneTheorem) -> str:
    where = region_latex(theorem.region, theorem.variables)
    return system_latex(theorem, count_text(theorem.limit_cycles, where))
