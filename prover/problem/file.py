"""Reading and writing problem files (docs/problem-file.md)."""

import os
import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..errors import BadInput
from ..exact.decimals import context
from .formula.names import GREEK, spellings
from .kinds import CERTIFICATE, KEYS, SBML_SIZE_LIMIT
from .messages import located, quote, suggestion
from .model import Family, Number, Problem, require_used
from .models.formats import model_text
from .objects import Printer
from .parameters import names_of, settings
from .toml import decoded, table_of
from .values.value import DIGIT_LIMIT

_BUILT_IN = Path(__file__).with_name("built_in")
_FAMILY_KEYS = ("name", "around", "levels")
_MEANT = {"h": "hamiltonian", "mu": "integrating_factor", "μ": "integrating_factor"}
_MEANT |= dict.fromkeys(["equation", "equations", "ode", "odes", "field"], "system")
_MISPLACED = "move it above the first [table], since TOML puts it in the table that it follows"


def built_in() -> dict[str, str]:
    """Each built-in problem's name and first comment line."""
    return {
        path.stem: path.read_text("utf-8").partition("\n")[0].removeprefix("# ")
        for path in sorted(_BUILT_IN.glob("*.toml"))
    }


def load(source: str | os.PathLike[str], values: Mapping[Any, Number] | None = None) -> Problem:
    """A built-in problem or a file, with `values` in place of those parameters."""
    if not isinstance(source, str | bytes | os.PathLike):
        raise BadInput(f"expected a path or the name of a built-in problem, not {quote(source)}")
    with located(os.fspath(source)):
        data = _read(source)
        if (model := model_text(os.fsdecode(source), data)) is not None:
            return _stated({"system": model, "parameters": model.model().parameters}, values or {})
        return _problem(table_of(decoded(data)), values or {})


def _read(source: str | os.PathLike[str]) -> bytes:
    names = built_in()
    try:
        with open(_BUILT_IN / f"{source}.toml" if source in names else source, "rb") as file:
            data = file.read(SBML_SIZE_LIMIT + 1)
    except FileNotFoundError:
        raise BadInput(
            f"no such file or built-in problem{suggestion(os.fspath(source), names)}; "
            f"the built-in ones are {', '.join(names)}"
        ) from None
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot read it: {getattr(error, 'strerror', error)}") from None
    if CERTIFICATE.match(data):
        raise BadInput("this is a certificate, not a problem file; verify it with `check`")
    return data


def _refuse_parameter(key: str, table: Mapping[str, Any]) -> None:
    """mu = 1 above the tables is meant as a parameter, if a formula has that name."""
    others = _strings([value for name, value in table.items() if name != key])
    if isinstance(table[key], int | str) and any(
        re.search(rf"(?<![^\W\d]){re.escape(word)}(?![^\W\dxy])", text)
        for text in others
        for word in {key, GREEK.get(key, key), *spellings(key, GREEK)}
    ):
        raise BadInput(
            f"{quote(key)} is not a key; to give that parameter a value, put the line "
            "[parameters] above it, and both below the other keys"
        )


def _require_keys(table: Mapping[str, Any], keys: Collection[str]) -> None:
    for key in table:
        if key in KEYS and key not in keys:
            raise BadInput(f"{key!r} is not a key of a family; {_MISPLACED}")
        if key in _FAMILY_KEYS and key not in keys:
            raise BadInput(f"{key!r} belongs under a [[family]] line")
        if key not in keys:
            _refuse_parameter(key, table)
            hint = suggestion(_MEANT.get(key.lower(), key), keys)
            raise BadInput(f"unknown key {quote(key)}{hint}; the keys are {', '.join(keys)}")


def _problem(table: dict[str, Any], values: Mapping[Any, Number]) -> Problem:
    _require_keys(table, KEYS)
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
    problem = _stated(table, values)
    names = problem.constants()
    return replace(problem, families=tuple(Family(**entry, names=names) for entry in entries))


def _stated(table: dict[str, Any], values: Mapping[Any, Number]) -> Problem:
    """Unlike a `Problem` that a program builds, it must have a value for every name."""
    if not isinstance(parameters := table.get("parameters", {}), Mapping):
        return Problem(**table)  # which says what is wrong
    named = dict(zip(names_of(parameters.keys(), "parameters"), parameters.values()))
    known = dict.fromkeys([*named, *names_of(table.get("unknowns", ()), "unknowns")])
    with located("system"):
        system = Printer().system(table["system"]) if "system" in table else None
    chosen = settings(values, known, system)
    table["parameters"] = named | chosen
    problem = Problem(**table)
    require_used(problem.statement.validated(), chosen, known)
    if chosen:
        problem = replace(problem, statement=replace(problem.statement, chosen=frozenset(chosen)))
    return problem


def _refuse_misplaced(
    parameters: dict[str, Any], table: dict[str, Any], entries: list[dict[str, Any]]
) -> None:
    """`cycles = 5` below [parameters] would otherwise be ignored. Any name in use is fine."""
    numbers = [[entry["around"], entry.get("levels")] for entry in entries]
    equations = table.get("system")
    rates = list(equations.values()) if isinstance(equations, dict) else []
    texts = _strings([*table.values(), *parameters.values(), numbers, rates])
    for key in KEYS:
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
    decimal = context(DIGIT_LIMIT).divide(value.numerator, value.denominator)
    return decimal if Fraction(decimal) == value else str(value)


def dumps(problem: Problem, comment: str = "") -> str:
    """The text of a file that loads as this problem."""
    import tomli_w

    statement = problem.statement
    stated = {"system": statement.system, **statement.formulas}
    if statement.system and "f" in stated:  # no file can say that f and g replace a system's
        stated = {**statement.texts}
    table: dict[str, Any] = {key: stated[key] for key in KEYS if stated.get(key) is not None}
    through = [[*map(_written, point)] for point in problem.through]
    others = {"unknowns": problem.unknowns, "through": through, "cycles": problem.cycles}
    table |= {key: value for key, value in others.items() if value or value == 0}
    if problem.within:
        table["within"] = {
            name: ["-inf" if lo is None else _written(lo), "inf" if hi is None else _written(hi)]
            for name, (lo, hi) in zip(problem.variables, problem.within)
        }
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
