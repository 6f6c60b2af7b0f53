"""Text for a terminal."""

import sys
from typing import TextIO

from .progress import making_room


def say(text: str, stream: TextIO | None = None) -> None:
    """Print with control characters escaped, so that users' text cannot drive a terminal."""
    stream = stream or sys.stdout
    safe = "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)
    encoding = stream.encoding or "utf-8"
    with making_room():
        print(safe.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
