"""What LaTeX, Mathematica, Maple, MATLAB and Python add to a formula, rewritten plainly."""

import re
from collections.abc import Collection

from ...errors import BadInput
from ..messages import normal
from . import conditions
from .functions import PART
from .names import GREEK, NAME, RAISED, spellings
from .text import BREAK, Text

SPELLINGS = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("·⋅∙×∗", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("\u200b\u2060\ufeff\u2061\u2062", BREAK)
    | {"∣": "|"}
    | dict(zip("（）﹙﹚︵︶［］｛｝﹛﹜，；：．＝", "()()()[]{}{},;:.="))
)
GAP = rf"(?:[^\S\n]|{BREAK})*+"
BLANK = rf"[\s{BREAK}]"

_GREEK = "|".join(GREEK)
_END = "(?![A-Za-z])"
_INDEX = rf"[\w,\s{BREAK}]{{1,100}}"
_LAYOUT = "cases|dcases|aligned|align|array|equation|eqnarray|gather|gathered|split"
_LAYOUT += "|subequations|itemize|enumerate|multline|flalign|displaymath"
_MODULE = r"\b(?:j?np|numpy|math|Math|sp|sym|sympy|(?:scipy\.)?special)\."
_NEW_ROW = r"\\\\(?:\[[\d.]++ ?(?:pt|mm|em|ex)\])?"
_ROW = r"(?:(?!\\\\|\\begin|\\end)[^&]){1,2000}+"
_FUNCTIONS = "exp|ln|log|sgn|abs|min|max|(?:arc?)?(?:sin|cos|tan|cot|sec|csc)h?"

_EULER = r"\\\[ExponentialE\]|%e\b|(?:\\mathrm\{e\}|\{\\rm e\})(?=\^)"
_PART = rf"[⁺⁻](?![{RAISED}])|\^\{{[-+]\}}|[)\]]{BREAK}*+_(?:[-+]|\{{(?:plus|minus)\}})"
_FONT = r"\\(?:math(?:rm|it|bf|sf)|text(?:rm|it)?|mbox|operatorname)\{([^{}]*+)\}"
_INFINITY = r"(?:\\infty(?![A-Za-z])|\\\[Infinity\]|∞)"


def _signed_index(match: re.Match[str]) -> str:
    """Not k_m1 for k_{-1}, since that may be another constant."""
    return f"_{{{'minus' if match[1] in '-₋' else 'plus'}{match[2]}}}"


def _accented(match: re.Match[str]) -> str:
    return f"{BREAK}{match[2] or match[3]}_{match[1]}{match[4] or BREAK}"


# In order: each pattern, and what it becomes.
_PROGRAMS = (
    (r'(?m)^[ \t]*+"""[^"]*+"""', ""),
    (r"(?s)(?<=:\n)[ \t]++'''(?:(?!''').)*+'''", ""),
    (r"(?m)(?:^|(?<=;))[ \t]*+(?://.*|/\*(?:(?!\*/|/\*)[\s\S])*+\*/)", ""),
    (r"(?m)(?<!\S)#.*|(?:^|(?<=;))[ \t]*+%(?!e\b|pi\b).*", ""),
    (r"\(\*(?!\))(?:(?!\(\*)[^*]|\*(?!\)))*+\*\)", " "),
    (r"([-+*/][ \t]*+)?\.\.\.[ \t]*+\n(?=\s*+([-+*/])?)", lambda m: _continued(m[1], m[2])),
    (r"(?<![\d.])\.(?=[*/^])", ""),
    (r"(?<=[\d.])``?[\d.]*+", ""),
    (rf"{_MODULE}e\b", "exp(1)"),
    (rf"{_MODULE}where\b", "ifelse"),
    (rf"(?:{_MODULE}|%)pi\b|\bM_PI\b", f"{BREAK}π"),  # even where pi is a name
    (rf"{_MODULE}(?=[A-Za-z])|\bstd::", ""),
    (rf"(?m)(?:^|(?<=;))([ \t]*+{NAME}(?:\[\d\])? )<- ", r"\1= "),  # k<-1 is a condition
    (r"\bRational[(\[]\s*+(-?\d++)\s*+,\s*+(\d++)\s*+[)\]]", r"(\1/\2)"),
    (r"\\\[ExponentialE\]|%e\b", f"{BREAK}e"),
    (rf"\\\[(Capital|Curly)?((?i:{_GREEK}))\]", lambda m: _mathematica_letter(m[1], m[2])),
    (rf"Subscript\[\s*+(\\?{NAME})\s*+,({_INDEX})\]", rf"{BREAK}\1_{{\2}}"),
    *conditions.SPELT_RELATIONS,
    (rf"\\begin\{{([pb]matrix)\}}({_ROW}){_NEW_ROW}({_ROW})\\end\{{\1\}}", r"(\2, \3)"),
)
_LATEX = (
    (r"\\(?:begin|end)\{align(?:ed)?at\*?\}(?:\{\d\})?|[⎧⎨⎩⎪]", " "),
    (r"\\(l?eqno) ?\{([^{}]*+)\}", r"\\\1\2"),
    (_NEW_ROW, "\n"),
    (rf"\\(?:begin|end)\{{(?:{_LAYOUT})\*?\}}(?:\{{[lcr|@ ]++\}})?", " "),
    (r"\\(?:label|tag\*?) ?\{(?:[^{}]|\{[^{}]*+\})*+\}|\\tag ?\d", " "),
    (rf"\\item{_END}(?:\[[^\]]{{0,20}}\])?|\\(?:l?eqno|hfill){_END}", "\n"),
    (r"\\hspace\*?\{[^{}]*+\}", "  "),
    (r"(?<=\{)\{\\rm d\}", f"d{BREAK}"),
    (rf"\\(?:nonumber|notag|displaystyle|textstyle|rm|it){_END}", BREAK),
    (rf"\\q?quad{_END}|\\newline{_END}", "\n"),
    (r" ?\\[,;: >\n] ?|~|(?<!&)&(?!&)", " "),
    (r"(?<= )\\! ", BREAK),
    (r"\\!|\$|\\[()]|\\\[(?![A-Z][A-Za-z]++\])|\\\]", BREAK),
    (r"\\(?:left|right)\.", " "),
    (rf"\\(?:left|right|[bB]igg?[lr]?){_END}", BREAK),
    (r"\\([{}])", r"\1"),
    (r"\\([lr])brac(e|k)", lambda m: ("{}" if m[2] == "e" else "[]")[m[1] == "r"]),
    (rf"\\[lr]?vert{_END}", "|"),
    (rf"_{_FONT}", r"_{\1}"),
    (_FONT, rf"{BREAK}\1{BREAK}"),
    (rf"\\(?:cdot|times|ast){_END}", "*"),
    (rf"\\div{_END}", "/"),
    (rf"\\[dtc]frac{_END}", r"\\frac"),
    (r"\\log_(?:\{(10|2)\}|(2))", rf"{BREAK}log_\1\2{BREAK}"),
    (rf"\\({_FUNCTIONS}){_END}", rf"{BREAK}\1{BREAK}"),
    (rf"(?<=[^\W_])(?:_\{{{GAP}{_INFINITY}{GAP}\}}|_{_INFINITY}|∞)", "_{inf}"),
    (r"_\{([-+])(\w*+)\}", _signed_index),
    (r"(?<=\w)([₋₊])([₀-₉]*+)", _signed_index),
    (r"_\{1/2\}", "_{half}"),
    (r"\\(bar|hat|tilde)(?: ?\{([A-Za-z])\}| ([A-Za-z]))(_)?", _accented),
    (rf"_\{{(\{{{_INDEX}\}})\}}", r"_\1"),
)


def _continued(before: str | None, after: str | None) -> str:
    """MATLAB's dots at the end of a line."""
    if before and after:
        raise BadInput("write out the terms that the dots stand for")
    return before or " "


def _mathematica_letter(kind: str | None, name: str) -> str:
    return "\\" + {"Capital": name, "Curly": "var" + name.lower()}.get(kind or "", name.lower())


def _subscript(index: str | None) -> str:
    return "_" + re.sub(BLANK, "", index).replace(",", "_") if index else ""


def _only(word: str, found: list[str]) -> str:
    if len(found) > 1:
        raise BadInput(f"{word} could be {found[0]!r} or {found[1]!r}; write the name plainly")
    return found[0]


def _letters(text: Text, names: Collection[str]) -> Text:
    """\\alpha_{1} as the declared name that typesets so, or else as α_1."""
    commands: dict[str, str] = {}

    def letter(match: re.Match[str]) -> str:
        command, index = match[1] + match[2], _subscript(match[3] or match[4] or match[5])
        found = spellings(command + index, names) or spellings(match[2] + index, names)
        name = _only(match[0], found or [GREEK[match[2]] + index])
        if commands.setdefault(name, command) != command:
            raise BadInput(f"\\{command} and \\{commands[name]} would both be {name!r}; rename one")
        return BREAK + name + BREAK

    index = rf"_\{{({_INDEX})\}}|_(\d++|[A-Za-z])|(\d++)"
    return text.sub(rf"\\(var|)({_GREEK}){_END}(?:{index})?", letter)


def _indexed(text: Text, names: Collection[str]) -> Text:
    """a[1] and a(1) as the declared a1 or a_1, unless a is a name too."""

    def name(match: re.Match[str]) -> str:
        word, index = normal(match[1]), _subscript(match[2] or match[3] or match[4])
        found = [] if word in names or not index else spellings(word + index, names)
        return _only(match[0], found) + BREAK if found else match[0]

    index = r"(\d++(?:, ?\d++)*+)"
    return text.sub(rf"(?<![^\W\d])({NAME})(?:\[\[{index}\]\]|\[{index}\]|\({index}\)|)", name)


def plain(text: Text, names: Collection[str]) -> Text:
    text = Text(text.typed, text.plain.translate(SPELLINGS), text.places)
    if "e" in names and (euler := re.search(_EULER, text.plain)):
        text.fail(euler.start(), "e is a parameter, so write exp(u) for a power of Euler's number")
    for rules, then in (_PROGRAMS, conditions.with_branches), (_LATEX, conditions.with_connectives):
        for pattern, new in rules:
            text = text.sub(pattern, new)
        text = then(text)
    if part := re.search(_PART, text.plain):
        text.fail(part.start(), PART)
    text = _letters(text, names)
    return text.sub(rf"_\{{({_INDEX})\}}", lambda match: _subscript(match[1]) + BREAK)


def plain_name(name: str, names: Collection[str] = ()) -> str:
    return normal(plain(Text.of(name), names).plain.strip(BREAK))


def _shortest_gap(match: re.Match[str]) -> str:
    run, spaces = match[0], match[0].replace(BREAK, "")
    if "\n" in spaces or not spaces:
        return "\n" if spaces else BREAK
    return BREAK * run.startswith(BREAK) + spaces[:2] + BREAK * run.endswith(BREAK)


def tightened(text: Text) -> Text:
    """Without long runs of blanks, which would make searches slow. Two spaces stay two."""
    return text.sub(rf"{BLANK}{{3,}}", _shortest_gap)


def bare(text: Text, label: str, names: Collection[str]) -> Text:
    """Without closing punctuation, and without `H =` or `H(x, y) :=` if H matches `label`."""
    arguments = r"[(\[][\w\s,]*+[)\]]"
    if label:
        text = text.sub(rf"^{BLANK}*+(?:{label}){GAP}(?:{arguments})?{GAP}:?=", "")
        text = text.sub(rf"^\s*+(?:@{arguments}|{arguments}\s*+->)", "")
    end = re.match(rf"{BLANK}*+[;:,.]", text.plain[::-1])
    return _indexed(text.part(0, len(text.plain) - end.end()) if end else text, names)
