"""A function of Python, Julia or MATLAB, without the lines round its formulas."""

import re
from collections import Counter
from collections.abc import Collection

from ..formula.names import EPSILONS, NAME
from ..formula.notation import BLANK, GAP
from ..formula.text import Text
from .splitting import cut, entries, inside
from .vectors import PASSED

_GROUP = r"[(\[{][^()\[\]{}]*+[)\]}]"
for _ in range(8):  # brackets within brackets
    _GROUP = rf"[(\[{{](?:[^()\[\]{{}}]|{_GROUP})*+[)\]}}]"
_LINE = rf"(?:[^()\[\]{{}}\n]|{_GROUP})++"  # which goes on within brackets
_TYPE = r"(?:[fF]loat\d*|[iI]nt\d*|double|Real|Final(?:\[\w+\])?)"
_DEF = rf"(?m)^{GAP}def (?P<name>\w++) ?(?P<given>{_GROUP})(?: ?->[^\n:]*+)? ?:"
_HEADS = (
    _DEF,
    rf"(?m)^{GAP}function [^\n;(]*+(?P<given>{_GROUP})?(?:::\S++| where [^\n;]++)?{GAP};?",
)
_LAMBDA = rf"(?m)^{GAP}(?:{NAME} ?= ?)?lambda (?P<given>[^:\n]++): ?(?=(?P<body>{_GROUP}))"
_ZERO = r"0(?:\.0?)?"
_FRAME = (
    rf"(?m)^{GAP}(?:end|nothing|return(?: {NAME})?|@\w[\w.]*+(?:{_GROUP})?"
    rf"|(?:import|using|from [\w.]++ import) (?:[\w.,:* ]|\([\w,\s]*+\))++"
    rf"|{NAME} *= *(?:(?:zeros|empty)(?:_like)?|similar){_GROUP}"
    rf"|{NAME} *= *(?:\[{_ZERO}, ?{_ZERO}\]|\[{_ZERO}\] ?\* ?2)){GAP};?{GAP}$"
)
_VECTOR = (
    rf"(?<!\w)(?:(?:as)?array\({BLANK}*+(?=[(\[])(?P<listed>{_GROUP})[\s,]*+(?:dtype ?= ?\w++)?\)"
    rf"|(?:[SM]Vector(?:\{{[\w, ]++\}})?|SA(?=\[)|@SVector ?)(?P<bare>{_GROUP}))"
)
_DECLARED = (
    rf"(?m)^{GAP}(?:(?:const|local|@inbounds|double|float) )++(?={NAME}(?:\[\d\]|::\w++)? ?=)"
)
_SEVERAL = rf"(?m)^{GAP}(?P<heads>{NAME}(?:, ?{NAME})++) *+=(?P<values>[^\n;]++)"
_BY_NAME = rf"(?m)^{GAP}(?:@unpack ([\w, ]++)|\(; ?([\w, ]++)\) ?)= ?{NAME}{GAP}$"
_MEMBER = rf"\b(?:self|{'|'.join(PASSED)})(?:\.({NAME})|\[['\"]({NAME})['\"]\])"
_TIMES = ("t", "time")


def _parameters(given: str | None) -> list[tuple[str, str]]:
    """The name and any default of each of a function's parameters."""
    listed = re.sub(r"(?s)\A\((.*)\)\Z", r"\1", given or "")
    parts = (each.plain.partition("=") for each in cut(Text.of(listed), "[,;]"))
    found = ((head.partition(":")[0].strip(), default.strip()) for head, _, default in parts)
    return [(name, default) for name, default in found if name]


def _helpers(text: Text) -> Text:
    """g(s) = ... for a function that is called, and that only returns a formula."""
    uses = Counter(re.findall(r"(?<!\w)(\w++) ?\(", text.plain))

    def line(match: re.Match[str]) -> str:
        if uses[match["name"]] < 2:
            return match[0]
        return f"{match['name']}({', '.join(name for name, _ in _parameters(match['given']))}) ="

    return text.sub(rf"{_DEF}{BLANK}*+return\b(?! ?\[)", line)


def _defaults(match: re.Match[str], names: Collection[str]) -> str:
    """A line for each default that is used. A value under [parameters] is passed in its place."""
    rest = match.string[: match.start()] + match.string[match.end() :]
    passed = {*names, *_TIMES, *(EPSILONS if {*EPSILONS} & {*names} else ())}
    return "".join(
        f"{name} = {default}\n"
        for name, default in _parameters(match["given"])
        if default and name not in passed and re.search(rf"(?<![^\W\d]){re.escape(name)}\b", rest)
    )


def _returning(match: re.Match[str], names: Collection[str]) -> str:
    """A lambda is the right-hand side if it gives a list or a pair, and else it is a helper."""
    body = match["body"]
    listed = body[0] == "[" or len(cut(Text.of(body[1:-1]), ",")) == 2
    return f"{_defaults(match, names)}return " if listed else match[0]


def _one_by_one(match: re.Match[str]) -> str:
    """A line for each name of a, b = 1, 3."""
    heads, values = re.findall(NAME, match["heads"]), cut(Text.of(match["values"]), ",")
    if len(heads) != len(values) or "=" in match["values"]:
        return match[0]
    return "\n".join(f"{head} = {value.plain}" for head, value in zip(heads, values))


def _member(match: re.Match[str], names: Collection[str]) -> str:
    """p.mu and p["mu"] are the parameter mu."""
    name = match[1] or match[2]
    return name if name in names and re.split(r"\W", match[0])[0] not in names else match[0]


def _return_last(text: Text) -> Text:
    """Also with return [a, b] for return a, b."""
    if not (found := re.search(rf"\breturn\b ?({_LINE})", text.plain)):
        return text
    returned = text.part(*found.span(1))
    bare = returned if len(entries(returned)) == 2 else inside(returned, r"\(")
    if bare and len(entries(bare)) == 2:
        returned = bare.sub(r"\A", "[").sub(r"\Z", "]")
    after = text.part(found.end(), len(text.plain)).sub(r"\Z", "\n")
    return after.followed_by(text.part(0, found.start(1))).followed_by(returned)


def without_frame(text: Text, names: Collection[str]) -> Text:
    text = text.sub(_DECLARED, "").sub(_SEVERAL, _one_by_one)
    text = text.sub(_BY_NAME, "").sub(_MEMBER, lambda m: _member(m, names))
    text = text.sub(rf"(?m)^{GAP}({NAME}\[\d\]) = ({NAME}) =(?!=)", r"\1 = \2\n\2 =")
    text = text.sub(rf"(?m)^({GAP}{NAME}) ?::? ?{_TYPE}(?= ?=)", r"\1")
    text = text.sub(_VECTOR, lambda m: f"[{(m['listed'] or m['bare'])[1:-1]}]")
    text = _helpers(text)
    for head in _HEADS:
        text = text.sub(head, lambda match: _defaults(match, names))
    text = text.sub(_LAMBDA, lambda match: _returning(match, names))
    return _return_last(text.sub(_FRAME, ""))
