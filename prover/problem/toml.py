"""The bytes of a problem file as a table, however they were saved."""

import codecs
import re
import tomllib
import unicodedata
from typing import Any

from ..errors import BadInput
from .formula.escapes import spaced
from .formula.notation import SPELLINGS
from .formula.text import BREAK
from .messages import quote
from .values.value import TOO_LARGE

# The UTF-32 marks come first, since one of them begins with a UTF-16 mark.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Strings and comments match first, so that only TOML's own syntax is repaired.
_REPAIRABLE = re.compile(
    r'''(?P<kept>"""(?:\\.|[^\\])*?(?:"{3,5}|\\?\Z)|'{3}.*?(?:'{3,5}|\Z)'''
    r"""|"(?:\\.|[^"\\\n])*"?|'[^'\n]*'?|#[^\n]*)"""
    r"|(?P<key>\w++(?=[^\S\n]*=))|\w+|[^\x00-\x7f]",
    re.DOTALL,
)


def decoded(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and 0 in data[:2]:  # UTF-16 without a mark
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise BadInput(
            f"line {line} is not {encoding.upper()} text; a problem file is TOML, saved as UTF-8"
        ) from None
    text = unicodedata.normalize("NFC", text.lstrip("\ufeff").removesuffix("\x1a"))
    return re.sub(r"\r+\n?", "\n", text)


def _repair(match: re.Match[str]) -> str:
    """Quote a key such as λ, and put ASCII for typographic minus signs and spaces."""
    text = match[0]
    if match["kept"]:
        return spaced(text)  # so that only an escape can be taken for a lost backslash
    if text.isascii():
        return text
    if match["key"]:
        return f'"{text}"'
    return " " if text.isspace() else text.translate(SPELLINGS).replace(BREAK, " ")


def table_of(text: str) -> dict[str, Any]:
    text = _REPAIRABLE.sub(_repair, text)
    # tomllib takes quadratic time and memory over a key a.b.c...
    if re.search(r"(?:\.[^\n.,=]*+){20}", _REPAIRABLE.sub("_", text)):
        raise BadInput("a key is nested too deeply: it has 20 dots or more")
    try:
        # Decimals stay text, so that they are exact and their size can be checked first.
        table = tomllib.loads(text, parse_float=lambda number: number.replace("_", ""))
    except tomllib.TOMLDecodeError as error:
        raise BadInput(f"not valid TOML: {error}{_advice(text, str(error))}") from None
    except RecursionError:
        raise BadInput("lists or tables are nested too deeply") from None
    except ValueError:
        raise BadInput(TOO_LARGE) from None
    # TOML reads [0,5, 1,9] as four whole numbers; the uneven spacing gives it away.
    for match in re.finditer(r"^[ \t]*levels *= *\[([-+\d,\s]*)\]", text, re.MULTILINE):
        if (pair := re.search(r"\d,\d", match[1])) and re.search(r",\s+[-+\d]", match[1]):
            line = text.count("\n", 0, match.start(1) + pair.start()) + 1
            raise BadInput(
                f"line {line}: {pair[0]!r} in levels may hold a decimal comma; write decimals "
                "with a point, and put a space after each comma between levels"
            )
    return table


def _repeats(line: str, text: str) -> bool:
    """Whether the line is valid by itself, and another has its key or its table."""
    try:
        tomllib.loads(line)
    except (ValueError, RecursionError):
        return False
    head = line.partition("=")[0].strip(" \t[]")
    return (
        bool(head) and sum(o.partition("=")[0].strip(" \t[]") == head for o in text.split("\n")) > 1
    )


def _advice(text: str, error: str) -> str:
    place = re.search(r"at line (\d+)", error)
    line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]
    if re.search("[“”‘’„]", line):
        advice = 'use straight quotes (")'
    elif _repeats(line, text):
        advice = "give each key once, and start each family with [[family]]"
    elif re.search(r"=\s*[-+]?\d+,\d", line):
        advice = "write decimals with a point, not a comma"
    elif line.startswith("```"):
        advice = "remove the Markdown fence lines"
    elif "\\" in line:
        advice = "put LaTeX in single quotes ('...'), or in '''...''' over several lines"
    elif re.search(r"= *'.*'.*'", line):
        advice = "put a formula that has primes in double quotes, or in '''...'''"
    elif re.match(r"\s*(\w+'+|d\w+/dt|[ẋẏẍ])", line) or re.match(r'system *= *"[^"]*$', line):
        advice = 'give equations as system = """...""", with one on each line between the quotes'
    else:
        advice = 'write KEY = VALUE, with formulas and fractions in quotes ("1/3") and .5 as 0.5'
    return f" in {quote(line.strip())}; {advice}"
