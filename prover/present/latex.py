"""A checked theorem and its tables, to paste into a paper."""

import re
import unicodedata
from collections.abc import Iterator
from fractions import Fraction

from checker.report import outward, printable

from ..problem.latex import first_integral, integrating_factor, number, polynomial
from .checked import Checked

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
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc")
)


def _letter(c: str) -> str:
    """pdflatex knows few characters. One that it lacks is named by its code point."""
    if c.isascii() or c in _GREEK:
        return c.translate(_ESCAPES)
    kind, *parts = unicodedata.decomposition(c).split() or [""]
    plain = unicodedata.normalize("NFKD", c).replace("−", "-")
    if kind in ("<sub>", "<super>") and re.fullmatch(r"[-+0-9A-Za-z]", plain):
        return f"${'_' if kind == '<sub>' else '^'}{{{plain}}}$"
    if len(parts) == 1 and plain[0].isascii() and plain[1:] in _ACCENTS:
        return f"\\{_ACCENTS[plain[1]]}{{{plain[0]}}}"
    return c if c in "ßæÆøØłŁœŒ–—" else f"{{[}}U+{ord(c):04X}{{]}}"


def _name(text: str) -> str:
    return "".join(map(_letter, printable(unicodedata.normalize("NFC", text))))


def _enclosure(bounds: tuple[Fraction, Fraction]) -> str:
    return r"$[{},\ {}]$".format(*outward(bounds))


def table(columns: str, heads: list[str], rows: list[list[str]]) -> Iterator[str]:
    if rows:
        yield f"\n{{\\footnotesize\\begin{{longtable}}{{{columns}}}"
        yield r"\hline " + " & ".join(heads) + r" \\ \hline \endhead"
        yield from (" & ".join(row) + r" \\" for row in rows)
        yield "\\hline\n\\end{longtable}}"


def latex_lines(proof: Checked) -> Iterator[str]:
    s, theorem = proof.system, proof.theorem
    ovals, count = theorem.ovals, theorem.limit_cycles
    yield r"% Needs \usepackage{amsmath,longtable}. Enclosures are rounded outward."
    yield r"The system $\dot x = -H_y/\mu + \varepsilon f$, $\dot y = H_x/\mu + \varepsilon g$"
    yield f"of degree {theorem.degree}, with\n\\begin{{align*}}"
    yield f"  H &= {first_integral(s)}, \\\\\n  \\mu &= {integrating_factor(s)}, \\\\"
    yield f"  f &= {polynomial(s.f)}, \\\\\n  g &= {polynomial(s.g)},\n\\end{{align*}}"
    if count:
        cycles = f"{count} limit cycle{'s' * (count != 1)}"
        yield rf"has at least {cycles} for all small enough $\varepsilon \ne 0$."
    else:
        yield "has the Abelian integrals below."
    yield r"Here $I(h) = \oint \mu\,(f\,dy - g\,dx)$, counterclockwise along an oval $H = h$."
    if any(oval.moments for oval in ovals):
        yield r"The moment $I_{i,j}$ is the integral of $x^i y^j$ over its inside."
    places = [[_name(oval.family), f"${number(oval.level)}$"] for oval in ovals]
    signs = {1: "$+$", -1: "$-$", 0: "?"}
    yield from table(
        "lrlc",
        ["Family", "$h$", "$I(h)$", "Sign"],
        [
            [*place, _enclosure(oval.integral), signs[oval.sign] if any(oval.integral) else "$0$"]
            for place, oval in zip(places, ovals)
        ],
    )
    yield from table(
        "lrrl",
        ["Family", "Inner $h$", "Outer $h$", r"Cycle for $\varepsilon > 0$"],
        [[*places[c.inner], places[c.outer][1], c.stability] for c in theorem.cycles],
    )
    yield from table(
        "lrll",
        ["Family", "$h$", "Moment", "Enclosure"],
        [
            [*place, f"$I_{{{i},{j}}}$", _enclosure(moment)]
            for place, oval in zip(places, ovals)
            for (i, j), moment in oval.moments.items()
        ],
    )
