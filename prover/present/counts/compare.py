"""Whether a bound is about the unknowns of a problem."""

from dataclasses import replace

from ...problem.model import Problem
from ..compare import Differs, require_equal
from ..ovals.compare import require_same_system
from .checked import CheckedCounts


def require_same_unknowns(proof: CheckedCounts, problem: Problem) -> None:
    """Unknowns are paired by their names, or in order if those differ. Values play no part."""
    if len(proof.unknowns) != len(problem.unknowns):
        theirs = ", ".join(problem.unknowns) or "none"
        ours = ", ".join(proof.unknowns)
        raise Differs(f"it has the unknowns {ours}, and the problem has {theirs}")
    certified, wanted = proof.ovals.system, problem.unperturbed()
    (f, g), *forms = problem.forms()
    require_same_system(certified, replace(wanted, f=f, g=g))
    names = problem.unknowns if set(problem.unknowns) == set(proof.unknowns) else proof.unknowns
    stated, asked = (
        {
            f"the coefficient of {unknown} in {side}": (part, D)
            for unknown, form in parts
            for side, part in zip("fg", form)
        }
        for parts, D in ((proof.unknowns.items(), certified.D), (zip(names, forms), wanted.D))
    )
    require_equal(stated, asked)
