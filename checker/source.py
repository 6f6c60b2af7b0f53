"""From what a caller has in hand to the bytes of a certificate."""

import os
import re
from typing import Protocol

from .errors import Unreadable
from .limits import FILE_BYTES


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


def _read_file(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(FILE_BYTES + 1)  # enough to tell that it is past the limit
    except (OSError, ValueError) as error:  # a ValueError for a null character
        name = os.fsdecode(path)
        refuse_problem_file(name.encode(errors="replace"))
        reason = f"cannot read the file: {getattr(error, 'strerror', error)}"
        if isinstance(error, FileNotFoundError) and name.isidentifier():
            reason += f". If {name} is a built-in problem, {_PROVE_FIRST}"
        raise Unreadable(reason) from None


def read(source: Source) -> bytes:
    if isinstance(source, str | os.PathLike):
        return _read_file(source)
    data = getattr(source, "certificate", source)
    if not isinstance(data, bytes | bytearray | memoryview):
        raise TypeError(
            "check takes a certificate's bytes, its path, or the proof that `prove` returns, "
            f"not {type(source).__name__}"
        )
    return bytes(data)
