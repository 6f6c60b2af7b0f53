"""LaTeX commands that lost their backslash: in double quotes, \\nu is a line break and u."""

import re
from collections.abc import Collection

from ..messages import normal
from .names import GREEK, NAME, products
from .text import fail

_LETTERS = dict(zip("\a\b\t\n\v\f\r", "abtnvfr"))
_GREEK = "alpha|beta|theta|tau|nu|rho|var(?:epsilon|theta|phi|rho)"
_OTHERS = (
    "bar|begin|bigg?[lr]?|tfrac|times|text|tilde|tag|nonumber|notag|newline|vert|frac|right|rm"
    "|rvert|rbrace|rbrack"
)
_COMMAND = re.compile(f"(?P<greek>{_GREEK})|(?:{_OTHERS})(?![A-Za-z])")
_SUSPECT = re.compile(rf"[{''.join(_LETTERS)}](?=[A-Za-z])(?=({NAME}))")
_DERIVATIVE = re.compile(r"\w*+(?:['′″’]|(?<=dot)|(?<=_t)|(?<=_tt))")


def _command(suspect: re.Match[str]) -> re.Match[str] | None:
    return _COMMAND.match(_LETTERS[suspect[0]] + suspect[1])


def spaced(text: str) -> str:
    """With a space after each line break or tab that would be taken for a lost backslash."""
    return _SUSPECT.sub(lambda suspect: suspect[0] + " " * bool(_command(suspect)), text)


def refuse_lost_backslash(typed: str, names: Collection[str], equations: bool) -> None:
    """`names` are the declared ones; `equations` have variables of their own besides."""
    for suspect in _SUSPECT.finditer(typed):
        if not (command := _command(suspect)):
            continue
        if greek := command["greek"]:
            starts = greek, GREEK[greek.removeprefix("var")]
            declared = any(name.startswith(starts) for name in names)
            if equations and suspect[0] in "\n\t":
                continued = typed[: suspect.start()].rstrip(" ").endswith((*"+-−*/^=([{",))
                plain = not continued and (not declared or _DERIVATIVE.match(typed, suspect.end()))
            else:
                plain = not declared and bool(products(normal(suspect[1][:100]), names))
            if plain:
                continue
        fail(
            typed,
            suspect.start(),
            f"\\{command[0]} lost its backslash, since \\{command[0][0]} is an escape in double "
            "quotes. Put LaTeX in single quotes ('...' or '''...'''; in Python, r\"...\"), or a "
            "space after a line break or tab that you mean",
        )
