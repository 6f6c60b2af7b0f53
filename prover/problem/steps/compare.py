"""Whether two fields with steps are the same, whatever the names and the order of their steps."""

from flint import fmpq_mpoly

from ...exact.field import Field
from .table import PARAMETER, RING, ZERO, Table, X, Y


def _entered(field: Field, table: Table) -> list[fmpq_mpoly]:
    """X, Y and D, in the table's steps."""
    values = [X, Y, *[PARAMETER] * (field.parameter is not None)]

    def converted(p: fmpq_mpoly) -> fmpq_mpoly:
        return p.compose(*values, *[ZERO] * (field.ring.nvars() - len(values)), ctx=RING)

    for step in field.steps:
        values.append(table.add(step.function, *map(converted, step.arguments)).value)
    return [converted(p) for p in field]


def unlike_rates(first: Field, second: Field) -> list[int]:
    """The axes on which they are not shown to be equal. No identity of functions is tried."""
    table = Table()
    (*tops, below), (*others, under) = _entered(first, table), _entered(second, table)
    return [k for k in (0, 1) if len(table.opened(tops[k] * under - others[k] * below))]
