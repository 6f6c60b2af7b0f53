"""What a field's formulas come to: rational functions if they can, and otherwise steps."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq_mpoly

from .equations.field import Equations
from .formula.evaluate import Names, rational_value
from .formula.tree import Formula
from .messages import NotRational, located
from .values.arithmetic import Arithmetic
from .values.polar import cartesian
from .values.value import VARIABLES, Pair, Value, degree_in_eps

if TYPE_CHECKING:
    from .steps.evaluate import Evaluator
    from .steps.result import Stepped


class Rates(NamedTuple):
    """Two rates, in which the variable eps of a `Value` is the parameter that is left free."""

    values: Pair | None  # if they are rational
    stepped: "Stepped | None" = None  # if reading them took steps, even ones that dropped out
    euler: str = ""  # a name without a value that was read as Euler's number

    @property
    def steps(self) -> "Stepped":
        """If they are not rational."""
        assert self.stepped
        return self.stepped

    @property
    def has_parameter(self) -> bool:
        if not self.values:
            return self.steps.has_parameter
        return any(degree_in_eps(p) > 0 for value in self.values for p in value.polynomials)


def _evaluator(names: Names, radius: str = "") -> "Evaluator":
    from .steps.evaluate import Evaluator

    return Evaluator(names, radius)


def _finished(evaluator: "Evaluator", rates: Sequence[fmpq_mpoly]) -> Rates:
    from .steps.result import Stepped

    stepped = Stepped(evaluator.steps, rates)
    if stepped.functions:
        stepped.require_few()
    return Rates(None if stepped.functions else stepped.as_values(), stepped, evaluator.euler)


def of_equations(equations: Equations, constants: Names) -> Rates:
    with located(equations.scope.key):
        try:
            return Rates(equations.field(constants))
        except NotRational:
            radius = equations.variables[0] if equations.polar else ""
            evaluator = _evaluator(equations.with_symbols(constants), radius)
        return _finished(evaluator, evaluator.of_equations(equations))


def perturbed(
    trees: Sequence[Formula], constants: Names, field: tuple[Value, Value, Value] | None = None
) -> Rates:
    """f and g; or, with `field` = (X, Y, eps), X + eps*f and Y + eps*g."""
    names, values = {**constants, **VARIABLES}, []
    try:
        for tree in trees:
            with located(tree.key):
                values.append(cartesian(rational_value(tree, names)))
    except NotRational:
        evaluator, rates = _evaluator(names), []
        for tree in trees:
            with located(tree.key):
                rates.append(evaluator.of_formula(tree))
        if field:
            *starts, eps = map(evaluator.of_value, field)
            rates = [start + eps * rate for start, rate in zip(starts, rates)]
        with located("f and g"):
            return _finished(evaluator, rates)
    if field:
        add, multiply = (arithmetic := Arithmetic()).add, arithmetic.multiply
        values = [add(start, multiply(field[2], value)) for start, value in zip(field, values)]
    return Rates((values[0], values[1]))
