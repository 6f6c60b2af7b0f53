"""From what a caller has in hand to the bytes of a certificate."""

import os
import re
from typing import Protocol

from .errors import Unreadable


class Proof(Protocol):
    @property
    def certificate(self) -> bytes: ...


Source = bytes | bytearray | memoryview | str | os.PathLike[str] | Proof

# Comments, then a key or a table. A certificate starts with a byte that is not ASCII.
_TOML = re.compile(rb"(?:\xef\xbb\xbf)?(?:\s|#[^\n]*\n)*+(?:\w++[ \t]*=|\[\[?\w+\])")
_PROVE_FIRST = "run `prove` on it, and check the certificate that this writes"


def refuse_problem_file(data: bytes) -> None:
    if _TOML.match(data[: 2**16]):
        raise Unreadable(f"not a certificate, but it looks like a problem file: {_PROVE_FIRST}")


def read_file(path: str | os.PathLike[str], size: int) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(size)
    except (OSError, ValueError) as error:  # a ValueError for a null character
        name = os.fsdecode(path)
        refuse_problem_file(name.encode(errors="replace"))
        reason = f"cannot read the file: {getattr(error, 'strerror', error)}"
        if isinstance(error, FileNotFoundError) and name.isidentifier():
            reason += f". If {name} is a built-in problem, {_PROVE_FIRST}"
        raise Unreadable(reason) from None


def contents(source: Source, size: int) -> bytes:
    """Of a file, no more than `size` bytes."""
    if isinstance(source, str | os.PathLike):
        return read_file(source, size)
    data = getattr(source, "certificate", source)
    if not isinstance(data, bytes | bytearray | memoryview):
        raise TypeError(
            "check takes a certificate's bytes, its path, or the proof that `prove` returns, "
            f"not {type(source).__name__}"
        )
    return bytes(data)
