"""Find the cycles of a field numerically, and say where the search looked."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from fractions import Fraction
from itertools import product

import numpy as np

from ....exact.plane import Point
from ....flow.charted import ChartedRay
from ....flow.equilibria import PhasePlane
from ....flow.orbit import offsets
from ....flow.returns import REACH, ReturnRay, Unfinished
from ....flow.stationary import along_switch
from ....runtime.parallel import streamed
from ...text import number_text, point_text
from .cycle import Sighting
from .notes import confines, rest_name
from .scan import Findings, between, scan

ZERO, ONE = Fraction(0), Fraction(1)
RAYS = {"right": (ONE, ZERO), "down": (ZERO, -ONE), "left": (-ONE, ZERO), "up": (ZERO, ONE)}
TILT = Fraction(3, 32)  # of a ray that would run along a switch, where a lap could not start
# The Taylor steps of a lap in each pass. The last is for a stiff field that has shown too little.
# With functions each costs ten times as much, and exponentials make most far orbits stiff.
LIMITS, FUNCTION_LIMITS = (30_000, 30_000, 600_000), (1000, 10_000, 100_000)
SAME_AREA = 1e-4  # the share by which the areas of two sightings of one cycle may differ
LISTED = 6  # cores that the notes name one by one


def limits(plane: PhasePlane) -> tuple[int, int, int]:
    return FUNCTION_LIMITS if plane.field.steps else LIMITS


def _transported(ray: ReturnRay, hints: Sequence[Point]) -> Iterator[float]:
    """Where the orbit of each hint meets the ray, if it goes round the origin."""
    ux, uy = ray.unit
    for x, y in offsets(hints, ray.origin).tolist():
        if not (r := max(abs(x), abs(y))):
            continue
        aside = ChartedRay(ray.plane, ray.origin, (Fraction(x / r), Fraction(y / r)), ray.steps)
        with suppress(Unfinished):
            if aside.unit == ray.unit:
                yield r
            elif (lap := aside.either_lap(Fraction(r))) and len(lap.steps) < 1000:
                xs, ys = lap.points(np.arange(256) / 256)
                along, across = ux * xs + uy * ys, ux * ys - uy * xs
                for k in np.flatnonzero((across[:-1] < 0) != (across[1:] < 0)):
                    share = across[k] / (across[k] - across[k + 1])
                    if (s := along[k] + share * (along[k + 1] - along[k])) > 0:
                        yield float(s)


def _survey(task: tuple[PhasePlane, Point, str, Sequence[Point], int, bool, bool]) -> Findings:
    plane, core, name, hints, steps, hasty, march = task
    (u, v), tilt = RAYS[name], TILT * along_switch(plane.field, core, RAYS[name])
    ray = ChartedRay(plane, core, (u - tilt * v, v + tilt * u), steps)
    # Solutions merge where they slide, so a sliding orbit shows in only one direction of time.
    time = -1 if v and not plane.field.continuous else 1
    return scan(ray, list(_transported(ray, hints)), name == "right", hasty, time, march)


def sight_between(task: tuple[PhasePlane, frozenset[int], Point, Point]) -> list[Sighting]:
    """The cycle between two barriers, given their signature and a point of each."""
    plane, signature, (x, y), outer = task
    cores = [plane.singular[k] for k in signature if plane.singular[k] in plane.cores]
    core = min(cores, key=lambda p: (p[0] - x) ** 2 + (p[1] - y) ** 2)
    lo = max(abs(x - core[0]), abs(y - core[1]))
    ray = ChartedRay(plane, core, ((x - core[0]) / lo, (y - core[1]) / lo), limits(plane)[1])
    beyond = [r / ray.length for r in _transported(ray, [outer]) if r / ray.length > lo]
    return between(ray, float(lo), min(beyond)) if beyond else []


class CycleSearch:
    def __init__(self, plane: PhasePlane, hints: Sequence[Point], jobs: int) -> None:
        self._plane, self._hints, self._jobs = plane, hints, jobs
        self._surveys: dict[tuple[Point, str], Findings] = {}
        self.steps = limits(plane)[0]

    def progress(self, thorough: bool = True) -> Generator[bool, None, None]:
        """Look from one core after another, and say after each whether that ended a pass.

        Each pass looks harder than the last. Only a `thorough` search has the dearest ones.
        """
        names, cores, (_, middle, most) = list(RAYS), self._plane.cores, limits(self._plane)
        yield from self._look([*product(cores, names[:2])], "looking for cycles", hasty=True)
        self.steps = middle
        yield from self._look([*product(cores, names[2:])], "looking along other rays")
        if thorough or self._plane.field.steps:
            stiff = [(core, "right") for core in cores if self._surveys[core, "right"].stiff_within]
            self.steps = most if stiff else middle
            yield from self._look(stiff, "looking for stiff cycles")
        if thorough:
            blurred = [ray for ray, survey in self._surveys.items() if survey.blurred]
            yield from self._look(blurred, "shooting from both sides", march=True)

    def _look(
        self, rays: list[tuple[Point, str]], label: str, hasty: bool = False, march: bool = False
    ) -> Iterator[bool]:
        tasks = [(self._plane, *ray, self._hints, self.steps, hasty, march) for ray in rays]
        with closing(streamed(_survey, tasks, self._jobs, label)) as results:
            for k, findings in enumerate(results):
                self._surveys[rays[k]] = findings
                if rays[k + 1 :] and rays[k + 1][0] != rays[k][0]:
                    yield False
        if rays:
            yield True

    def _sightings(self) -> list[list[Sighting]]:
        """The sightings of each closed orbit of (X, Y)."""
        cycles: list[list[Sighting]] = []
        for survey in self._surveys.values():
            known = list(cycles)
            for new in survey.sightings:
                alike = [
                    c for c in known if (c[0].signature, c[0].time) == (new.signature, new.time)
                ]
                same = min(alike, key=lambda c: abs(c[0].area - new.area), default=None)
                if same and abs(same[0].area - new.area) < SAME_AREA * new.area:
                    same.append(new)
                    known.remove(same)
                else:
                    cycles.append([new])
        return cycles

    def cycles(self) -> list[list[Sighting]]:
        """The sightings of each cycle."""
        return [seen for seen in self._sightings() if not seen[0].meets_pole]

    def notes(self) -> Iterator[str]:
        plane = self._plane
        yield from confines(plane)
        equilibria, (_, rests) = {*plane.equilibria()}, rest_name(plane)
        count, saddles = len(equilibria), len(equilibria - set(plane.cores))
        if not plane.field.X.gcd(plane.field.Y).is_constant():
            yield "X and Y have a common factor. Where it is 0, every point is an equilibrium."
        elif saddles:
            yield f"Saddles, which no cycle goes round alone: {saddles} of {count} {rests}."
        cores = list(dict.fromkeys(core for core, _ in self._surveys))
        for core in cores[:LISTED]:
            yield self._looked(core)
        if len(cores) > LISTED:
            yield f"Looked in the same way from {len(cores) - LISTED} more {rests}."
        for seen, *_ in self._sightings():
            if seen.meets_pole:
                yield (
                    f"The closed curve of orbits through {point_text(seen.point())} meets a zero "
                    "of the denominator, so it is no cycle."
                )
        if any(survey.out_of_reach for survey in self._surveys.values()):
            yield (
                "Some of the field's numbers are too large or too small for the search, which "
                f"reaches distances from about {_short(2.0**-REACH)} to {_short(2.0**REACH)}. "
                "Rescale the variables."
            )
        for (core, name), survey in self._surveys.items():
            for lo, hi in survey.blurred:
                reach = f"to {number_text(hi, 3)}" if hi < np.inf else "on"
                yield (
                    f"The search could not resolve the orbits that start {name} from "
                    f"{point_text(core)} at distances from {number_text(lo, 3)} {reach}: they "
                    "magnify rounding errors too much. Cycles may lie there."
                )
            for lo, hi, bits in survey.closed:
                yield (
                    f"Every orbit seems closed, to {bits} bits, from {_short(lo)} to {_short(hi)} "
                    f"right of {point_text(core)}. Such orbits are not limit cycles."
                )
        if any(survey.exhausted for survey in self._surveys.values()):
            yield "The search stopped at its limit of work on some ray."

    def _looked(self, core: Point) -> str:
        surveys = {name: s for (origin, name), s in self._surveys.items() if origin == core}
        *others, last = surveys
        ways = f"{', '.join(others)} and {last}" if others else last
        kind = "pole" if core in self._plane.poles else rest_name(self._plane)[0]
        ends = [end for survey in surveys.values() for end in survey.searched]
        back = [end for survey in surveys.values() for end in survey.returning or ()]
        result = (
            f"orbits come round as far as {_short(max(back))}" if back else "no orbit comes round"
        )
        if (stiff := min(survey.stiff for survey in surveys.values())) < np.inf:
            result += f"; from {_short(stiff)} on, some are too stiff to follow"
        return (
            f"Looked {ways} from the {kind} {point_text(core)}, "
            f"at distances {_short(min(ends))} to {_short(max(ends))}: {result}."
        )


def _short(distance: float) -> str:
    return number_text(distance, 2)
