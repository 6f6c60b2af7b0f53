"""What the covers of ovals and of barriers share, in the plane's own coordinates and exact."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar

from ..errors import BadInput
from ..exact.plane import Enclosure

T = TypeVar("T")


def numbered(items: Sequence[T], number: int, option: str) -> T:
    if not items:
        raise BadInput(f"the certificate lists no {option}, so leave out --{option}")
    if not 0 <= number < len(items):
        raise BadInput(f"there is no {option} {number}; --{option} takes 0 to {len(items) - 1}")
    return items[number]


def strings(numbers: Iterable[Fraction]) -> list[str]:
    return list(map(str, numbers))


@dataclass(frozen=True)
class Tile:
    """A box, with the number that it has in the checker's messages."""

    number: int
    label: str
    x: Enclosure
    y: Enclosure

    def as_json(self) -> dict[str, Any]:
        return {"box": self.number, "label": self.label, "x": strings(self.x), "y": strings(self.y)}
