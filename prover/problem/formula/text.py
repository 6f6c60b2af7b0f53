"""A formula as it is rewritten, which still knows where each character was typed."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NoReturn

from ...errors import BadInput

LENGTH_LIMIT = 50_000
# Ends a word, as the brace does in a_{1}x, but is not a space, which matters in 1/2 x.
BREAK = "\u2063"


Place = int | str  # an index in the text as typed, or words such as "line 3" for a model file


def placed(typed: str, start: Place, message: str) -> str:
    if isinstance(start, str):
        return f"{start}: {message}"
    near = " ".join(typed[max(start - 15, 0) : start + 20].split())
    return f"at character {start + 1}, near {near!r}: {message}"


def fail(typed: str, start: Place, fault: str | BadInput) -> NoReturn:
    kind = BadInput if isinstance(fault, str) else type(fault)
    raise kind(placed(typed, start, str(fault))) from None


@dataclass(frozen=True)
class Text:
    typed: str
    plain: str
    places: Sequence[int]  # in `typed`, of each character of `plain` and of its end

    @staticmethod
    def of(typed: str) -> "Text":
        if len(typed) > LENGTH_LIMIT:
            raise BadInput(f"the formula is past the limit of {LENGTH_LIMIT} characters")
        return Text(typed, typed, range(len(typed) + 1))

    def fail(self, at: int, fault: str | BadInput) -> NoReturn:
        fail(self.typed, self.places[at], fault)

    def part(self, start: int, end: int) -> "Text":
        return Text(self.typed, self.plain[start:end], self.places[start : end + 1])

    def followed_by(self, other: "Text") -> "Text":
        return Text(self.typed, self.plain + other.plain, [*self.places[:-1], *other.places])

    def sub(self, pattern: str, new: str | Callable[[re.Match[str]], str]) -> "Text":
        """As `re.sub`. A BadInput from `new` gets the place of the match."""
        pieces: list[str] = []
        places: list[int] = []
        end = 0
        for match in re.finditer(pattern, self.plain):
            try:
                piece = match.expand(new) if isinstance(new, str) else new(match)
            except BadInput as error:
                self.fail(match.start(), error)
            if piece != match[0]:
                pieces += self.plain[end : match.start()], piece
                places += self.places[end : match.start()]
                places += [self.places[match.start()]] * len(piece)
                end = match.end()
        if not pieces:
            return self
        return Text(self.typed, "".join(pieces) + self.plain[end:], [*places, *self.places[end:]])
