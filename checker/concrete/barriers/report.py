"""A `ConcreteTheorem` as text and as JSON. Every printed interval contains the proved one."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from ...display import counted
from ...printing import LISTED, legend
from ..report import crossing, equations, rectangle_text, system_json, system_latex, system_name
from .statement import ConcreteCycle, ConcreteTheorem

UNKNOWN = "not shown to be isolated, nor to cross every switch without sliding"


def passage(cycle: ConcreteCycle) -> list[Fraction]:
    """The bounds of the segment that a cycle crosses."""
    xs, ys = zip(*cycle.crosses)
    return sorted(xs) + sorted(ys)


def _cycle(cycle: ConcreteCycle) -> dict[str, Any]:
    return {
        "stability": cycle.stability,
        "inner": cycle.inner,
        "outer": cycle.outer,
        "crosses": [list(map(str, point)) for point in cycle.crosses],
    }


def as_json(theorem: ConcreteTheorem) -> dict[str, Any]:
    return {
        "verdict": "verified",
        "system": system_json(theorem),
        "limit_cycles": theorem.limit_cycles,
        "barriers": [
            {
                "way": barrier.way,
                "point": list(map(str, barrier.point)),
                "bounds": list(map(str, barrier.bounds)),
                "area": str(barrier.area),
                "boxes": barrier.boxes,
            }
            for barrier in theorem.barriers
        ],
        "cycles": list(map(_cycle, theorem.cycles)),
        "closed_orbits": theorem.closed_orbits,
        **({"orbits": list(map(_cycle, theorem.orbits))} if theorem.piecewise else {}),
    }


def barrier_lines(theorem: ConcreteTheorem) -> Iterator[str]:
    yield "A barrier is a closed curve that the flow crosses everywhere the same way."
    for number, barrier in enumerate(theorem.barriers):
        yield (
            f"Barrier {number}, crossed {barrier.way + 'ward,':<8} within "
            f"{rectangle_text(barrier.bounds)}, of {barrier.boxes['on']} graphs"
        )
    yield legend(theorem.variables)


def system_lines(theorem: ConcreteTheorem) -> Iterator[str]:
    yield f"\nTheorem. The {system_name(theorem)}"
    yield from equations(theorem)


def _place(cycle: ConcreteCycle) -> str:
    ring = f"between barriers {cycle.inner} and {cycle.outer}"
    return f"through {rectangle_text(passage(cycle))}, {ring}"


def cycle_line(cycle: ConcreteCycle) -> str:
    return f"    {cycle.stability:<10}  {_place(cycle)}"


def _orbit_lines(theorem: ConcreteTheorem) -> Iterator[str]:
    count = counted(len(theorem.orbits), "other closed orbit" if theorem.cycles else "closed orbit")
    yield f"{'It has' if theorem.cycles else 'has'} at least {count}, {UNKNOWN}:"
    for orbit in theorem.orbits:
        way = "enter" if orbit.stability == "attracting" else "leave"
        yield f"    {_place(orbit)}, in a ring that solutions {way}"


def _lines(theorem: ConcreteTheorem) -> Iterator[str]:
    """The theorem comes last, so that it is what stays on the screen."""
    yield from barrier_lines(theorem)
    count, cycles = theorem.limit_cycles, list(map(cycle_line, theorem.cycles))
    if count > LISTED:
        yield from ["\nThe limit cycles:", *cycles]
    yield from system_lines(theorem)
    if count > LISTED:
        yield f"has at least {count} limit cycles, which are listed above."
    elif count:
        yield from [f"has at least {counted(count, 'limit cycle')}:", *cycles]
    elif not theorem.orbits:
        yield "has the barriers above. They show 0 limit cycles, and rule out none."
    yield from crossing(theorem)
    yield from _orbit_lines(theorem) if theorem.orbits else ()


def as_text(theorem: ConcreteTheorem) -> str:
    return "\n".join(_lines(theorem))


def at_least(theorem: ConcreteTheorem) -> str:
    cycles = counted(theorem.limit_cycles, "limit cycle")
    if not theorem.orbits:
        return f"at least {cycles}"
    among = f", among them {cycles}" if theorem.cycles else ""
    return f"at least {counted(theorem.closed_orbits, 'closed orbit')}{among}"


def as_repr(theorem: ConcreteTheorem) -> str:
    degree = "" if theorem.degree is None else f" of degree {theorem.degree}"
    return f"a {'piecewise ' * theorem.piecewise}system{degree} has {at_least(theorem)}"


def as_latex(theorem: ConcreteTheorem, more: str = "") -> str:
    return system_latex(theorem, f"has {at_least(theorem)}{more}")
