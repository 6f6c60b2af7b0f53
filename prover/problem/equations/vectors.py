"""A program's right-hand side, in which the two variables are the elements of one vector."""

import re
from collections.abc import Collection, Iterable

from ..formula.functions import FUNCTIONS
from ..formula.names import NAME, spellings
from ..formula.notation import BLANK, GAP
from ..formula.text import BREAK, Text
from .splitting import entries

_INDEX = r"(?:\(([0-2])(?:, ?[1:])?\)|\[([0-2])\])"
_ELEMENT = rf"(?<![^\W\d])({NAME}){_INDEX}"
_ROWS = (
    rf"(?:^|(?<=[\n;])){GAP}(?:return ?|{NAME}(?:\([\w, ]++\))?{GAP}={GAP})?"
    rf"(?:@\([\w, ~]++\){GAP})?\[(?P<rows>[^=]*)\](?:\.?')?(?:{BLANK}|[;,.])*+\Z"
)
_UNPACKING = (
    rf"(?m)(?:^|(?<=;)){GAP}[(\[]?(?P<names>{NAME}(?=,)(?:, ?{NAME})*+),?[)\]]? *+= *+"
    rf"(?P<vector>{NAME}){GAP}(?:;|$)"
)
PASSED = ("p", "par", "pars", "params", "parameters", "args")  # usual names of their vector


def _rate(y: str) -> str:
    return rf"d_?{y}(?:_?dt)?|D{y}|{y}_?(?:dot|prime)|{y}p"


def _with_rates(text: Text, found: re.Match[str], variables: Iterable[str]) -> Text:
    """An equation for each variable, in place of the vector of rates that ends the text."""
    rows = entries(text.part(*found.span("rows")))
    if len(rows) != 2:
        text.fail(found.start("rows"), "expected two rates, with ; or , between them")
    text = text.part(0, found.start())
    for name, row in zip(variables, rows):
        text = text.followed_by(row.sub(r"\A", f";{name}' ="))
    return text


def _without_parameters(text: Text, names: Collection[str]) -> Text:
    """a, b = p and a = p[1] only name parameters, whose values stand under [parameters]."""
    elements = {word for word, *_ in re.findall(_ELEMENT, text.plain)}
    several = elements or len(re.findall(_UNPACKING, text.plain)) > 1
    passed = [p for p in PASSED if f"d{p}" not in elements]  # with dp[1], p is the state

    def dropped(match: re.Match[str]) -> str:
        declared = {*re.findall(NAME, match["names"])} <= {*names}
        return "" if declared or several and match["vector"] in passed else match[0]

    element = rf"(?m)(?:^|(?<=;)){GAP}({NAME}) *+= *+({'|'.join(PASSED)})[(\[]\d++[)\]]{GAP}(?:;|$)"
    text = text.sub(element, lambda m: "" if m[1] in names and m[2] not in names else m[0])
    return text.sub(_UNPACKING, dropped)


def _unpacked(text: Text) -> Text:
    """x, y = u names the variables, whose rates are returned, or are du[1] and du[2]."""
    lines = re.findall(_UNPACKING, text.plain)
    if len(lines) != 1 or len(variables := re.findall(NAME, lines[0][0])) != 2:
        return text
    rest, u = text.sub(_UNPACKING, ""), lines[0][1]
    rate = rf"\b(?:{_rate(u)}){_INDEX}"
    indices = sorted({"".join(index) for index in re.findall(rate, rest.plain)})
    if indices in (["0", "1"], ["1", "2"]):
        named = dict(zip(indices, variables))
        rest = rest.sub(rate, lambda m: f"{named[m[1] or m[2]]}'")
        at = rest.plain.rfind("\n", 0, rest.plain.find(f"{variables[0]}'")) + 1  # it comes first
        rest = rest.part(at, len(rest.plain)).sub(r"\Z", "\n").followed_by(rest.part(0, at))
        element = rf"(?<![^\W\d]){u}{_INDEX}"
        return rest.sub(element, lambda m: named.get(m[1] or m[2], m[0]) + BREAK)
    found = re.search(_ROWS, rest.plain)
    return _with_rates(rest, found, variables) if found else text


def as_equations(text: Text, names: Collection[str]) -> Text:
    """dydt = [y(2); -y(1)], dy(1) = y(2) and x_dot[0] = x[1], with variables such as y1 and y2."""
    text = _unpacked(_without_parameters(text, names))
    if "'" in re.sub(rf"\]\.?'[;\s{BREAK}]*+\Z", "", text.plain):
        return text.sub(rf"{_ELEMENT}(?=')", lambda m: m[1] + (m[2] or m[3]))
    indices: dict[str, set[str]] = {}
    for word, *index in re.findall(_ELEMENT, text.plain):
        if word not in names and not spellings(word + "".join(index), names):
            indices.setdefault(word, set()).add("".join(index))
    called = set(re.findall(rf"(?<!\w)({NAME})\([^\W\d][\w, ]*+\) *+=", text.plain))
    words = sorted(indices.keys() - called - {*FUNCTIONS})[:10]
    states = [w for w in words if not any(re.fullmatch(_rate(y), w) for y in words)]
    if len(states) != 1:
        return text
    [y] = states
    found, rate = re.search(_ROWS, text.plain), rf"\b(?:{_rate(y)}){_INDEX}"
    if not found and not re.search(rate, text.plain):
        return text
    if found:
        text = _with_rates(text, found, (y + i for i in ("01" if "0" in indices[y] else "12")))
    text = text.sub(rate, lambda m: f"{y}{m[1] or m[2]}'")
    return text.sub(rf"(?<![^\W\d]){y}{_INDEX}", lambda m: f"{y}{m[1] or m[2]}{BREAK}")
