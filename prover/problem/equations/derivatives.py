"""The many ways to write a derivative in time, rewritten as x' and x''."""

import re
import unicodedata
from collections.abc import Collection
from functools import partial

from ...errors import BadInput
from ..formula.functions import FUNCTIONS
from ..formula.names import NAME
from ..formula.notation import GAP, tightened
from ..formula.text import BREAK, Text
from ..messages import NAME_LIMIT, normal
from ..values.value import DIGIT_LIMIT
from .terms import heads

_TIME = r"(?:tau|xi|theta|[^\W\d_])(?![^\W²])"
_USUAL_TIMES = ("t", "s", "x", "z", "T", "τ", "ξ", "tau", "xi")
_PARTS = {
    "<name>": f"(?P<name>{NAME})",
    "<primes>": "(?P<primes>'*+)",
    "<time>": f"(?P<time>{_TIME})",
    "<at>": rf"(?: (?P<brace>\{{)? [(\[] (?P<at>{_TIME}) [)\]](?(brace) \}}))?",
    "<index>": rf"(?P<index>_\w++(?={BREAK})|_\d++|_\w|[\d₀-₉]*+)",
    "<2>": r"(?:\^ (?:2|\{ 2 \})|²)",
    "<d>": r"(?:d|∂|\\partial)",
    "<alone>": r"(?= (?:[-+=)\]}\n,;]|$))",
}


def _pattern(sketch: str) -> str:
    """A space in the sketch stands for any gap."""
    return re.sub(r"(?<!P)<\w+>", lambda part: _PARTS[part[0]], sketch).replace(" ", GAP)


_DIFF = (
    r"(?:(?:[dD]iff|Derivative)\(|D\[(?=[^,]{1,120},)) <name><primes><at>"
    r"(?: , (?P<list>[({])? <time>)?(?: ,? (?:(?P<order>\d)|(?P<twice>(?P=time))))?"
    r"(?(list) [)}]) [)\]]"
)
# Each with its order, or 0 where the groups `twice` and `order` give it.
_NOTATIONS = [
    (_pattern(sketch), order)
    for sketch, order in (
        (r"\\(?P<twice>d)?dot \{ <name> \}<index>", 0),
        (r"\\(?P<twice>d)?dot(?![A-Za-z]) (?P<name>(?<=\u2063)\w++(?=\u2063)|[^\W\d])<index>", 0),
        (r"\\frac \{ <d> <name><at> \} \{ <d> <time> \}", 1),
        (r"\\frac \{ <d> <2> <name><at> \} \{ <d> <time> <2> \}", 2),
        (r"\\frac \{ <d> \} \{ <d> <time> \} <name><at><alone>", 1),
        (r"\\frac \{ <d> <2> \} \{ <d> <time> <2> \} <name><at><alone>", 2),
        (r"\{ <d> <name><at> \\over <d> <time> \}", 1),
        (r"\{ <d> <2> <name><at> \\over <d> <time> <2> \}", 2),
        (r"\\o?dv(?:\[(?P<order>\d)\])? \{ <name><at> \} \{ <time> \}", 0),
        (r"(?:∂|\\partial)_<time> <name><at><alone>", 1),
        (r"d2<name>/d(?P<time>[^\W\d])2\b", 2),
        (r"(?<!\w)(?P<open>\()?<d>/<d><time>(?(open)\)) <name><at><alone>", 1),
        (r"<d>/<d><time> \( <name><at> \)<alone>", 1),
        (r"<d> <2> <name><at> / <d> <time> <2>", 2),
        (r"(?:<d>\u2063*+|(?<!\w)<d> )<name><at> / <d> <time>(?! (?:[\^²]|\*\*))", 1),
        (r"\( <d> <name><at> \) / \( <d> <time> \)", 1),
        (r"Derivative\[(?P<order>\d)\]\[<name>\]<at>", 0),
        (r"(?<!\w)D\(<name>\)\(<time>\)", 1),
        (r"\(D@@(?P<order>\d)\)\(<name>\)\(<time>\)", 0),
        (r"<name><at>\.diff\( <time>(?: , (?:(?P<order>\d)|(?P<twice>(?P=time))))? \)", 0),
        (_DIFF, 0),
        (_DIFF, 0),  # again, for diff(diff(x, t), t)
    )
]
# Spellings that could be a variable's name, so they count only where no other is used.
_WORDS = [
    (_pattern(sketch), order)
    for sketch, order in (
        (r"(?<![^\W\d])(?P<name>[^\W\d]\w*?)(?:_?ddot|_tt)\b", 2),
        (r"(?<![^\W\d])(?P<name>[^\W\d]\w*?)(?:_?dot|_t|_?prime)\b", 1),
        (r"(?<![^\W\d])d2(?P<name>[^\W\d]\w*?)_?dt2\b", 2),
        (r"(?<![^\W\d])d(?P<name>[^\W\d]\w*?)_?dt\b", 1),
        (r"(?:^|(?<=[\n;,])) [dD]<name>(?= =)", 1),
    )
]


class Derivatives:
    """Rewrites one text, and keeps what its derivatives say of the variables and of time."""

    def __init__(self, names: Collection[str]) -> None:
        self.names = names
        self.variables: set[str] = set()  # those that a notation marks out as whole names
        self.times: set[str] = set()
        self.terms: set[str] = set()  # words that look like derivatives, but name terms

    def _primed(self, match: re.Match[str], order: int) -> str:
        groups = match.groupdict()
        time = groups.get("time")
        if normal(match[0].strip()) in self.names or time and f"d{time}" in self.names:
            return match[0]
        word = match[0].strip(f" \t{BREAK}")
        if word in self.terms:
            return match[0]
        name = normal(groups["name"] + (groups.get("index") or ""))
        order = order or int(groups.get("order") or 1 + bool(groups.get("twice")))
        self.variables.add(name)
        self.times |= {normal(t) for t in (time, groups.get("at")) if t}
        return BREAK + name + (groups.get("primes") or "") + "'" * order

    def _rewritten(self, text: Text, notations: list[tuple[str, int]]) -> Text:
        for pattern, order in notations:
            text = text.sub(pattern, partial(self._primed, order=order))
        return text

    def primed(self, text: Text) -> Text:
        # Long runs would make the searches below slow.
        if run := re.search(rf"\w{{{2 * DIGIT_LIMIT + NAME_LIMIT}}}", text.plain):
            text.fail(run.start(), "a name or a number is past its limit of length")
        text = tightened(text)
        text = text.sub(r"[^\x00-\x7f]", _decomposed)
        dot = r"(?P<name>[^\W\d])(?P<dots>[\u0307\u0308˙¨])(?![^\W\d_₀-₉]{2})<index>"
        text = text.sub(_pattern(dot), self._dotted)
        text = text.sub(_pattern(r"(?P<dots>[˙¨]) (?P<name>[^\W\d])<index>"), self._dotted)
        text = text.sub(r"\w[\u0307\u0308]", lambda match: normal(match[0]))
        text = text.sub(r"\\prime|[′’´]", "'").sub(r"[″”\"]", "''")
        text = text.sub(_pattern(r"\^\{ (') (') \}|\^\{ (') \}|\^(')"), r"\1\2\3\4")
        text = text.sub(_pattern(r"(?<=[\w']) '"), "'")
        text = text.sub(_pattern(r"(?<=\w)('++)(?=[_₀-₉])<index>"), r"\2\1")
        text = self._rewritten(text, _NOTATIONS)
        if "'" in text.plain:
            return text
        self.terms = {word for word in heads(text) if _is_term(word, text.plain)}
        return self._rewritten(text, _WORDS)

    def _dotted(self, match: re.Match[str]) -> str:
        return self._primed(match, 1 + (match["dots"] in "\u0308¨"))

    def timeless(self, text: Text, variables: Collection[str]) -> Text:
        """x for x(t), and x' for x'[t]."""
        at = rf"(?:\{{ \( ({_TIME}) \) \}}|[(\[] ({_TIME}) [)\]])"
        names = "|".join(sorted(variables, key=len, reverse=True))
        pattern = _pattern(rf"({NAME})('*+(?:\^\d|\^\{{\d\}}|[²³])?)(?: {at})?")
        found = [
            m
            for m in re.finditer(pattern, text.plain)
            if normal(m[1]) in variables
            or re.search(f"({names})$", normal(m[1]))
            and not m[1].endswith((*FUNCTIONS,))
        ]
        free = {*_USUAL_TIMES} - {*self.names, *variables}
        self.times |= {normal(m[3] or m[4] or "") for m in found if "'" in m[2]} & free
        if len(self.times) > 1:
            raise BadInput(f"the derivatives are in {' and '.join(sorted(self.times))}; use one")
        if self.times & {*variables}:
            raise BadInput("give the derivative of each variable in time, as in x' = ...; y' = ...")
        [time] = self.times or ["t"]
        starts = {m.start() for m in found if normal(m[3] or m[4] or "") == time}
        if time in variables:
            return text
        if time in self.names and (starts or self.times):
            raise BadInput(f"{time} is both time and a parameter; rename the parameter")
        return text.sub(pattern, lambda m: m[1] + m[2] + BREAK if m.start() in starts else m[0])


def _is_term(word: str, text: str) -> bool:
    """`drag = ...` is no rate of a variable `rag` if drag is used again, and rag is not."""
    stems = (m["name"] for pattern, _ in _WORDS if (m := re.match(pattern, f"{word} =")))
    stem = next(stems, "")
    return bool(stem) and text.count(word) > 1 and stem not in text.replace(word, " ")


def _decomposed(match: re.Match[str]) -> str:
    """ẋ as x and a dot."""
    parts = unicodedata.normalize("NFD", match[0])
    return parts if parts[1:] in ("\u0307", "\u0308") else match[0]
