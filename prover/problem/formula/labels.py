"""Labels that are pasted with an equation, such as (2.1), a bullet or the number of a list.

Two things side by side are a product, and a dash is a sign, so a label could pass for a part of
the formula. The rule is about the edges of a line, where labels stand. What is there and has the
shape of a label is dropped if no formula would be written so, and is refused if one might be.
"""

import re
from collections.abc import Callable, Collection, Sequence
from itertools import pairwise

from .names import NAME
from .notation import BLANK, GAP
from .text import BREAK, Text

_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x"]
_DIGITS = r"\d{1,9}(?: ?[-.:*] ?\d{1,4}){0,3}"
# What authors count with: 2, 2.1, 3-12, 2a, A.1, II.3, 4', b, ii.
_COUNT = (
    rf"(?:(?:[A-Z]|[IVX]{{2,4}})[-.]?)?{_DIGITS}(?:\.?[a-h](?:[-,] ?[a-h])?|\.)?['′*]{{0,2}}"
    rf"|\d{{1,4}}[-.]\d{{1,4}}[i-z]|[a-hA-D]|(?i:{'|'.join(_ROMAN)})"
)
_BRACKETED = rf"(?:[(\[{{]{GAP}){{1,2}}(?P<count>{_COUNT})(?:{GAP}[)\]}}]){{1,2}}"
_CITED = rf"(?:\({GAP}(?:{_COUNT}){GAP}\)|\[{GAP}(?:{_COUNT})(?:, ?\d+)*{GAP}\])"
_RANGE = rf"{_CITED}{GAP}-{{0,2}}{GAP}{_CITED}"  # as (1)-(2) and (2.1)(a) are
_WORD = r"(?i:eqs?|eqn|equation|formula|system|model|example|exercise|problem)"
_NAMED = rf"{_WORD}(?:\.{GAP}| {GAP})(?:{_CITED}|{_DIGITS}[a-h]?)"
# No formula holds these, whatever its names are.
_FOREIGN = (
    rf"[(\[]{GAP}(?:[*†‡⋆★#]{{1,3}}|\\(?:star|dagger)|{_NAMED}|\d+(?:\.\d+){{2,3}}[a-h]?"
    rf"|[A-Z]{{1,4}}\.\d[\d.]*[a-h]?){GAP}[)\]]|{_NAMED}|[①-⒛]"
)
_BULLET = (
    rf"[•◦▪▫■□●○‣⁃►▶➢➤→⇒✓]|>{{1,3}}|In ?\[\d+\]:=?|Out ?\[\d+\]=|\(%i\d+\)|(?:{_COUNT})\)"
    rf"|(?:\d+(?:\.\d+)+|[a-hA-D]|(?i:{'|'.join(_ROMAN)}))\.(?={BLANK})"
)
_LEADER = rf"(?:(?:[-.…_]{GAP}){{2,200}}+>?|…|->|→)"  # as in  y' = -x ...... (2)
_START, _END = rf"(?m)^{GAP}", rf"(?={GAP}[,;.]?{GAP}$)"
_OPEN = (*"+-*/^=([",)  # a line that ends in one of these goes on
# Marks that are mathematics unless they count up, each with the counts that such a list starts at.
# So 2 x' and 3 y' are coefficients, as are 0.1 x' and 0.2 y'.
_LISTS = (
    (rf"^{BLANK}*+[(\[](?P<count>{_COUNT})[)\]]{BLANK}*+(?![-+*/^=])", "[^0].*"),
    (rf"^{BLANK}*+(?P<count>\d[\d.]*+[a-h]?)(?:{BLANK}++(?![+*/^=])|-)", r"0?1a?|[1-9][\d.]+"),
    (rf"-{GAP}[(\[](?P<count>{_DIGITS})[)\]][\s{BREAK}.]*+$", "[^0].*"),
)
_ADVICE = "this may be the equation's number or a label; remove it, or join it to the rest with *"


def _wide(gap: str) -> bool:
    """More than the one space that may stand between two factors."""
    return bool(re.search(r"\s\s|[\t\n\u2001\u2003\u3000]", gap.replace(BREAK, "")))


def _before(match: re.Match[str]) -> str:
    """The last character before the match that is not blank."""
    return match.string[max(match.start() - 50, 0) : match.start()].rstrip(f" \t\r\n{BREAK}")[-1:]


def _continued(match: re.Match[str]) -> bool:
    return _before(match).endswith(_OPEN)


def _follows(first: str, second: str) -> bool:
    """Whether these count up, as 2.1 and 2.2, 3a and 3b, or i and ii do."""
    if (first.lower(), second.lower()) in pairwise(_ROMAN):
        return True
    a, b = (re.fullmatch(r"(.*?)(\d+|.)", count) for count in (first, second))
    if not a or not b or a[1] != b[1] or a[2].isdigit() != b[2].isdigit():
        return False
    rank = int if a[2].isdigit() else ord
    return rank(b[2]) == rank(a[2]) + 1


def _in_sequence(counts: Sequence[str]) -> bool:
    return len(counts) > 1 and all(_follows(*pair) for pair in pairwise(counts))


class Labels:
    """Drops from a system what can only be a label, and keeps a list of that."""

    def __init__(self, names: Collection[str]) -> None:
        self.names = names
        self.dropped: list[str] = []

    def _drop(self, text: Text, pattern: str, sure: Callable[[re.Match[str]], object]) -> Text:
        def dropped(match: re.Match[str]) -> str:
            if not sure(match):
                return match[0]
            self.dropped.append(match["label"].replace(BREAK, "").strip())
            return " "

        return text.sub(pattern, dropped)

    def _no_factor(self, match: re.Match[str]) -> bool:
        """Whether a count in brackets is neither a small decimal nor made of names in use."""
        count, rest = match["count"], match.string.replace(match["label"], "")
        letters = re.findall(r"[A-Za-z]\d*", count)
        used = any(
            c in self.names or re.search(rf"(?<![A-Za-z]){c}(?![A-Za-z])", rest) for c in letters
        )
        balanced = len(re.findall(r"[(\[{]", match[0])) == len(re.findall(r"[)\]}]", match[0]))
        braced = not re.search(r"[(\[]", match[0])  # as an argument in LaTeX is
        return balanced and not (used or braced) and not re.match(r"0|.*\d[ *]", count)

    def _counts(self, text: Text, pattern: str, leading: bool) -> Text:
        """Counts in brackets at one edge: those set far off, or all of them if they count up."""
        found = list(re.finditer(pattern, text.plain))[:100]
        counts = [match["count"] for match in found]
        # Before equations, (2) and (3) may yet be coefficients.
        listed = _in_sequence(counts) and not (leading and re.fullmatch(r"[2-9]|\d\d+", counts[0]))

        def sure(match: re.Match[str]) -> object:
            apart = _wide(match["gap"]) or listed and match["gap"].strip(BREAK)
            return len(found) < 100 and apart and not _continued(match) and self._no_factor(match)

        return self._drop(text, pattern, sure)

    def _leading(self, text: Text) -> Text:
        heading = rf"{_START}(?P<label>[\w(\[](?:(?!Eq\()[^=:;\n]){{0,80}}+:)(?!=)"
        text = self._drop(text, heading, _is_heading)
        mark = rf"{_START}(?P<label>(?:{_FOREIGN})[.:]?(?={BLANK})|{_BULLET})"
        text = self._drop(text, mark, lambda m: not _continued(m) and not _depth(m, "("))
        star = rf"{_START}(?P<label>\*)(?=[^\n=]*+=)"
        text = self._drop(text, star, lambda m: not _before(m) or _after_equation(m))
        item = rf"{_START}(?P<label>(?P<count>\d+)\.)(?![\d*/^])(?=[^=]{{0,2000}}+=)"
        counts = [match["count"][:9] for match in re.finditer(item, text.plain)]
        listed = counts[:1] == ["1"] and _in_sequence(counts)
        text = self._drop(text, item, lambda m: listed and not _continued(m))
        bracketed = rf"{_START}(?P<label>{_BRACKETED}\.?)(?P<gap>{GAP})(?=[^*/^=+\n]|\+\S)"
        return self._counts(text, bracketed, leading=True)

    def _trailing(self, text: Text) -> Text:
        any_label = rf"(?P<label>{_CITED}|{_FOREIGN})"
        alone = rf"{_START}{any_label}{_END}(?!{BLANK}*+[*/^=])"
        text = self._drop(text, alone, lambda m: not _continued(m))
        closed = rf"(?m)(?:(?<=[,;])|(?<=\D\.)|(?<=\d\.)(?={BLANK})){GAP}{any_label}{_END}"
        text = self._drop(text, closed, lambda m: not _depth(m, "(["))
        text = self._drop(text, rf"(?m){_LEADER}{GAP}{any_label}{_END}", _is_leader)
        text = self._drop(text, rf"(?m)(?<={BLANK})(?P<label>{_FOREIGN}){_END}", bool)
        bracketed = rf"(?m)(?<!{BLANK})(?P<gap>(?=[^\n]){BLANK}{GAP})(?P<label>{_BRACKETED}){_END}"
        return self._counts(text, bracketed, leading=False)

    def without(self, text: Text) -> Text:
        return self._trailing(self._leading(text))


def _depth(match: re.Match[str], openings: str) -> int:
    """How many of these brackets are open before the match."""
    closings = openings.translate(str.maketrans("([", ")]"))
    opened, closed = (
        sum(match.string.count(c, 0, match.start()) for c in each) for each in (openings, closings)
    )
    return max(opened - closed, 0)


def _is_heading(match: re.Match[str]) -> bool:
    """Words before a colon, where the colon does not end a statement as in Maple."""
    balanced = match[0].count("[") == match[0].count("]") and "lambda " not in match[0]
    statement = re.match(r"(?:if|elif|else|while)\b", match["label"])  # of Python
    return balanced and not (statement or _continued(match) or _depth(match, "(["))


def _is_leader(match: re.Match[str]) -> bool:
    return match[0].count("-") > 2 or not re.match(rf"\.?{GAP}-{GAP}-?{GAP}[(\[]", match[0])


def _after_equation(match: re.Match[str]) -> bool:
    line = match.string[: match.start()].rstrip(f" \n{BREAK}").rpartition("\n")[2]
    return "=" in line and not _continued(match)


def refuse_trailing(text: Text, variables: Collection[str], functions: Collection[str]) -> None:
    """A last factor of any line that may be a label. `functions` take what follows them."""
    group = r"[(\[{]++(?P<inside>[^()\[\]{}\n]{1,40}+)[)\]}]++"
    last = rf"(?P<last>(?<![^\W\d]){NAME}'*+|[^\s{BREAK}])"
    pattern = rf"(?m){last}(?P<gap>{BLANK}*+)(?P<group>{group}){_END}"
    for match in re.finditer(pattern, text.plain):
        before, gap = match["last"], match["gap"].replace(BREAK, "")
        inside = match["inside"].replace(BREAK, "").strip()
        counted = re.fullmatch(_COUNT, inside) and inside not in (*variables, "0")
        doubtful: object
        if before == "-":  # a dash that leads to the label
            lead = text.typed[max(text.places[match.start()] - 2, 0) :][:3]
            doubtful = counted and re.search(r"—|--|\s\s|\t", lead)
        elif before.endswith((*_OPEN, "{", ",", *functions)) or before + match["group"][0] == "}{":
            doubtful = False
        elif _wide(gap):
            words = re.findall(NAME, inside)  # (prey) and [m/s] are remarks; (1 - a) is none
            varies = any(v in inside for v in variables) and words != [inside]
            formula = words and re.search("[-+]", inside) or varies and match["group"][0] == "("
            doubtful = counted or not formula
        elif gap:
            doubtful = counted
        else:  # a(1) and a[1] are refused as elements of a list
            indexed = inside.isdigit() and re.fullmatch(f"{NAME}'*", before)
            numbered = re.fullmatch(rf"(?!0){_DIGITS}", inside) and match["group"][0] != "{"
            doubtful = numbered and not indexed
        if doubtful:
            text.fail(match.start("group"), _ADVICE)
    for match in re.finditer(
        rf"(?m)[\w')\]}}](?P<gap>{BLANK}++)(?P<count>{_COUNT}){_END}", text.plain
    ):
        if _wide(match["gap"]) and match["count"] not in variables and "\n" not in match["gap"]:
            text.fail(match.start("count"), _ADVICE)
    for match in re.finditer(rf"(?m)(?<={BLANK}){_RANGE}{_END}", text.plain):
        if not _continued(match):
            text.fail(match.start(), _ADVICE)


def refuse_leading(text: Text, equation: bool) -> None:
    """A first factor or term of any line that may be a label. Formulas often start with one."""
    for match in re.finditer(
        rf"{_START}(?:-+{BLANK}++)?{_BRACKETED}(?P<gap>{BLANK}*+)(?![*/^=)\]}}]|$)", text.plain
    ):
        gap, first = match["gap"].replace(BREAK, ""), equation and not _before(match)
        # Journals' pages paste as (2.1)x' = y. A factor (1) is harmless, and (0.5) is no count.
        glued = re.match(r"[1-9]|\d+-\d+$", match["count"]) and not (
            match["count"] == "1" and text.plain[match.end()] not in "+-"
        )
        if _wide(gap) or first and (gap or glued):
            text.fail(match.start(), _ADVICE)
    lettered = rf"[(\[](?P<letter>[^\W\d]|\d+[a-z])[)\]](?P<gap>{BLANK}++)(?![-+*/^=]{BLANK})"
    start = re.match(rf"{BLANK}*+(?:{_RANGE}|{lettered})", text.plain)
    if equation and start and (not start["letter"] or _wide(start["gap"])):
        text.fail(0, _ADVICE)
    number = re.match(
        rf"{BLANK}*+((?:[A-Z]-?)?{_DIGITS}[a-h]?+)(\.?)({BLANK}*+)([-+]{BLANK}|.)", text.plain
    )
    if equation and number and number[4][0] not in "*/^=0123456789":
        item = number[2] and "==" not in text.plain  # Mathematica prints 2. for a float
        outside = re.match(r"\s+\$", text.typed[text.places[number.end(1)] :])  # of the dollars
        far = outside or _wide(number[3]) and number[4][0] != "+"
        dashed = re.fullmatch(r"\d+-\d+[a-h]?", number[1]) and number[3].strip(BREAK)
        harmless = number[1] == "1" and number[4][0] not in "+-"
        if (item or far or dashed) and not harmless:
            text.fail(number.start(1), _ADVICE)


def refuse_list(equations: Sequence[Text]) -> None:
    """Marks that only the differential equations together show to be those of a list."""
    first = equations[0]
    if dash := re.match(rf"{BLANK}*+(-)", first.plain):
        at = first.places[dash.start(1)]
        opens = first.typed[:at].rpartition("\n")[2].strip()[-1:] in ("", ">", ":")
        if opens and re.match(r"—|[-−–‐‑]++\s", first.typed[at:]):
            first.fail(
                dash.start(1),
                "this dash may be a bullet or a minus sign; remove the bullets, or write the sign "
                "with no space after it, as in -x'",
            )
    for pattern, start in _LISTS:
        found = [re.search(pattern, each.plain) for each in equations]
        counts = [match["count"] if match else "" for match in found]
        if found[0] and re.fullmatch(start, counts[0]) and _in_sequence(counts):
            first.fail(found[0].start("count"), _ADVICE)
