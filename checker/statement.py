"""What the theorems of both wings share."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple

from .kinds import report

Each = Callable[..., Iterable[Any]]  # `map`, or a process pool's
Enclosure = tuple[Fraction, Fraction]
Segment = tuple[tuple[Fraction, Fraction], tuple[Fraction, Fraction]]  # its two ends


@dataclass(frozen=True, kw_only=True, repr=False)
class Statement:
    """A theorem of any kind. Its formulas are in x and y, which the author called `variables`."""

    rule: ClassVar[str]  # of the kind whose report prints it
    variables: tuple[str, str] = ("x", "y")
    evidence: Any = field(default=None, compare=False)  # internal: the certificate, decoded

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {report(self.rule).as_repr(self)}>"

    def _repr_latex_(self) -> str | None:
        text: str | None = report(self.rule).as_latex(self)
        return text


@dataclass(frozen=True)
class Cycle:
    """A limit cycle between two of `Theorem.ovals`, by index, and its stability for ε > 0."""

    inner: int
    outer: int
    stability: str


class Claim(NamedTuple):
    limit_cycles: int
    cycles: tuple[Cycle, ...]
