"""The names in a certificate as LaTeX symbols, none of which passes for anything else."""

import re
from collections.abc import Iterable

from ..problem.latex import LATEX
from .latex import escaped


def name_symbols(names: Iterable[str], taken: str = "") -> list[str]:
    """A name stays text if pdflatex lacks its symbol, or if that could be read as something else.

    That is another name, a product of x and y, or what the pattern `taken` matches.
    """
    usual = {name: LATEX.name(name) for name in names}
    return [
        symbol
        if symbol.isascii()
        and not re.fullmatch(rf"\\mathit\{{[xy]+\}}|{taken}", symbol)
        and [*usual.values()].count(symbol) == 1
        else rf"\text{{\ttfamily {escaped(name)}}}"
        for name, symbol in usual.items()
    ]
