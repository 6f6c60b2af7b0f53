"""From a concrete field to a certificate of its limit cycles."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NoReturn

from ..errors import BadInput, CannotProve
from ..exact.plane import Form, Point
from ..problem.saving import save
from ..runtime.parallel import spread
from ..runtime.progress import stage
from .decide.barrier import Barrier, nested, rings, stability
from .decide.certificate import encode
from .field import Field, field_of, point_text, segment_text
from .lay.ring import Ring, lay_ring, lay_through
from .search.cycle import Sighting
from .search.passes import STEPS, CycleSearch

NO_BOUND = "The search is numerical, and rules out no other cycle."
NARROWEST = Fraction(1, 10**200)


@dataclass(frozen=True)
class ClaimedRing:
    """A limit cycle between two of the certificate's barriers, by index.

    It `crosses` the segment between two points, and lies within `bounds` (x0, x1, y0, y1).
    """

    inner: int
    outer: int
    stability: str
    crosses: tuple[Point, Point] = field(repr=False)
    bounds: tuple[Fraction, ...] = field(repr=False)
    estimate: tuple[float, float] | None  # a point of the cycle; numerical, not proved

    def __str__(self) -> str:
        start, end = segment_text(*self.crosses)
        line = f"{self.stability}, passing between about {start} and {end}"
        if self.estimate:
            line += f"; numerically, through {point_text(self.estimate, 7)}"
        return line


@dataclass(frozen=True, repr=False)
class ConcreteProof:
    """A certificate and what it claims. Only the checker makes that a theorem."""

    certificate: bytes
    cycles: tuple[ClaimedRing, ...]
    notes: tuple[str, ...]  # remarks on the search, not proved

    @property
    def limit_cycles(self) -> int:
        return len(self.cycles)

    def save(self, path: str | os.PathLike[str]) -> None:
        save(path, "certificate", self.certificate)

    def __repr__(self) -> str:
        return f"<ConcreteProof: claims {_count(self.limit_cycles)}, {len(self.certificate)} bytes>"


def _count(cycles: int) -> str:
    return f"{cycles} limit cycle{'s' * (cycles != 1)}"


def _give_up(proved: int, wanted: int, notes: Sequence[str]) -> NoReturn:
    fewer = f", fewer than `cycles` = {wanted}" if wanted else ""
    raise CannotProve("\n".join([f"proved {_count(proved)}{fewer}.", *notes]))


def _hopeless(field: Form, wanted: int) -> None:
    """Refuse the fields that are known to have no limit cycle."""
    X, Y = field
    if X.is_zero() or Y.is_zero():
        _give_up(0, wanted, ["One variable never changes, so no orbit is closed."])
    if (X.derivative(0) + Y.derivative(1)).is_zero():
        reason = "The divergence is 0, so every orbit near a closed one is closed too."
        _give_up(0, wanted, [f"{reason} Such orbits are not limit cycles."])


def _between(inner: Barrier, outer: Barrier, cycle: Sighting) -> bool:
    alike = cycle.signature == inner.signature and (cycle.time > 0) == (inner.way == "out")
    return alike and inner.area < cycle.area < outer.area


def _overlap(a: Ring, b: Ring) -> bool:
    """Whether two rings may be round one cycle."""
    alike = (a.inner.signature, a.inner.way) == (b.inner.signature, b.inner.way)
    return alike and a.inner.area < b.outer.area and b.inner.area < a.outer.area


class _Attempt:
    """The barriers laid so far: `given` through the user's points, and `rings` round sightings."""

    def __init__(self, field: Field, points: Sequence[Point], locate: Fraction | None, jobs: int):
        self.field, self.locate, self.jobs = field, locate, jobs
        self.points = () if locate else points  # they would only widen the rings
        tasks = [(field, point, STEPS[0]) for point in self.points]
        self.given = spread(lay_through, tasks, jobs, "laying barriers")
        self.laid: dict[tuple[Sighting, ...], Ring | None] = {}
        self.rings: list[Ring] = []
        self.missed: list[Sighting] = []

    def surround(self, cycles: list[list[Sighting]], steps: int) -> None:
        """Lay a ring round each cycle that lies in none of those given."""
        given = nested([barrier for barrier in self.given if barrier])
        bare = [tuple(sightings) for sightings in cycles]
        for k in rings(given):
            if len(held := [c for c in bare if _between(given[k], given[k + 1], c[0])]) == 1:
                bare.remove(held[0])
        done = {sightings[0] for sightings, found in self.laid.items() if found}
        fresh = [c for c in bare if c not in self.laid and c[0] not in done]
        tasks = [(self.field, sightings, self.locate, steps) for sightings in fresh]
        for sightings, found in zip(fresh, spread(lay_ring, tasks, self.jobs, "laying barriers")):
            self.laid[sightings] = found
            if found and not any(_overlap(found, other) for other in self.rings):
                self.rings.append(found)
        self.missed = [c[0] for c in bare if c[0] not in done and not self.laid[c]]

    def barriers(self) -> list[Barrier]:
        own = [barrier for found in self.rings for barrier in (found.inner, found.outer)]
        return nested([*filter(None, self.given), *own])

    def notes(self) -> Iterator[str]:
        for point, barrier in zip(self.points, self.given):
            if not barrier:
                yield f"No barrier was found through {point_text(point)}."
        for cycle in self.missed:
            yield (
                f"A cycle seems to pass through {point_text(cycle.point())}, but no barriers were "
                f"found round it{' as near as --locate asks' * bool(self.locate)}."
            )


def _claimed(barriers: list[Barrier], k: int, cycles: list[list[Sighting]]) -> ClaimedRing:
    inner, outer = barriers[k : k + 2]
    x, y = inner.point
    points = [cycle.point() for c in cycles for cycle in c if _between(inner, outer, cycle)]
    nearest = min(points, key=lambda p: abs(p[0] - x) + abs(p[1] - y), default=None)
    estimate = nearest and (float(nearest[0]), float(nearest[1]))
    crosses = inner.point, outer.point
    return ClaimedRing(k, k + 1, stability(inner), crosses, outer.bounds, estimate)


def prove_concrete(
    field: Form,
    *,
    through: Sequence[Point] = (),
    hints: Sequence[Point] = (),
    locate: Fraction | None = None,
    wanted: int = 0,
    jobs: int = 1,
) -> ConcreteProof:
    """Find the limit cycles of x' = field[0], y' = field[1], and lay barriers round them.

    A barrier is laid `through` each of those points, and the search also looks at the `hints`.
    With `locate`, each cycle crosses a segment no longer than that. Raises `CannotProve`, with the
    notes, if no cycle is proved, or fewer than are `wanted`.
    """
    if locate is not None and locate < NARROWEST:
        raise BadInput("--locate must be positive, and at least 1e-200")
    _hopeless(field, wanted)
    with stage("finding the equilibria"):
        known = field_of(*field)
    if not known.cores:
        kind = "Every equilibrium is a saddle" if known.equilibria else "There is no equilibrium"
        _give_up(0, wanted, [f"{kind}, so there is none for a closed orbit to go round."])
    search = CycleSearch(known, [*through, *hints], jobs)
    try:
        attempt = _Attempt(known, through, locate, jobs)
        for _ in search.passes():
            attempt.surround(search.cycles(), search.steps)
            if len(rings(attempt.barriers())) >= max(wanted, 1) and not attempt.missed:
                break
    except OverflowError:
        raise CannotProve("the field's numbers are too large for the numerical search") from None
    barriers, notes = attempt.barriers(), (*search.notes(), *attempt.notes(), NO_BOUND)
    cycles = tuple(_claimed(barriers, k, search.cycles()) for k in rings(barriers))
    if len(cycles) < max(wanted, 1):
        _give_up(len(cycles), wanted, notes)
    for cycle in cycles:
        if locate and sum((a - b) ** 2 for a, b in zip(*cycle.crosses)) > locate**2:
            raise CannotProve(f"could not locate this cycle as finely as --locate asks: {cycle}")
    with stage("covering the equilibria"):
        return ConcreteProof(encode(known, barriers), cycles, notes)
