"""Telling problem files from certificates, without reading either through."""

import os
import re
from typing import Literal

from ..errors import BadInput
from .toml import decoded

SIZE_LIMIT = 2**18
SBML_SIZE_LIMIT = 2**23  # most of such a file is annotation
KEYS = (
    *("system", "hamiltonian", "first_integral", "integrating_factor", "f", "g"),
    *("parameters", "unknowns", "through", "within", "cycles", "family"),
)
# msgpack's header of a small map, then of its first key. No text starts so.
CERTIFICATE = re.compile(rb"[\x80-\x8f][\xa0-\xbf]")


def _start(path: str | os.PathLike[str]) -> bytes:
    """Nothing where there is no regular file: reading a pipe would use it up."""
    try:
        if not os.path.isfile(path):
            return b""
        with open(path, "rb") as file:
            return file.read(SIZE_LIMIT)
    except OSError:
        return b""


def _sets_a_key(text: str) -> bool:
    keys = "|".join(KEYS)
    pattern = rf"""^[^\S\n]*+(?:["']?(?:{keys})["']?\s*+=|\[++(?:{keys})\])"""
    return bool(re.search(pattern, text, re.M))


def model_format(path: str, text: str) -> Literal["ode", "sbml"] | None:
    """By the file's name, or else by what no TOML holds."""
    suffix = os.path.splitext(path)[1].lower()
    if suffix in (".xml", ".sbml") or re.search(r"\A\s*+<(?s:.*?)(?<=[<:])sbml\b", text[:10_000]):
        return "sbml"
    keyword = re.search(r"^(?:(?:par|param|init) ++\w++=|done *+$)", text, re.M | re.I)
    stated = suffix == ".toml" or re.search(r"^[^\S\n]*+system *+=", text, re.M)
    return "ode" if suffix == ".ode" or keyword and not stated else None


def is_certificate(path: str | os.PathLike[str]) -> bool:
    """By its first bytes, or by its name if they are not those of a problem file."""
    if CERTIFICATE.match(_start(path)):
        return True
    return os.fspath(path).endswith(".msgpack") and not is_problem_file(path)


def is_problem_file(path: str | os.PathLike[str]) -> bool:
    """Whether the file is meant as a problem, valid or not, by its keys or by its name."""
    data = _start(path)
    if not data or CERTIFICATE.match(data):
        return False
    try:
        text = decoded(data)
    except BadInput:
        text = data.decode("latin-1")
    name = os.fspath(path)
    return _sets_a_key(text) or name.lower().endswith(".toml") or bool(model_format(name, text))
