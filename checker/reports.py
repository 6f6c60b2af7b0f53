"""A theorem of any kind as text and as JSON."""

from types import ModuleType
from typing import Any

from .concrete.barriers import report as barrier_report
from .concrete.barriers.statement import ConcreteTheorem
from .concrete.periods import report as period_report
from .concrete.periods.statement import PeriodTheorem
from .concrete.ranges import report as range_report
from .concrete.ranges.statement import RangeTheorem
from .small_eps.counts import report as count_report
from .small_eps.counts.statement import CountTheorem
from .small_eps.orders import report as order_report
from .small_eps.orders.statement import OrderCountTheorem, OrderTheorem
from .small_eps.ovals import report
from .small_eps.ovals.statement import Theorem

# By its very class: the report of a base class would leave out what a subclass adds.
REPORTS: dict[type, ModuleType] = {
    Theorem: report,
    ConcreteTheorem: barrier_report,
    CountTheorem: count_report,
    RangeTheorem: range_report,
    OrderTheorem: order_report,
    OrderCountTheorem: order_report,
    PeriodTheorem: period_report,
}


def as_text(theorem: object) -> str:
    return str(REPORTS[type(theorem)].as_text(theorem))


def as_json(theorem: object) -> dict[str, Any]:
    return dict(REPORTS[type(theorem)].as_json(theorem))
