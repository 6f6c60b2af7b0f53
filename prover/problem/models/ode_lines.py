"""The lines of an XPPAUT file that say something: joined, without comments, arrays written out."""

import re
from collections.abc import Iterator

from ...errors import BadInput
from ..formula.evaluate import parse
from ..formula.notation import SPELLINGS
from ..formula.text import BREAK, LENGTH_LIMIT
from ..messages import located, quote
from ..values.value import Value

LINE_LIMIT = 3000
_RANGE = re.compile(r"\[ *(-?\d{1,9}) *\.\. *(-?\d{1,9}) *\]")
_INDEX = re.compile(r"(?<!int)\[([-+*/() \dj]{1,40})\]", re.I)

Line = tuple[str, str]  # its place, and its text


def _joined(text: str) -> Iterator[Line]:
    pending, first = "", 0
    for number, line in enumerate(
        [*text.translate(SPELLINGS).replace(BREAK, "").split("\n"), ""], 1
    ):
        first, line = first if pending else number, (pending + line).strip()
        if len(line) > LENGTH_LIMIT:
            raise BadInput(f"line {first} is past the limit of {LENGTH_LIMIT} characters")
        if re.fullmatch(r"#include\s+[^\s<]+", line, re.I):
            raise BadInput(f"line {first}: #include is not read; paste that file in its place")
        pending = line[:-1] if line.endswith("\\") and not line.startswith("#") else ""
        if pending or line.startswith(('"', "''")):
            continue
        # In an integral, # is a convolution.
        line = line if re.search(r"int[\[{]", line, re.I) else line.partition("#")[0].strip()
        if re.fullmatch(r"d(?:o(?:ne?)?)?|done\w*(?:\s+[^\s=('].*)?", line, re.I):
            return
        if line and not line.startswith("#"):
            yield f"line {first}", line


def _at(line: Line, j: int) -> Line:
    def index(match: re.Match[str]) -> str:
        value = parse(match[1].lower(), {"j": Value.of(j)}).number()
        if value is None or value.denominator != 1:
            raise BadInput(f"the index {quote(match[0])} is no whole number")
        return f"({value})" if value < 0 else str(value)

    with located(line[0]):
        return line[0], _INDEX.sub(index, _RANGE.sub(str(j), line[1]))


def _written_out(text: str) -> Iterator[Line]:
    block: list[Line] = []
    indices = None
    for place, line in _joined(text):
        found = _RANGE.search(line)
        own = range(int(found[1]), int(found[2]) + 1) if found else None
        if line.startswith("%"):
            yield from (
                (_at(each, j) for j in indices or range(0) for each in block) if block else ()
            )
            block, indices = [], own
        elif indices is not None:
            block.append((place, line))
        elif own is not None:
            yield from (_at((place, line), j) for j in own)
        else:
            yield place, line
    if block:
        raise BadInput(f"{block[0][0]}: this block of an array lacks its closing %")


def lines(text: str) -> Iterator[Line]:
    size = 0
    for count, line in enumerate(_written_out(text), 1):
        if count > LINE_LIMIT or (size := size + len(line[1])) > 5 * LENGTH_LIMIT:
            raise BadInput(
                f"{line[0]}: with its arrays written out, the model is past the limit of "
                f"{LINE_LIMIT} lines or {5 * LENGTH_LIMIT} characters"
            )
        yield line
