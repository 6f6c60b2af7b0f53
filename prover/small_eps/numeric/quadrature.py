"""Integrals of mu x^i y^j dx and dy along ovals, each with an estimate of its error."""

from math import hypot, isnan, sqrt
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from ...flow.compiled import EPS, Flags, Floats, Indices, lean
from ...flow.tables import Tables
from ...flow.taylor import ORDER, RETURNED, Stop, Track, enclosed, follow
from .function import Elementary, crossing, evaluate

COUNT = 12
_ROOTS, _WEIGHTS = leggauss(COUNT)
NODES, WEIGHTS = (_ROOTS + 1) / 2, _WEIGHTS / 2
# Values to their last two Legendre coefficients. Gauss's error is about the square of these.
TAIL = np.ascontiguousarray((legvander(_ROOTS, COUNT - 1)[:, -2:] * _WEIGHTS[:, None]).T * COUNT)
SMOOTH = 1e-8


class Integrand(NamedTuple):
    terms: Indices  # rows i, j, and 0 for dx or 1 for dy
    degree: int
    factor: Elementary
    constant: bool  # whether the factor is


class Profile(NamedTuple):
    """H on y = 0, and the points of x > 0 between which it is monotone, from 0 to inf."""

    height: Elementary
    joints: Floats


@lean
def _nodes(step: Floats, start: float, width: float, out: Floats) -> None:
    """Rows x, y, dx and dy at the Gauss nodes of a part of a step."""
    for n in range(COUNT):
        out[0, n] = out[1, n] = out[2, n] = out[3, n] = 0.0
    for k in range(ORDER, -1, -1):
        a, b = step[0, k], step[1, k]
        for n in range(COUNT):
            t = start + width * NODES[n]
            out[2, n], out[3, n] = out[2, n] * t + out[0, n], out[3, n] * t + out[1, n]
            out[0, n], out[1, n] = out[0, n] * t + a, out[1, n] * t + b
    for n in range(COUNT):
        out[2, n] *= width * WEIGHTS[n]
        out[3, n] *= width * WEIGHTS[n]


@lean
def _resolved(factor: Floats, doubt: Floats) -> bool:
    first = second = allowed = 0.0
    for n in range(COUNT):
        first, second = first + TAIL[0, n] * factor[n], second + TAIL[1, n] * factor[n]
        allowed = max(allowed, abs(factor[n]) * (SMOOTH + 100 * EPS * doubt[n]))
    return not abs(first) + abs(second) > allowed


def measure(
    track: Track, count: int, integrand: Integrand, miss: float, values: Floats, errors: Floats
) -> tuple[float, float]:
    """Integrate counterclockwise round a closed track, whose start is off its level by `miss`.

    Return the area, negated if H falls outward, and the drift: about how far H strays.
    """
    values[:] = errors[:] = 0.0
    room = np.empty((9, COUNT)), np.empty((2, integrand.degree + 1, COUNT))
    return _measure(track, count, integrand, miss, values, errors, *room)


@lean
def _measure(
    track: Track,
    count: int,
    integrand: Integrand,
    miss: float,
    values: Floats,
    errors: Floats,
    at: Floats,
    powers: Floats,
) -> tuple[float, float]:
    forms, factor, doubt, moved, degree = at[4:6], at[6], at[7], at[8], integrand.degree
    constant, _ = evaluate(integrand.factor, 0.0, 0.0)
    for n in range(COUNT):
        factor[n] = constant
        doubt[n] = powers[0, 0, n] = powers[1, 0, n] = 1.0
    area = area_size = length = squares = 0.0
    widest = 1 / (1 + degree // 9)  # high powers oscillate within a step of a linear field
    for k in range(count):
        start, width = 0.0, widest
        while start < 1 - 1e-15:
            width = min(width, 1 - start)
            _nodes(track.steps[k], start, width, at)
            if not integrand.constant:
                for n in range(COUNT):
                    factor[n], error = evaluate(integrand.factor, at[0, n], at[1, n])
                    doubt[n] = error / abs(factor[n]) / EPS
                if width > 1e-9 and not _resolved(factor, doubt):
                    width /= 2
                    continue
            for n in range(COUNT):
                forms[0, n], forms[1, n] = factor[n] * at[2, n], factor[n] * at[3, n]
                area += at[0, n] * at[3, n]
                area_size += abs(at[0, n] * at[3, n])
                stride = hypot(at[2, n], at[3, n])
                length += stride
                # A drift in H moves the orbit by drift/|grad H|, and |grad H| = |mu| × speed.
                moved[n] = (
                    doubt[n] * track.durations[k] * width * WEIGHTS[n] / abs(factor[n]) / stride
                )
            for d in range(degree):
                for n in range(COUNT):
                    powers[0, d + 1, n] = powers[0, d, n] * at[0, n]
                    powers[1, d + 1, n] = powers[1, d, n] * at[1, n]
            for m in range(len(values)):
                i, j, axis = integrand.terms[m, 0], integrand.terms[m, 1], integrand.terms[m, 2]
                total = size = 0.0
                for n in range(COUNT):
                    term = powers[0, i, n] * powers[1, j, n] * forms[axis, n]
                    total, size = total + term, size + abs(term) * moved[n]
                values[m] += total
                errors[m] += size
            start, width = start + width, min(2 * width, widest)
        squares += (track.slips[k] * factor[COUNT // 2]) ** 2
    drift = miss + sqrt(squares)
    share = drift * length / area_size  # the oval's width is about its area over its length
    sign = 1.0 if area > 0 else -1.0
    for m in range(len(values)):
        values[m] *= sign
        errors[m] *= share * (1 + integrand.terms[m, 0] + integrand.terms[m, 1])
    return area if factor[0] > 0 else -area, drift


def sample(
    field: Tables,
    stop: Stop,
    track: Track,
    ray: Profile,
    integrand: Integrand,
    points: Floats,
    inside: Flags,
    levels: Floats,
) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """For each level, find the oval that encloses just the points marked `inside`.

    Return its start on the ray, its area, drift, integrals and errors; nan if none closes.
    """
    starts, areas = np.full(len(levels), np.nan), np.full(len(levels), np.nan)
    drifts = np.full(len(levels), np.nan)
    values = np.full((len(levels), len(integrand.terms)), np.nan)
    errors, stretches, last = values.copy(), len(ray.joints) - 1, 0
    wanted, joints = inside.tolist(), ray.joints.tolist()
    for row, level in enumerate(levels.tolist()):
        for turn in range(stretches):
            k = (last + turn) % stretches  # the last level's stretch nearly always serves
            x, miss = crossing(ray.height, joints[k], joints[k + 1], level)
            if isnan(x):
                continue
            ending, count, _ = follow(field, x, 0.0, stop, track)
            if ending == RETURNED and enclosed(track.steps[:count], points).tolist() == wanted:
                area, drifts[row] = measure(track, count, integrand, miss, values[row], errors[row])
                starts[row], areas[row], last = x, abs(area), k
                break
    return starts, areas, drifts, values, errors
