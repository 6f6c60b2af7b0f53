"""Reading a field. Nothing here is trusted."""

from typing import Any

from .. import limits
from ..arithmetic.exact import Q
from ..wire import as_array, as_fields, as_polynomial, need
from .field import Field, Monomials


def _polynomial(value: Any, parameter: str | None) -> Monomials:
    if parameter is None:
        return as_polynomial(value)
    parts = as_array(value, "a polynomial in the parameter")
    need(len(parts) <= limits.DEGREE + 1, f"past the degree limit of {limits.DEGREE}")
    return {(i, j, k): c for k, p in enumerate(parts) for (i, j), c in as_polynomial(p).items()}


def with_field(top: dict[str, Any], version: int, *keys: str) -> list[Any]:
    """The values of the `keys`, in a file that has only these, its head and those of a field."""
    own = ["field"] + ["denominator"] * (version == 3 or (version > 3 and "denominator" in top))
    own += ["steps", "precision"] * (version > 3 and "steps" in top)
    return as_fields(top, "a certificate", *keys, "format", "version", "rule", *own)[: len(keys)]


def as_field(top: dict[str, Any], parameter: str | None = None) -> Field:
    """Of a file that has passed `with_field`."""
    stated = [*as_array(top["field"], "the field", 2)]
    stated += [top["denominator"]] if "denominator" in top else []
    if "steps" in top:
        from .steps import as_elementary

        return as_elementary(top, stated, parameter)
    one: Monomials = {(0, 0, 0) if parameter else (0, 0): Q(1)}
    X, Y, D, *_ = *(_polynomial(p, parameter) for p in stated), one
    return Field(X, Y, D, parameter)
