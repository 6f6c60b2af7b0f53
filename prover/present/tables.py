"""The integrals on many ovals, as a table for a terminal or as CSV."""

import csv
import io
from dataclasses import replace
from decimal import Context
from fractions import Fraction

from checker.report import number, outward, printable

from ..errors import CannotProve
from ..exact.decimals import shortest
from ..exact.plane import Enclosure
from ..problem.model import Family, Problem
from ..proof.prove import enclose

Key = str | tuple[int, int]  # a column's name, or the exponents of a moment
Values = dict[Key, Enclosure]
Row = tuple[str, Fraction, Values]


def measured(task: tuple[Problem, Family, Fraction, str | None]) -> Values | CannotProve:
    """The moments and I on one oval, or why it cannot be covered.

    While unknowns have no values, I is given in parts: its constant, and each one's coefficient.
    """
    problem, family, level, tolerance = task
    free = [name for name in problem.unknowns if name not in problem.parameters]
    parts = {"I[1]" if free else "I": problem.with_values(dict.fromkeys(free, 0))}
    if free:
        forms = dict(zip(problem.unknowns, problem.forms()[1:]))
        for name in free:
            f, g = map(str, forms[name])
            parts[f"I[{name}]"] = replace(parts["I[1]"], f=f, g=g)
    try:
        results = {k: enclose(p, family, level, tolerance=tolerance) for k, p in parts.items()}
    except CannotProve as error:
        return error
    moments = {key: value for r in results.values() for key, value in r.moments.items()}
    values: Values = {key: moments[key] for key in sorted(moments, key=lambda m: (sum(m), m[1]))}
    for name, result in results.items():
        values[name] = result.integral
    return values


def label(key: Key) -> str:
    return key if isinstance(key, str) else "I_{}_{}".format(*key)


def rough(value: Fraction) -> str:
    return f"{Context(12).divide(value.numerator, value.denominator):g}"


def aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _middle(enclosure: Enclosure) -> str:
    """A value with no digits that the enclosure leaves open."""
    lo, hi = enclosure
    return "0" if lo == hi == 0 else "~0" if lo <= 0 <= hi else rough(shortest(lo, hi))


def as_table(rows: list[Row]) -> str:
    body = [[printable(name), number(h), *map(_middle, v.values())] for name, h, v in rows]
    return aligned([["family", "level", *map(label, rows[0][2])], *body])


def _text_cell(text: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    safe = printable(text)
    return "'" + safe if safe.lstrip().startswith(("=", "+", "-", "@")) else safe


def as_csv(rows: list[Row]) -> str:
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    columns = [label(key) + end for key in rows[0][2] for end in ("", "_lo", "_hi")]
    writer.writerow(["family", "level", *columns])
    for name, level, values in rows:
        cells = (cell for v in values.values() for cell in (number(shortest(*v)), *outward(v)))
        writer.writerow([_text_cell(name), number(level), *cells])
    return buffer.getvalue()
