"""Formulas as graphs of a few operations, with their derivatives and values: Lemma E5."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import count
from math import lcm
from types import ModuleType
from typing import Any

from ...arithmetic.exact import Q, Rational
from ...arithmetic.functions import argument_size
from ...arithmetic.rounded import Account

_serials = count()


class Formula:
    """An `operation` on earlier formulas.

    A "sum" has a weight for each argument. "exp", "sin" and "exprel" stand for their derivative of
    that `order`. The others are "times", "inverse", "log", "atan", and "leaf" for 1 or a variable.
    """

    def __init__(
        self,
        operation: str,
        *arguments: "Formula",
        order: int = 0,
        weights: Sequence[Rational] = (),
    ) -> None:
        self.operation, self.arguments, self.order = operation, arguments, order
        self.denominator = lcm(*(weight.denominator for weight in weights))
        self.weights = [int(weight * self.denominator) for weight in weights]
        self.serial = next(_serials)
        self.derivatives: dict[int, Formula] = {}

    def terms(self, factor: Rational) -> list[tuple[Rational, "Formula"]]:
        """Of its multiple. A term that cancels in αX + βY would widen an interval twice."""
        if self.operation != "sum":
            return [(factor, self)]
        return [(Q(w, self.denominator) * factor, f) for w, f in zip(self.weights, self.arguments)]

    def __add__(self, other: "Formula") -> "Formula":
        return linear([*self.terms(1), *other.terms(1)])

    def __sub__(self, other: "Formula") -> "Formula":
        return linear([*self.terms(1), *other.terms(-1)])

    def __mul__(self, other: "Formula | Rational") -> "Formula":
        if not isinstance(other, Formula):
            return linear(self.terms(other))
        if ZERO in (self, other):
            return ZERO
        return other if self is ONE else self if other is ONE else Formula("times", self, other)

    @cached_property
    def slope(self) -> "Formula":
        """Of a function, by its one argument."""
        (u,) = self.arguments
        if self.operation == "exp":
            return self
        if self.operation == "inverse":
            return self * self * -1
        if self.operation in ("log", "atan"):
            return Formula("inverse", u if self.operation == "log" else ONE + u * u)
        return Formula(self.operation, u, order=self.order + 1)


ZERO, ONE = Formula("sum"), Formula("leaf")
VARIABLES = Formula("leaf"), Formula("leaf"), Formula("leaf")  # x, y and the parameter


def linear(terms: Iterable[tuple[Rational, Formula]]) -> Formula:
    weights: dict[Formula, Rational] = {}
    for weight, formula in terms:
        weights[formula] = weights.get(formula, 0) + weight
    kept = [
        (weight, formula) for formula, weight in weights.items() if weight and formula is not ZERO
    ]
    if len(kept) == 1 and kept[0][0] == 1:
        return kept[0][1]
    return Formula("sum", *(f for _, f in kept), weights=[w for w, _ in kept]) if kept else ZERO


def parts(formulas: Iterable[Formula], known: Callable[[Formula], bool]) -> list[Formula]:
    """They and all that they are made of, but for what is `known`; each after its arguments."""
    found, pending = set(), list(formulas)
    while pending:
        formula = pending.pop()
        if formula not in found and not known(formula):
            found.add(formula)
            pending += formula.arguments
    return sorted(found, key=lambda formula: formula.serial)


def derivative(formula: Formula, axis: int) -> Formula:
    for part in parts([formula], lambda part: axis in part.derivatives):
        inner = [argument.derivatives[axis] for argument in part.arguments]
        if part.operation == "leaf":
            result = ONE if part is VARIABLES[axis] else ZERO
        elif part.operation == "sum":
            result = linear((weight, f.derivatives[axis]) for weight, f in part.terms(1))
        elif part.operation == "times":
            result = inner[0] * part.arguments[1] + part.arguments[0] * inner[1]
        else:
            result = part.slope * inner[0]
        part.derivatives[axis] = result
    return formula.derivatives[axis]


def evaluate(
    formulas: Sequence[Formula], values: dict[Formula, Any], functions: ModuleType, account: Account
) -> None:
    """Add them to the `values` of the leaves, which are intervals or models, as are `functions`."""
    for part in parts(formulas, values.__contains__):
        operation, arguments = part.operation, [values[each] for each in part.arguments]
        if operation == "sum":
            value = values[ONE].combination(zip(part.weights, arguments), part.denominator)
        elif operation == "times":
            a, b = arguments
            value = a.square() if part.arguments[0] is part.arguments[1] else a.times(b)
        elif operation in ("inverse", "log", "atan"):
            value = getattr(functions, operation)(*arguments)
        else:
            account.pay(argument_size(arguments[0].range().size()) ** 2 << 4)
            value = functions.entire(operation, part.order, *arguments)
        values[part] = value


def _exp(u: Formula) -> Formula:
    return Formula("exp", u)


def _power(base: Formula, exponent: Formula) -> Formula:
    return _exp(Formula("times", exponent, Formula("log", base)))  # with 0 too, the base is tested


# What a step's function stands for. Each is defined exactly where all of its operations are.
FUNCTIONS: dict[str, Callable[..., Formula]] = {
    "term": lambda u: u,
    "inverse": lambda u: Formula("inverse", u),
    "exp": _exp,
    "exprel": lambda u: Formula("exprel", u),
    "log": lambda u: Formula("log", u),
    "sin": lambda u: Formula("sin", u),
    "cos": lambda u: Formula("sin", u, order=1),
    "tan": lambda u: Formula("sin", u) * Formula("inverse", Formula("sin", u, order=1)),
    "sinh": lambda u: (_exp(u) - _exp(u * -1)) * Q(1, 2),
    "cosh": lambda u: (_exp(u) + _exp(u * -1)) * Q(1, 2),
    "tanh": lambda u: ONE - Formula("inverse", _exp(u * 2) + ONE) * 2,
    "atan": lambda u: Formula("atan", u),
    "sqrt": lambda u: _power(u, ONE * Q(1, 2)),
    "power": _power,
    "pi": lambda: Formula("atan", ONE) * 4,
}
