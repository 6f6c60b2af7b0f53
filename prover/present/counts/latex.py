"""A checked count or bound and its tables, to paste into a paper."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from textwrap import wrap

from flint import fmpq_mpoly

from checker import Count
from checker.small_eps.counts.report import consequence, range_ends

from ...problem.latex import LATEX, first_integral, integrating_factor, number
from ..latex import display, escaped, table
from ..ovals.latex import enclosure, oval_tables
from ..symbols import name_symbols
from .checked import CheckedCounts, CountedFamily

TAKEN = r"[HIfg]|[JWfg]_.*|\\(mu|varepsilon|epsilon)"  # f_j and g_j are terms of higher order


def unknown_symbols(names: Iterable[str]) -> list[str]:
    return name_symbols(names, TAKEN)


def _sum(text: str) -> str:
    return text.removeprefix(" + ").strip() or "0"


def _multiple(symbol: str, p: fmpq_mpoly) -> str:
    if len(p) > 1:
        return rf" + {symbol}\,{LATEX.bracketed(p)}"
    [c] = p.coeffs()
    return LATEX.term(c, symbol if p.is_constant() else rf"{symbol}\,{LATEX.polynomial(p / c)}")


def _system(proof: CheckedCounts, symbols: list[str]) -> str:
    s = proof.ovals.system
    rows = [f"H &= {first_integral(s)}", rf"\mu &= {integrating_factor(s)}"]
    for k, (left, free) in enumerate((("f", s.f), ("g", s.g))):
        parts = zip(symbols, (form[k] for form in proof.unknowns.values()))
        terms = [_multiple(symbol, p) for symbol, p in parts if not p.is_zero()]
        rows.append(f"{left} &= {_sum(LATEX.lines([*terms, *LATEX.terms(free)]))}")
    return display(rows, ",")


def _range(count: Count) -> str:
    lo, hi = (
        unbounded if end is None else number(Fraction(end))
        for end, unbounded in zip(range_ends(count), (r"-\infty", r"\infty"))
    )
    return f"${lo} < h < {hi}$"


def _count_table(proof: CheckedCounts) -> Iterator[str]:
    rows = []
    for count in proof.theorem.counts:
        if proof.unknowns:
            zeros = [str(count.at_least), f"at most {count.at_most}"]
        elif count.reached:
            zeros = [f"exactly {count.at_most}"]
        else:
            zeros = [f"{count.at_least} to {count.at_most}"]
        whole = "yes" if count.whole else "--"
        rows.append([escaped(count.family), _range(count), whole, *zeros])
    heads = ["Family", "Range", "Whole", *["Reached"] * bool(proof.unknowns), "Zeros of $I$"]
    long = any(len(row[1]) > 45 for row in rows)  # then a range may take two lines
    for row in rows if long else ():
        row[1] = r"\raggedright " + row[1]
    columns = r"lp{0.4\linewidth}" if long else "ll"
    return table(columns + "c" * (len(heads) - 3) + "l", heads, rows)


def _in_math(sentences: str) -> str:
    """The checker's own words, so that the paper claims what `check` does."""
    symbols = {"eps != 0": r"$\varepsilon \ne 0$", "eps": r"$\varepsilon$", "I": "$I$"}
    return re.sub(r"\b(eps != 0|eps|I)\b", lambda match: symbols[match[0]], sentences)


def _theorem(proof: CheckedCounts) -> Iterator[str]:
    symbols = unknown_symbols(proof.unknowns)
    yield r"has the Abelian integral $I(h) = \oint \mu\,(f\,dy - g\,dx)$,"
    yield "counterclockwise along an oval $H = h$."
    if symbols:
        yield f"For all real {', '.join(f'${symbol}$' for symbol in symbols)},"
        yield "on each family below $I$ is identically 0 or has at most the stated number of zeros"
        yield "in the stated range, with multiplicity. Some values give the number of simple zeros"
        yield "that is listed as reached."
    else:
        yield "On each family below, $I$ has the stated number of zeros in the stated range, with"
        yield "multiplicity."
    yield "Where a family is marked as whole, this holds on its whole period annulus."
    yield from _count_table(proof)
    yield ""
    yield from wrap(r"\noindent " + _in_math(consequence(proof.theorem)), 100)


def _families(proof: CheckedCounts) -> Iterator[str]:
    yield "\nEach family is the period annulus of one oval, which has the level $h$ and lies in the"
    yield "rectangle below. Its range ends at a centre, at a singular level that bounds the family,"
    yield "or at infinity; or else the end is open, and the family may go on beyond it."
    yield from table(
        "lrll",
        ["Family", "$h$", "Rectangle", "Ends"],
        [
            [
                escaped(count.family),
                f"${number(count.oval.level)}$",
                rf"{enclosure(count.oval.bounds[:2])} $\times$ {enclosure(count.oval.bounds[2:])}",
                ", ".join(count.ends),
            ]
            for count in proof.theorem.counts
        ],
    )


def _integral_rows(family: CountedFamily) -> Iterator[list[str]]:
    name = escaped(family.count.family)
    if family.image:
        yield [name, "", f"as on its mirror image, {escaped(family.record.name)}", ""]
        return
    for j, (p, zeros) in enumerate(zip(family.integrands, family.count.wronskians), 1):
        most = f"at most {zeros}" if zeros else "none"
        yield [name, str(j), f"${_sum(''.join(LATEX.terms(p)))}$", most]


def _wronskians(proof: CheckedCounts) -> Iterator[str]:
    yield "\nOn each family $I$ is a linear combination of the integrals"
    yield r"$J_j(h) = \iint p_j\,dx\,dy$ over the inside of the oval. The bound follows by Rolle's"
    yield r"theorem from the zeros, in the range, of the Wronskians $W_j$ of $J_1, \dots, J_j$."
    rows = [row for family in proof.families for row in _integral_rows(family)]
    heads = ["Family", "$j$", "$p_j$", "Zeros of $W_j$"]
    yield from table(r"lrp{0.45\linewidth}l", heads, rows)


def findings(proof: CheckedCounts) -> Iterator[str]:
    """It goes on from a sentence whose subject is the system."""
    yield from _theorem(proof)
    yield from _families(proof)
    if proof.unknowns:
        yield from _wronskians(proof)
    if proof.theorem.ovals:
        yield "\nThe lower bounds come from the signs of $I$ on these ovals."
        yield from oval_tables(proof.theorem)


def latex_lines(proof: CheckedCounts) -> Iterator[str]:
    yield r"% Needs \usepackage{amsmath,longtable}."
    yield "% Enclosures are rounded outward, and so is a range where the family ends."
    yield rf"\noindent\textbf{{Theorem.}} The polynomial system of degree {proof.theorem.degree}"
    yield r"given by $\dot x = -H_y/\mu + \varepsilon f$, $\dot y = H_x/\mu + \varepsilon g$, with"
    yield _system(proof, unknown_symbols(proof.unknowns))
    yield from findings(proof)
