"""Quoting, comparing and placing users' words in messages."""

import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

from ..errors import BadInput

NAME_LIMIT = 100
SHOWN = 400  # characters of a formula
IRRATIONAL = (
    "is not a rational number, which only the field of a concrete system may hold. With a decimal "
    "for it in a coefficient, the theorem would be about another system"
)


class NotRational(BadInput):
    """A formula is no rational function. A field may yet be read as steps."""


class UnknownName(BadInput):
    """A formula has a name without a value, which `--set` or `--range` may yet give it."""


class NoSuchParameter(BadInput):
    """A value or a range is given to a name that the problem does not use."""


class Taken(BadInput):
    """A name under [parameters] is also a variable or a term of the system."""


def brief(text: str, limit: int = 60) -> str:
    return text if len(text) <= limit else text[: limit - 3] + "..."


def quote(value: object) -> str:
    """A user's value, short enough for a message."""
    if isinstance(value, str):
        return repr(brief(value))
    return f"a value of type {type(value).__name__}"


def _spelt_out(name: str) -> str:
    """λ as lambda, so that either suggests the other."""
    letter = unicodedata.name(name, "") if len(name) == 1 else ""
    return (letter.rpartition(" ")[2] or name).lower().replace("lamda", "lambda")


def suggestion(word: str, choices: Iterable[str]) -> str:
    spelt = {_spelt_out(choice): choice for choice in sorted(choices, reverse=True)}
    close = get_close_matches(_spelt_out(word[:NAME_LIMIT]), spelt, n=1)
    return f" (did you mean {spelt[close[0]]!r}?)" if close else ""


def normal(name: str) -> str:
    """One spelling for letters that look alike, and a₁ as a1."""
    return unicodedata.normalize("NFKC", name)


@contextmanager
def located(place: str) -> Iterator[None]:
    try:
        yield
    except BadInput as error:
        raise type(error)(f"{place}: {error}" if place else str(error)) from None
