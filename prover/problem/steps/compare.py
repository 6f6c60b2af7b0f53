"""Whether two fields with steps are the same, whatever the names and the order of their steps."""

from flint import fmpq_mpoly

from ...exact.field import Field
from .table import PARAMETER, RING, ZERO, Atom, Table, X, Y


def _entered(field: Field, table: Table) -> tuple[list[fmpq_mpoly], set[Atom]]:
    """X, Y and D in the table's steps, and those of its steps that are functions."""
    values = [X, Y, *[PARAMETER] * (field.parameter is not None)]

    def converted(p: fmpq_mpoly) -> fmpq_mpoly:
        return p.compose(*values, *[ZERO] * (field.ring.nvars() - len(values)), ctx=RING)

    atoms = set()
    for step in field.steps:
        atoms.add(atom := table.add(step.function, *map(converted, step.arguments)))
        values.append(atom.value)
    return [converted(p) for p in field], {atom for atom in atoms if atom.function != "term"}


def unlike_rates(first: Field, second: Field) -> list[int]:
    """The axes on which they are not shown to be equal. No identity of functions is tried."""
    table = Table()
    (*tops, below), ours = _entered(first, table)
    (*others, under), theirs = _entered(second, table)
    unlike = [k for k in (0, 1) if len(table.opened(tops[k] * under - others[k] * below))]
    # A function that cancels still narrows the domain.
    return unlike or ([] if ours == theirs else [0, 1])
