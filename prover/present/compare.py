"""Whether a certificate's formulas are those of a problem."""

from collections.abc import Mapping
from typing import NoReturn

from checker import Rejected

from ..problem.model import Number, Problem
from ..problem.system import Ratio, primitive


def another_system(name: str, difference: str) -> NoReturn:
    raise Rejected(
        "another system", f"the certificate is valid, but not about {name}: {difference}"
    )


def require_small_eps(problem: Problem, epsilon: Number | None, name: str) -> None:
    if problem.concrete or epsilon is not None:
        detail = f"the certificate is valid, but about small enough eps, and {name} is concrete"
        raise Rejected("another system", detail)


def require_equal(certified: Mapping[str, Ratio], wanted: Mapping[str, Ratio], name: str) -> None:
    """As functions: a certificate need not hold its ratios in lowest terms."""
    found = []
    for key, (a, b) in certified.items():
        c, d = wanted[key]
        top, bottom = primitive(a * d - c * b, b * d)
        if not top.is_zero():
            found.append(f"{key} differs by {top if bottom.is_one() else f'({top})/({bottom})'}")
    if found:
        another_system(name, "; ".join(found))
