"""What a problem's first-order proof says about where to look at a given ε."""

from ....exact.algebraic import real_roots
from ....exact.plane import Point, exact
from ....exact.precision import precision
from ....problem.model import Problem


def level_points(problem: Problem) -> list[Point]:
    """For each level of a rational H, its first point to the right of the family's own.

    For small ε the orbits through these part the cycles.
    """
    if not problem.statement.integrable:
        return []
    system = problem.unperturbed()
    points = []
    for family in () if system.darboux else problem.families:
        x, y = family.around[0]
        for level in family.levels:
            along = (system.P - system.Q * exact(level)).subs({"y": exact(y)})
            with precision(64):
                right = [root for root, _ in real_roots(along, 0) if root > x]
            points += [(min(right), y)] if right else []
    return points
