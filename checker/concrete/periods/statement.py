"""What a verified certificate of periods states. Only `rules.verify` makes a theorem of it."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from ...statement import Enclosure
from ..barriers.statement import ConcreteCycle, ConcreteTheorem


class Extent(NamedTuple):
    """Enclosures of the least and the greatest value of each coordinate on a cycle."""

    xmin: Enclosure
    xmax: Enclosure
    ymin: Enclosure
    ymax: Enclosure


@dataclass(frozen=True)
class HyperbolicCycle(ConcreteCycle):
    """The only closed orbit between its barriers.

    The `exponent` is the integral of the divergence over one period, and is not 0. The
    `multiplier` is its exponential, in decimals because a fraction could have millions of digits.
    """

    period: Enclosure
    exponent: Enclosure
    multiplier: tuple[Decimal, Decimal]
    extent: Extent


@dataclass(frozen=True, repr=False)
class PeriodTheorem(ConcreteTheorem):
    """Each ring holds exactly one closed orbit. Nothing is claimed outside the rings."""

    rule = "periods"
    cycles: tuple[HyperbolicCycle, ...]
