"""What a name is, and the ways to spell one."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping

from ...errors import BadInput
from ..messages import NAME_LIMIT, normal, quote

COUNT_LIMIT = 1000
COORDINATES = ("x", "y")
EPSILONS = ("eps", "epsilon", "ε")
RAISED, FRACTIONS = "⁰¹²³⁴⁵⁶⁷⁸⁹", "¼-¾⅐-⅞"
NAME = rf"[^\W\d{RAISED}{FRACTIONS}][^\W{RAISED}{FRACTIONS}]*+"
# The names that a certificate can hold.
SYMBOL = re.compile("[A-Za-z_Α-Ρα-ωΣ-Ω][0-9A-Za-z_Α-Ρα-ωΣ-Ω]*")

# Unicode spells λ "lamda".
GREEK = {
    unicodedata.name(letter).split()[-1].lower().replace("md", "mbd"): letter
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
GREEK |= {name.title(): letter.upper() for name, letter in GREEK.items()}
_SPELT = str.maketrans({letter: name for name, letter in GREEK.items()} | {"_": ""})


def spellings(word: str, names: Collection[str]) -> list[str]:
    """The names that typeset as this word does: alpha_1, α1 and α_1 are alike."""
    spelt = word.translate(_SPELT)
    return sorted(name for name in names if name.translate(_SPELT) == spelt)


def products(word: str, names: Collection[str]) -> list[list[str]]:
    """Up to two ways to write the word as a product of names."""
    ways: list[list[list[str]]] = [[[]]]
    for end in range(1, len(word) + 1):
        starts = (i for i in range(end) if ways[i] and word[i:end] in names)
        ways.append([[*way, word[i:end]] for i in starts for way in ways[i]][:2])
    return ways[-1]


def reached(names: Iterable[str], uses: Mapping[str, Iterable[str]]) -> set[str]:
    """These names, and all that they are defined from."""
    found, waiting = set(), list(names)
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += uses.get(name, ())
    return found


def require_unique(names: Iterable[str], what: str) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise BadInput(f"two {what} are named {name!r}")
        seen.add(name)


def valid_names(given: Iterable[object], what: str) -> tuple[str, ...]:
    names = []
    for name in given:
        if not isinstance(name, str) or not re.fullmatch(NAME, name) or len(name) > NAME_LIMIT:
            raise BadInput(
                f"{what}: {quote(name)} is not a name: use a letter, then letters, digits or _, "
                f"at most {NAME_LIMIT} in all"
            )
        if normal(name) in COORDINATES:
            raise BadInput(f"{what}: {name} is a coordinate; choose another name")
        names.append(normal(name))
    if len(names) > COUNT_LIMIT:
        raise BadInput(f"past the limit of {COUNT_LIMIT} {what}")
    require_unique(names, what)
    return tuple(names)
