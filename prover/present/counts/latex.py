"""A checked count or bound and its tables, to paste into a paper."""

import re
from collections.abc import Iterator
from fractions import Fraction
from textwrap import wrap

from checker import Count
from checker.small_eps.counts.report import consequence, range_ends

from ...problem.latex import number
from ..latex import escaped, table
from ..notation import Notation
from ..ovals.latex import crossing_latex, oval_tables
from .checked import CheckedCounts, CountedFamily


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
    symbols |= {"eps = 0": r"$\varepsilon = 0$", "H": "$H$", "mu": r"$\mu$"}
    return re.sub(r"\b(eps != 0|eps = 0|eps|I|H|mu)\b", lambda match: symbols[match[0]], sentences)


def _theorem(proof: CheckedCounts, notation: Notation) -> Iterator[str]:
    symbols = list(map(notation.name, proof.unknowns))
    yield f"has the Abelian integral {notation.integral},"
    yield "counterclockwise along an oval $H = h$."
    if symbols:
        yield f"For all real {', '.join(f'${symbol}$' for symbol in symbols)},"
        yield "on each family below $I$ is identically 0 or has at most the stated number of zeros"
        yield "in the stated range, with multiplicity. Some values give the number of simple zeros"
        yield "that is listed as reached."
    else:
        yield "On each family below, $I$ has the stated number of zeros in the stated range, with"
        yield "multiplicity."
    extent = "all of its ovals" if proof.theorem.poles else "its whole period annulus"
    yield f"Where a family is marked as whole, this holds on {extent}."
    yield from _count_table(proof)
    yield ""
    yield from wrap(r"\noindent " + _in_math(consequence(proof.theorem)), 100)


def _families(proof: CheckedCounts, notation: Notation) -> Iterator[str]:
    what = "that" if proof.theorem.poles else "the period annulus"
    yield f"\nEach family is {what} of one oval, the only one of the level $h$ that"
    yield "crosses the segment below. Its range ends at a centre, at a singular level that bounds"
    yield "the family, or at infinity; or else the end is open, and the family may go on beyond it."
    yield from table(
        "lrll",
        ["Family", "$h$", "Crosses", "Ends"],
        [
            [
                escaped(count.family),
                f"${number(count.oval.level)}$",
                crossing_latex(count.oval, notation),
                ", ".join(count.ends),
            ]
            for count in proof.theorem.counts
        ],
    )


def _integral_rows(family: CountedFamily, notation: Notation) -> Iterator[list[str]]:
    name = escaped(family.count.family)
    if family.image:
        yield [name, "", f"as on its mirror image, {escaped(family.record.name)}", ""]
        return
    for j, (p, zeros) in enumerate(zip(family.integrands, family.count.wronskians), 1):
        most = f"at most {zeros}" if zeros else "none"
        top, below = (notation.polynomial(part, broken=False) for part in p)
        yield [name, str(j), f"${top}$" if p[1].is_one() else f"$({top})/({below})$", most]


def _wronskians(proof: CheckedCounts, notation: Notation) -> Iterator[str]:
    yield "\nOn each family $I$ is a linear combination of the integrals"
    yield rf"$J_j(h) = \iint p_j\,d{notation.x}\,d{notation.y}$ over the inside of the oval."
    yield "The bound follows by Rolle's"
    yield r"theorem from the zeros, in the range, of the Wronskians $W_j$ of $J_1, \dots, J_j$."
    rows = [row for family in proof.families for row in _integral_rows(family, notation)]
    heads = ["Family", "$j$", "$p_j$", "Zeros of $W_j$"]
    yield from table(r"lrp{0.45\linewidth}l", heads, rows)


def findings(proof: CheckedCounts, notation: Notation) -> Iterator[str]:
    """It goes on from a sentence whose subject is the system."""
    yield "% A range is rounded outward where the family ends."
    yield from _theorem(proof, notation)
    yield from _families(proof, notation)
    if proof.unknowns:
        yield from _wronskians(proof, notation)
    if proof.theorem.ovals:
        yield "\nThe lower bounds come from the signs of $I$ on these ovals."
        yield from oval_tables(proof.theorem, notation)
