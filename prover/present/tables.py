"""The integrals on many ovals, as a table for a terminal or as CSV."""

import csv
import html
import io
import os
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from checker.printing import number, outward, printable

from ..exact.decimals import rough, shortest
from ..exact.plane import Enclosure
from ..problem.saving import save

Key = str | tuple[int, int]  # a column's name, or the exponents of a moment
Values = dict[Key, Enclosure]
SHOWN = 30  # rows of a table in a notebook


class Row(NamedTuple):
    family: str
    level: Fraction
    values: Values


def label(key: Key) -> str:
    return key if isinstance(key, str) else "I_{}_{}".format(*key)


def aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _middle(enclosure: Enclosure) -> str:
    """A value with no digits that the enclosure leaves open."""
    lo, hi = enclosure
    return "0" if lo == hi == 0 else "~0" if lo <= 0 <= hi else rough(shortest(lo, hi))


def _text_cell(text: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    safe = printable(text)
    return "'" + safe if safe.lstrip().startswith(("=", "+", "-", "@")) else safe


@dataclass(frozen=True, repr=False)
class Table:
    """Enclosures on many ovals. `skipped` says why each missing oval could not be covered."""

    rows: tuple[Row, ...]
    skipped: tuple[str, ...]

    def _cells(self) -> list[list[str]]:
        body = [[printable(name), number(h), *map(_middle, v.values())] for name, h, v in self.rows]
        return [["family", "level", *map(label, self.rows[0].values)], *body]

    def __str__(self) -> str:
        return aligned(self._cells())

    def __repr__(self) -> str:
        return f"<Table of {len(self.rows)} ovals: {', '.join(map(label, self.rows[0].values))}>"

    def _repr_html_(self) -> str:
        head, *body = self._cells()
        body = body if len(body) <= SHOWN else [*body[: SHOWN - 1], ["…"] * len(head), body[-1]]
        rows = (
            "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row)
            for tag, row in [("th", head), *(("td", row) for row in body)]
        )
        # MathJax would otherwise read a name such as $x$.
        return (
            '<table class="tex2jax_ignore mathjax_ignore"><tr>'
            + "</tr><tr>".join(rows)
            + "</tr></table>"
        )

    def csv(self) -> str:
        buffer = io.StringIO()
        writer = csv.writer(buffer, lineterminator="\n")
        columns = [label(key) + end for key in self.rows[0].values for end in ("", "_lo", "_hi")]
        writer.writerow(["family", "level", *columns])
        for name, level, values in self.rows:
            cells = (cell for v in values.values() for cell in (number(shortest(*v)), *outward(v)))
            writer.writerow([_text_cell(name), number(level), *cells])
        return buffer.getvalue()

    def save(self, path: str | os.PathLike[str]) -> None:
        save(path, "table", self.csv().encode())
