"""What to tell a user about the order in eps."""

from collections.abc import Iterator, Sequence

from ..system import System
from .expansion import Expansion, has_constant_factor

_ONE_VALUE = "To prove the cycles at one value of eps, use --epsilon, as in --epsilon 0.05"


def _vanishes(orders: int) -> str:
    return f"I vanishes at {'order 1' if orders == 1 else f'every order up to {orders}'} in eps"


def not_linear(expansion: Expansion) -> str:
    return (
        f"{_vanishes(expansion.vanished)} for all values of the unknowns, and at order "
        f"{expansion.vanished + 1} they do not enter it linearly: it has a term in "
        f"{'*'.join(expansion.nonlinear)}. Make some of them parameters, with values"
    )


def which_order(expansion: Expansion, unknowns: Sequence[str]) -> Iterator[str]:
    """Nothing for an ordinary problem. `unknowns` are those that the expansion left free."""
    values = f" for all values of {', '.join(unknowns)}" * bool(unknowns)
    if expansion.nonlinear:
        yield f"{not_linear(expansion)}; until then, tables are of order 1"
    elif expansion.vanished:
        yield f"{_vanishes(expansion.vanished)}{values}, where the search stops; order 1 is used"
    elif expansion.order > 1:
        yield f"{_vanishes(expansion.order - 1)}{values}, so I is that of order {expansion.order}"
    elif not expansion.linear:
        yield "I is that of order 1 in eps, on which the higher powers have no effect"
    late = {name for key in expansion.terms for name in key.unknowns}
    late -= {name for key in expansion.forms for name in key}
    if late and not (expansion.vanished or expansion.ordinary):
        yield f"at order {expansion.order}, I does not depend on {', '.join(sorted(late))}"


def impasse(system: System, expansion: Expansion) -> str:
    """Why no higher order is tried on a family where I is 0."""
    if expansion.vanished:
        cause = (
            f"{_vanishes(expansion.vanished)}, which is the limit of the search for this system. "
            "It may have a centre, or cycles of a higher order"
        )
    else:
        cause = f"Where I is 0 on a whole family, order {expansion.order} in eps decides nothing. "
        cause += (
            "No polynomial multiplier was found that leads on to the next order; there need be "
            "none if I vanishes by a symmetry"
            if has_constant_factor(system)
            else "No multiplier was found that leads on to the next order: that needs a constant "
            "integrating factor, once the field's denominator is cleared"
        )
    return f"{cause}. {_ONE_VALUE}."
