"""A field with steps, as docs/format-elementary.md has it, read within its limits."""

from typing import Any

from .. import limits
from ..arithmetic.exact import Q
from ..variables import FUNCTIONS as WORDS
from ..variables import as_symbol, require_unlike
from ..wire import as_array, as_denominator, as_fields, as_integer, as_integers, as_word, need
from .elementary.field import ElementaryField
from .elementary.formula import FUNCTIONS
from .field import Monomials, Step

STEPS = 100
SIZE = 2000
PRECISION = range(16, 1025)
SWITCHING = {"abs": 1, "max": 2, "min": 2, "select": 3}
ARGUMENTS = {"pi": 0, "power": 2, **SWITCHING}  # the others have one


def _formula(value: Any, parameter: str | None, steps: int) -> Monomials:
    denominator, terms = as_fields(value, "a formula", "denominator", "terms")
    denominator = as_denominator(denominator)
    result: Monomials = {}
    for term in as_array(terms, "terms"):
        *powers, coefficient = as_integers(term, "a term", steps + 4)
        need(min(powers) >= 0, "an exponent is negative")
        need(max(powers) <= limits.DEGREE, f"a power is past the degree limit of {limits.DEGREE}")
        need(parameter is not None or powers[2] == 0, "a term has a parameter, and the proof none")
        need(coefficient != 0 and tuple(powers) not in result, "a term is zero or repeated")
        result[tuple(powers)] = Q(coefficient, denominator)
    return result


def as_elementary(top: dict[str, Any], stated: list[Any], parameter: str | None) -> ElementaryField:
    """`stated` are X, Y and D, or only the first two."""
    count, precision = (
        len(as_array(top["steps"], "steps")),
        as_integer(top["precision"], "precision"),
    )
    need(0 < count <= STEPS, f"the number of steps is outside the limits 1 to {STEPS}")
    need(precision in PRECISION, f"precision is outside the limits 16 to {PRECISION[-1]}")
    steps: list[Step] = []
    taken = ["x", "y", "pi", "π", *WORDS]

    def claim(what: str, name: Any) -> None:
        if name is not None:
            require_unlike(what, as_symbol(name, what, "x", "y"), *taken)
            taken.append(name)

    claim("the parameter", parameter)
    for k, value in enumerate(top["steps"]):
        function, arguments, name = as_fields(value, "a step", *Step._fields)
        function = as_word(function, "a step's function", *FUNCTIONS, *SWITCHING)
        arguments = as_array(arguments, f"the arguments of {function}", ARGUMENTS.get(function, 1))
        claim("the step", name)
        steps.append(Step(function, tuple(_formula(p, parameter, k) for p in arguments), name))
    X, Y, D, *_ = *(_formula(p, parameter, count) for p in stated), {(0, 0): Q(1)}
    polynomials = X, Y, D, *(p for step in steps for p in step.arguments)
    used = {k for p in polynomials for powers in p for k, n in enumerate(powers[3:]) if n}
    need(len(used) == count, "a step is not used")
    kind = ElementaryField
    if any(step.function in SWITCHING for step in steps):
        from .piecewise.field import PiecewiseField

        need(len(stated) == 2, "a piecewise field has no denominator")
        kind = PiecewiseField
    field = kind(X, Y, D, parameter, tuple(steps), precision)
    need(field.size <= SIZE, f"the field is past the limit of {SIZE} terms and factors")
    field.texts()  # which have a limit too
    return field
