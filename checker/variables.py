"""Names that a theorem prints within formulas, where they must not pass for anything else."""

import re
from collections.abc import Iterator
from typing import Any

from . import limits
from .kinds import kind_of
from .wire import as_array, need

# Unicode's identifiers would not do: some are invisible, and some look exactly like x.
SYMBOL = re.compile("[A-Za-z_Α-Ρα-ωΣ-Ω][0-9A-Za-z_Α-Ρα-ωΣ-Ω]*")
FUNCTIONS = (
    *("abs", "atan", "cos", "cosh", "exp", "exprel", "log", "max", "min"),
    *("sin", "sinh", "sqrt", "tan", "tanh", "Piecewise", "True"),
)
SMALL_EPS = "h", "H", "I", "eps", "mu", "ε", "μ"  # the names that its theorems use themselves
_LATIN = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "ABEZHIKMNOPTYXo")  # Greek letters that look Latin


def as_symbol(value: Any, what: str, *taken: str) -> str:
    """A name that the theorem prints within formulas, where it must not pass for anything else."""
    short = type(value) is str and len(value) <= limits.NAME_LENGTH
    need(
        short and SYMBOL.fullmatch(value) is not None and value not in taken,
        f"{what} must have a name within the limit of {limits.NAME_LENGTH} characters: an "
        f"identifier in ASCII or Greek letters, and not {' or '.join(taken)}",
    )
    return str(value)


def require_unlike(what: str, name: str, *others: str) -> None:
    alike = name.translate(_LATIN) in {word.translate(_LATIN) for word in others}
    need(not alike, f"{what} {name} could pass for something else in the theorem")


def _names(top: dict[str, Any]) -> Iterator[str]:
    """The text under every key `name`: those of unknowns, of a parameter and of steps."""
    pending: list[Any] = [top]
    while pending:
        parts = pending.pop()
        if type(parts) is dict:
            if type(parts.get("name")) is str:
                yield parts["name"]
            parts = parts.values()
        pending += [part for part in parts if type(part) in (dict, tuple)]


def as_variables(value: Any, top: dict[str, Any]) -> tuple[str, str]:
    """The author's names for x and y in the unpacked file `top`."""
    first, second = (
        as_symbol(name, "a variable", "eps", "ε", "pi", "π", *FUNCTIONS)
        for name in as_array(value, "variables", 2)
    )
    taken = set(_names(top))
    if kind_of(top).small_eps:
        taken |= {*SMALL_EPS, "f", "g", f"d{first}", f"d{second}"}
    for name, other in (first, second), (second, first):
        require_unlike("the variable", name, other, *taken)
    return first, second
