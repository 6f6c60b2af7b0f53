"""Users' text, equations and tables in LaTeX."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from flint import fmpq_mpoly

from checker.printing import printable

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


def escaped(text: str) -> str:
    return "".join(map(_letter, printable(unicodedata.normalize("NFC", text))))


def the_system(D: fmpq_mpoly, degree: int | None) -> str:
    """A rational system's degree, which is over one denominator, may not match lowest terms."""
    if degree is None:
        return "The system"
    return f"The system of degree {degree}" if D.is_one() else "The rational system"


def display(rows: Iterable[str], stop: str = "") -> str:
    body = ", \\\\\n  ".join(rows)
    return f"\\begin{{align*}}\n  {body}{stop}\n\\end{{align*}}"


def table(columns: str, heads: list[str], rows: list[list[str]]) -> Iterator[str]:
    if rows:
        yield f"\n{{\\footnotesize\\begin{{longtable}}{{{columns}}}"
        yield r"\hline " + " & ".join(heads) + r" \\ \hline \endhead"
        yield from (" & ".join(row) + r" \\" for row in rows)
        yield "\\hline\n\\end{longtable}}"
