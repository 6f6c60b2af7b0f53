"""Reading and writing problem files (docs/problem-file.md)."""

import codecs
import os
import re
import tomllib
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import replace
from decimal import Context, Decimal, Inexact
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..errors import BadInput
from .messages import located, quote, suggestion
from .model import FORMULAS, Family, Number, Problem, overridden
from .tokens import SPELLINGS
from .value import DIGIT_LIMIT, TOO_LARGE

SIZE_LIMIT = 2**18

_BUILT_IN = Path(__file__).with_name("built_in")
_KEYS = (*FORMULAS, "first_integral", "parameters", "unknowns", "cycles", "family")
_FAMILY_KEYS = ("name", "around", "levels")
_MEANT = {"h": "hamiltonian", "mu": "integrating_factor", "μ": "integrating_factor"}
_MISPLACED = "move it above the first [table], since TOML puts it in the table that it follows"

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


def built_in() -> dict[str, str]:
    """Each built-in problem's name and first comment line."""
    return {
        path.stem: path.read_text("utf-8").partition("\n")[0].removeprefix("# ")
        for path in sorted(_BUILT_IN.glob("*.toml"))
    }


def load(source: str | os.PathLike[str], values: Mapping[str, Number] | None = None) -> Problem:
    """A built-in problem or a file, with `values` in place of those parameters."""
    with located(os.fspath(source)):
        return _problem(_table(_decode(_read(source))), values or {})


def _read(source: str | os.PathLike[str]) -> bytes:
    names = built_in()
    try:
        with open(_BUILT_IN / f"{source}.toml" if source in names else source, "rb") as file:
            data = file.read(SIZE_LIMIT + 1)
    except FileNotFoundError:
        raise BadInput(
            f"no such file or built-in problem{suggestion(os.fspath(source), names)}; "
            f"the built-in ones are {', '.join(names)}"
        ) from None
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot read it: {getattr(error, 'strerror', error)}") from None
    if len(data) > SIZE_LIMIT:
        raise BadInput(f"past the limit of {SIZE_LIMIT // 1024} KiB for a problem file")
    return data


def _decode(data: bytes) -> str:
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
    if match["kept"] or text.isascii():
        return text
    if match["key"]:
        return f'"{text}"'
    return " " if text.isspace() else text.translate(SPELLINGS)


def _table(text: str) -> dict[str, Any]:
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


def _advice(text: str, error: str) -> str:
    place = re.search(r"at line (\d+)", error)
    line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]
    if re.search("[“”‘’„]", line):
        advice = 'use straight quotes (")'
    elif re.search(r"overwrite|twice", error):
        advice = "give each key once, and start each family with [[family]]"
    elif re.search(r"=\s*[-+]?\d+,\d", line):
        advice = "write decimals with a point, not a comma"
    elif line.startswith("```"):
        advice = "remove the Markdown fence lines"
    elif "\\" in line:
        advice = "write formulas without LaTeX commands"
    else:
        advice = 'write KEY = VALUE, with formulas and fractions in quotes ("1/3") and .5 as 0.5'
    return f" in {quote(line.strip())}; {advice}"


def _require_keys(table: Mapping[str, Any], keys: Collection[str]) -> None:
    for key in table:
        if key in _KEYS and key not in keys:
            raise BadInput(f"{key!r} is not a key of a family; {_MISPLACED}")
        if key in _FAMILY_KEYS and key not in keys:
            raise BadInput(f"{key!r} belongs under a [[family]] line")
        if key not in keys:
            hint = suggestion(_MEANT.get(key.lower(), key), keys)
            raise BadInput(f"unknown key {quote(key)}{hint}; the keys are {', '.join(keys)}")


def _problem(table: dict[str, Any], values: Mapping[str, Number]) -> Problem:
    _require_keys(table, _KEYS)
    entries = table.pop("family", [])
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise BadInput("start each family with [[family]], in double brackets")
    for number, entry in enumerate(entries, 1):
        with located(f"family {number}"):
            _require_keys(entry, _FAMILY_KEYS)
            for key in ("name", "around"):
                if key not in entry:
                    raise BadInput(f"{key!r} is missing")
    if isinstance(parameters := table.get("parameters", {}), dict):
        _refuse_misplaced(parameters, table, entries)
        table["parameters"] = overridden(parameters, table.get("unknowns", ()), values)
    if "first_integral" in table:
        if "hamiltonian" in table:
            raise BadInput("give `hamiltonian` or `first_integral`, not both")
        table["hamiltonian"] = table.pop("first_integral")
    if "hamiltonian" not in table:
        raise BadInput('`hamiltonian` is missing, as in hamiltonian = "(x^2 + y^2)/2"')
    problem = Problem(**table)
    names = problem.constants()
    return replace(problem, families=tuple(Family(**entry, names=names) for entry in entries))


def _refuse_misplaced(
    parameters: dict[str, Any], table: dict[str, Any], entries: list[dict[str, Any]]
) -> None:
    """`cycles = 5` below [parameters] would otherwise be ignored. Any name in use is fine."""
    numbers = [[entry["around"], entry.get("levels")] for entry in entries]
    texts = _strings([*table.values(), *parameters.values(), numbers])
    for key in _KEYS:
        if key in parameters and not any(key in text for text in texts):
            raise BadInput(f"{key!r} is under [parameters]; {_MISPLACED}")


def _strings(values: list[Any]) -> list[str]:
    nested = (_strings(value) if isinstance(value, list) else [value] for value in values)
    return [value for group in nested for value in group if isinstance(value, str)]


def _written(value: Fraction | str) -> int | Decimal | str:
    """A TOML number where that is exact, else text."""
    if isinstance(value, str):
        return value
    if value.denominator == 1 and abs(value) < 2**63:
        return value.numerator
    try:
        return Context(DIGIT_LIMIT, traps=[Inexact]).divide(value.numerator, value.denominator)
    except Inexact:
        return str(value)


def dumps(problem: Problem, comment: str = "") -> str:
    """The text of a file that loads as this problem."""
    import tomli_w

    defaults = {"integrating_factor": "1", "f": "0", "g": "0", "unknowns": (), "cycles": None}
    table = {key: getattr(problem, key) for key in ("hamiltonian", *defaults)}
    table = {key: value for key, value in table.items() if value != defaults.get(key)}
    if problem.parameters:
        table["parameters"] = {name: _written(v) for name, v in problem.parameters.items()}
    text = tomli_w.dumps(table)
    for family in problem.families:
        entry = {"name": family.name, "around": [[*map(_written, p)] for p in family.around]}
        levels = {"levels": [*map(_written, family.levels)]} if family.levels else {}
        text += "\n[[family]]\n" + tomli_w.dumps({**entry, **levels})
    # tomli_w gives every item of a list its own line.
    text = re.sub(r"(?<=\[)\n +|,\n *(?=\])", "", text)
    text = re.sub(r",\n +", ", ", text)
    lines = ("".join(c if c.isprintable() else " " for c in line) for line in comment.splitlines())
    return "".join(f"# {line}\n" for line in lines) + text
