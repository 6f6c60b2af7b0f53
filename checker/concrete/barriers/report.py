"""A `ConcreteTheorem` as text and as JSON. Every printed interval contains the proved one."""

from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from math import ceil
from typing import Any

from ... import display
from ...display import aligned, counted, dotted, latex
from ...printing import LISTED
from .statement import ConcreteCycle, ConcreteTheorem


def _rounded(value: Fraction, width: Fraction, rounding: str) -> str:
    """To within a tenth of `width`, with an exponent if it is tiny or huge."""
    context = display.context(2 + len(str(ceil(abs(value) / width))), rounding)
    decimal = context.divide(value.numerator, value.denominator).normalize(context)
    return f"{decimal:f}" if -5 < decimal.adjusted() < 9 else f"{decimal:e}"


def outward(lo: Fraction, hi: Fraction, width: Fraction) -> list[str]:
    """The ends of an interval, each moved by at most a tenth of `width`."""
    return [_rounded(lo, width, ROUND_FLOOR), _rounded(hi, width, ROUND_CEILING)]


def rectangle(bounds: Sequence[Fraction]) -> list[list[str]]:
    """The two sides of x0, x1, y0, y1, rounded outward. One of them may have no width."""
    x0, x1, y0, y1 = bounds
    least = max(x1 - x0, y1 - y0) / 100
    return [outward(lo, hi, max(hi - lo, least)) for lo, hi in ((x0, x1), (y0, y1))]


def rectangle_text(bounds: Sequence[Fraction]) -> str:
    return " x ".join(f"[{lo}, {hi}]" for lo, hi in rectangle(bounds))


def passage(cycle: ConcreteCycle) -> list[Fraction]:
    """The bounds of the segment that a cycle crosses."""
    xs, ys = zip(*cycle.crosses)
    return sorted(xs) + sorted(ys)


def as_json(theorem: ConcreteTheorem) -> dict[str, Any]:
    system: dict[str, Any] = {"field": list(theorem.field), "degree": theorem.degree}
    if theorem.kind == "rational":
        system |= {"numerators": list(theorem.numerators or ()), "denominator": theorem.denominator}
    return {
        "verdict": "verified",
        "system": system,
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
        "cycles": [
            {
                "stability": cycle.stability,
                "inner": cycle.inner,
                "outer": cycle.outer,
                "crosses": [list(map(str, point)) for point in cycle.crosses],
            }
            for cycle in theorem.cycles
        ],
    }


def barrier_lines(theorem: ConcreteTheorem) -> Iterator[str]:
    yield "A barrier is a closed curve that the flow crosses everywhere the same way."
    for number, barrier in enumerate(theorem.barriers):
        yield (
            f"Barrier {number}, crossed {barrier.way + 'ward,':<8} within "
            f"{rectangle_text(barrier.bounds)}, of {barrier.boxes['on']} graphs"
        )
    yield "x and y are the system's first and second variable, whatever its author called them."


def system_lines(theorem: ConcreteTheorem) -> Iterator[str]:
    yield f"\nTheorem. The {theorem.kind} system of degree {theorem.degree}"
    for name, component in zip("xy", theorem.field):
        yield f"    {name}' = {component}".replace("**", "^")


def cycle_line(cycle: ConcreteCycle) -> str:
    return (
        f"    {cycle.stability:<10}  through {rectangle_text(passage(cycle))}, "
        f"between barriers {cycle.inner} and {cycle.outer}"
    )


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
    else:
        yield "has the barriers above. They show 0 limit cycles, and rule out none."


def as_text(theorem: ConcreteTheorem) -> str:
    return "\n".join(_lines(theorem))


def as_repr(theorem: ConcreteTheorem) -> str:
    count = counted(theorem.limit_cycles, "limit cycle")
    return f"a system of degree {theorem.degree} has at least {count}"


def as_latex(theorem: ConcreteTheorem, more: str = "") -> str:
    names, count = theorem.variables, counted(theorem.limit_cycles, "limit cycle")
    rows = [f"{dotted(name)} &= {latex(rate, names)}" for name, rate in zip(names, theorem.field)]
    return aligned([*rows, rf"&\text{{has at least {count}{more}.}}"])
