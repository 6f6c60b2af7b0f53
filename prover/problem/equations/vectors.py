"""A program's right-hand side, in which the two variables are the elements of one vector."""

import re
from collections.abc import Collection

from ..formula.names import NAME, spellings
from ..formula.notation import BLANK, GAP
from ..formula.text import BREAK, Text
from ..formula.tokens import FUNCTIONS
from .splitting import entries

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


def _rate(y: str) -> str:
    return rf"d_?{y}(?:_?dt)?|D{y}|{y}_?(?:dot|prime)|{y}p"


def without_frame(text: Text) -> Text:
    return text.sub(_FRAME, "")


def as_equations(text: Text, names: Collection[str]) -> Text:
    """dydt = [y(2); -y(1)], dy(1) = y(2) and x_dot[0] = x[1], with variables such as y1 and y2."""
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
        rows = entries(text.part(*found.span("rows")))
        if len(rows) != 2:
            text.fail(found.start("rows"), "expected two rates, with ; or , between them")
        first = 0 if "0" in indices[y] else 1
        text = text.part(0, found.start())
        for i, row in enumerate(rows, first):
            text = text.followed_by(row.sub(r"\A", f";{y}{i}' ="))
    text = text.sub(rate, lambda m: f"{y}{m[1] or m[2]}'")
    return text.sub(rf"(?<![^\W\d]){y}{_INDEX}", lambda m: f"{y}{m[1] or m[2]}{BREAK}")
