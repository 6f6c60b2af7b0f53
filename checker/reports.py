"""A theorem of any kind as text and as JSON."""

from types import ModuleType
from typing import Any

from . import report
from .barriers import report as barrier_report
from .barriers.statement import ConcreteTheorem
from .counts import report as count_report
from .counts.statement import CountTheorem
from .orders import report as order_report
from .orders.statement import OrderCountTheorem, OrderTheorem
from .periods import report as period_report
from .periods.statement import PeriodTheorem
from .ranges import report as range_report
from .ranges.statement import RangeTheorem
from .statement import Theorem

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
