"""A theorem for a range and its table, to paste into a paper."""

from collections.abc import Iterator

from checker import RangeTheorem
from checker.concrete.field import Monomials
from checker.concrete.ranges.certificate import RangeCertificate
from checker.display import counted

from ...exact.plane import exact
from ...problem.latex import LATEX, number
from ..barriers.latex import rectangle_latex
from ..latex import display, table
from ..symbols import name_symbols


def _polynomial(terms: Monomials, symbol: str) -> str:
    def factors(i: int, j: int, k: int) -> str:
        powers = zip((f"{{{symbol}}}", "x", "y"), (k, i, j))
        return "".join(z + f"^{{{n}}}" * (n > 1) for z, n in powers if n)

    order = sorted(terms, key=lambda powers: (powers[0] + powers[1], powers[1:]))
    return LATEX.sum(LATEX.term(exact(terms[powers]), factors(*powers)) for powers in order)


def _quotient(top: str, bottom: str) -> str:
    if "\n" in top + bottom:  # a fraction cannot be broken over lines
        return rf"\bigl({top}\bigr) \big/ \bigl({bottom}\bigr)"
    return rf"\frac{{{top}}}{{{bottom}}}"


def latex_lines(certificate: RangeCertificate, theorem: RangeTheorem) -> Iterator[str]:
    (name, start, end), rational = theorem.range, theorem.kind == "rational"
    [symbol] = name_symbols([name])
    *tops, D = (_polynomial(terms, symbol) for terms in certificate.field.polynomials)
    yield r"% Needs \usepackage{amsmath,longtable}. Rectangles are rounded outward."
    yield rf"For every ${symbol}$ with ${number(start)} \le {symbol} \le {number(end)}$, the system"
    yield display(rf"\dot {z} &= {_quotient(p, D) if rational else p}" for z, p in zip("xy", tops))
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
