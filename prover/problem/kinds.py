"""Telling problem files from certificates, without reading either through."""

import os
import re

from ..errors import BadInput
from .toml import decoded

SIZE_LIMIT = 2**18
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


def is_certificate(path: str | os.PathLike[str]) -> bool:
    """By its first bytes, or by its name if they are not those of a problem file."""
    if CERTIFICATE.match(_start(path)):
        return True
    return os.fspath(path).endswith(".msgpack") and not is_problem_file(path)


def is_problem_file(path: str | os.PathLike[str]) -> bool:
    """Whether the file is meant as a problem, valid or not: it sets a key, or is named as TOML."""
    data = _start(path)
    if not data or CERTIFICATE.match(data):
        return False
    try:
        text = decoded(data)
    except BadInput:
        text = data.decode("latin-1")
    keys = "|".join(KEYS)
    stated = re.search(rf"""^[^\S\n]*+(?:["']?(?:{keys})["']?\s*+=|\[++(?:{keys})\])""", text, re.M)
    return bool(stated) or os.fspath(path).lower().endswith(".toml")
