"""A checked theorem and its tables, to paste into a paper."""

import re
import unicodedata
from collections.abc import Iterator
from fractions import Fraction

from checker.certificate import Terms
from checker.report import number, outward, printable

from .checked import Checked

LINE = 56  # characters of a formula's terms; about a page's width
# Braces keep `[` and `*` from being read as arguments of the line break before them.
_SPECIAL = {c: f"\\{c}" for c in "#$%&_{}"} | {c: f"{{{c}}}" for c in "[]*"}
_SPECIAL |= {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
# Unicode spells λ "lamda".
_GREEK = {
    letter: "$\\{}$".format(unicodedata.name(letter).split()[-1].lower().replace("md", "mbd"))
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
_GREEK |= {letter: _GREEK[letter.lower()].title() for letter in "ΓΔΘΛΞΠΣΦΨΩ"}
_ESCAPES = str.maketrans(_SPECIAL | _GREEK)


def _name(text: str) -> str:
    return printable(unicodedata.normalize("NFC", text)).translate(_ESCAPES)


def _number(value: Fraction) -> str:
    return re.sub(r"(\d+)/(\d+)", r"\\tfrac{\1}{\2}", number(value))


def _polynomial(terms: Terms) -> str:
    lines = [""]
    for i, j in sorted(terms, key=lambda m: (sum(m), m[1])):
        c = Fraction(terms[i, j].numerator, terms[i, j].denominator)
        powers = "".join(v if n == 1 else f"{v}^{{{n}}}" for v, n in (("x", i), ("y", j)) if n)
        size = "" if abs(c) == 1 and powers else _number(abs(c))
        term = f" {'-' if c < 0 else '+'} {size}{powers}"
        if lines[-1] and len(lines[-1] + term) > LINE:
            lines.append("")
        lines[-1] += term
    return " \\\\\n    &\\quad".join(lines).removeprefix(" +").strip() or "0"


def _ratio(top: Terms, bottom: Terms) -> str:
    if bottom == {(0, 0): 1}:
        return _polynomial(top)
    return rf"\bigl({_polynomial(top)}\bigr) \big/ \bigl({_polynomial(bottom)}\bigr)"


def _enclosure(bounds: tuple[Fraction, Fraction]) -> str:
    return r"$[{},\ {}]$".format(*outward(bounds))


def _table(columns: str, heads: list[str], rows: list[list[str]]) -> Iterator[str]:
    if rows:
        yield f"\n{{\\footnotesize\\begin{{longtable}}{{{columns}}}"
        yield r"\hline " + " & ".join(heads) + r" \\ \hline \endhead"
        yield from (" & ".join(row) + r" \\" for row in rows)
        yield "\\hline\n\\end{longtable}}"


def latex_lines(proof: Checked) -> Iterator[str]:
    s, theorem = proof.certificate.system, proof.theorem
    ovals, count = theorem.ovals, theorem.limit_cycles
    yield r"% Needs \usepackage{amsmath,longtable}. Enclosures are rounded outward."
    yield r"The system $\dot x = -H_y/\mu + \varepsilon f$, $\dot y = H_x/\mu + \varepsilon g$"
    yield f"of degree {theorem.degree}, with\n\\begin{{align*}}"
    yield f"  H &= {_ratio(s.P, s.Q)}, \\\\\n  \\mu &= {_ratio(s.U, s.V)}, \\\\"
    yield f"  f &= {_polynomial(s.f)}, \\\\\n  g &= {_polynomial(s.g)},\n\\end{{align*}}"
    if count:
        cycles = f"{count} limit cycle{'s' * (count != 1)}"
        yield rf"has at least {cycles} for all small enough $\varepsilon \ne 0$."
    else:
        yield "has the Abelian integrals below."
    yield r"Here $I(h) = \oint \mu\,(f\,dy - g\,dx)$, counterclockwise along an oval $H = h$."
    if any(oval.moments for oval in ovals):
        yield r"The moment $I_{i,j}$ is the integral of $x^i y^j$ over its inside."
    places = [[_name(oval.family), f"${_number(oval.level)}$"] for oval in ovals]
    signs = {1: "$+$", -1: "$-$", 0: "?"}
    yield from _table(
        "lrlc",
        ["Family", "$h$", "$I(h)$", "Sign"],
        [
            [*place, _enclosure(oval.integral), signs[oval.sign] if any(oval.integral) else "$0$"]
            for place, oval in zip(places, ovals)
        ],
    )
    yield from _table(
        "lrrl",
        ["Family", "Inner $h$", "Outer $h$", r"Cycle for $\varepsilon > 0$"],
        [[*places[c.inner], places[c.outer][1], c.stability] for c in theorem.cycles],
    )
    yield from _table(
        "lrll",
        ["Family", "$h$", "Moment", "Enclosure"],
        [
            [*place, f"$I_{{{i},{j}}}$", _enclosure(moment)]
            for place, oval in zip(places, ovals)
            for (i, j), moment in oval.moments.items()
        ],
    )
