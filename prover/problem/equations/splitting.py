"""A system's text as equations, each with its two sides."""

import re

from ..formula.names import NAME
from ..formula.notation import BLANK
from ..formula.text import BREAK, Text

_OPERATORS = (*"+-*/^=",)
_COMMA = r"(?<!\d),|,(?!\d)"  # between digits it may be a decimal comma


def _content(text: Text) -> str:
    return re.sub(BLANK, "", text.plain)


def _cut(text: Text, separator: str) -> list[Text]:
    """At each separator that is outside all brackets."""
    pieces, start, depth = [], 0, 0
    for match in re.finditer(rf"([(\[{{])|([)\]}}])|{separator}", text.plain):
        depth += bool(match[1]) - bool(match[2])
        if not depth and not match.lastindex:
            pieces.append(text.part(start, match.start()))
            start = match.end()
    return [*pieces, text.part(start, len(text.plain))]


def _inside(text: Text, opening: str) -> Text | None:
    """What stands in one pair of brackets that encloses all, if they open as the pattern says."""
    match = re.fullmatch(rf"{BLANK}*+{opening}(.*)[)\]}}][\s{BREAK};:,.]*+", text.plain, re.DOTALL)
    depth = 0
    for c in match[1] if match else "":
        depth += (c in "([{") - (c in ")]}")
        if depth < 0:
            return None
    return text.part(*match.span(1)) if match and not depth else None


def vector_as_equations(text: Text) -> Text:
    """MATLAB's dydt = [y(2); -y(1)] and dy(1) = y(2), as equations in y1 and y2."""
    states = set(re.findall(r"\b([uxyzXY])\([12]\)", text.plain))
    if len(states) != 1 or "'" in text.plain:
        return text
    [y] = states
    rows = _inside(text, rf"(?:{NAME} *+= *+)?(?:@\([\w, ]++\) *+)?\[")
    if rows and rows.plain.count(";") == 1:
        text = rows.sub("^", f"{y}1' =").sub(";", f";{y}2' =")
    return text.sub(rf"\b(?:d{y}(?:dt)?|{y}_?(?:dot|prime))\(([12])(?:, ?1)?\)", rf"{y}\1'")


def _unwrapped(text: Text) -> Text:
    """Without the names and brackets round equations, as in sys := {..., ...}."""
    label = rf"(?:^|(?<=[;:\n])) *+{NAME} *+(?::=|=(?!=)(?=[^;\n=]*+==|{BLANK}*+[\[{{][^=]*+=))"
    text = text.sub(label, "").sub(r"&&|\band\b", ";")
    if inside := _inside(text, r"[(\[{]"):
        return inside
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


def equations(text: Text) -> list[tuple[Text, Text]]:
    found: list[tuple[Text, Text]] = []
    for piece in _cut(_unwrapped(text), f";|{_COMMA}|:(?!=)"):
        for equation in _joined(_cut(piece, "\n"), piece):
            if _content(equation) == ".":
                continue
            equation = _inside(equation, r"\{") or equation
            call = _inside(equation, r"Eq\(")
            sides = _cut(call, ",") if call else _cut(equation, "==|:?=")
            if sum((c in "([{") - (c in ")]}") for c in equation.plain):
                equation.fail(0, "the brackets do not match")
            if len(sides) != 2:
                equation.fail(
                    0, "expected one equation; put each on a line of its own, as in x' = y"
                )
            left, right = (_cut(_inside(side, r"[(\[{]") or side, _COMMA) for side in sides)
            found += zip(left, right) if len(left) == len(right) == 2 else [(sides[0], sides[1])]
    return found
