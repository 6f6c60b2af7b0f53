"""Find the cycles of a field numerically, and say where the search looked."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np

from ...exact.plane import Point
from ...numeric.flow import offsets
from ...runtime.parallel import spread
from ..field import Field, number_text, point_text
from .cycle import Sighting
from .ray import ReturnRay, Unfinished
from .scan import Findings, scan

ZERO, ONE = Fraction(0), Fraction(1)
RAYS = {"right": (ONE, ZERO), "down": (ZERO, -ONE), "left": (-ONE, ZERO), "up": (ZERO, ONE)}
STEPS = 30_000, 600_000  # of a lap: at first, and when a stiff field has shown too little
LISTED = 6  # cores that the notes name one by one


def _transported(ray: ReturnRay, hints: Sequence[Point]) -> Iterator[float]:
    """Where the orbit of each hint meets the ray, if it goes round the origin."""
    ux, uy = ray.unit
    for x, y in offsets(hints, ray.origin).tolist():
        if not (r := max(abs(x), abs(y))):
            continue
        aside = ReturnRay(ray.field, ray.origin, (Fraction(x / r), Fraction(y / r)), ray.steps)
        with suppress(Unfinished):
            if aside.unit == ray.unit:
                yield r
            elif (lap := aside.either_lap(Fraction(r))) and len(lap.steps) < 1000:
                powers = np.vander(np.arange(256) / 256, lap.steps.shape[2], increasing=True)
                xs, ys = (lap.steps @ powers.T).transpose(1, 0, 2).reshape(2, -1)
                along, across = ux * xs + uy * ys, ux * ys - uy * xs
                for k in np.flatnonzero((across[:-1] < 0) != (across[1:] < 0)):
                    share = across[k] / (across[k] - across[k + 1])
                    if (s := along[k] + share * (along[k + 1] - along[k])) > 0:
                        yield float(s)


def _survey(task: tuple[Field, Point, str, Sequence[Point], int]) -> Findings:
    field, core, name, hints, steps = task
    ray = ReturnRay(field, core, RAYS[name], steps)
    return scan(ray, list(_transported(ray, hints)), precise=name == "right")


class CycleSearch:
    def __init__(self, field: Field, hints: Sequence[Point], jobs: int) -> None:
        self._field, self._hints, self._jobs = field, hints, jobs
        self._surveys: dict[tuple[Point, str], Findings] = {}
        self.steps = STEPS[0]

    def passes(self) -> Iterator[None]:
        """Look harder each time that the caller asks for more."""
        names = list(RAYS)
        for rays in (names[:2], names[2:]):
            self._look([(core, name) for core in self._field.cores for name in rays])
            yield
        self.steps = STEPS[1]
        surveys = [(core, self._surveys[core, "right"]) for core in self._field.cores]
        if stiff := [(core, "right") for core, s in surveys if s.stiff < s.far / 16]:
            self._look(stiff)
            yield

    def _look(self, rays: list[tuple[Point, str]]) -> None:
        tasks = [(self._field, core, name, self._hints, self.steps) for core, name in rays]
        self._surveys.update(zip(rays, spread(_survey, tasks, self._jobs, "looking for cycles")))

    def cycles(self) -> list[list[Sighting]]:
        """The sightings of each cycle."""
        cycles: list[list[Sighting]] = []
        for survey in self._surveys.values():
            known = list(cycles)
            for new in survey.sightings:
                alike = [
                    c for c in known if (c[0].signature, c[0].time) == (new.signature, new.time)
                ]
                same = min(alike, key=lambda c: abs(c[0].area - new.area), default=None)
                if same and abs(same[0].area - new.area) < 1e-4 * new.area:
                    same.append(new)
                    known.remove(same)
                else:
                    cycles.append([new])
        return cycles

    def notes(self) -> Iterator[str]:
        field = self._field
        count, saddles = len(field.equilibria), len(field.equilibria) - len(field.cores)
        if not field.X.gcd(field.Y).is_constant():
            yield "X and Y have a common factor. Where it is 0, every point is an equilibrium."
        elif saddles:
            yield f"Saddles, which no cycle goes round alone: {saddles} of {count} equilibria."
        for core in field.cores[:LISTED]:
            yield self._looked(core)
        if len(field.cores) > LISTED:
            yield f"Looked in the same way from {len(field.cores) - LISTED} more equilibria."
        for (core, _), survey in self._surveys.items():
            for lo, hi, bits in survey.closed:
                yield (
                    f"Every orbit seems closed, to {bits} bits, from {_short(lo)} to {_short(hi)} "
                    f"right of {point_text(core)}. Such orbits are not limit cycles."
                )
        if any(survey.exhausted for survey in self._surveys.values()):
            yield "The search stopped at its limit of samples on some ray."

    def _looked(self, core: Point) -> str:
        surveys = {name: s for (origin, name), s in self._surveys.items() if origin == core}
        *others, last = surveys
        ends = [end for survey in surveys.values() for end in survey.searched]
        back = [end for survey in surveys.values() for end in survey.returning or ()]
        result = (
            f"orbits come round as far as {_short(max(back))}" if back else "no orbit comes round"
        )
        if (stiff := min(survey.stiff for survey in surveys.values())) < np.inf:
            result += f"; from {_short(stiff)} on, some are too stiff to follow"
        return (
            f"Looked {', '.join(others)} and {last} from the equilibrium {point_text(core)}, "
            f"at distances {_short(min(ends))} to {_short(max(ends))}: {result}."
        )


def _short(distance: float) -> str:
    return number_text(distance, 2)
