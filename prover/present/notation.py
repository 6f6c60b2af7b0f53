"""Formulas in LaTeX, with the author's names, none of which passes for anything else."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from flint import fmpq, fmpq_mpoly

from ..exact.field import PARAMETER, Field, Step
from ..problem.latex import LATEX, Latex
from ..problem.system import primitive
from .latex import display, escaped

# The symbols of a theorem at small ε. f_j and g_j are terms of higher order.
SMALL_EPS = r"[HIfg]|[HJWfg]_.*|\\(mu|varepsilon|epsilon)"
# Of the steps that LaTeX has no command for, under their own names.
SHAPES = {
    "term": r"\bigl({}\bigr)",
    "inverse": r"\frac{{1}}{{{}}}",
    "sqrt": r"{{\sqrt{{{}}}}}",
    "power": r"\bigl({}\bigr)^{{{}}}",
    "atan": r"\arctan\bigl({}\bigr)",
    "exprel": r"\operatorname{{exprel}}\bigl({}\bigr)",
    "abs": r"{{\lvert {} \rvert}}",
    "select": r"\bigl({1} \text{{ if }} {0} > 0 \text{{, else }} {2}\bigr)",
    "pi": r"{{\pi}}",
}
EXPREL = (
    r"\operatorname{exprel}(t) &= \bigl(\exp(t) - 1\bigr)/t, \quad \operatorname{exprel}(0) = 1"
)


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

    def _product(self, factors: Iterable[tuple[str, int]]) -> str:
        parts = [factor + f"^{{{n}}}" * (n > 1) for factor, n in factors if n]
        words = any(re.search(r"\\(mathit|text)|\\bigr\)", part) for part in parts)
        return (self.times * words).join(parts)

    def _term(self, c: fmpq, powers: Mapping[str, int]) -> str:
        return self.term(
            c, self._product((factor, powers.get(z, 0)) for z, factor in self._factors.items())
        )

    def terms(self, p: fmpq_mpoly) -> list[str]:
        ordered = sorted(p.terms(), key=lambda term: (sum(term[0][:2]), term[0][1:]))
        return [self._term(c, dict(zip(p.context().names(), powers))) for powers, c in ordered]

    def reduced(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> str:
        return self.ratio(*primitive(top, bottom))

    @property
    def integral(self) -> str:
        return rf"$I(h) = \oint \mu\,(f\,d{self.y} - g\,d{self.x})$"


class FieldNotation(Notation):
    """For a concrete field. A step with no name is written out wherever it stands."""

    def __init__(self, field: Field, variables: Sequence[str]) -> None:
        names = filter(None, [field.parameter, *(step.name for step in field.steps)])
        super().__init__(variables, names, r"\\pi" * bool(field.steps))
        if field.parameter:
            self._factors = {PARAMETER: grouped(self.name(field.parameter))} | self._factors
        self._field = field
        self._divisors: dict[str, fmpq_mpoly] = {}  # u, for each step 1/u that has no name
        self._named: list[str] = []
        for z, step in zip(field.ring.names()[len(self._factors) :], field.steps):
            self._add(z, step)

    def _add(self, z: str, step: Step) -> None:
        function, arguments, name = step
        texts = [self.polynomial(p, broken=False) for p in arguments]
        shape = SHAPES.get(function, rf"\{function}\bigl({', '.join(['{}'] * len(texts))}\bigr)")
        text = shape.format(*texts)
        if name:
            self._factors[z] = grouped(self.name(name))
            text = self.polynomial(arguments[0]) if function == "term" else text
            self._named.append(f"{self.name(name)} &= {text}")
        elif function == "inverse":
            [self._divisors[z]] = arguments
        else:
            self._factors[z] = rf"\bigl[{text}\bigr]" if function == "power" else text

    def _term(self, c: fmpq, powers: Mapping[str, int]) -> str:
        top = super()._term(c, powers)
        below = [(p, n) for z, p in self._divisors.items() if (n := powers[z])]
        if not below:
            return top
        (p, n), *others = below
        if others or n > 1:
            bottom = self._product(
                (rf"\bigl({self.polynomial(p, broken=False)}\bigr)", n) for p, n in below
            )
        else:
            bottom = self.polynomial(p, broken=False)
        return rf"{top[:3]}\frac{{{top[3:]}}}{{{bottom}}}"

    def equations(self) -> Iterator[str]:
        X, Y, D = self._field
        yield display(rf"\dot {z} &= {self.reduced(p, D)}" for z, p in ((self.x, X), (self.y, Y)))
        exprel = any(step.function == "exprel" for step in self._field.steps)
        if rows := self._named + [EXPREL] * exprel:
            yield from ("where", display(rows))
