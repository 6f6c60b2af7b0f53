"""A theorem for a range and its table, to paste into a paper."""

from collections.abc import Iterator

from checker import RangeTheorem
from checker.display import counted

from ...exact.field import Field
from ...problem.latex import number
from ..barriers.latex import rectangle_latex
from ..latex import table
from ..notation import FieldNotation


def latex_lines(theorem: RangeTheorem, field: Field) -> Iterator[str]:
    (name, start, end), notation = theorem.range, FieldNotation(field, theorem.variables)
    symbol = notation.name(name)
    yield r"% Needs \usepackage{amsmath,longtable}. Rectangles are rounded outward."
    yield rf"For every ${symbol}$ with ${number(start)} \le {symbol} \le {number(end)}$, the system"
    yield from notation.equations()
    yield f"has at least {counted(theorem.limit_cycles, 'limit cycle')}."
    yield from table(
        "llll",
        [f"${symbol}$ from", "to", "Cycle", "Within"],
        [
            [
                f"${number(piece.start)}$",
                f"${number(piece.end)}$",
                r.stability,
                rectangle_latex(r.bounds),
            ]
            for piece in theorem.pieces
            for r in piece.rings
        ],
    )
