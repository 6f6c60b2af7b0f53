"""How LaTeX and programs write conditions, rewritten with one symbol for each meaning."""

import re
from functools import partial

from ...errors import BadInput
from .text import BREAK, Text

AND, OR, NOT, EQUALS, OTHERWISE = "∧∨¬≟∶"  # the last is the colon of c ? a : b
SPELT_RELATIONS = (
    (r"<=|⩽|\\le(?:q(?:slant|q)?)?(?![A-Za-z])", "≤"),
    (r">=|⩾|\\ge(?:q(?:slant|q)?)?(?![A-Za-z])", "≥"),
    (r"!=|\\neq?(?![A-Za-z])", "≠"),
    (r"\\([lg])t(?![A-Za-z])", lambda match: "<>"[match[1] == "g"]),
)

_RELATIONS = f"<>≤≥≠{EQUALS}"
_REACH = 200  # characters before a word such as `and` in which to look for a comparison
_CASES = (
    r"(?P<left>\\left ?\\(?:\{|lbrace)\s*+)?\\begin\{(?P<name>d?cases|array)\}(?:\{[lcr ]++\})?"
    r"(?P<rows>(?:(?!\\begin|\\end).)*+)\\end\{(?P=name)\}(?(left)\s*+\\right ?\.)"
)
_WORDS = r"\\(?:text(?:rm|it)?|mbox|mathrm)\s?\{([^{}]*+)\}"
_FILLER = r"[\s,;.~&]|\\[,;:! ]|\\q?quad"
_SUITE = r"(?:[ \t]*+\S.*+)?(?:\n(?:(?P=indent)[ \t].*+|[ \t]*+$))*+"
_BLOCK = (
    rf"(?m)^(?P<indent>[ \t]*+)if\b[^:\n]++:{_SUITE}"
    rf"(?:\n(?P=indent)elif\b[^:\n]++:{_SUITE})*+\n(?P=indent)else ?:{_SUITE}"
)
# The last branch may follow the block, if the others return.
_LAST_RETURN = (
    r"(?m)^(?P<indent>[ \t]*+)(?:el)?if\b[^:\n]++:\s*+return\b.++\s*\n(?P=indent)(?=return\b)"
)
_ENDED = r"(?m)^[ \t]*+if\b[^:\n]++(?:\n(?![ \t]*+(?:if|end)\b).*+)++\n[ \t]*+end\b;?"
_IN_PROGRAMS = (
    (r"~=", "≠"),
    (r"~ ?(?=\()", f"{BREAK}Not"),
    (r"~(?=\w)", NOT),
    (r"(?<![&=])(?<!= )&(?!&| ?=)", AND),
)
_MARKS = (
    r"(?P<open>(?P<test>\b(?:ifelse|If|[Pp]iecewise|Which|Boole) ?)?[(\[{])|(?P<close>[)\]}])"
    r"|\b(?:if|else)\b|==|\?|:(?!=)|\n"
)


def _commas(text: str) -> list[str]:
    """The parts between those that are outside all brackets."""
    parts, depth = [""], 0
    for c in text:
        depth += (c in "([{") - (c in ")]}")
        if c == "," and not depth:
            parts.append("")
        else:
            parts[-1] += c
    return parts


def _components(value: str) -> list[str]:
    """Two for a vector, and otherwise one."""
    bare = re.sub(r"\\(?:left|right)(?![A-Za-z])", "", value).strip()
    bare = re.sub(r"(?s)\Aarray\((.*)\)\Z", r"\1", bare)
    for listed in bare, bare[1:-1] * bare.startswith(("(", "[")):
        if len(parts := _commas(listed)) == 2:
            return parts
    return [value]


def _piecewise(branches: list[tuple[str, str]]) -> str | None:
    """From values and their conditions. Vectors of two give a vector."""
    rows = [[f"({part}, {test})" for part in _components(value)] for value, test in branches]
    if len({*map(len, rows)}) > 1:
        return None
    columns = [f"Piecewise({', '.join(column)})".replace("\n", " ") for column in zip(*rows)]
    return f"({', '.join(columns)})" if columns[1:] else columns[0]


def _trimmed(text: str) -> str:
    text = re.sub(rf"\A(?:{_FILLER})++", "", text)
    end = re.match(r"(?:[,;:! ]\\(?!\\)|[\s,;.~&]|dauqq?\\)*+", text[::-1])  # the same, backwards
    return text[: len(text) - (end.end() if end else 0)]


def _apart(test: str) -> list[str]:
    """Comparisons may be listed with only a wide space between them."""
    parts = re.split(r"\\q?quad", _trimmed(test))
    joined = re.search(r"\b(?:and|or|land|lor|wedge|vee)\b|&", test)
    return [test] if joined or not all(re.search(f"[{_RELATIONS}]", p) for p in parts) else parts


def _require_plain(tests: list[str]) -> None:
    """x < -1, x > 1 may mean "or", and a thin space may part two comparisons or two factors."""
    sides = [re.split(f"[{_RELATIONS}]", test.replace(" ", ""))[0] for test in tests]
    named = [side for side in sides if re.search(r"[^\W\d]", side)]
    spaced = rf"[{_RELATIONS}][\w\s.+-]*?\w ?(?:\\[;:, ]|~)++ ?\w++ ?[{_RELATIONS}]"
    thin = any(re.search(spaced, t) and not re.search(r"\b(?:and|or)\b", t) for t in tests)
    if thin or len(set(named)) < len(named):
        raise BadInput(
            "two comparisons in a row of `cases` are ambiguous; join them by `and` or `or`"
        )


def _cases(match: re.Match[str]) -> str:
    """Only if each row is a value with its condition: `cases` also holds plain equations."""
    branches = []
    for row in re.split(r"\\\\(?:\[[\d.]++ ?\w\w\])?", re.sub(_WORDS, r" \1 ", match["rows"])):
        if not (row := _trimmed(row)):
            continue
        last = re.search(r"\b(?:otherwise|else(?:where)?)\Z", row)
        marks = (re.search(mark, row) for mark in (r"\b(?:if|for|when)\b", "&", r"\\q?quad", ","))
        mark = last or next(filter(None, marks), None)
        if not mark or "=" in row[: mark.start()]:
            return match[0]
        listed = _commas(row[mark.end() :].replace("=", EQUALS))
        tests = [_trimmed(test) for each in listed for test in _apart(each)]
        if not last and not all(re.search(f"[{_RELATIONS}]", test) for test in tests):
            return match[0]
        _require_plain(tests)
        branches.append((_trimmed(row[: mark.start()]), "True" if last else AND.join(tests)))
    return len(branches) > 1 and _piecewise(branches) or match[0]


def _block(match: re.Match[str]) -> str:
    """Python's if, elif and else, where each branch gives the same names a value, or returns."""
    _, *parts = re.split(rf"(?m)^{match['indent']}(?:if|elif|else)\b([^:\n]*+):", match[0])
    tests, suites = [test.strip() or "True" for test in parts[::2]], []
    for suite in parts[1::2]:
        lines = [line.strip() for line in re.split("[\n;]", suite) if line.strip()]
        found = [re.fullmatch(r"(return\b|[\w\[\]()]++ *+=(?!=))(.++)", line) for line in lines]
        suites.append({m[1].replace(" ", ""): m[2] for m in found if m})
        if len(suites[-1]) < len(lines) or suites[-1].keys() != suites[0].keys():
            return match[0]
    merged = {head: _piecewise([(s[head], t) for s, t in zip(suites, tests)]) for head in suites[0]}
    if not merged or None in merged.values():
        return match[0]
    return "\n".join(f"{head} {value}" for head, value in merged.items())


def _ended(match: re.Match[str]) -> str:
    """The same in MATLAB and Julia, where a block has no colons and closes with `end`."""
    lines = [line.strip(" \t\r,;") for line in match[0].split("\n")[:-1]]
    indented = (
        f"{line.replace('elseif', 'elif')}:"
        if re.match(r"(?:if|elseif|else)\b", line)
        else f" {line}"
        for line in lines
    )
    block = re.fullmatch(_BLOCK, "\n".join(indented))
    return merged if block and (merged := _block(block)) != block[0] else match[0]


def with_branches(text: Text) -> Text:
    """Before LaTeX's layout is removed, and with it every single & and ~."""
    if not re.search(rf"[{_RELATIONS}]|==|\bifelse\b", text.plain):
        return text
    latex = re.search(r"\\[A-Za-z\\]", text.plain)
    for pattern, new in () if latex else _IN_PROGRAMS:
        text = text.sub(pattern, new)
    text = text.sub(_LAST_RETURN, r"\g<0>else: ").sub(_BLOCK, _block).sub(_ENDED, _ended)
    for _ in range(3):  # cases within cases
        text = text.sub(f"(?s){_CASES}", _cases)
    return text.sub(r"(?<![&\\])\\?&(?!&)", partial(_connective, AND))


def _connective(symbol: str, match: re.Match[str]) -> str:
    """Only after a comparison: `and` also joins equations, and | opens an absolute value."""
    depth = 0
    for c in reversed(match.string[max(match.start() - _REACH, 0) : match.start()]):
        depth += (c in ")]}") - (c in "([{")
        if depth < 0 or not depth and c in ",;=\n":
            break
        if c in _RELATIONS:
            return symbol
    return match[0]


def _marked(text: Text) -> Text:
    """With symbols for the == of a condition, and for the colon after a ?."""
    testing, asked = [False], 0

    def mark(match: re.Match[str]) -> str:
        nonlocal asked
        if match["open"]:
            testing.append(testing[-1] or bool(match["test"]))
        elif match["close"] and testing[1:]:
            testing.pop()
        elif match[0] in ("if", "else") or match[0] == "\n" and not testing[1:]:
            testing[-1] = match[0] == "if"
        elif match[0] == "==" and testing[-1]:
            return EQUALS
        elif match[0] == "?":
            asked += 1
        elif match[0] == ":" and asked:
            asked -= 1
            return OTHERWISE
        return match[0]

    return text.sub(_MARKS, mark)


def with_connectives(text: Text) -> Text:
    if not re.search(rf"[{_RELATIONS}]|==|\?", text.plain):
        return text
    text = _marked(text)
    for pattern, symbol in (
        (r"&&|\band\b|\\(?:land|wedge)(?![A-Za-z])", AND),
        (rf"(?<=[\w.')\]{BREAK}]) ?\|\||(?<=\)) ?\| ?(?=\()|\bor\b|\\(?:lor|vee)(?![A-Za-z])", OR),
        (rf"(?<= )\|(?= [^|,\n{_RELATIONS}]{{1,{_REACH}}}+[{_RELATIONS}])", OR),
    ):
        text = text.sub(pattern, partial(_connective, symbol))
    return text.sub(r"\bnot\b", NOT).sub(r"(?<![\w)\]])!(?=\()", f"{BREAK}Not")
