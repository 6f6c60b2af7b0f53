"""What is said of a field before any orbit is followed."""

from collections.abc import Iterator
from math import inf

from ....exact.field import Field
from ....flow.branches import Branches
from ....flow.equilibria import PARTIAL, PhasePlane
from ....flow.orbit import PLANE, Rectangle
from ...referee import Referee
from ...text import number_text


def hopeless(field: Field) -> str | None:
    """Why the field has no limit cycle, if that is plain from its formulas."""
    X, Y, D = field
    if X.is_zero() or Y.is_zero():
        return "One variable never changes, so no orbit is closed."
    if field.steps:
        given, conservative = D.is_one(), Referee(field).is_conservative()
    else:
        divergence = field.divergence()
        given = divergence * D == X * D.derivative(0) + Y * D.derivative(1)
        conservative = given or divergence.is_zero()
    if not conservative:
        return None
    whose = "" if given else " of the field times its denominator"
    reason = f"The divergence{whose} is 0, so every orbit near a closed one is closed too."
    return f"{reason} Such orbits are not limit cycles."


def _rectangle_text(rectangle: Rectangle) -> str:
    x0, x1, y0, y1 = (number_text(z, 4) if abs(z) < inf else str(z) for z in rectangle)
    return f"the rectangle [{x0}, {x1}] × [{y0}, {y1}]"


def rest_name(plane: PhasePlane) -> tuple[str, str]:
    """For one and for many. On a switch, a solution may stand still where no branch does."""
    if plane.field.continuous:
        return "equilibrium", "equilibria"
    return "stationary point", "stationary points"


def _singular_switch(field: Field) -> bool:
    return field.piecewise and any(
        not step.arguments[0].gcd(s).is_constant()
        for branch in Branches(field).all
        for step in branch.steps
        if step.function in PARTIAL
        for s in branch.rows[2:]
    )


def confines(plane: PhasePlane) -> Iterator[str]:
    """Where the search keeps to, unless that is the whole plane."""
    if _singular_switch(plane.field):
        yield (
            "A branch is not analytic on one of its own switches, as sqrt(abs(x)) is not at x = 0. "
            "No cycle that meets that switch can be found or proved."
        )
    if plane.window:
        count, names = len(plane.equilibria()), rest_name(plane)
        yield (
            f"Looked for {names[1]} and cycles in {_rectangle_text(plane.window)}, and found "
            f"{count} {names[count != 1]}."
        )
    elif plane.within != PLANE:
        yield f"Looked for cycles only in {_rectangle_text(plane.within)}."


def coreless(plane: PhasePlane) -> Iterator[str]:
    yield from confines(plane)
    saddles = plane.equilibria()
    if plane.window:
        kind = "Each is a saddle" if saddles else "That search is numerical, and may miss one"
        one = "an equilibrium" if plane.field.continuous else "a stationary point"
        yield f"{kind}. A closed orbit must go round {one} that is no saddle."
    else:
        there = " there" * (plane.within != PLANE)
        kind = (
            f"Every equilibrium{there} is a saddle"
            if saddles
            else f"There is no equilibrium{there}"
        )
        yield f"{kind}, so there is none for a closed orbit to go round."
