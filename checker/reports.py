"""A theorem of any kind as text and as JSON."""

from typing import Any

from .kinds import report
from .statement import Statement


def as_text(theorem: Statement) -> str:
    return str(report(theorem.rule).as_text(theorem))


def as_json(theorem: Statement) -> dict[str, Any]:
    return {**report(theorem.rule).as_json(theorem), "variables": list(theorem.variables)}
