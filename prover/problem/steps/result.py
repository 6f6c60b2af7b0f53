"""What two polynomials in the steps come to: a field with steps, or a rational one after all."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import count

from flint import fmpq, fmpq_mpoly

from ...errors import BadInput
from ...exact.decimals import level_text
from ...exact.field import Field, Step
from ...exact.plane import rational
from ..formula.functions import FUNCTIONS
from ..formula.names import COORDINATES, EPSILONS, SYMBOL
from ..messages import NAME_LIMIT, SHOWN, brief
from ..values.arithmetic import ANGLE, ONLY_TRIGONOMETRIC, Arithmetic
from ..values.value import EPSILON, Value, X, Y
from .algebra import Algebra
from .table import ONE, RING, ZERO, Atom

STEP_LIMIT = 100  # the checker's
_UNNAMED = 60  # factors of a step that is printed in place, wherever it is used
_RATIONAL = ("term", "inverse", "symbol")
_RESERVED = {
    *COORDINATES,
    *EPSILONS,
    *FUNCTIONS,
    "pi",
    "π",
    "e",
    "term",
    "inverse",
    "select",
    "True",
}
_EXPREL = (
    "exprel(u) stands for (exp(u) - 1)/u, and is 1 at u = 0; so the field is continued to where "
    "such a quotient is 0/0"
)


class Stepped:
    """Two rates, with the steps that they need."""

    def __init__(self, table: Algebra, rates: Sequence[fmpq_mpoly]) -> None:
        self.table, self.rates = table, [table.tidy(rate) for rate in rates]
        self.atoms = table.needed(*self.rates)
        for atom in self.atoms:
            if atom.function == "outside":
                raise BadInput(atom.refusal)
        if any(atom.label == ANGLE for atom in self.atoms):
            raise BadInput(ONLY_TRIGONOMETRIC)

    @property
    def functions(self) -> list[str]:
        """Those that keep it from being rational."""
        return [*dict.fromkeys(a.function for a in self.atoms if a.function not in _RATIONAL)]

    @property
    def has_parameter(self) -> bool:
        polynomials = [*self.rates, *(p for atom in self.atoms for p in atom.arguments)]
        return any(p.degrees()[2] > 0 for p in polynomials)

    def require_few(self) -> None:
        if len(self.atoms) > STEP_LIMIT:
            raise BadInput(
                f"the field has {len(self.atoms)} functions, divisions and named terms, past the "
                f"limit of {STEP_LIMIT}"
            )

    def as_values(self) -> tuple[Value, Value]:
        """If it has no `functions`."""
        arithmetic, known = Arithmetic(), {0: X, 1: Y, 2: EPSILON}

        def value(p: fmpq_mpoly) -> Value:
            total = Value.of(rational(fmpq(0)))
            for c, powers in self.table.terms(p):
                factors = (arithmetic.raised(known[k], n) for k, n in powers)
                total = arithmetic.add(
                    total, reduce(arithmetic.multiply, factors, Value.of(rational(c)))
                )
            return total

        for atom in self.atoms:
            found = value(*atom.arguments) if atom.arguments else Value.symbol(atom.label)
            known[atom.index + 3] = (
                arithmetic.invert(found) if atom.function == "inverse" else found
            )
        return value(self.rates[0]), value(self.rates[1])

    def _names(self, taken: Sequence[str]) -> dict[Atom, str]:
        """The labels, told apart where a function was called twice, or a name is reserved."""
        labels: dict[Atom, str] = {}
        sizes = dict.fromkeys(range(3), 1)
        for atom in self.atoms:
            terms = (powers for p in atom.arguments for _, powers in self.table.terms(p))
            size = 1 + sum(1 + sum(sizes[k] for k, _ in powers) for powers in terms)
            if SYMBOL.fullmatch(atom.label) and atom.function != "symbol":
                labels[atom] = atom.label
            elif size > _UNNAMED:
                labels[atom] = "term"
            sizes[atom.index + 3] = 1 if atom in labels else size
        uses, names = Counter([*_RESERVED, *taken, *labels.values()]), dict(labels)
        for atom, label in labels.items():
            if uses[label] > 1:
                numbered = (f"{label[: NAME_LIMIT - 4]}_{k}" for k in count(1))
                names[atom] = next(name for name in numbered if name not in uses)
                uses[names[atom]] = 1
        return names

    def field(self, variables: Sequence[str], parameter: str | None) -> Field:
        names = self._names([*variables, parameter or ""])
        images = [*RING.gens()[:3], *[ZERO] * (RING.nvars() - 3)]
        for k, atom in enumerate(self.atoms):
            images[atom.index + 3] = RING.gen(k + 3)

        def renumbered(p: fmpq_mpoly) -> fmpq_mpoly:
            return p.compose(*images)

        steps = (
            Step(atom.function, tuple(map(renumbered, atom.arguments)), names.get(atom))
            for atom in self.atoms
        )
        first, second = map(renumbered, self.rates)
        return Field(first, second, ONE, tuple(steps), parameter)

    def texts(self, symbols: Sequence[str]) -> tuple[list[str], list[str]]:
        """The rates, and the equations of the named terms. `symbols` are x, y and the parameter."""
        printer = _Printer(self.table, symbols, self._names(symbols), self.atoms)
        terms = [f"{name} = {printer.body(atom)}" for atom, name in printer.names.items()]
        return [printer.polynomial(rate) for rate in self.rates], terms

    def notes(self, symbols: Sequence[str]) -> Iterator[str]:
        """Where the field is defined at more points than its formulas are."""
        if "exprel" in self.functions:
            yield _EXPREL
        kept = {*self.atoms, *self.table.restated}
        if dead := [a for a in self.table.atoms if a not in kept and self.table.restricts(a)]:
            printer = _Printer(self.table, symbols, {}, self.table.atoms)
            dropped = (brief(printer.body(atom)) for atom in dead)
            yield (
                f"{brief(', '.join(dropped), SHOWN)} dropped out, so the field is read also where "
                "that is not defined"
            )


class _Printer:
    def __init__(
        self, table: Algebra, symbols: Sequence[str], names: dict[Atom, str], atoms: list[Atom]
    ) -> None:
        self.table, self.names = table, names
        self.texts = dict(enumerate(symbols))  # of each variable; of an inverse, what it inverts
        self.divisors = set[int]()
        for atom in atoms:
            if atom.function == "inverse" and atom not in names:
                self.divisors.add(atom.index + 3)
                text = self.polynomial(*atom.arguments)
            else:
                text = names.get(atom) or self.body(atom)
            self.texts[atom.index + 3] = _bracketed(text)

    def body(self, atom: Atom) -> str:
        arguments = [self.polynomial(p) for p in atom.arguments]
        match atom.function:
            case "term":
                return arguments[0]
            case "inverse":
                return f"1/{_bracketed(arguments[0])}"
            case "power":
                return "^".join(map(_bracketed, arguments))
            case "select":
                return "Piecewise(({1}, {0} > 0), ({2}, True))".format(*arguments)
            case "symbol":
                return atom.label
        return f"{atom.function}({', '.join(arguments)})" if arguments else atom.function

    def _factor(self, k: int, n: int) -> str:
        return self.texts[k] + f"^{n}" * (n > 1)

    def polynomial(self, p: fmpq_mpoly) -> str:
        """Its terms, gathered by what they are divided by."""
        groups: dict[str, list[str]] = {}
        for c, powers in self.table.terms(p):
            below = "".join(f"/{self._factor(k, n)}" for k, n in powers if k in self.divisors)
            factors = [self._factor(k, n) for k, n in powers if k not in self.divisors]
            size, bar, divisor = level_text(rational(abs(c))).partition("/")
            product = "*".join(factors if size == "1" and factors else [size, *factors])
            groups.setdefault(below, []).append(f" {'-+'[c > 0]} {product}{bar}{divisor}")
        parts = (
            f" + ({_sum(terms)}){below}" if below and terms[1:] else "".join(terms) + below
            for below, terms in groups.items()
        )
        return brief(_sum([*parts]), SHOWN)


def _sum(terms: list[str]) -> str:
    text = "".join(terms)
    return "-" * text.startswith(" -") + text[3:] or "0"


def _bracketed(text: str) -> str:
    """Unless it is a number, a name or one call."""
    outer, depth = "", 0
    for c in text:
        depth += (c == "(") - (c == ")")
        outer += c * (depth == 0 and c != ")")
    return text if re.fullmatch(r"[\w.']+", outer) else f"({text})"
