"""Find cycles at one value of the parameter, and follow each as far as it lasts, in floats."""

from bisect import bisect_right
from collections.abc import Iterator
from contextlib import closing
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...exact.decimals import shortest
from ...exact.field import Field
from ...exact.plane import Point
from ...flow.equilibria import Sides, phase_plane
from ...flow.rotated import Section, closed_orbit
from ...problem.ranged import ParameterSpan
from ..barriers.search.cycle import Sighting
from ..barriers.search.notes import hopeless
from ..barriers.search.passes import CycleSearch
from .station import STEP_LIMIT, STIFFEST, Station, flow_at, station, stepped

FINEST = Fraction(1, 10**11)  # a step, as a share of the value, at which a cycle is taken as lost
STATIONS = 300  # in one direction; a cycle that needs more is running away
SAME = 1e-5  # the share of their size by which two sightings of one cycle may differ


def _seen(field: Field, value: Fraction, seen: Sighting) -> Station | None:
    flow = flow_at(field, value, seen.origin, seen.time)
    point = np.array([float(seen.s * z) for z in seen.direction])
    found = closed_orbit(flow, Section(point, point), 0, -1, STEP_LIMIT)
    return found and station(flow, found[1], value, seen.time)


class Region(NamedTuple):
    """Where to look, as `phase_plane` takes it."""

    within: Sides | None = None
    hints: tuple[Point, ...] = ()
    window: Sides | None = None


def sighted(field: Field, value: Fraction, region: Region, wanted: int, jobs: int) -> list[Station]:
    """The cycles that the search for a concrete system finds, as far as doubles can follow them."""
    if (fixed := field.at(value)).D.is_zero() or hopeless(fixed):
        return []
    search = CycleSearch(phase_plane(fixed, *region), region.hints, jobs)
    with closing(search.progress(thorough=False)) as progress:
        for ended in progress:
            if ended and len(search.cycles()) >= wanted:
                break
    found = (next(filter(None, (_seen(field, value, s) for s in c)), None) for c in search.cycles())
    return [*filter(None, found)]


def walk(field: Field, last: Station, end: Fraction) -> Iterator[Station]:
    """Stations from `last` towards `end`, at short decimals, until the cycle is lost."""
    step, least = end - last.value, FINEST * min(abs(end - last.value), Fraction(1, 100))
    for _ in range(STATIONS):
        while last.value != end:
            value = end
            if abs(step) < abs(end - last.value):
                value = shortest(*sorted((last.value + step * 9 / 10, last.value + step)))
            if new := stepped(field, last, value):
                step, last = 2 * (value - last.value), new
                yield new
                break
            step = (value - last.value) * 3 / 5
            if abs(step) < max(least, FINEST * abs(last.value)):
                return


class Branch(NamedTuple):
    """One cycle, at rising values."""

    stations: tuple[Station, ...]

    @property
    def start(self) -> Fraction:
        return self.stations[0].value

    @property
    def end(self) -> Fraction:
        return self.stations[-1].value

    def onward(self, value: Fraction) -> tuple[Station, ...]:
        """The stations from the last that is at or before a value."""
        return self.stations[bisect_right(self.stations, value, key=lambda s: s.value) - 1 :]

    def stride(self, value: Fraction) -> Fraction:
        """The value that is one station further on."""
        a, b, *rest = (s.value for s in self.onward(value)[:3])
        return b + (rest[0] - b) * (value - a) / (b - a) if rest else b

    def holds(self, field: Field, new: Station) -> bool:
        if not self.start <= new.value <= self.end:
            return False
        own = moved_to(field, self.onward(new.value)[0], new.value)
        if not own or own.time != new.time:
            return False
        return own.change(new.frame, new.centre, own.centre) < SAME


def moved_to(field: Field, start: Station, value: Fraction) -> Station | None:
    *_, last = start, *walk(field, start, value)
    return last if last.value == value else None


def _until_stiff(stations: Iterator[Station]) -> Iterator[Station]:
    steps = STEP_LIMIT
    for new in stations:
        yield new
        if new.steps > max(STIFFEST, steps):
            return
        steps = new.steps


def follow(task: tuple[Field, Station, ParameterSpan]) -> Branch:
    field, seed, span = task
    down, up = ([*_until_stiff(walk(field, seed, end))] for end in (span.start, span.end))
    return Branch((*reversed(down), seed, *up))
