"""The contents of a certificate, as docs/format.md names them. Nothing here is trusted.

Every coordinate, tube coefficient and contribution is an integer, in units of 2**-bits.
"""

from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from ...arithmetic.exact import Rational, Terms
from ...statement import Claim
from ...topology.boxes import Arc, Cover, CriticalLeaf, Interval

if TYPE_CHECKING:
    from ..darboux.certificate import Darboux

LABELS = ("inside", "outside", "on", "fail")
T = TypeVar("T")


class System(NamedTuple, Generic[T]):
    """x' = X + εf, y' = Y + εg, with first integral P/Q and integrating factor U/V."""

    P: T
    Q: T
    U: T
    V: T
    X: T
    Y: T
    f: T
    g: T


class Rounding(NamedTuple):
    length: int
    precision: int


class Tube(NamedTuple):
    centre: tuple[int, ...]
    half_width: int
    quotient: tuple[int, ...]  # empty under the area rule
    rounding: Rounding | None = None
    weight: tuple[tuple[int, ...], int] = ((), 1)  # of a Darboux product: series, denominator


class Leaf(NamedTuple):
    label: str
    contribution: tuple[Interval, ...]
    arc: Arc | None  # `on` and `fail`
    tube: Tube | None  # `on`


class Oval(NamedTuple):
    family: str
    level: Rational
    cover: Cover[Leaf]


class Mirror(NamedTuple):
    """Exchange x and y if `swap`, then multiply them by `sx` and `sy`, which are 1 or -1."""

    swap: bool
    sx: int
    sy: int


class Image(NamedTuple):
    """The mirror image of another entry of `ovals`, which has a cover."""

    family: str
    of: int
    mirror: Mirror


class Certificate(NamedTuple):
    system: System[Terms]
    rule: str
    ovals: tuple[Oval | Image, ...]
    critical_cover: Cover[CriticalLeaf]
    claim: Claim
    darboux: "Darboux | None" = None
    denominator: Terms | None = None  # D, by which a rational field divides the whole system

    @property
    def base(self) -> "Certificate":
        """The proof by ovals, which the other kinds at small ε hold within them."""
        return self

    @property
    def unknowns(self) -> tuple[()]:
        return ()

    def covered(self) -> dict[int, Oval]:
        """The ovals that have a cover of their own, by index."""
        return {number: oval for number, oval in enumerate(self.ovals) if isinstance(oval, Oval)}
