"""The family of ovals that a caller names."""

from ...errors import BadInput
from ...problem import messages
from ...problem.model import Family, Problem
from ..explore.annulus import Annulus


def as_family(problem: Problem, family: str | Family | Annulus) -> Family:
    """A name is one of the problem's, or else of those that are found."""
    if isinstance(family, Annulus):
        return Family(family.name, family.around)
    if isinstance(family, Family):
        return family
    if not isinstance(family, str):
        raise BadInput(f"expected a Family or its name, not {messages.quote(family)}")
    for own in problem.families:
        if own.name == family:
            return own
    from ..explore.families import family_named

    return family_named(problem, family)
