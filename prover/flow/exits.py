"""Where the steps along one branch first leave its zone, or return to a section."""

from typing import NamedTuple

from .compiled import EPS, Floats, Indices, lean
from .tables import Functions, fill
from .taylor import ORDER, passages, shorten, swing, value_at

# In the place of a guard's number: the last step is whole, is cut short, or ends on the section.
WHOLE, CUT, RETURN = -1, -2, -3
LONGEST = 4  # times its distance from the origin: a polynomial orbit would be one endless step
# The last terms of a guard's series, as shares of what it is summed from and of its least value.
SHARP, ROUGH = 1e-15, 1e-3


class Line(NamedTuple):
    """Through (x, y) along (ux, uy). It is crossed along (nx, ny), at an offset in (lo, hi)."""

    x: float
    y: float
    ux: float
    uy: float
    nx: float
    ny: float
    lo: float
    hi: float


@lean
def _along(
    operands: Indices,
    guards: Floats,
    functions: Functions | None,
    step: Floats,
    series: Floats,
    margins: Floats,
) -> bool:
    """Fill in the series of each guard along a step, and say whether they can be trusted."""
    for k in range(ORDER + 1):
        series[0, k], series[1, k], series[2, k] = k == 0, step[0, k], step[1, k]
        fill(operands, functions, series, k)
    trusted = True
    for n in range(len(guards)):
        c, terms = margins[n], 0.0
        for k in range(ORDER + 1):
            c[k] = 0.0
            for m in range(len(series)):
                if guards[n, m] != 0:  # a node that is not used may be infinite
                    c[k] += guards[n, m] * series[m, k]
                    terms += abs(guards[n, m] * series[m, k])
        allowed = SHARP * terms + ROUGH * max(abs(c[0]) - swing(c), 0.0)
        trusted &= not abs(c[ORDER - 1]) + abs(c[ORDER]) > allowed
    return trusted


@lean
def first_exit(
    operands: Indices,
    guards: Floats,
    functions: Functions | None,
    steps: Floats,
    line: Line,
    scale: float,
    series: Floats,
    margins: Floats,
) -> tuple[int, float, int]:
    """Cut the steps where a guard first falls to 0. `margins` has two rows to spare.

    Return how many are left, the share that is left of the last, and what ends it.
    """
    across, found = margins[-2], margins[-1]
    for count in range(len(steps)):
        step, kept, cause = steps[count], 1.0, WHOLE
        longest = LONGEST * (abs(step[0, 0]) + abs(step[1, 0]) + scale)
        for _ in range(200):
            short = swing(step[0]) + swing(step[1]) <= longest
            if short and _along(operands, guards, functions, step, series, margins):
                break
            shorten(step, 0.5)
            kept, cause = kept / 2, CUT
        first = 2.0
        for n in range(len(guards)):
            c = margins[n]
            c[0] = max(c[0], EPS * swing(c))  # a stint starts on a switch, but for rounding
            if c[0] < swing(c) and passages(c, value_at(c, 1.0), 0.0, found) and -found[0] < first:
                first, cause = -found[0], n
        for k in range(1, ORDER + 1):
            across[k] = line.nx * step[0, k] + line.ny * step[1, k]
        across[0] = line.nx * (step[0, 0] - line.x) + line.ny * (step[1, 0] - line.y)
        if abs(across[0]) <= swing(across):
            for k in range(passages(across, value_at(across, 1.0), 0.0, found)):
                t = found[k]
                x, y = value_at(step[0], t) - line.x, value_at(step[1], t) - line.y
                if 0 < t <= first and line.lo < line.ux * x + line.uy * y < line.hi:
                    first, cause = t, RETURN
        if cause != WHOLE:
            shorten(step, min(first, 1.0))
            return count + 1, kept * min(first, 1.0), cause
    return len(steps), 1.0, WHOLE
