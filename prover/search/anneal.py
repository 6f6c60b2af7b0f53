"""A Metropolis walk through the parameters of H, with the perturbation chosen anew at each move.

The counts here are proposals, and the walk is drawn to the sampler's errors.
"""

import time
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import exp, log, log10
from typing import NamedTuple

import numpy as np

from ..errors import BadInput, CannotProve
from ..exact.decimals import rounded
from ..flow.compiled import Floats
from ..problem.model import Problem
from ..small_eps.explore.landmarks import landmarks
from .pencil import climb, usual_steps
from .sharpen import sharpened
from .table import Tableau, Zero
from .terrain import Terrain

MOVES = 150  # of one leg
SCOUTS = 25  # for each parameter: the first moves of a walk, which go anywhere in the ranges
SURVEY = 5  # one move in so many samples every family, and the others just those with zeros
TEMPERATURE = 0.21  # in cycles, for each mirror image of the most mirrored family
STRIDES = 2e-4, 0.3  # the least and the greatest, as shares of a parameter
LEAP_ODDS = 0.15  # of a stride of any length, and not of about the one that has been working
GROWTH, DECAY = 1.25, 0.88  # of that one, after a move is taken or refused: a third are taken


def _log(value: Fraction) -> float:
    """Also of what is past the range of floats."""
    if Fraction(1, 2) < value < 2:
        return log(value)
    return log(value.numerator) - log(value.denominator)


class Range(NamedTuple):
    lo: Fraction
    hi: Fraction

    def value(self, share: float) -> Fraction:
        """On a logarithmic scale, unless the range holds 0; short, to keep the algebra quick."""
        lo, hi = self
        if lo * hi > 0:
            whole, rest = divmod(share * _log(hi / lo) / log(2), 1)
            value = lo * Fraction(2) ** int(whole) * Fraction(2**rest)
        else:
            value = lo + (hi - lo) * Fraction(share)
        digits = 6 + max(0, round(log10(max(abs(lo), abs(hi)) / (hi - lo))))
        return min(max(rounded(value, digits), lo), hi)

    def moved(self, value: Fraction, stride: float) -> Fraction:
        """By about that share of the value; of the range, if it is narrow or holds 0."""
        lo, hi = self
        if lo * hi > 0:
            span = _log(hi / lo)
            share = (_log(value / lo) + stride * min(abs(span), 1)) / span
        else:
            share = float((value - lo) / (hi - lo)) + stride / 3
        return self.value(abs((share + 1) % 2 - 1))  # reflected at the ends


@dataclass(frozen=True)
class Space:
    problem: Problem
    ranges: dict[str, Range]
    samples: int  # on each family
    seed: int


class Point(NamedTuple):
    """Values of the parameters, and the best perturbation found there."""

    values: dict[str, Fraction]
    coefficients: list[Fraction]  # of the forms
    zeros: list[Zero]
    cycles: int


@dataclass(frozen=True)
class Walk:
    number: int
    point: Point | None = None  # None before the first move
    moves: int = 0
    record: int = 0
    stale: int = 0  # moves since the record
    terrain: Terrain | None = None
    strides: dict[str, float] = field(default_factory=dict)


def _start(table: Tableau, values: dict[str, Fraction], old: Point) -> tuple[Floats, Floats]:
    """The hyperplane to search from, and the positions of the zeros to keep."""
    guess, zeros = table.resumed(old.zeros)
    if old.values == values and any(old.coefficients[1:]):  # these tell the zeros exactly
        guess = table.basis.hyperplane(old.coefficients)
    return guess, zeros


def _table(
    space: Space, values: dict[str, Fraction], old: Point, walk: Walk
) -> tuple[Tableau | None, Terrain]:
    """With the digits and the basis that the zeros of the old point call for."""
    problem = space.problem.with_values(values)
    system, forms = problem.unperturbed(), problem.reduced_forms()
    terrain = walk.terrain and walk.terrain.followed(system)
    surveying = _scouting(space, walk) or not walk.moves % SURVEY
    only = () if surveying else {zero.site for zero in old.zeros}
    if not terrain or (families := terrain.samples(system, forms, space.samples, only)) is None:
        terrain = Terrain.of(system)
        families = terrain.samples(system, forms, space.samples) or []
    if not (table := Tableau.of([samples for samples, _ in families])):
        return None, terrain
    blurred = table.blurred(_start(table, values, old)[0])
    table = sharpened(system, forms, table, [ovals for _, ovals in families], blurred)
    return table.focused(_start(table, values, old)[0])[0], terrain


def _tried(
    space: Space, values: dict[str, Fraction], start: Walk, rng: np.random.Generator
) -> tuple[Walk, float] | None:
    """The walk at these values, and the most mirror images there; None if there is no oval."""
    with (
        suppress(BadInput, CannotProve, OverflowError, np.linalg.LinAlgError),
        np.errstate(all="ignore"),
    ):
        old = start.point or Point({}, [], [], 0)
        table, terrain = _table(space, values, old, start)
        if table:
            steps, seed = usual_steps(table.paths), int(rng.integers(2**32))
            cycles, w, found = climb(table.paths, *_start(table, values, old), steps, seed)
            point = Point(values, table.basis.coefficients(w), table.zeros(w, found), cycles)
            return replace(start, point=point, terrain=terrain), table.paths.weight.max()
    return None


def _scouting(space: Space, walk: Walk) -> bool:
    """The first walk stays by a design that the problem already has."""
    designed = not walk.number and any(
        n in space.problem.parameters for n in space.problem.unknowns
    )
    return not designed and 0 < walk.moves <= SCOUTS * len(space.ranges)


def _proposal(
    space: Space, walk: Walk, rng: np.random.Generator
) -> tuple[dict[str, Fraction], list[str]]:
    """New values, and the names whose stride they put to the test."""
    if walk.point is None or _scouting(space, walk):
        return {name: span.value(rng.random()) for name, span in space.ranges.items()}, []
    values, leap = dict(walk.point.values), exp(rng.uniform(*np.log(STRIDES)))
    if not walk.moves:
        return values, []
    leaping, count = rng.random() < LEAP_ODDS, 1 + rng.binomial(len(values) - 1, 0.2)
    names = list(map(str, rng.choice(list(values), count, replace=False)))
    for name in names:
        stride = leap if leaping else walk.strides.get(name, STRIDES[1] / 10)
        values[name] = space.ranges[name].moved(values[name], stride * rng.normal())
    return values, [] if leaping else names


def _adapted(walk: Walk, names: list[str], factor: float) -> dict[str, float]:
    old = {name: walk.strides.get(name, STRIDES[1] / 10) for name in names}
    return walk.strides | {
        name: min(max(old[name] * factor, STRIDES[0]), STRIDES[1]) for name in old
    }


def leg(space: Space, walk: Walk, seconds: float) -> tuple[Walk, Point | None]:
    """Some more moves, for about that long at most. Return the walk and its best point of them."""
    deadline, peak = time.monotonic() + seconds, None
    if walk.point and walk.terrain:
        system = space.problem.with_values(walk.point.values).unperturbed()
        walk = walk if walk.terrain.holds(landmarks(system)) else replace(walk, terrain=None)
    for _ in range(MOVES):
        rng = np.random.default_rng([space.seed, walk.number, walk.moves])  # wherever a leg ends
        here, scouting = walk.point, _scouting(space, walk)
        (values, names), factor = _proposal(space, walk, rng), DECAY
        if tried := _tried(space, values, walk, rng):
            there, images = tried
            assert there.point
            loss = here.cycles - there.point.cycles if here else 0
            if loss <= (0 if scouting else TEMPERATURE * images * rng.exponential()):
                walk, factor = there, GROWTH
                peak = peak if peak and peak.cycles > there.point.cycles else there.point
        reached = peak.cycles if peak else 0
        stale = 0 if reached > walk.record or scouting else walk.stale + 1
        walk = replace(walk, moves=walk.moves + 1, record=max(walk.record, reached), stale=stale)
        walk = replace(walk, strides=_adapted(walk, names, factor))
        if time.monotonic() > deadline:
            break
    return walk, peak


def shortened(space: Space, point: Point) -> Point:
    """The point with as few digits in each parameter as keep its count."""
    rng, walk = np.random.default_rng(space.seed), Walk(0, point)
    for name, span in space.ranges.items():
        for digits in (8, 6, 4, 3, 2, 1):
            short = rounded(point.values[name], digits)
            if short == point.values[name] or not span.lo <= short <= span.hi:
                continue
            tried = _tried(space, point.values | {name: short}, walk, rng)
            if not (tried and tried[0].point and tried[0].point.cycles >= point.cycles):
                break
            walk, point = tried[0], tried[0].point
    return point
