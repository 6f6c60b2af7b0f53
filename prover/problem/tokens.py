"""A formula's text as numbers, names and operators."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple, NoReturn

from ..errors import BadInput
from .messages import NAME_LIMIT, normal, suggestion

LENGTH_LIMIT = 50_000
DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
SPELLINGS = str.maketrans(
    dict.fromkeys("−–‐‑", "-")
    | dict.fromkeys("·⋅∙×∗", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("\u200b\u2060\ufeff", " ")
)
_RAISED, _FRACTIONS = "⁰¹²³⁴⁵⁶⁷⁸⁹", "¼-¾⅐-⅞"
NAME = rf"[^\W\d{_RAISED}{_FRACTIONS}][^\W{_RAISED}{_FRACTIONS}]*"
_TOKEN = re.compile(
    rf"(?P<number>{DECIMAL}|[{_FRACTIONS}])|(?P<superscript>[⁺⁻]?[{_RAISED}]+)|(?P<name>{NAME})"
    r"|\*\*|\S"
)
_FUNCTION = re.compile(r"(?:arc|a)?(?:sin|cos|tan|cot)h?|exp|log|ln|sqrt|abs")
SUPPORTED = "only polynomials in x and y and their quotients are supported"


class Token(NamedTuple):
    kind: str  # number, superscript, name, end, or the symbol itself
    text: str
    start: int


def fail(text: str, start: int, message: str) -> NoReturn:
    near = " ".join(text[max(start - 15, 0) : start + 20].split())
    raise BadInput(f"at character {start + 1}, near {near!r}: {message}")


def _factors(word: str, names: Collection[str]) -> list[list[str]]:
    """Up to two ways to write the word as a product of names."""
    ways: list[list[list[str]]] = [[[]]]
    for end in range(1, len(word) + 1):
        starts = (i for i in range(end) if ways[i] and word[i:end] in names)
        ways.append([[*way, word[i:end]] for i in starts for way in ways[i]][:2])
    return ways[-1]


def _split(word: str, names: Collection[str], called: bool) -> list[str]:
    if word in names or word == "sqrt":
        return [word]
    if len(word) > NAME_LIMIT:
        raise BadInput(f"a name is past the limit of {NAME_LIMIT} characters")
    ways = _factors(word, names)
    # Even where e and p are parameters, exp(y) is not e*x*p*y.
    function = _FUNCTION.fullmatch(word) or ((called or not ways) and _FUNCTION.search(word))
    if function and (called or word.endswith((function[0], function[0] + "x", function[0] + "y"))):
        advice = {
            "exp": "If H = exp(R) with R rational, use R as the first integral",
            "log": "If H is a sum of rational multiples of logarithms, a power of exp(H) is "
            "rational: for log(A) + log(B)/2 use A^2*B",
        }.get(function[0].replace("ln", "log"), "A Taylor polynomial can stand in for it")
        raise BadInput(f"cannot use the function {function[0]}: {SUPPORTED}. {advice}")
    if len(ways) == 2:
        raise BadInput(f"{word!r} is ambiguous: write {' or '.join(map('*'.join, ways))}")
    if ways:
        return ways[0]
    if power := re.fullmatch(r"([xy])([0-9]+)", word):
        raise BadInput(f"unknown name {word!r}; for a power write {power[1]}^{power[2]}")
    if word in ("pi", "π", "inf", "nan"):
        raise BadInput(f"{word} is not a rational number; write a decimal or a fraction")
    advice = "; give it a value under [parameters]" if names else " where a number is needed"
    raise BadInput(f"unknown name {word!r}{suggestion(word, names)}{advice}")


def tokens(text: str, names: Collection[str]) -> Iterator[Token]:
    if len(text) > LENGTH_LIMIT:
        raise BadInput(f"the formula is past the limit of {LENGTH_LIMIT} characters")
    plain = text.translate(SPELLINGS)
    for match in _TOKEN.finditer(plain):
        word, start = normal(match[0]).translate(SPELLINGS), match.start()
        kind = match.lastgroup or word.replace("**", "^")
        if kind == "name":
            try:
                factors = _split(word, names, plain.startswith("(", match.end()))
            except BadInput as error:
                fail(text, start, str(error))
            yield from (Token(kind, factor, start) for factor in factors)
            continue
        if kind == "number" and (e := re.search("([eE])[-+]", word)) and e[1] in names:
            product, other = word.replace(e[1], "*" + e[1]), word.replace(e[1], "*10^")
            fail(
                text, start, f"{word} is ambiguous, as {e[1]} is a name: write {product} or {other}"
            )
        if kind == ",":
            fail(text, start, "a comma; write decimals with a point (0.95), and digits ungrouped")
        if not match.lastgroup and kind not in set("+-*/^()[]{}"):
            advice = {
                "=": "; give only the right-hand side",
                "\\": "; LaTeX commands are not read, so write lambda, a*b and (a)/(b)",
                "√": f"; {SUPPORTED}",
            }.get(kind, "")
            fail(text, start, f"unexpected {match[0]!r}{advice}")
        yield Token(kind, word, start)
    yield Token("end", "", len(text))


def names_in(text: str, names: Collection[str]) -> set[str]:
    return {t.text for t in tokens(text, names) if t.kind == "name" and t.text in names}
