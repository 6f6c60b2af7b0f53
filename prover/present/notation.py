"""Formulas in LaTeX, with the author's names, none of which passes for anything else."""

import re
from collections.abc import Iterable, Sequence

from flint import fmpq_mpoly

from ..exact.field import PARAMETER, Field
from ..exact.plane import Form
from ..problem.latex import LATEX, Latex
from ..problem.system import System, primitive
from .latex import display, escaped, the_system

# The symbols of a theorem at small ε. f_j and g_j are terms of higher order.
SMALL_EPS = r"[HIfg]|[HJWfg]_.*|\\(mu|varepsilon|epsilon)"


def _symbols(variables: Sequence[str], others: Iterable[str], taken: str) -> dict[str, str]:
    """A name stays text if pdflatex lacks its symbol, or if that could be read as something else.

    That is another name, a product of names of one letter, or what the pattern `taken` matches.
    """
    usual = {name: LATEX.name(name) for name in (*variables, *others)}
    letters = "".join(symbol for symbol in usual.values() if len(symbol) == 1) or "x"
    return {
        name: symbol
        if symbol.isascii()
        and not re.fullmatch(rf"\\mathit\{{[{letters}]+\}}|{taken}", symbol)
        and [*usual.values()].count(symbol) == 1
        else rf"\text{{\ttfamily {escaped(name)}}}"
        for name, symbol in usual.items()
    }


def grouped(symbol: str) -> str:
    """Fit to take an index, a power or a letter after it."""
    return symbol if len(symbol) == 1 else f"{{{symbol}}}"


class Notation(Latex):
    def __init__(
        self, variables: Sequence[str], others: Iterable[str] = (), taken: str = SMALL_EPS
    ) -> None:
        super().__init__(_symbols(variables, others, taken))
        self.axes = list(map(self.name, variables))
        self.x, self.y = map(grouped, self.axes)
        self._factors = {"x": self.x, "y": self.y}  # by a ring's names, in the order of a product

    @staticmethod
    def of(field: Field, variables: Sequence[str]) -> "Notation":
        notation = Notation(variables, filter(None, [field.parameter]), "")
        if field.parameter:
            symbol = grouped(notation.name(field.parameter))
            notation._factors = {PARAMETER: symbol} | notation._factors
        return notation

    def _monomial(self, powers: dict[str, int]) -> str:
        parts = [
            s + f"^{{{n}}}" * (n > 1) for z, s in self._factors.items() if (n := powers.get(z))
        ]
        words = any(r"\mathit" in part or r"\text" in part for part in parts)
        return (self.times * words).join(parts)

    def terms(self, p: fmpq_mpoly) -> list[str]:
        ordered = sorted(p.terms(), key=lambda term: (sum(term[0][:2]), term[0][1:]))
        names = p.context().names()
        return [self.term(c, self._monomial(dict(zip(names, powers)))) for powers, c in ordered]

    def reduced(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> str:
        return self.ratio(*primitive(top, bottom))

    def equations(self, field: Field) -> str:
        rates = (self.reduced(top, field.D) for top in (field.X, field.Y))
        return display(rf"\dot {z} &= {rate}" for z, rate in zip((self.x, self.y), rates))

    def forms(
        self, forms: Iterable[Form], unknowns: Iterable[str], D: fmpq_mpoly, index: str = ""
    ) -> list[str]:
        """Rows that define f and g, from the part that is free of unknowns and that of each."""
        return [
            f"{z}{index} &= {self.combination(p, unknowns, D)}" for z, p in zip("fg", zip(*forms))
        ]

    @property
    def integral(self) -> str:
        return rf"$I(h) = \oint \mu\,(f\,d{self.y} - g\,d{self.x})$"

    def perturbed(
        self, s: System, degree: int, rows: Iterable[str], terms: str = r" + \varepsilon #"
    ) -> list[str]:
        """The subject of a theorem at small ε. In `terms`, # is f or g, which the `rows` define."""
        x, y, (f, g) = self.x, self.y, (terms.replace("#", z) for z in "fg")
        H, mu = (
            self.first_integral((s.P, s.Q), s.darboux),
            self.times_weight(s.given_factor, s.darboux),
        )
        return [
            the_system(s.D, degree),
            rf"$\dot {x} = -H_{y}/\mu{f}$, $\dot {y} = H_{x}/\mu{g}$, with",
            display([f"H &= {H}", rf"\mu &= {mu}", *rows], ","),
        ]
