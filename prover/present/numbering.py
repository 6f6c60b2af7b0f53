"""Choosing an oval, a barrier or a box by its number."""

from collections.abc import Sequence
from typing import TypeVar

from ..errors import BadInput

T = TypeVar("T")


def numbered(items: Sequence[T], number: int, option: str) -> T:
    if not items:
        raise BadInput(f"the certificate lists no {option}, so leave out --{option}")
    if not 0 <= number < len(items):
        raise BadInput(f"there is no {option} {number}; --{option} takes 0 to {len(items) - 1}")
    return items[number]
