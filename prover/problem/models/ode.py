"""XPPAUT's .ode files. Names are alike in either case, and keep the spelling that defines them."""

import re
from collections import ChainMap
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ...errors import BadInput
from ...exact.plane import Enclosure
from ..equations.model import (
    Model,
    ModelText,
    changes_the_flow,
    outside,
    parameter_name,
    require_two,
    term,
)
from ..equations.terms import Definition
from ..formula.names import COUNT_LIMIT, reached
from ..formula.tokens import DECIMAL
from ..formula.tree import Node
from ..messages import NAME_LIMIT, located, quote
from ..values.value import decimal
from .ode_formula import NAME, RESERVED, Parser
from .ode_lines import lines

_NUMBER = re.compile(f"[-+]?(?>{DECIMAL})")
# XPPAUT knows a keyword by its first letters.
_IGNORED = ("a", "b", "se", "on")  # aux, bdry, set and only, which leave the flow alone
_REFUSED = {
    "g": "a reset or an event (global)",
    "m": "noise (markov)",
    "v": "an integral equation (volterra)",
    "so": "an algebraic equation (solve)",
    "e": "a compiled library (export)",
    "op": "a file of options",
}
_NAMED = {"w": "noise (wiener)", "t": "a table", "sp": "an array's sum (special)"}
_MAP = "a map, which is no differential equation,"


class _Stated(NamedTuple):
    place: str
    text: str
    arguments: tuple[str, ...] = ()


def _pairs(text: str) -> Iterator[tuple[str, str]]:
    """Those of a=1, b=2 c=3. A name by itself is 0."""
    for item in re.split(r"[\s,;]+", "=".join(part.strip() for part in text.split("="))):
        if item:
            name, equals, value = item.partition("=")
            yield name, value if equals else "0"


class _Reader:
    """Each table is by the names in lower case."""

    def __init__(self, text: str) -> None:
        self.spelt: dict[str, str] = {}
        self.parameters: dict[str, Fraction] = {}
        self.rates: dict[str, _Stated] = {}
        self.terms: dict[str, _Stated] = {}
        self.functions: dict[str, _Stated] = {}
        self.derived: dict[str, _Stated] = {}
        self.start: dict[str, _Stated] = {}
        self.refused: dict[str, str] = {}
        self.options: dict[str, str] = {}
        for place, line in lines(text):
            with located(place):
                self._read(place, line)
        require_two([self.spelt[name] for name in self.rates])
        if len(self.spelt) > 2 * COUNT_LIMIT:
            raise BadInput(f"past the limit of {2 * COUNT_LIMIT} names")
        for name in (*self.parameters, *self.derived):
            self.spelt[name] = parameter_name(self.spelt[name], {*self.spelt, *self.spelt.values()})

    def _defined(self, name: str) -> str:
        if not re.fullmatch(NAME, name) or len(name) > NAME_LIMIT:
            raise BadInput(f"{quote(name)} is not a name")
        if (key := name.lower()) in self.spelt or key in RESERVED:
            why = "a word of XPPAUT's own" if key in RESERVED else "defined twice, in either case"
            raise BadInput(f"{name} is {why}")
        self.spelt[key] = name
        return key

    def _read(self, place: str, line: str) -> None:
        if line.startswith("@"):
            self.options |= dict(_pairs(line[1:].lower()))
            if any(key.startswith("meth") and v[:1] == "d" for key, v in self.options.items()):
                raise BadInput(f"with meth=discrete the model is {_MAP} and so is outside")
        elif keyword := re.match(r"([A-Za-z]++)\s++(?![='/]|\([^=]*+=(?!=))(.*)", line):
            self._declare(place, keyword[1].lower(), keyword[2])
        else:
            self._define(place, "".join(line.split()))

    def _declare(self, place: str, word: str, rest: str) -> None:
        key = word[: 1 + (word[0] in "so")]
        if key in _REFUSED:
            raise BadInput(changes_the_flow(_REFUSED[key]))
        if key in _NAMED:
            names = re.findall(NAME, rest)
            for name in names if key == "w" else names[:1]:
                self.refused[self._defined(name)] = changes_the_flow(_NAMED[key])
        elif key in ("p", "n"):
            for name, value in _pairs(rest):
                if not _NUMBER.fullmatch(value):
                    raise BadInput(
                        f"the value {quote(value)} of {quote(name)} is no plain number, and XPPAUT "
                        "would read only its start; write a formula as !name=formula"
                    )
                self.parameters[self._defined(name)] = decimal(value)
        elif key == "i":
            self.start |= {name.lower(): _Stated(place, value) for name, value in _pairs(rest)}
        elif key not in _IGNORED:
            raise BadInput(f"{quote(word)} is no keyword of XPPAUT")

    def _define(self, place: str, line: str) -> None:
        head, equals, body = line.partition("=")
        if not equals:
            raise BadInput(f"expected an equation or a keyword, but found {quote(line)}")
        if re.search(r"(?<!\w)int[\[{]", body, re.I):
            raise BadInput(changes_the_flow(_REFUSED["v"]))
        if head == "0":
            raise BadInput(changes_the_flow(_REFUSED["so"]))
        stated = _Stated(place, body)
        if found := re.fullmatch(f"({NAME})'|d({NAME})/dt", head, re.I):
            self.rates[self._defined(found[1] or found[2])] = stated
        elif found := re.fullmatch(rf"({NAME})\(0\)", head):
            self.start[found[1].lower()] = stated
        elif head.lower().endswith("(t+1)"):
            raise BadInput(f"{quote(head)} makes the model {_MAP} and so is outside")
        elif found := re.fullmatch(rf"({NAME})\(({NAME}(?:,{NAME})*+)\)", head):
            if len({*(arguments := found[2].lower().split(","))}) < len(arguments):
                raise BadInput(f"two arguments of {found[1]} have the same name")
            self.functions[self._defined(found[1])] = stated._replace(arguments=(*arguments,))
        else:
            table = self.derived if head.startswith("!") else self.terms
            table[self._defined(head.removeprefix("!"))] = stated

    def model(self) -> Model:
        spelt = self.spelt
        values = {n: spelt[n] for n in (*self.parameters, *self.rates, *self.terms, *self.derived)}
        functions = {name: spelt[name] for name in self.functions}

        def parsed(stated: _Stated) -> Definition:
            with located(stated.place):
                known = ChainMap({name: name for name in stated.arguments}, values)
                root = Parser(stated.text, stated.place, known, functions, self.refused).whole()
            return term(root, stated.arguments)

        stated = self.terms | self.derived | self.functions
        terms = {spelt[name]: parsed(each) for name, each in stated.items()}
        rates = {spelt[name]: parsed(each).body.root for name, each in self.rates.items()}
        start: dict[str, Node] = {}
        for name in self.rates if self.rates.keys() & self.start else ():
            with suppress(BadInput):  # it is only a hint
                start[spelt[name]] = parsed(self.start.get(name, _Stated("", "0"))).body.root
        return Model(
            rates,
            terms | self._stale(terms),
            {spelt[name]: value for name, value in self.parameters.items()},
            [spelt[name] for name in self.derived],
            start,
            self._window(),
        )

    def _stale(self, terms: dict[str, Definition]) -> dict[str, Definition]:
        """Refusals, in the place of terms for which XPPAUT takes a value from an earlier time."""
        uses, found = {name: each.uses for name, each in terms.items()}, {}
        later = {self.spelt[name] for name in self.terms}
        moving = later | {self.spelt[name] for name in self.rates}
        for key, stated in (self.terms | self.derived).items():
            later.discard(name := self.spelt[key])
            if key in self.derived and (used := reached(uses[name], uses) & moving):
                reason = f"!{name} uses {min(used)}, which XPPAUT takes only once; remove the !"
            elif key in self.terms and (used := reached(uses[name], uses) & later):
                reason = (
                    f"{name} uses {min(used)} before it is defined, so XPPAUT takes its value from "
                    "the step before; put the lines in order"
                )
            else:
                continue
            found[name] = term(outside(reason, stated.place))
        return found

    def _window(self) -> dict[str, Enclosure]:
        window: dict[str, Enclosure] = {}
        options = self.options
        for axis, default in ("x", "t"), ("y", next(iter(self.rates))):
            name = options.get(f"{axis}p") or options.get(f"{axis}plot") or default
            ends = [options.get(axis + end, "") for end in ("lo", "hi")]
            if name in self.rates and all(map(_NUMBER.fullmatch, ends)):
                lo, hi = sorted(map(decimal, ends))
                window |= {self.spelt[name]: (lo, hi)} if lo < hi else {}
        return window


@lru_cache(maxsize=16)
def _read(text: str) -> tuple[Model, dict[str, str]]:
    reader = _Reader(text)
    return reader.model(), reader.spelt


class OdeText(ModelText):
    def model(self) -> Model:
        return _read(self)[0]

    def spelling(self, name: str) -> str:
        return _read(self)[1].get(name.lower(), name)
