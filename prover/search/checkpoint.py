"""The state of a search on disk, so that it can be resumed. A damaged file is passed over."""

import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..errors import BadInput
from ..problem.file import dumps, load
from ..problem.model import Problem
from ..runtime.output import write_atomically
from .anneal import Point, Space, Walk
from .table import Site, Zero


@dataclass
class State:
    walks: dict[int, Walk] = field(default_factory=dict)  # those under way, by number
    leads: dict[int, Point] = field(default_factory=dict)  # each walk's best unconfirmed point
    started: int = 0  # walks
    moves: int = 0


def _point(space: Space, data: Any) -> Point:
    values, coefficients, zeros, cycles = data
    exact = {name: Fraction(values[name]) for name in space.ranges}
    within = all(lo <= exact[name] <= hi for name, (lo, hi) in space.ranges.items())
    if not within or len(coefficients) != 1 + len(space.problem.unknowns):
        raise ValueError
    places = [
        Zero(Site(int(n), float(x), float(y)), float(t), float(s)) for (n, x, y), t, s in zeros
    ]
    return Point(exact, list(map(Fraction, coefficients)), places, int(cycles))


class Checkpoint:
    """Named after all that decides the search, it cannot answer a different question."""

    def __init__(self, folder: Path, space: Space) -> None:
        question = f"{space.ranges} {space.samples} {space.seed} {dumps(space.problem)}"
        self.space, stem = space, hashlib.sha256(question.encode()).hexdigest()[:16]
        self._state, self._best = folder / f"{stem}.json", folder / f"{stem}.toml"

    def state(self) -> State:
        with suppress(OSError, ValueError, TypeError, KeyError, ArithmeticError):
            data = json.loads(self._state.read_bytes())
            walks = {
                int(n): Walk(int(n), _point(self.space, point), int(moves), int(record), int(stale))
                for n, point, moves, record, stale in data["walks"]
            }
            leads = {int(n): _point(self.space, point) for n, point in data["leads"]}
            return State(walks, leads, int(data["started"]), int(data["moves"]))
        return State()

    def best(self) -> Problem | None:
        with suppress(BadInput):
            return load(self._best)
        return None

    def save_state(self, state: State) -> None:
        walks = [
            (w.number, w.point, w.moves, w.record, w.stale) for w in state.walks.values() if w.point
        ]
        data = {**vars(state), "walks": walks, "leads": list(state.leads.items())}
        write_atomically(self._state, json.dumps(data, default=str).encode())

    def save_best(self, text: str) -> None:
        write_atomically(self._best, text.encode())
