"""Filippov's solutions of a piecewise field, which cross its switches or slide along them.

A barrier must pass a switch by an arc that both branches cross the same way. So a rotated field has
a *band* round each switch, in which it follows the branch that points further the way of the
rotation. Its orbits then turn, and slide, on the edges of the bands and never on a switch.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import hypot, inf, log
from typing import NamedTuple

import numpy as np

from . import exits, taylor
from .branches import Branch, Branches, Sliding, Smooth
from .compiled import Floats

FIRST_CHUNK = 6  # steps that are taken along a branch before they are searched for its end
FORGOTTEN = -100.0  # the jump of the exponent where sliding starts: orbits merge there
IDLE = 12  # stints in a row that go nowhere, as where two switches hold a solution
SNAP = 1e-11  # of its distance from the origin: a start this near to a sliding edge is on it
# Half the width of a band, over the angle and the orbit's size. Barriers that slide are only that
# far apart, and one that crosses should hardly be moved.
SLIDING_BAND, CROSSING_BAND = 1 / 16, 1 / 128
SHEAR = 16  # within a band, the two branches turn against each other by the angle over this


class Bands(NamedTuple):
    """For a rotation by an `angle`. A band is where |s| < |angle| · its switch's width."""

    widths: Mapping[int, float]
    narrowest: float  # the least half of a band, over the angle and the orbit's size
    angle: float = 0

    def at(self, angle: float) -> "Bands":
        return self._replace(angle=angle)

    def within(self, other: "Bands") -> "Bands":
        """The narrower of each two."""
        widths = {k: min(width, other.widths.get(k, inf)) for k, width in self.widths.items()}
        return Bands(widths, min(self.narrowest, other.narrowest))

    def edge(self, switch: int) -> float:
        return abs(self.angle) * self.widths.get(switch, 0)


class Guard(NamedTuple):
    """A stint lasts while its rows, with these weights, add up to more than the `level`.

    It then enters the `zone` of a `switch`, whose function is that `row`. A row of 0 ends sliding
    instead, on the side of the first branch or of the second, as `zone` is 0 or 1.
    """

    weights: Floats
    level: float
    switch: int
    zone: int
    row: int = 0


class Stint(NamedTuple):
    """The steps before number `end` that follow one mode, and what ended them."""

    mode: Smooth
    end: int
    guard: Guard | None
    jump: float  # the logarithm of the factor by which that parts nearby orbits

    @property
    def slides(self) -> bool:
        return isinstance(self.mode, Sliding)


class _Place(NamedTuple):
    """A branch, and for each of its switches the zone: 1 or -1 by the side, or 0 in the band."""

    branch: Branch
    zones: dict[int, int]


class _State(NamedTuple):
    """In one place, or sliding between two on the `switch`, whose s rises `towards` the second."""

    mode: Smooth
    places: tuple[_Place, ...]
    switch: int = -1
    towards: int = 0


class Switching(NamedTuple):
    """The follower of a piecewise field that is multiplied by a matrix."""

    branches: Branches
    matrix: Floats = np.eye(2)
    bands: Bands = Bands({}, 1)

    def rotated(self, matrix: Floats, bands: Bands | None) -> "Switching":
        return Switching(self.branches, matrix @ self.matrix, bands or self.bands)

    def _velocity(self, mode: Smooth, point: Floats) -> Floats:
        return mode.turned(self.matrix) @ mode.at(point, 1)[0, :2]

    def _place(self, point: Floats, sides: dict[int, bool], zones: dict[int, int]) -> _Place:
        """With these sides and zones, and any others as they are at the point."""
        branch, found = self.branches.at(point, sides), {}
        for row, (switch, side) in enumerate(branch.choices, 2):
            if (zone := zones.get(switch)) is None:
                edge = self.bands.edge(switch)
                zone = 0 if edge and abs(branch.at(point, 1)[0, row]) < edge else 2 * side - 1
            found[switch] = zone
        return _Place(branch, found)

    def _entered(self, place: _Place, switch: int, zone: int, point: Floats) -> _Place:
        if switch not in place.zones:
            return place
        plain = self.branches.plain
        sides = {k: side for k, side in place.branch.choices if k in plain}
        zones = {k: z for k, z in place.zones.items() if k in plain} | {switch: zone}
        if zone:
            return self._place(point, sides | {switch: zone > 0}, zones)
        below, above = (self._place(point, sides | {switch: up}, zones) for up in (False, True))
        (a, b), (c, d) = (each.branch.at(point, 1)[0, :2] for each in (below, above))
        return above if (a * d - b * c) * self.bands.angle > 0 else below

    def _start(self, point: Floats) -> _State:
        place = self._place(point, {}, {})
        for switch in [k for k, zone in place.zones.items() if not zone]:
            place = self._entered(place, switch, 0, point)
        return _State(place.branch, (place,))

    def _guards(self, state: _State) -> list[Guard]:
        unit, guards = np.eye(len(state.mode.tables.rows)), []
        zones = (item for place in state.places for item in place.zones.items())
        for row, (switch, zone) in enumerate(zones, 2):
            edge = self.bands.edge(switch)
            if switch == state.switch:
                continue
            if zone:
                guards.append(Guard(zone * unit[row], edge, switch, 0 if edge else -zone, row))
            else:
                guards += [Guard(-z * unit[row], -edge, switch, z, row) for z in (1, -1)]
        if state.towards:  # each branch must keep pointing to the other's side
            speeds = state.towards * self.matrix.ravel()
            guards.append(Guard(speeds @ unit[-8:-4], 0, state.switch, 0))
            guards.append(Guard(-speeds @ unit[-4:], 0, state.switch, 1))
        return guards

    def _onward(self, state: _State, guard: Guard, point: Floats) -> tuple[_State, float]:
        """The state beyond a guard, and the jump of the exponent."""
        if not guard.row:
            place = state.places[guard.zone]
            return _State(place.branch, (place,)), 0
        places = [self._entered(place, guard.switch, guard.zone, point) for place in state.places]
        if state.towards:
            switch, towards, (first, second) = state.switch, state.towards, places
        else:
            switch, towards = guard.switch, -int(guard.weights[guard.row])
            first, second = state.places[0], places[0]
        if first.branch is second.branch:
            return _State(second.branch, (second,)), 0
        normal = towards * state.mode.at(point)[1:, 2 + state.mode.switches.index(switch)]
        before, after = (float(normal @ self._velocity(p.branch, point)) for p in (first, second))
        if after > 0:
            return _State(second.branch, (second,)), log(after / before) if before > 0 else 0
        if before < 0 and state.towards:
            return _State(first.branch, (first,)), 0
        mode = self.branches.sliding(first.branch, second.branch, switch)
        return _State(mode, (first, second), switch, towards), FORGOTTEN

    def _line(self, state: _State, point: Floats, stop: taylor.Stop, size: float) -> exits.Line:
        u, v = self._velocity(state.mode, point).tolist()
        speed, near = hypot(u, v) or inf, stop.closeness * size
        ux, uy = (stop.ux, stop.uy) if stop.ux or stop.uy else (v / speed, -u / speed)
        nx, ny = (-uy, ux) if v * ux > u * uy else (uy, -ux)
        window = (min(stop.lo, -near), max(stop.hi, near)) if near else (stop.lo, stop.hi)
        return exits.Line(float(point[0]), float(point[1]), ux, uy, nx, ny, *window)

    def follow(
        self, x: float, y: float, stop: taylor.Stop, track: taylor.Track, stints: list[Stint]
    ) -> tuple[int, int, float]:
        """As `taylor.follow`. It also adds to the `stints`."""
        point, size = np.array([x, y]), abs(x) + abs(y) or 1.0
        state, count, idle = self._start(point), 0, 0
        line, ending = self._line(state, point, stop, size), taylor.UNFINISHED
        while count < len(track.steps) and idle < IDLE:
            guards, first = self._guards(state), count
            ending, count, cause = self._stint(state.mode, guards, point, line, stop, track, count)
            if count > first:
                start, point = point, track.steps[count - 1].sum(1)
            if cause < 0:
                stints += [Stint(state.mode, count, None, 0)] * (count > first)
                break
            moved = abs(point - start).sum()
            after, jump = self._onward(state, guards[cause], point)
            if not stints and after.towards and moved < SNAP * size:
                count, line = 0, self._line(after, point, stop, size)
            else:
                stints.append(Stint(state.mode, count, guards[cause], jump))
            state, idle = after, idle + 1 if moved < taylor.STALL * size else 0
        offset = line.ux * (point[0] - x) + line.uy * (point[1] - y)
        return taylor.STALLED if idle == IDLE else ending, count, float(offset)

    def _stint(
        self,
        mode: Smooth,
        guards: list[Guard],
        point: Floats,
        line: exits.Line,
        stop: taylor.Stop,
        track: taylor.Track,
        count: int,
    ) -> tuple[int, int, int]:
        """Fill the track from step `count` on. Return its ending, its steps, and the cause."""
        operands, rows, functions = mode.tables
        field = mode.tables._replace(rows=mode.turned(self.matrix) @ rows[:2])
        levels = np.array([guard.weights for guard in guards]).reshape(-1, len(rows)) @ rows
        levels[:, 0] -= [guard.level for guard in guards]
        room = [np.empty((n, taylor.ORDER + 1)) for n in (len(operands), len(guards) + 2)]
        size, chunk = abs(line.x) + abs(line.y) or 1.0, FIRST_CHUNK
        onward, (x, y) = stop._replace(lo=0.0, hi=0.0, closeness=-1.0), point.tolist()
        while count < len(track.steps):
            part = taylor.Track(*(z[count : count + chunk] for z in track))
            ending, taken, _ = taylor.follow(field, x, y, onward, part)
            steps = part.steps[:taken]
            taken, share, cause = exits.first_exit(
                operands, levels, functions, steps, line, size, *room
            )
            count += taken
            if cause != exits.WHOLE:
                part.durations[taken - 1] *= share
                part.slips[taken - 1] *= min(16 * share, 1)
            if cause == exits.RETURN:
                return taylor.RETURNED, count, cause
            if cause >= 0:
                return taylor.UNFINISHED, count, cause
            if cause == exits.WHOLE and ending != taylor.UNFINISHED:
                return ending, count, cause
            x, y = steps[taken - 1].sum(1).tolist()
            if not (stop.x0 < x < stop.x1 and stop.y0 < y < stop.y1):
                return taylor.ESCAPED, count, cause
            if not abs(steps[taken - 1, :, 1:]).sum() > taylor.STALL * size:
                return taylor.STALLED, count, cause
            chunk = 4 * taken
        return taylor.UNFINISHED, count, exits.WHOLE


def bands_for(stints: Sequence[Stint], steps: Floats, frame: Floats) -> Bands:
    """For the orbits near one that has these steps, and is about as large as the `frame`."""
    inverse, widths, slopes = np.linalg.inv(frame), dict[int, float](), dict[int, float]()
    for stint, after in pairwise(stints):
        if not (guard := stint.guard) or not guard.row:
            continue
        old, new = (each.mode.at(steps[stint.end, :, 0]) for each in (stint, after))
        slope, share = hypot(*old[1:, guard.row] @ frame), SLIDING_BAND
        if not after.slides:
            shear = sum(
                abs(inverse @ z[1:, :2].T @ frame).sum() / hypot(*inverse @ z[0, :2])
                for z in (old, new)
            )
            share = min(CROSSING_BAND, 1 / (SHEAR * shear or 1))
        widths[guard.switch] = min(widths.get(guard.switch, inf), share * slope)
        slopes[guard.switch] = max(slopes.get(guard.switch, 0), slope)
    return Bands(widths, min((widths[k] / slopes[k] for k in widths if slopes[k]), default=1))
