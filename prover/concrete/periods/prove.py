"""From a concrete field to a certificate that each ring holds one cycle, with its period."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from ...errors import BadInput, CannotProve
from ...exact.field import Field
from ...exact.plane import Enclosure
from ...runtime.parallel import spread
from ...runtime.progress import stage
from ..barriers.decide.barrier import nested, rings
from ..barriers.lay.ring import Ring
from ..barriers.prove import (
    ConcreteProof,
    Interrupted,
    Laid,
    claimed_rings,
    lay_barriers,
    proof_of,
    prove_concrete,
    require_isolated,
    require_locatable,
)
from ..barriers.search.passes import sight_between
from ..text import segment_text
from .certificate import encode
from .narrow import Narrowed, Request, narrow

TOLERANCE = Fraction(1, 10**9)
FINEST, COARSEST = Fraction(1, 10**150), Fraction(1, 100)
WITHOUT = "Without --exact, `prove` shows that there is at least one cycle in each ring."
NO_PERIOD = (
    "--exact adds nothing here: periods are proved only if every closed orbit found is shown to "
    "cross each switch that it meets. The certificate is that of the barriers."
)
CUT_SHORT = (
    "Interrupted before the rings were narrowed: each holds at least one cycle, of any period."
)


@dataclass(frozen=True)
class ClaimedPeriod:
    """The enclosures of the only cycle in a ring. The `extent` is xmin, xmax, ymin and ymax."""

    period: Enclosure
    exponent: Enclosure
    extent: tuple[Enclosure, ...]


@dataclass(frozen=True, repr=False)
class PeriodProof(ConcreteProof):
    """It claims that each of its `cycles` is alone in its ring, and has its entry of `periods`."""

    periods: tuple[ClaimedPeriod, ...]


def _failure(ring: Ring, reason: str) -> CannotProve:
    start, end = segment_text(ring.inner.point, ring.outer.point)
    return CannotProve(f"a cycle passes between about {start} and {end}, but {reason}.\n{WITHOUT}")


def _request(laid: Laid, k: int, tolerance: Fraction, locate: Fraction | None) -> Request:
    inner, outer = ring = Ring(*laid.barriers[k : k + 2])
    # A ring between those of two other cycles shows one that the search may not have seen.
    between = laid.plane, inner.signature, inner.point, outer.point
    if not (sightings := laid.sightings(k) or sight_between(between)):
        raise _failure(ring, "it could not be followed numerically")
    return Request(laid.plane, ring, sightings, tolerance, locate, laid.steps)


def _narrowed(laid: Laid, tolerance: Fraction, locate: Fraction | None, jobs: int) -> PeriodProof:
    requests = [_request(laid, k, tolerance, locate) for k in rings(laid.barriers)]
    found: list[Narrowed] = []
    for request, result in zip(requests, spread(narrow, requests, jobs, "narrowing the rings")):
        if isinstance(result, str):
            raise _failure(request.ring, result)
        found.append(result)
    barriers = nested([barrier for result in found for barrier in result.ring])
    if [tuple(barriers[k : k + 2]) for k in rings(barriers)] != [result.ring for result in found]:
        raise CannotProve(f"the thin rings show other cycles than the wide ones did.\n{WITHOUT}")
    cycles = claimed_rings(laid._replace(barriers=barriers), locate)
    periods = (ClaimedPeriod(e["period"], e["exponent"], tuple(e["extent"])) for _, e in found)
    with stage("covering the equilibria"):
        return PeriodProof(
            encode(laid.plane.field, barriers, found), cycles, laid.notes, tuple(periods)
        )


def prove_periods(
    field: Field,
    *,
    tolerance: Fraction | None = None,
    locate: Fraction | None = None,
    jobs: int = 1,
    **search: Any,
) -> ConcreteProof:
    """As `prove_concrete`, with enclosures within the tolerance, which is relative above 1.

    It is a `PeriodProof`, unless some closed orbit is not shown to be isolated.
    """
    if tolerance is not None and tolerance < FINEST:
        raise BadInput("for a concrete system, --tolerance must be at least 1e-150")
    require_locatable(locate)
    laid = lay_barriers(field, jobs=jobs, **search)
    try:
        if field.piecewise and (wide := proof_of(laid, None)).orbits:
            require_isolated(wide, search.get("wanted", 0))
            wide = prove_concrete(field, locate=locate, jobs=jobs, **search) if locate else wide
            return replace(wide, notes=(*wide.notes, NO_PERIOD))
        return _narrowed(laid, min(tolerance or TOLERANCE, COARSEST), locate, jobs)
    except KeyboardInterrupt:
        raise Interrupted(proof_of(laid._replace(notes=(*laid.notes, CUT_SHORT)), None)) from None
