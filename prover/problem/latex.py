"""The printer's LaTeX notation, for numbers, polynomials, H and mu."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction

from flint import fmpq, fmpq_mpoly

from ..exact.decimals import level_text
from ..exact.plane import rational
from .formula.names import GREEK
from .printing import Style
from .system import System

LINE = 56  # characters of a formula's terms; about a page's width
_COMMANDS = {letter: name for name, letter in GREEK.items() if letter not in "ΑΒΕΖΗΙΚΜΝΡΤΥΧ"}


def number(value: Fraction) -> str:
    """Exact: a decimal if there is a short one."""
    text = re.sub(r"e\+?(-?\d+)", r" \\cdot 10^{\1}", level_text(value))
    return re.sub(r"(\d+)/(\d+)", r"\\tfrac{\1}{\2}", text)


class Latex(Style):
    times = r"\,"
    exp, log, size, power = r"\exp\bigl({}\bigr)", r"\log{}", r"\lvert {} \rvert", "^{{{}}}"

    def __init__(self, symbols: Mapping[str, str] | None = None) -> None:
        """`symbols` are for the names that are not to be set in the usual way."""
        self._symbols = symbols or {}

    def name(self, text: str) -> str:
        """A parameter's name, such as a1, lambda or λ_2, as a symbol."""
        if text in self._symbols:
            return self._symbols[text]
        match = re.fullmatch(r"([^\W\d_]+)(?:_?([0-9A-Za-z]+))?", text)
        stem, index = match.groups() if match else (text, "")
        if command := _COMMANDS.get(GREEK.get(stem, stem)):
            stem = f"\\{command}"
        elif len(stem) > 1 or not stem.isalpha():
            stem = r"\mathit{" + stem.replace("_", r"\_") + "}"
        return f"{stem}_{{{index}}}" if index else stem

    def term(self, c: fmpq, factor: str) -> str:
        size = "" if abs(c) == 1 and factor else number(rational(abs(c)))
        return f" {'-' if c < 0 else '+'} {size}{factor}"

    def terms(self, p: fmpq_mpoly) -> list[str]:
        return [
            self.term(c, "".join(v if n == 1 else f"{v}^{{{n}}}" for v, n in zip("xy", ij) if n))
            for ij, c in sorted(p.terms(), key=lambda term: (sum(term[0]), term[0][1]))
        ]

    def lines(self, terms: Iterable[str]) -> str:
        """For an `align` environment."""
        lines = [""]
        for term in terms:
            if lines[-1] and len(lines[-1] + term) > LINE:
                lines.append("")
            lines[-1] += term
        return " \\\\\n    &\\quad".join(lines)

    def bracketed(self, p: fmpq_mpoly) -> str:
        return rf"\bigl({self.polynomial(p)}\bigr)"

    def fraction(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> str:
        above, below = self.polynomial(top), self.polynomial(bottom)
        if "\n" in above + below:  # a fraction cannot be broken over lines
            return self.over(self.bracketed(top), bottom)
        return rf"\frac{{{above}}}{{{below}}}"

    def over(self, text: str, bottom: fmpq_mpoly) -> str:
        return rf"{text} \big/ {self.bracketed(bottom)}"


LATEX = Latex()
polynomial, ratio = LATEX.polynomial, LATEX.ratio


def first_integral(s: System) -> str:
    return LATEX.first_integral((s.P, s.Q), s.darboux)


def integrating_factor(s: System) -> str:
    return LATEX.times_weight(s.given_factor, s.darboux)


def aligned(rows: Iterable[tuple[str, str]]) -> str:
    """Equations by their two sides, for display in a notebook."""
    body = " \\\\\n".join(f"{left} &= {right}" for left, right in rows)
    return f"$$\\begin{{aligned}}\n{body}\n\\end{{aligned}}$$"
