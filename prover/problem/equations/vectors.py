"""A program's right-hand side, in which the two variables are the elements of one vector."""

import re
from collections.abc import Collection, Iterable

from ..formula.functions import FUNCTIONS
from ..formula.names import NAME, spellings
from ..formula.notation import BLANK, GAP
from ..formula.text import BREAK, Text
from .splitting import entries, inside

_INDEX = r"(?:\(([0-2])(?:, ?[1:])?\)|\[([0-2])\])"
_ELEMENT = rf"(?<![^\W\d])({NAME}){_INDEX}"
# The lines round the equations, in MATLAB, Julia and Python.
_FRAME = (
    rf"(?m)^{GAP}(?:function [^\n;]*+|def [^\n:]*+:|end|return {NAME}"
    rf"|{NAME} *= *(?:zeros|empty)\([\d, ]++\)){GAP};?{GAP}$"
)
_ROWS = (
    rf"(?:^|(?<=[\n;])){GAP}(?:return |{NAME}{GAP}={GAP})?(?:@\([\w, ~]++\){GAP})?(?:array\()?"
    rf"\[(?P<rows>[^=]*)\](?:\)|\.?')?(?:{BLANK}|[;,.])*+\Z"
)
_UNPACKING = rf"(?m)^{GAP}[(\[]?({NAME}(?:, ?{NAME})++)[)\]]? *+= *+{NAME}{GAP}$"


def _rate(y: str) -> str:
    return rf"d_?{y}(?:_?dt)?|D{y}|{y}_?(?:dot|prime)|{y}p"


def without_frame(text: Text) -> Text:
    """Also with return [a, b] for Python's return a, b and lambda t, z: [a, b]."""
    text = text.sub(_FRAME, "")
    text = text.sub(rf"(?m)^{GAP}(?:{NAME} ?= ?)?lambda [\w, ]++: ?(?=\[|array\()", "return ")
    if last := re.search(r"\breturn ([^=]++)\Z", text.plain):
        returned = text.part(*last.span(1))
        bare = returned if len(entries(returned)) == 2 else inside(returned, r"\(")
        if bare and len(entries(bare)) == 2:
            return text.part(0, last.start(1)).followed_by(bare.sub(r"\A", "[").sub(r"\Z", "]"))
    return text


def _with_rates(text: Text, found: re.Match[str], variables: Iterable[str]) -> Text:
    """An equation for each variable, in place of the vector of rates that ends the text."""
    rows = entries(text.part(*found.span("rows")))
    if len(rows) != 2:
        text.fail(found.start("rows"), "expected two rates, with ; or , between them")
    text = text.part(0, found.start())
    for name, row in zip(variables, rows):
        text = text.followed_by(row.sub(r"\A", f";{name}' ="))
    return text


def _unpacked(text: Text, names: Collection[str]) -> Text:
    """x, y = z names the variables whose rates are returned, and a, b = p names parameters."""
    text = text.sub(_UNPACKING, lambda m: "" if {*re.findall(NAME, m[1])} <= {*names} else m[0])
    states = [re.findall(NAME, line) for line in re.findall(_UNPACKING, text.plain)]
    rest = text.sub(_UNPACKING, "")
    found = re.search(_ROWS, rest.plain)
    return _with_rates(rest, found, states[0]) if found and [*map(len, states)] == [2] else text


def as_equations(text: Text, names: Collection[str]) -> Text:
    """dydt = [y(2); -y(1)], dy(1) = y(2) and x_dot[0] = x[1], with variables such as y1 and y2."""
    text = _unpacked(text, names)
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
