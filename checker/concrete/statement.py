"""How a theorem about a concrete field states that field."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..statement import Statement

if TYPE_CHECKING:
    from .field import Field


@dataclass(frozen=True, repr=False, kw_only=True)
class FieldTheorem(Statement):
    """x' = field[0], y' = field[1], which are the `numerators` over the `denominator`.

    `degree` is the greatest of their three degrees in x and y, or None if they hold functions. They
    may then also hold the names of `terms`, each of which is a formula in those before it.
    """

    terms: dict[str, str] = field(default_factory=dict, hash=False)
    piecewise: bool = False  # its solutions are then Filippov's

    @property
    def kind(self: Any) -> str:
        if self.degree is None:
            return "piecewise" if self.piecewise else "elementary"
        return "polynomial" if self.denominator == "1" else "rational"


def quotients(numerators: tuple[str, str], denominator: str) -> tuple[str, str]:
    x, y = (top if denominator == "1" else f"({top})/({denominator})" for top in numerators)
    return x, y


def stated(system: "Field") -> dict[str, Any]:
    """The attributes that state it."""
    (X, Y, D), terms = system.texts()
    return {
        "numerators": (X, Y),
        "denominator": D,
        "degree": None if system.steps else system.degrees[0],
        "terms": terms,
        "piecewise": system.piecewise,
    }
