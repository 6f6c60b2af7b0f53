"""A theorem of order is presented by the kind of its reduced theorem."""

from checker import OrderTheorem

from .. import kinds
from ..presentation import Presentation


def present(theorem: OrderTheorem) -> Presentation:
    return kinds.present(theorem.reduced, theorem)
