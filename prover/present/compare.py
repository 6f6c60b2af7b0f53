"""Whether a certificate's formulas are those of a problem."""

from collections.abc import Mapping

from checker.printing import formula

from ..exact.field import Field
from ..problem.steps.compare import unlike_rates
from ..problem.system import Ratio, primitive


class Differs(Exception):
    """How the two differ. Each {} stands for one of the `formulas`, which are in x and y."""

    verdict = "not"

    def __init__(self, words: str, *formulas: str) -> None:
        self.words, self.formulas = words, formulas

    def text(self, variables: tuple[str, str]) -> str:
        return self.words.format(*(formula(text, variables) for text in self.formulas))


class MayDiffer(Differs):
    verdict = "not shown to be"


def require_equal(certified: Mapping[str, Ratio], wanted: Mapping[str, Ratio]) -> None:
    """As functions: a certificate need not hold its ratios in lowest terms."""
    found: list[str] = []
    for key, (a, b) in certified.items():
        c, d = wanted[key]
        top, bottom = primitive(a * d - c * b, b * d)
        if not top.is_zero():
            found += key, f"{top}" if bottom.is_one() else f"({top})/({bottom})"
    if found:
        raise Differs("; ".join(["{} differs by {}"] * (len(found) // 2)), *found)


def require_same_field(certified: Field, wanted: Field) -> None:
    steps = certified.steps or wanted.steps
    if not (certified.parameter or steps):
        require_equal(*({"x'": (X, D), "y'": (Y, D)} for X, Y, D in (certified, wanted)))
    elif unlike := [("x'", "y'")[axis] for axis in unlike_rates(certified, wanted)]:
        words = f"they differ in {' and '.join(['{}'] * len(unlike))}"
        if steps:
            raise MayDiffer(f"{words}, or write that in different ways", *unlike)
        raise Differs(words, *unlike)
