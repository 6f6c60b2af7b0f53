"""A `CountTheorem` as text and as JSON. A printed range holds the same ovals as the proved one."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, floor
from textwrap import wrap
from typing import Any

from ...display import aligned, counted, latex, symbol
from ...printing import formula, number
from ..ovals import report
from .statement import Count, CountTheorem

LISTED = 8  # more families are listed above the theorem, which they would push off a screen
STOPS = (
    "A family stops at a critical point or pole of H, and at a zero or pole of mu or of the field. "
    "The closed orbits at eps = 0 may go on beyond it."
)
ENDS = {
    "open": "a level beyond which nothing is claimed",
    "centre": "a centre, or just beyond it",
    "singular": "a singular level that the family does not reach",
    "infinity": "infinity",
}


def as_json(theorem: CountTheorem) -> dict[str, Any]:
    result = report.as_json(theorem)
    if theorem.unknowns:
        result["system"]["unknowns"] = {name: list(pair) for name, pair in theorem.unknowns.items()}
    result["counts"] = [
        {
            "family": count.family,
            "range": [None if level is None else str(level) for level in count.range],
            "at_most": count.at_most,
            "whole": count.whole,
            "at_least": count.at_least,
            "ends": list(count.ends),
            "wronskians": list(count.wronskians),
            "oval": {
                "level": str(count.oval.level),
                "bounds": list(map(str, count.oval.bounds)),
                "crosses": report.crosses_json(count.oval),
            },
        }
        for count in theorem.counts
    ]
    return result | {"distinct": theorem.distinct, "poles": theorem.poles}


def _end(count: Count, side: int) -> str | None:
    level = count.range[side]
    if level is None:
        return None
    if count.ends[side] != "open" and len(str(level)) > 24:
        unit = Fraction(1, 10 ** (15 + len(str(floor(1 / abs(level - count.oval.level))))))
        level = (ceil if side else floor)(level / unit) * unit
    return number(level)


def range_ends(count: Count) -> tuple[str | None, str | None]:
    """None is unbounded. A long level is rounded outward if the family has no oval beyond it.

    An open end is exact: a zero may lie just beyond it, or just within.
    """
    return _end(count, 0), _end(count, 1)


def whole(poles: bool) -> str:
    """With poles, a family may be only a part of a period annulus."""
    return "the whole family" if poles else "the whole annulus"


def _line(theorem: CountTheorem, count: Count) -> str:
    lo, hi = range_ends(count)
    where = f"{lo or '-inf'} < h < {hi or 'inf'}"
    where += f", which holds {whole(theorem.poles)}" if count.whole else ""
    zeros = counted(count.at_most, "zero")
    if theorem.unknowns:
        reached = "it" if count.reached else f"{count.at_least}, and no more is shown"
        zeros = f"at most {zeros}; some values reach {reached}"
    elif count.reached:
        zeros = f"exactly {zeros}"
    else:
        zeros = f"at least {count.at_least} and at most {zeros}, with multiplicity"
    which = (
        f"h = {number(count.oval.level)} crosses {report.crossing(count.oval, theorem.variables)}"
    )
    return f"    {count.family!r}, {where}: {zeros}\n        (the family whose oval {which})"


def _details(theorem: CountTheorem, wording: report.Wording) -> Iterator[str]:
    yield from report.details(theorem, wording)
    yield f"A family is {'that' if theorem.poles else 'the period annulus'} of one checked oval:"
    for count in theorem.counts:
        where = report.bounds_text(count.oval)
        yield f"    {count.family!r}, h = {number(count.oval.level)}, within {where}"
        yield f"        its range starts at {ENDS[count.ends[0]]}"
        yield f"        and ends at {ENDS[count.ends[1]]}"
        if theorem.unknowns:
            zeros = ", ".join(map(str, count.wronskians))
            yield f"        the Wronskians of its integrals have at most {zeros} zeros"
    if theorem.cycles:
        yield f"\nThe cycles, for {wording.signs}:"
        yield from report.cycle_lines(theorem)


def perturbation(theorem: CountTheorem) -> tuple[str, ...]:
    """f and g, with the unknowns written in."""
    return tuple(
        " + ".join(
            [free] * (free != "0")
            + [f"{name}*({pair[k]})" for name, pair in theorem.unknowns.items() if pair[k] != "0"]
        )
        or "0"
        for k, free in enumerate((theorem.f, theorem.g))
    )


def consequence(theorem: CountTheorem) -> str:
    """What the counts say about limit cycles, and what they leave out."""
    counts = theorem.counts
    part, small = "So each compact part of these ranges", "for all small enough eps != 0"
    most = counted(sum(count.at_most for count in counts), "limit cycle")
    if theorem.unknowns:
        said = f"{part} has, for fixed values and {small}, at most that many limit cycles on each "
        said += "family where I is not identically 0."
    elif theorem.exact and theorem.cycles:
        said = f"These zeros are simple. {part} with them in its interior has, {small}, exactly "
        said += f"{most}, all hyperbolic."
    elif theorem.exact:
        said = f"{part} has, {small}, no limit cycle."
    else:
        said = f"{part} has, {small}, at most {most}; and the system has at least "
        said += f"{theorem.limit_cycles}. No exact count is claimed."
    said += f" {STOPS}" * theorem.poles
    if not theorem.distinct:
        said += " The entries are not shown to be different families, so one may be listed twice."
    beyond = "" if all(count.whole for count in counts) else "levels outside these ranges, "
    return (
        f"{said} Nothing is claimed about {beyond}other families, or cycles that tend to a centre, "
        f"a loop{', a pole' * theorem.poles} or infinity as eps goes to 0."
    )


def _statement(theorem: CountTheorem, wording: report.Wording) -> Iterator[str]:
    lines = [_line(theorem, count) for count in theorem.counts]
    if len(lines) > LISTED:
        yield from ("The zeros of I, by family:", *lines, "")
        lines = ["    the counts above" + f", on {len(lines)} families" * theorem.distinct + "."]
    kind = "polynomial" if theorem.denominator == "1" else "rational"
    yield f"Theorem. For the {kind} system of degree {theorem.degree}"
    yield from wording.equations
    if theorem.poles:
        stated = theorem.hamiltonian, theorem.integrating_factor
        H, mu = (formula(text, theorem.variables) for text in stated)
        yield from (f"with the first integral H = {H}", f"and integrating factor mu = {mu},")
    if theorem.unknowns:
        yield f"and all real {', '.join(theorem.unknowns)},"
        yield "on each family the Abelian integral I is identically 0 or has, with multiplicity:"
    else:
        yield "the Abelian integral I has:"
    yield from lines
    yield from wrap(consequence(theorem), 100)


def as_text(theorem: CountTheorem, wording: report.Wording | None = None) -> str:
    wording = wording or report.Wording(report.equations(theorem, perturbation(theorem)))
    lines = *_details(theorem, wording), "", *_statement(theorem, wording), *wording.closing
    return "\n".join(lines)


def _total(theorem: CountTheorem) -> str:
    most = counted(sum(count.at_most for count in theorem.counts), "zero")
    unless = ", unless it vanishes on a family" * bool(theorem.unknowns)
    return f"I has {'exactly' if theorem.exact else 'at most'} {most} in the stated ranges{unless}"


def as_repr(theorem: CountTheorem) -> str:
    return f"for a system of degree {theorem.degree}, {_total(theorem)}"


def ranges_latex(theorem: CountTheorem) -> list[str]:
    """Rows that say which families and levels the counts are about."""
    names, rows = list(map(symbol, theorem.variables)), []
    for count in theorem.counts:
        lo, hi = (latex(end) if end else r"\infty" for end in range_ends(count))
        lo = lo if count.range[0] is not None else "-" + lo
        where = report.crossing(count.oval, names, lambda z: latex(number(z)))
        rows.append(
            rf"&{lo} < h < {hi} \text{{, on the family whose oval }} "
            rf"h = {latex(number(count.oval.level))} \text{{ crosses }} {where}"
        )
    return rows


def as_latex(theorem: CountTheorem) -> str:
    H = latex(theorem.hamiltonian, theorem.variables)
    return aligned([f"&H = {H}", rf"&\text{{{_total(theorem)}:}}", *ranges_latex(theorem)])
