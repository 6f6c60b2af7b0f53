"""A formula's text as numbers, names and operators."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...errors import BadInput
from ..messages import IRRATIONAL, NAME_LIMIT, normal, suggestion
from ..values.polar import TRIGONOMETRIC
from .names import COORDINATES, EPSILONS, FRACTIONS, NAME, RAISED, products, spellings
from .notation import SPELLINGS
from .text import BREAK, Text

DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
INTEGRAL_KEYS = ("hamiltonian", "first_integral", "integrating_factor")

_TOKEN = re.compile(
    rf"(?P<number>(?>{DECIMAL})(?:\*\^[-+]?[0-9]+)?|[{FRACTIONS}])"
    rf"|(?P<superscript>[⁺⁻]?[{RAISED}]+)|(?P<name>{NAME}'*)|\*\*|\\[A-Za-z]+|[^\s{BREAK}]"
)
_SYMBOLS = {*"+-*/^()[]{}|", r"\frac", r"\over", r"\sqrt"}
FUNCTIONS = {name: name for name in ("exp", "log", "sqrt", "cbrt", "abs", "sign")}
FUNCTIONS |= {name.title(): name for name in FUNCTIONS}
FUNCTIONS |= {"ln": "log", "sgn": "sign", "signum": "sign", "CubeRoot": "cbrt"}
_ROOTS = {"√": "sqrt", "∛": "cbrt"}
_OUTSIDE = re.compile(r"(?:arc|a)?(?:sin|cos|tan|cot)h?")
_PIECEWISE = (
    r"piecewise|if(?:else)?|which|heaviside(?:theta)?|(?:unit_?)?step|m(?:in|ax)(?:imum)?|f?mod"
    r"|floor|ceil(?:ing)?|round|sat|clip|clamp|relu|ramp|boole|fabs|dirac(?:delta)?"
)
_ALSO_OUTSIDE = re.compile(
    rf"{_OUTSIDE.pattern}|ar(?:sin|cos|tan)h|a(?:rc)?tan2|sech?|csch?|erfc?|lambertw|{_PIECEWISE}",
    re.I,
)
_TRIGONOMETRIC = re.compile(rf"(?<!a)(?<!arc)(?<!ar)({'|'.join(TRIGONOMETRIC)})(?!h)", re.I)
CONDITION = re.compile(
    r"(?<!-)>|[<≤≥⩽⩾≪≫≠?]|\\(?:[lg]eq?(?:slant)?|ll|gg|neq?|lt|gt)(?![A-Za-z])"
    r"|\b(?:if|else|otherwise|[Pp]iecewise)\b"
)
CONDITIONAL = (
    "piecewise terms are outside: the field must be one polynomial or rational formula in the "
    "whole plane. If this condition is only a remark, remove it"
)


class Scope(NamedTuple):
    """The names that a formula may use, and the key of a problem that it stands under."""

    names: frozenset[str]
    key: str = ""
    variables: tuple[str, ...] = COORDINATES
    functions: frozenset[str] = frozenset()  # those of the names that take arguments
    angle: str = ""  # the variable that may be the angle of polar form


class Token(NamedTuple):
    kind: str  # number, superscript, name, function, e, end, or the symbol itself
    text: str
    start: int  # in the text as typed
    spaced: bool = False  # whether a space comes before it


def outside(function: str) -> str:
    if re.fullmatch(f"{_PIECEWISE}|abs|sign", function, re.I):
        why = "It is piecewise, and with a smooth function"
    else:
        why = "With a Taylor polynomial"
    return (
        f"{function if ' ' in function else 'the function ' + function} is outside what can be "
        "proved: the field must be polynomial or rational, and only a first integral may add log, "
        f"exp, abs and rational powers. {why} in its place, the theorem would be about another "
        "system, whose cycles may differ"
    )


def function_names(scope: Scope) -> list[str]:
    return [*FUNCTIONS, *_ROOTS, *scope.functions, *TRIGONOMETRIC, "frac", "over"]


def _unknown(word: str, scope: Scope, text: str) -> str:
    if word in ("pi", "Pi", "π"):
        return f"{word} {IRRATIONAL}"
    if word in ("inf", "nan"):
        return f"{word} is not a rational number"
    if re.fullmatch("[lL]og_?[0-9]*", word):
        return f"a logarithm to another base than e has a factor that {IRRATIONAL}"
    if word.endswith("'"):
        if scope.key == "system":
            return f"{word} is not a derivative that these equations can hold"
        return f"{word} is a derivative; give equations as `system`, as in system = \"x'' + x = 0\""
    unknown = f"unknown name {word!r}"
    if not scope.names:
        return f"{unknown} where a number is needed"
    if (power := re.fullmatch(r"(.+?)([0-9]+)", word)) and power[1] in scope.variables:
        return f"{unknown}; for a power write {power[1]}^{power[2]}"
    if word in EPSILONS and scope.key in ("f", "g"):
        return f"{unknown}; leave it out, since the small parameter multiplies f and g already"
    if word in EPSILONS:
        return f"{unknown}; the small parameter belongs in the equations of `system` alone"
    if word == "t" and scope.key in ("system", "f", "g"):
        return f"{unknown}; the system must be autonomous, so it cannot depend on time"
    remark = rf"[(\[]{re.escape(word)}(?: [^\W\d]++)*+[)\]]"
    if scope.key == "system" and re.search(rf"\A\s*+{remark}|\s{remark}\s*+\Z", text):
        return f"{unknown}; if it is a label, remove it, or else give it a value under [parameters]"
    unknown += suggestion(word, scope.names)
    if scope.key in INTEGRAL_KEYS[:2] and not all(name in text for name in scope.variables):
        advice = "; `system` takes any names" if scope.variables == COORDINATES else ""
        return f"{unknown}; the variables are {' and '.join(scope.variables)}{advice}"
    if scope.key == "system" and re.search(rf"{re.escape(word)}{BREAK}*[(\[]", text):
        return (
            f"{unknown}; give it a value under [parameters], or define a function on a line of its "
            f"own, as in {word}(s) = s/(1 + s). Piecewise functions are outside"
        )
    return f"{unknown}; give it a value under [parameters]"


def _product(word: str, scope: Scope) -> list[tuple[str, str]] | None:
    """The word as a product of names, or as the one name that differs from it by a _."""
    ways = products(word, scope.names)
    if not ways and word[-1].isdigit():
        alike = (n for n in spellings(word, scope.names) if n[0] == word[0])
        ways = [[name] for name in alike]
    if len(ways) > 1:
        raise BadInput(f"{word!r} is ambiguous: write {' or '.join(map('*'.join, ways))}")
    return [("name", name) for name in ways[0]] if ways else None


def _split(word: str, scope: Scope, after: str, text: str) -> list[tuple[str, str]]:
    """The kinds and texts of a word's tokens. `after` is the character that follows it."""
    if word in scope.names:
        return [("name", word)]
    if len(word) > NAME_LIMIT:
        raise BadInput(f"a name is past the limit of {NAME_LIMIT} characters")
    if scope.angle and (pieces := _TRIGONOMETRIC.split(word, 1))[1:]:
        before, function, rest = pieces
        _, digits, tail = re.split(r"^(\d*)", rest, maxsplit=1)
        return [
            *(_split(before, scope, " ", text) if before else []),
            ("function", function.lower()),
            *([("number", digits)] if digits else []),
            *(_split(tail, scope, after, text) if tail else []),
        ]
    called, product = after in ("(", "[", "{", "|"), products(word, scope.names)
    # Even where e and p are parameters, exp(y) is not e*x*p*y.
    other = _OUTSIDE.fullmatch(word)
    if called or not product:
        other = _ALSO_OUTSIDE.fullmatch(word) or _OUTSIDE.search(word)
    if other and (called or word.endswith(tuple(other[0] + v for v in ("", *scope.variables)))):
        raise BadInput(outside(other[0]))
    for name, function in FUNCTIONS.items():
        before, found, rest = word.partition(name)
        if not found or rest not in ("", *scope.variables):
            continue
        if product and not (called and not rest) and word not in ("exp", "log", "ln"):
            continue
        sides = [_product(side, scope) if side else [] for side in (before, rest)]
        if sides[0] is not None and sides[1] is not None:
            return [*sides[0], ("function", function), *sides[1]]
    if (factors := _product(word, scope)) is not None:
        return factors
    euler = after == "^" and word[-1] in "eE"
    if euler and (factors := _product(word[:-1], scope) if word[:-1] else []) is not None:
        return [*factors, ("e", word[-1])]
    raise BadInput(_unknown(word, scope, text))


def _require_one_reading(number: str, scope: Scope) -> None:
    """2e-3 and 2e1 are also 2*e - 3 and 2*e1, where those are names."""
    if found := re.search("([eE])[-+]|[eE][0-9]+", number):
        name = found[1] or found[0]
        if name in scope.names:
            product, power = (number.replace(name[0], new) for new in ("*" + name[0], "*10^"))
            raise BadInput(
                f"{number} is ambiguous, as {name} is a name: write {product} or {power}"
            )


def unexpected(symbol: str) -> str:
    if symbol == ",":
        return "a comma; write decimals with a point (0.95), and digits ungrouped"
    if CONDITION.match(symbol):
        return CONDITIONAL
    if symbol == "%":
        return "unexpected '%'; begin a comment with #. Percentages and remainders are not read"
    if symbol.startswith("\\"):
        return f"the LaTeX command {symbol} is not read"
    advice = "; give only the right-hand side, or give equations as `system`" * (symbol == "=")
    return f"unexpected {symbol!r}{advice}"


def tokens(text: Text, scope: Scope) -> Iterator[Token]:
    plain, end = text.plain, 0
    following = re.compile(rf"{BREAK}*+(?:\s*+(\^|\*\*)|(.?))", re.DOTALL)
    for match in _TOKEN.finditer(plain):
        word = normal(match[0]).translate(SPELLINGS)
        kind = match.lastgroup or word.replace("**", "^")
        found = [(kind, word)]
        try:
            if kind == "name" and (after := following.match(plain, match.end())):
                found = _split(word, scope, "^" if after[1] else after[2], plain)
            elif kind == "number":
                _require_one_reading(word, scope)
            elif kind in _ROOTS:
                found = [("function", _ROOTS[kind])]
            elif (
                not match.lastgroup
                and kind not in _SYMBOLS
                and not (kind == "," and scope.functions)
            ):
                raise BadInput(unexpected(match[0]))
        except BadInput as error:
            text.fail(match.start(), str(error))
        spaced, end = bool(plain[end : match.start()].strip(BREAK)), match.end()
        for index, (kind, word) in enumerate(found):
            yield Token(kind, word, text.places[match.start()], spaced and not index)
    yield Token("end", "", text.places[-1])
