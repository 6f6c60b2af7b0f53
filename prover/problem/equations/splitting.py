"""A system's text as equations, each with its two sides."""

import re

from ..formula.names import NAME
from ..formula.notation import BLANK
from ..formula.text import BREAK, Text

_OPERATORS = (*"+-*/^=",)
_REACH = 2000  # characters after a name in which to look for the equation that it names
_COMMA = r"(?<!\d),|,(?!\d)"  # between digits it may be a decimal comma


def _content(text: Text) -> str:
    return re.sub(BLANK, "", text.plain)


def cut(text: Text, separator: str) -> list[Text]:
    """At each separator that is outside all brackets."""
    pieces, start, depth = [], 0, 0
    for match in re.finditer(rf"([(\[{{])|([)\]}}])|{separator}", text.plain):
        depth += bool(match[1]) - bool(match[2])
        if not depth and not match.lastindex:
            pieces.append(text.part(start, match.start()))
            start = match.end()
    return [*pieces, text.part(start, len(text.plain))]


def inside(text: Text, opening: str) -> Text | None:
    """What stands in one pair of brackets that encloses all, if they open as the pattern says."""
    match = re.fullmatch(rf"{BLANK}*+{opening}(.*)[)\]}}][\s{BREAK};:,.]*+", text.plain, re.DOTALL)
    depth = 0
    for c in match[1] if match else "":
        depth += (c in "([{") - (c in ")]}")
        if depth < 0:
            return None
    return text.part(*match.span(1)) if match and not depth else None


def entries(text: Text) -> list[Text]:
    """Those of a vector, which a semicolon, a comma or the end of a line sets apart."""
    rows = [row for row in cut(text, f";|{_COMMA}") if _content(row)]
    if len(rows) == 1:  # in MATLAB a line break ends a row, even before a sign
        rows = [row for row in cut(rows[0], "\n") if _content(row)]
    return [] if any(_content(row).endswith(_OPERATORS) for row in rows) else rows


def _unnamed(match: re.Match[str]) -> str:
    """Nothing for a name that is given to equations; one that is given to a term stays."""
    rest, depth = match.string[match.end() : match.end() + _REACH].lstrip(f" \t\n{BREAK}"), 0
    for mark in re.finditer(r"Eq\(|==|(?<![-+*/^])\n(?!\s*+[-+*/=])|[(\[{}\]),;:=]", rest):
        if mark[0] in ("Eq(", "==", "="):
            return "" if depth or mark[0] != "=" or ":" in match[0] else match[0]
        depth += (mark[0] in "([{") - (mark[0] in ")]}")
        if depth <= 0 and mark[0] in "\n,;:":
            break
    return match[0]


def _unwrapped(text: Text) -> Text:
    """Without the names and brackets round equations, as in sys := {..., ...}."""
    text = text.sub(r"&&|\b(?:and|where|with)\b", ";")
    text = text.sub(rf"(?:^|(?<=[;:\n])) *+{NAME} *+(?::=|=(?!=))", _unnamed)
    text = text.sub(r"=:|≡|\\equiv(?![A-Za-z])", "=")
    if within := inside(text, r"[(\[{]"):
        return inside(within, r"\{") or within  # Wikipedia's LaTeX has two pairs of braces
    if text.plain.count("{") == text.plain.count("}") + 1:  # LaTeX's \left\{ ... \right.
        return text.sub(rf"^{BLANK}*+\{{", "")
    return text


def _joined(lines: list[Text], whole: Text) -> list[Text]:
    """The equations, each of which may go on over lines that are broken at an operator."""
    spans: list[tuple[int, int]] = []
    start, before = 0, ""
    for line in lines:
        end, content = start + len(line.plain), _content(line)
        incomplete = "=" not in before or "=" not in content
        if (
            content
            and before
            and (before.endswith(_OPERATORS) or incomplete and content.startswith(_OPERATORS))
        ):
            spans[-1], before = (spans[-1][0], end), before + content
        elif content:
            spans.append((start, end))
            before = content
        start = end + 1
    return [whole.part(*span) for span in spans]


def statements(text: Text) -> list[Text]:
    pieces = cut(_unwrapped(text), f";|{_COMMA}|:(?!=)")
    found = (each for piece in pieces for each in _joined(cut(piece, "\n"), piece))
    return [each for each in found if _content(each) != "."]


def sides_of(equation: Text) -> list[tuple[Text, Text]]:
    """One pair; or two, for an equation between vectors and for x' = y = P(x, y)."""
    equation = inside(equation, r"\{") or equation
    call = inside(equation, r"Eq\(")
    sides = cut(call, ",") if call else cut(equation, "==|:?=")
    if sum((c in "([{") - (c in ")]}") for c in equation.plain):
        equation.fail(0, "the brackets do not match")
    if len(sides) == 3:
        for head, body in (sides[1], sides[2]), (sides[2], sides[1]):
            if re.fullmatch(rf"{NAME}\({NAME}(?:,{NAME})++\)\.?", _content(head)):
                return [(sides[0], body), (head.sub(r"\.", ""), body)]
    if len(sides) != 2:
        equation.fail(0, "expected one equation; put each on a line of its own, as in x' = y")
    left, right = (cut(inside(side, r"[(\[{]") or side, _COMMA) for side in sides)
    return [*zip(left, right)] if len(left) == len(right) == 2 else [(sides[0], sides[1])]
