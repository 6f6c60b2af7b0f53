"""Numbers, polynomials, H and mu in LaTeX."""

import re
from collections.abc import Iterable
from fractions import Fraction

from flint import fmpq, fmpq_mpoly

from ..exact.decimals import level_text
from ..exact.plane import rational
from .darboux import Darboux
from .formula.names import GREEK
from .system import System

LINE = 56  # characters of a formula's terms; about a page's width
_COMMANDS = {letter: name for name, letter in GREEK.items() if letter not in "ΑΒΕΖΗΙΚΜΝΡΤΥΧ"}


def number(value: Fraction) -> str:
    """Exact: a decimal if there is a short one."""
    text = re.sub(r"e\+?(-?\d+)", r" \\cdot 10^{\1}", level_text(value))
    return re.sub(r"(\d+)/(\d+)", r"\\tfrac{\1}{\2}", text)


def name(text: str) -> str:
    """A parameter's name, such as a1, lambda or λ_2, as a symbol."""
    match = re.fullmatch(r"([^\W\d_]+)_?([0-9A-Za-z]*)", text)
    stem, index = match.groups() if match else (text, "")
    if command := _COMMANDS.get(GREEK.get(stem, stem)):
        stem = f"\\{command}"
    elif len(stem) > 1 or not stem.isalpha():
        stem = r"\mathit{" + stem.replace("_", r"\_") + "}"
    return f"{stem}_{{{index}}}" if index else stem


def _term(c: fmpq, factor: str) -> str:
    size = "" if abs(c) == 1 and factor else number(rational(abs(c)))
    return f" {'-' if c < 0 else '+'} {size}{factor}"


def _terms(p: fmpq_mpoly) -> list[str]:
    return [
        _term(c, "".join(v if n == 1 else f"{v}^{{{n}}}" for v, n in zip("xy", monomial) if n))
        for monomial, c in sorted(p.terms(), key=lambda term: (sum(term[0]), term[0][1]))
    ]


def _sum(terms: Iterable[str], broken: bool) -> str:
    lines = [""]
    for term in terms:
        if broken and lines[-1] and len(lines[-1] + term) > LINE:
            lines.append("")
        lines[-1] += term
    text = " \\\\\n    &\\quad".join(lines).removeprefix(" +").strip()
    return re.sub("^- ", "-", text) or "0"


def polynomial(p: fmpq_mpoly, broken: bool = True) -> str:
    """If `broken`, in lines for an `align` environment."""
    return _sum(_terms(p), broken)


def _bracketed(p: fmpq_mpoly) -> str:
    return rf"\bigl({polynomial(p)}\bigr)"


def ratio(top: fmpq_mpoly, bottom: fmpq_mpoly) -> str:
    if bottom.is_one():
        return polynomial(top)
    above, below = polynomial(top), polynomial(bottom)
    if "\n" in above + below:  # a fraction cannot be broken over lines
        return rf"{_bracketed(top)} \big/ {_bracketed(bottom)}"
    return rf"\frac{{{above}}}{{{below}}}"


def _size(f: fmpq_mpoly) -> str:
    return rf"\lvert {polynomial(f)} \rvert"


def _times_weight(top: fmpq_mpoly, bottom: fmpq_mpoly, darboux: Darboux | None) -> str:
    if not darboux or darboux.logs:
        return ratio(top, bottom)
    factors = [] if darboux.S.is_zero() else [rf"\exp\bigl({ratio(darboux.S, darboux.T)}\bigr)"]
    factors += (_size(f) + f"^{{{b}}}" * (b != 1) for b, f in darboux.powers)
    weight = r"\,".join(factors)
    if not bottom.is_one():
        return rf"{weight}\,{ratio(top, bottom)}"
    if top.is_constant():
        return _sum([_term(top(0, 0), weight)], False)
    return rf"{weight}\,{_bracketed(top)}"


def first_integral(s: System) -> str:
    main = _times_weight(s.P, s.Q, s.darboux)
    if not s.darboux:
        return main
    terms = [_term(s.darboux.offset, "")] if s.darboux.offset else []
    terms += [] if s.P.is_zero() else [f" - {main[1:]}" if main[0] == "-" else f" + {main}"]
    terms += (_term(a, rf"\log{_size(f)}") for a, f in s.darboux.logs)
    return _sum(terms, broken=bool(s.darboux.logs))


def integrating_factor(s: System) -> str:
    return _times_weight(s.U, s.V, s.darboux)


def combination(parts: Iterable[fmpq_mpoly], unknowns: Iterable[str]) -> str:
    """The first part, plus each unknown times its own."""
    constant, *coefficients = parts
    terms = _terms(constant)
    for unknown, p in zip(unknowns, coefficients):
        if len(p) == 1:
            c = p.leading_coefficient()
            terms.append(_term(c, rf"{name(unknown)}\,{'' if p == c else polynomial(p / c)}"))
        elif len(p):
            terms.append(rf" + {name(unknown)}\,{_bracketed(p)}")
    return _sum(terms, True)


def aligned(rows: Iterable[tuple[str, str]]) -> str:
    """Equations by their two sides, for display in a notebook."""
    body = " \\\\\n".join(f"{left} &= {right}" for left, right in rows)
    return f"$$\\begin{{aligned}}\n{body}\n\\end{{aligned}}$$"
