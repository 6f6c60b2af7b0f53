"""From a concrete field to a certificate of all its closed orbits in a region."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from time import monotonic, process_time
from typing import Any

from checker.concrete.plane.statement import Region

from ...errors import CannotProve
from ...exact.field import Field
from ...exact.plane import Point
from ...flow.equilibria import Sides
from ...runtime.progress import stage
from ..barriers.prove import ConcreteProof, Interrupted, TooFew
from ..periods.prove import PeriodProof, prove_periods
from .stage import Known, Stage

SECONDS = 13.0  # of processor time for the upper bound, unless the cycles took longer
SEARCHES = 3  # at most, where each one turns out to have missed a cycle
TITLE = "ruling out other closed orbits"
CUT_SHORT = "Interrupted before other closed orbits were ruled out."


@dataclass(frozen=True, repr=False)
class PlaneProof(PeriodProof):
    """It claims that its `cycles`, which may be none, are all the closed orbits in the `region`."""

    region: Region


def _cycles(field: Field, **search: Any) -> tuple[ConcreteProof | TooFew, Known]:
    try:
        proof = prove_periods(field, **search)
    except TooFew as error:
        return error, Known([sightings[0].point() for sightings in error.laid.seen])
    extents = (each.extent for each in getattr(proof, "periods", ()))
    extremes = [p for x0, x1, y0, y1 in extents for p in ((x0[0], y0[0]), (x1[1], y1[1]))]
    return proof, Known([cycle.crosses[0] for cycle in proof.cycles], extremes, proof.certificate)


def prove_plane(
    field: Field,
    *,
    within: Sides | None = None,
    hints: Sequence[Point] = (),
    wanted: int = 0,
    variables: tuple[str, str] = ("x", "y"),
    **search: Any,
) -> ConcreteProof:
    """As `prove_periods`, and if it can, that there is no other closed orbit `within` the sides.

    Failing that it tries a large rectangle, and failing that its notes say what stood in the way.
    """
    x0, x1, y0, y1 = within or [None] * 4
    work, started = Stage(field, Region((x0, x1), (y0, y1)), hints), monotonic()
    with stage(TITLE):
        if not wanted and (found := work.at_once()):
            return PlaneProof(found[1], (), (), (), found[0])
    search |= {"within": within, "wanted": wanted}
    result, known = _cycles(field, hints=hints, **search)
    end = limit = process_time() + max(SECONDS, (monotonic() - started) * 0.8)
    try:
        for left in reversed(range(SEARCHES)):
            with stage(TITLE):
                found = work.prove(known, end - process_time())
            notes = tuple(work.notes(variables, bool(known.points)))
            if found and isinstance(result, PeriodProof):
                return PlaneProof(found[1], result.cycles, notes, result.periods, found[0])
            if found and not (known.points or wanted):
                return PlaneProof(found[1], (), notes, (), found[0])
            missed = [point for _, obstacle in work.obstacles for point in obstacle.hints]
            if not (missed and left and process_time() < limit):
                break
            hints, started = [*hints, *missed], process_time()
            try:
                again = _cycles(field, hints=hints, **search | {"enough": 0})
            except CannotProve:
                break
            if len(again[1].points) <= len(known.points):
                break
            (result, known), end = again, end + process_time() - started
    except KeyboardInterrupt:
        if isinstance(result, TooFew):
            raise
        raise Interrupted(replace(result, notes=(*result.notes, CUT_SHORT))) from None
    if isinstance(result, TooFew):
        raise CannotProve("\n".join([str(result), *notes]))
    return replace(result, notes=(*result.notes, *notes))
