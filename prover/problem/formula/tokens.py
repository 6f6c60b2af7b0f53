"""A formula's text as numbers, names and operators."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...errors import BadInput
from ..messages import NAME_LIMIT, UnknownName, normal, suggestion
from ..values.polar import TRIGONOMETRIC
from .conditions import AND, EQUALS, NOT, OR, OTHERWISE
from .functions import ARITIES, CIRCULAR, FUNCTIONS, INVERSES, OF_INTEGRALS, OTHERS, unsupported
from .names import COORDINATES, EPSILONS, FRACTIONS, NAME, RAISED, products, spellings
from .notation import SPELLINGS
from .text import BREAK, Text

DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
INTEGRAL_KEYS = ("hamiltonian", "first_integral", "integrating_factor")

_TOKEN = re.compile(
    rf"(?P<number>(?>{DECIMAL})(?:\*\^[-+]?[0-9]+)?|[{FRACTIONS}])"
    rf"|(?P<superscript>[⁺⁻]?[{RAISED}]+)|(?P<name>{NAME}'*)|\*\*|\\[A-Za-z]+|[^\s{BREAK}]"
)
RELATIONS = {"<": "<", ">": ">", "≤": "<=", "≥": ">=", "≠": "!=", EQUALS: "=="}
_SYMBOLS = {*"+-*/^()[]{}|,?", *RELATIONS, AND, OR, NOT, OTHERWISE, r"\frac", r"\over", r"\sqrt"}
_ROOTS = {"√": "sqrt", "∛": "cbrt"}
_CONSTANTS = {"pi": "pi", "Pi": "pi", "π": "pi", "e": "e", "E": "e"}
_KEYWORDS = {"True": "true", "true": "true", "if": "if", "else": "else"}
_LONGEST_FIRST = sorted(FUNCTIONS, key=len, reverse=True)
_TRIGONOMETRIC = re.compile(rf"(?<!a)(?<!arc)(?<!ar)(?<!co)({'|'.join(TRIGONOMETRIC)})(?!h)", re.I)
CONDITION = re.compile(r"(?<!-)>|[<≤≥≪≫≠?]|\\(?:ll|gg)(?![A-Za-z])|\b(?:if|else|otherwise)\b")
CONDITIONAL = (
    "this condition chooses no value. Write a term with branches as Piecewise((a, x > 0), "
    "(b, True)) or as a if x > 0 else b; if it is only a remark, remove it"
)


class Scope(NamedTuple):
    """The names that a formula may use, and the key of a problem that it stands under."""

    names: frozenset[str]
    key: str = ""
    variables: tuple[str, ...] = COORDINATES
    functions: frozenset[str] = frozenset()  # those of the names that take arguments
    angle: str = ""  # the variable that may be the angle of polar form
    time: str = "t"


class Token(NamedTuple):
    kind: str  # number, superscript, name, function, e, pi, time, end, or a keyword or symbol
    text: str
    start: int  # in the text as typed
    spaced: bool = False  # whether a space comes before it


def function_names(scope: Scope) -> list[str]:
    """Those that may take one argument."""
    single = (name for name, function in FUNCTIONS.items() if function not in ARITIES)
    return ["else", *single, *_ROOTS, *scope.functions, "frac", "over"]


def _misspelt(word: str, scope: Scope) -> str | None:
    """What is wrong with a word that is unlikely to be a parameter without a value."""
    if word in ("inf", "nan"):
        return f"{word} is not a rational number"
    if re.fullmatch("[lL]og_?[0-9]*", word):
        return "for a logarithm to another base b, write log(u)/log(b)"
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
    if word in COORDINATES:
        return f"{unknown}; the variables are {' and '.join(scope.variables)}"
    if alike := spellings(word, scope.names):
        return f"{unknown} (did you mean {alike[0]!r}?); these are two names, so use only one"
    return None


def _unknown(word: str, scope: Scope, text: str) -> str:
    unknown = f"unknown name {word!r}"
    remark = rf"[(\[]{re.escape(word)}(?: [^\W\d]++)*+[)\]]"
    if scope.key == "system" and re.search(rf"\A\s*+{remark}|\s{remark}\s*+\Z", text):
        return f"{unknown}; if it is a label, remove it, or else give it a value under [parameters]"
    unknown += suggestion(word, scope.names)
    if scope.key in INTEGRAL_KEYS[:2] and not all(name in text for name in scope.variables):
        advice = "; `system` takes any names" if scope.variables == COORDINATES else ""
        return f"{unknown}; the variables are {' and '.join(scope.variables)}{advice}"
    unknown += "; give it a value under [parameters] or with --set"
    if scope.key == "system" and re.search(rf"{re.escape(word)}{BREAK}*[(\[]", text):
        if word in ("H", "Θ", "θ", "Theta", "theta"):
            unknown += "; or write heav for Heaviside's step"
        return f"{unknown}; or define a function on a line of its own, as in {word}(s) = s/(1 + s)"
    return unknown


def _product(word: str, scope: Scope) -> list[tuple[str, str]] | None:
    """The word as a product of names, or as the one name that differs from it by a _.

    Failing that, its factors may also be pi and time.
    """
    if not word:
        return []
    ways = products(word, scope.names)
    if not ways and word[-1].isdigit():
        alike = (n for n in spellings(word, scope.names) if n[0] == word[0])
        ways = [[name] for name in alike]
    others = {"π": "pi", "pi": "pi"} | ({scope.time: "time"} if scope.names else {})
    ways = ways or products(word, {*scope.names, *others})
    if len(ways) > 1:
        raise BadInput(f"{word!r} is ambiguous: write {' or '.join(map('*'.join, ways))}")
    return [("name" if n in scope.names else others[n], n) for n in ways[0]] if ways else None


def _with_function(
    word: str, scope: Scope, called: bool, text: str
) -> list[tuple[str, str]] | None:
    """Such as exp, ysin and cosx. Even where e and p are parameters, exp(y) is not e*x*p*y."""
    product = products(word, scope.names)
    for name in _LONGEST_FIRST:
        before, found, rest = word.partition(name)
        if not found or rest not in ("", *scope.variables, scope.time):
            continue
        function = FUNCTIONS[name]
        usual = function in (*OF_INTEGRALS, *CIRCULAR, *INVERSES) or name.startswith("log_")
        plain = called and not rest and (usual or not before)
        if product and not plain and word not in ("exp", "log", "ln", *CIRCULAR[:4]):
            continue
        if not (usual or called and not rest):
            continue
        sides = _product(before, scope), _product(rest, scope)
        if sides[0] is None or sides[1] is None:
            continue
        if name in INVERSES and products(f"{before}a", scope.names) and (before or "*" not in text):
            raise BadInput(
                f"{name} is ambiguous, as a is a name: write arc{name[1:]} or a*{name[1:]}"
            )
        return [*sides[0], ("function", function), *sides[1]]
    return None


def _split(word: str, scope: Scope, after: str, text: str) -> list[tuple[str, str]]:
    """The kinds and texts of a word's tokens. `after` is the character that follows it."""
    if word in scope.names:
        return [("name", word)]
    if word in _KEYWORDS:
        return [(_KEYWORDS[word], word)]
    if len(word) > NAME_LIMIT:
        raise BadInput(f"a name is past the limit of {NAME_LIMIT} characters")
    if scope.angle and (pieces := _TRIGONOMETRIC.split(word, 1))[1:] and word not in FUNCTIONS:
        before, function, rest = pieces
        _, digits, tail = re.split(r"^(\d*)", rest, maxsplit=1)
        return [
            *(_split(before, scope, " ", text) if before else []),
            ("function", function.lower()),
            *([("number", digits)] if digits else []),
            *(_split(tail, scope, after, text) if tail else []),
        ]
    called, product = after in ("(", "[", "{", "|"), products(word, scope.names)
    if called and word not in FUNCTIONS and OTHERS.fullmatch(word):
        raise BadInput(unsupported(word))
    if found := _with_function(word, scope, called, text):
        return found
    if word in _CONSTANTS and not product:
        return [(_CONSTANTS[word], word)]
    if (factors := _product(word, scope)) is not None:
        return factors
    if after == "^" and word[-1] in "eE" and (factors := _product(word[:-1], scope)) is not None:
        return [*factors, ("e", word[-1])]
    if message := _misspelt(word, scope):
        raise BadInput(message)
    raise UnknownName(_unknown(word, scope, text))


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
                if found == [("e", "E")] and not (after[1] or re.search(r"==|Eq\(", text.typed)):
                    # Outside Mathematica and sympy it is more often a parameter that was forgotten.
                    raise UnknownName(f"{_unknown(word, scope, plain)}. Euler's number is e")
            elif kind == "number":
                _require_one_reading(word, scope)
            elif kind in _ROOTS:
                found = [("function", _ROOTS[kind])]
            elif not match.lastgroup and kind not in _SYMBOLS:
                raise BadInput(unexpected(match[0]))
        except BadInput as error:
            text.fail(match.start(), error)
        spaced, end = bool(plain[end : match.start()].strip(BREAK)), match.end()
        for index, (kind, word) in enumerate(found):
            yield Token(kind, word, text.places[match.start()], spaced and not index)
    yield Token("end", "", text.places[-1])
