"""From a concrete field to a certificate of its limit cycles."""

import os
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import ceil, log2
from typing import Any, NamedTuple, NoReturn

from checker.limits import STEP_WORK

from ...errors import BadInput, CannotProve
from ...exact.field import Field
from ...exact.plane import Point
from ...flow.equilibria import PhasePlane, Sides, phase_plane
from ...problem.saving import save
from ...runtime.parallel import spread, streamed
from ...runtime.progress import stage
from ...wire.encoding import readable
from ..text import number_text, point_text, segment_text
from .decide.barrier import Barrier, nested, rings, stability
from .decide.certificate import document_of, step_work
from .lay.fit import terms
from .lay.loop import GRID_MARGIN
from .lay.ring import Ring, lay_ring, lay_through, past_limit
from .search.cycle import Sighting
from .search.notes import coreless, hopeless
from .search.passes import SAME_AREA, CycleSearch, limits, sight_between

NO_BOUND = "The search is numerical, and rules out no other cycle."
NO_SEARCH = "The `through` points show the `cycles` stated, so there was no search for others."
CUT_SHORT = "The search was interrupted, and rules out no other cycle."
NARROWEST = Fraction(1, 10**200)


@dataclass(frozen=True)
class ClaimedRing:
    """A closed orbit between two of the certificate's barriers, by index.

    It `crosses` the segment between two points, and lies within `bounds` (x0, x1, y0, y1). If it is
    `isolated` it is a limit cycle. Otherwise the `stability` is only that of its ring.
    """

    inner: int
    outer: int
    stability: str
    crosses: tuple[Point, Point] = field(repr=False)
    bounds: tuple[Fraction, ...] = field(repr=False)
    estimate: tuple[float, float] | None  # a point of the cycle; numerical, not proved
    period: float | None = None  # numerical, not proved
    isolated: bool = field(default=True, repr=False)

    def __str__(self) -> str:
        start, end = segment_text(*self.crosses)
        way = "enter" if self.stability == "attracting" else "leave"
        kind = self.stability if self.isolated else f"in a ring that solutions {way}"
        line = f"{kind}, passing between about {start} and {end}"
        if self.estimate:
            line += f"; numerically, through {point_text(self.estimate, 7)}"
        if self.period:
            line += f", with period {number_text(self.period, 7)}"
        return line


@dataclass(frozen=True, repr=False)
class ConcreteProof:
    """A certificate and what it claims. Only the checker makes that a theorem."""

    certificate: bytes
    cycles: tuple[ClaimedRing, ...]
    notes: tuple[str, ...]  # remarks on the search, not proved
    # Of a piecewise field: the other closed orbits, which are not shown to be isolated.
    orbits: tuple[ClaimedRing, ...] = field(default=(), kw_only=True)

    @property
    def closed_orbits(self) -> int:
        return len(self.cycles) + len(self.orbits)

    @property
    def limit_cycles(self) -> int:
        return len(self.cycles)

    def save(self, path: str | os.PathLike[str]) -> None:
        save(path, "certificate", self.certificate)

    def __repr__(self) -> str:
        return f"<ConcreteProof: claims {claim_text(self)}, {len(self.certificate)} bytes>"


def claim_text(proof: ConcreteProof) -> str:
    if not proof.orbits:
        return _count(proof.limit_cycles)
    among = f", among them {_count(proof.limit_cycles)}" * bool(proof.cycles)
    return _count(proof.closed_orbits, "closed orbit") + among


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the `proof` of the cycles that had their barriers by then."""

    def __init__(self, proof: ConcreteProof) -> None:
        super().__init__()
        self.proof = proof


class Laid(NamedTuple):
    """The barriers, `nested`, and the sightings of each cycle that was seen."""

    plane: PhasePlane
    barriers: list[Barrier]
    seen: list[list[Sighting]]
    notes: tuple[str, ...]
    steps: int  # that a lap may take

    def sightings(self, k: int) -> list[Sighting]:
        """Those between barriers k and k + 1."""
        inner, outer = self.barriers[k : k + 2]
        # A ring from --locate may be thinner than the error of a sighting's area.
        near = [seen for c in self.seen for seen in c if _between(inner, outer, seen, SAME_AREA)]
        return [seen for seen in near if _between(inner, outer, seen)] or near


def _count(cycles: int, kind: str = "limit cycle") -> str:
    return f"{cycles} {kind}{'s' * (cycles != 1)}"


class TooFew(CannotProve):
    """No cycle has barriers, or fewer than are wanted. `laid` has what was found."""

    laid: Laid


def _give_up(laid: Laid, wanted: int) -> NoReturn:
    fewer = f", fewer than `cycles` = {wanted}" if wanted else ""
    count = len(rings(laid.barriers))
    found = _count(count, "closed orbit") if count and laid.plane.field.piecewise else _count(count)
    error = TooFew("\n".join([f"proved {found}{fewer}.", *laid.notes]))
    error.laid = laid
    raise error


def _between(inner: Barrier, outer: Barrier, cycle: Sighting, slack: float = 0) -> bool:
    alike = cycle.signature == inner.signature and cycle.attracts == (inner.way == "out")
    return alike and inner.area < cycle.area * (1 + slack) and cycle.area * (1 - slack) < outer.area


def _overlap(a: Ring, b: Ring) -> bool:
    """Whether two rings may be round one cycle."""
    alike = (a.inner.signature, a.inner.way) == (b.inner.signature, b.inner.way)
    return alike and a.inner.area < b.outer.area and b.inner.area < a.outer.area


def _require_checkable(field: Field, size: Fraction, locate: Fraction) -> None:
    """Refuse now a ring so thin that its graphs would be past the checker's limit on work."""
    for digits in range(len(str(int(size / locate))), 0, -1):
        fine = ceil(digits * log2(10))
        if step_work(field, terms(fine), fine + GRID_MARGIN) <= STEP_WORK:
            if (least := size / 10**digits) > locate:
                text = number_text(2 * least, 1)  # doubled, so that rounding leaves it allowed
                raise BadInput(
                    f"for this field --locate can be no less than about {text}: the checker limits "
                    "the work on one graph"
                )
            return


class _Attempt:
    """The barriers laid so far: `given` through the user's points, and `rings` round sightings."""

    def __init__(
        self, plane: PhasePlane, points: Sequence[Point], locate: Fraction | None, jobs: int
    ):
        self.plane, self.locate, self.jobs = plane, locate, jobs
        self.points = () if locate else points  # they would only widen the rings
        self.given: list[Barrier | None] = []
        self.laid: dict[tuple[Sighting, int], bool] = {}  # by the limit of steps, too
        self.rings: list[Ring] = []
        self.missed: list[Sighting] = []

    def lay_given(self) -> None:
        tasks = [(self.plane, point, limits(self.plane)[1]) for point in self.points]
        with closing(streamed(lay_through, tasks, self.jobs, "laying barriers")) as results:
            for barrier in results:
                self.given.append(barrier)  # one by one, for Ctrl-C to keep

    def surround(self, cycles: list[list[Sighting]], steps: int, jobs: int) -> None:
        """Lay a ring round each cycle that lies in none of those given."""
        given = nested([barrier for barrier in self.given if barrier])
        bare = list(cycles)
        for k in rings(given):
            if len(held := [c for c in bare if _between(given[k], given[k + 1], c[0])]) == 1:
                bare.remove(held[0])
        done = {seen for (seen, _), found in self.laid.items() if found}
        bare = [c for c in bare if done.isdisjoint(c)]
        if self.locate and bare:
            _require_checkable(self.plane.field, max(c[0].s for c in bare), self.locate)
        untried = ([seen for seen in c if (seen, steps) not in self.laid] for c in bare)
        tasks = [(self.plane, sightings, self.locate, steps) for sightings in untried if sightings]
        with closing(streamed(lay_ring, tasks, jobs, "laying barriers")) as results:
            for k, found in enumerate(results):
                self.laid |= {(seen, steps): bool(found) for seen in tasks[k][1]}
                if found and not any(_overlap(found, other) for other in self.rings):
                    self.rings.append(found)
        self.missed = [c[0] for c in bare if not any(self.laid[seen, steps] for seen in c)]

    def look(self, search: CycleSearch, wanted: int) -> None:
        """Lay rings as cycles are sighted, until a pass ends with enough and none is missed."""
        with closing(search.progress()) as progress:
            for ended in progress:
                # Within a pass, the search has the other processes.
                self.surround(search.cycles(), search.steps, self.jobs if ended else 1)
                if ended and self.count() >= wanted and not self.missed:
                    break

    def sight_given(self) -> list[list[Sighting]]:
        """Where the cycles are in their rings, without a search."""
        barriers = self.barriers()
        pairs = [barriers[k : k + 2] for k in rings(barriers)]
        tasks = [(self.plane, inner.signature, inner.point, outer.point) for inner, outer in pairs]
        return spread(sight_between, tasks, self.jobs, "estimating the cycles")

    def barriers(self) -> list[Barrier]:
        own = [barrier for found in self.rings for barrier in (found.inner, found.outer)]
        return nested([*filter(None, self.given), *own])

    def count(self) -> int:
        return len(rings(self.barriers()))

    def notes(self, steps: int) -> Iterator[str]:
        for point, barrier in zip(self.points, self.given):
            if not barrier:
                yield f"No barrier was found through {point_text(point)}."
        for cycle in self.missed:
            why = (
                f"no barriers were found round it{' as near as --locate asks' * bool(self.locate)}"
            )
            if limit := past_limit(self.plane, cycle, steps):
                why = f"the checker cannot follow it: {limit}"
            yield f"A cycle seems to pass through {point_text(cycle.point())}, but {why}."


def _claimed(laid: Laid, k: int) -> ClaimedRing:
    inner, outer = laid.barriers[k : k + 2]
    within = laid.sightings(k)
    ring = ClaimedRing(k, k + 1, stability(inner), (inner.point, outer.point), outer.bounds, None)
    if not within:
        return ring
    within.sort(key=lambda seen: sum(abs(a - b) for a, b in zip(seen.point(), inner.point)))
    (x, y), periods = within[0].point(), (seen.period for seen in within if seen.period)
    return replace(ring, estimate=(float(x), float(y)), period=next(periods, None))


def claimed_rings(laid: Laid, locate: Fraction | None) -> tuple[ClaimedRing, ...]:
    cycles = tuple(_claimed(laid, k) for k in rings(laid.barriers))
    for cycle in cycles:
        if locate and sum((a - b) ** 2 for a, b in zip(*cycle.crosses)) > locate**2:
            raise CannotProve(f"could not locate this cycle as finely as --locate asks: {cycle}")
    return cycles


def proof_of(laid: Laid, locate: Fraction | None) -> ConcreteProof:
    cycles = claimed_rings(laid, locate)
    with stage("covering the equilibria"):
        isolated, document = document_of(laid.plane.field, laid.barriers)
    orbits = tuple(replace(c, isolated=False) for c in cycles if c.inner not in isolated)
    cycles = tuple(c for c in cycles if c.inner in isolated)
    notes = *laid.notes, *(_doubt(laid, orbit) for orbit in orbits)
    return ConcreteProof(readable(document), cycles, notes, orbits=orbits)


def _doubt(laid: Laid, orbit: ClaimedRing) -> str:
    """Why it is not called a limit cycle."""
    why = "its ring could not be shown to cross every switch that it meets"
    if any(seen.slides for seen in laid.sightings(orbit.inner)):
        why = "it seems to slide along a switch"
    place = point_text(orbit.estimate or orbit.crosses[0], 4)
    return f"The closed orbit near {place} is not shown to be isolated: {why}."


def require_isolated(proof: ConcreteProof, wanted: int) -> None:
    """`cycles` counts limit cycles alone."""
    if proof.limit_cycles < wanted:
        first = f"proved {claim_text(proof)}, but `cycles` = {wanted} counts only limit cycles."
        advice = "Without `cycles`, `prove` writes the certificate of these closed orbits."
        raise CannotProve("\n".join([first, *proof.notes, advice]))


def require_locatable(locate: Fraction | None) -> None:
    if locate is not None and locate < NARROWEST:
        raise BadInput("--locate must be positive, and at least 1e-200")


def _laid(attempt: _Attempt, search: CycleSearch, seen: list[list[Sighting]], *notes: str) -> Laid:
    return Laid(attempt.plane, attempt.barriers(), seen, notes, search.steps)


def _complete(attempt: _Attempt, search: CycleSearch, wanted: int, enough: int) -> Laid:
    attempt.lay_given()
    if 0 < enough <= attempt.count():
        return _laid(
            attempt, search, attempt.sight_given(), *attempt.notes(search.steps), NO_SEARCH
        )
    attempt.look(search, max(wanted, 1))
    notes = *search.notes(), *attempt.notes(search.steps), NO_BOUND
    laid = _laid(attempt, search, search.cycles(), *notes)
    if attempt.count() < max(wanted, 1):
        _give_up(laid, wanted)
    return laid


def lay_barriers(
    field: Field,
    *,
    through: Sequence[Point] = (),
    hints: Sequence[Point] = (),
    window: Sides | None = None,
    within: Sides | None = None,
    locate: Fraction | None = None,
    wanted: int = 0,
    enough: int = 0,
    jobs: int = 1,
) -> Laid:
    """Find the limit cycles of a field `within` a rectangle, and lay barriers round them.

    A barrier is laid `through` each of those points. Unless they show `enough` cycles, a search
    follows, which also looks at the `hints` and the `window`. With `locate`, each cycle crosses a
    segment no longer than that. Raises `TooFew` if no cycle is proved or fewer than are `wanted`.
    Ctrl-C raises `Interrupted` if any is proved by then.
    """
    require_locatable(locate)
    if reason := hopeless(field):
        _give_up(Laid(PhasePlane(field, (), (), (), 0), [], [], (reason,), 0), wanted)
    with stage("finding the equilibria"):
        plane = phase_plane(field, within, [*hints, *through], window)
    if not plane.cores:
        _give_up(Laid(plane, [], [], (*coreless(plane),), 0), wanted)
    search = CycleSearch(plane, [*through, *hints], jobs)
    attempt = _Attempt(plane, through, locate, jobs)
    try:
        return _complete(attempt, search, wanted, enough)
    except OverflowError:
        raise CannotProve("the field's numbers are too large for the numerical search") from None
    except KeyboardInterrupt:
        if not attempt.count():
            raise
        laid = _laid(attempt, search, search.cycles(), *attempt.notes(search.steps), CUT_SHORT)
        raise Interrupted(proof_of(laid, locate)) from None


def prove_concrete(field: Field, *, locate: Fraction | None = None, **search: Any) -> ConcreteProof:
    """The certificate of `lay_barriers`, which takes the same arguments."""
    laid = lay_barriers(field, locate=locate, **search)
    try:
        proof = proof_of(laid, locate)
    except KeyboardInterrupt:
        raise Interrupted(proof_of(laid, locate)) from None
    require_isolated(proof, search.get("wanted", 0))
    return proof
