"""The open rectangle that `within` names."""

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

from ..errors import BadInput
from ..exact.decimals import level_text
from .formula.evaluate import Names
from .formula.names import COORDINATES
from .formula.notation import SPELLINGS
from .messages import located, quote
from .objects import as_name, as_tuple, named_interval, parse_number
from .parameters import spelling

Interval = tuple[Fraction | None, Fraction | None]


class Rectangle(NamedTuple):
    """An end is None where it is unbounded."""

    x: Interval = (None, None)
    y: Interval = (None, None)


def _end(given: Any, side: float, names: Names) -> Fraction | float:
    """`side` is the infinity that None stands for."""
    text = str(given).translate(SPELLINGS).strip()
    if given is None or not text:
        return side
    infinite = re.fullmatch(r"([-+]?) *(inf(?:inity)?|oo|∞|\\infty)", text, re.I)
    if infinite and infinite[2] not in names:
        return -inf if infinite[1] == "-" else inf
    return parse_number(given, names)


def _interval(given: object, names: Names) -> Interval:
    if len(ends := as_tuple(given, "its ends")) != 2:
        raise BadInput('give two ends, as in [-1, 1] or [0, "inf"]')
    lo, hi = _end(ends[0], -inf, names), _end(ends[1], inf, names)
    if lo >= hi:
        shown = (str(end) if isinstance(end, float) else level_text(end) for end in (lo, hi))
        raise BadInput(
            "the first end must be below the second, but they are " + " and ".join(shown)
        )
    return lo if isinstance(lo, Fraction) else None, hi if isinstance(hi, Fraction) else None


def _entries(given: object) -> Iterator[tuple[object, object]]:
    if isinstance(given, Mapping):
        yield from given.items()
        return
    for item in given if isinstance(given, list | tuple) else [given]:
        if not (isinstance(item, str) and (parts := named_interval(item))):
            raise BadInput(
                f"expected NAME=FROM:TO, as in x=0:inf, or a table such as {{ x = [-1, 1] }}, "
                f"not {quote(item)}"
            )
        yield parts[0], parts[1:]


def rectangle(
    given: object,
    variables: tuple[str, str],
    names: Names,
    old: Rectangle | None,
    system: str | None,
) -> Rectangle:
    """From a table of pairs, or from texts NAME=FROM:TO. A side that is not named stays `old`."""
    if isinstance(given, Rectangle):
        return given
    axes = dict(zip(COORDINATES, COORDINATES)) | dict(zip(variables, COORDINATES))
    sides: dict[str, Interval] = {}
    with located("within"):
        for key, ends in _entries(given):
            name = as_name(key)
            if not (axis := axes.get(spelling(name, system)) if isinstance(name, str) else None):
                raise BadInput(f"{quote(name)} is no coordinate; use {' and '.join(variables)}")
            if axis in sides:
                raise BadInput(f"the side for {variables[axis == 'y']} is given twice")
            with located(str(name)):
                sides[axis] = _interval(ends, names)
    return (old or Rectangle())._replace(**sides)
