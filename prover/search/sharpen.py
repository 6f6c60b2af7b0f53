"""Samples of I with twice the digits of a float, for any H.

The follower's steps, with their gaps closed, are an exact closed curve within rounding of an oval.
Along it H misses its level by some e, and I is the integral of mu (f dy - g dx), less that of
e div(mu f, mu g)/mu dt, up to terms in e². Only the first integral and e need double-doubles.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np
from flint import arb, fmpq_mpoly
from numpy.polynomial.legendre import legvander

from ..exact.algebraic import midpoint
from ..exact.plane import Form, rational
from ..exact.precision import precision
from ..flow.compiled import EPS, Flags, Floats, Indices
from ..flow.orbit import Flow
from ..flow.taylor import ORDER
from ..problem.system import ONE, ZERO, System
from .table import Samples, Tableau
from .wide import BITS, TINY, Wide

COUNT = 16  # Gauss nodes in a step


class Ovals(NamedTuple):
    """Those of a family's samples."""

    flow: Flow
    starts: Floats  # on the ray from the flow's origin; nan where the follower failed
    rooms: Floats  # from each one's level to the nearer end of the family

    def part(self, rows: Indices) -> "Ovals":
        return Ovals(self.flow, self.starts[rows], self.rooms[rows])


class _Rule(NamedTuple):
    """Gauss's rule on [0, 1], with a row for each node."""

    powers: Wide  # of the node
    slopes: Wide  # of those powers, times the weight
    weights: Floats
    tail: Floats  # takes weighted values to their last two Legendre coefficients


@cache
def _rule() -> _Rule:
    with precision(BITS):
        pairs = [arb.legendre_p_root(COUNT, k, weight=True) for k in range(COUNT)]
    nodes = [((1 + midpoint(root)) / 2, midpoint(weight) / 2) for root, weight in pairs]
    legendre = legvander([float(root) for root, _ in pairs], COUNT - 1)
    return _Rule(
        Wide.rounded([[t**k for k in range(ORDER + 1)] for t, _ in nodes]),
        Wide.rounded([[w * k * t ** (k - 1) for k in range(ORDER + 1)] for t, w in nodes]),
        np.array([w for _, w in nodes], float),
        np.asarray(2 * COUNT * legendre[:, -2:].T, float),
    )


def _coefficients(polynomials: Sequence[fmpq_mpoly]) -> tuple[list[tuple[int, int]], Wide]:
    """The powers that occur, and a row of their coefficients for each polynomial."""
    tables = [{(int(i), int(j)): rational(c) for (i, j), c in p.terms()} for p in polynomials]
    terms = sorted({term for table in tables for term in table}) or [(0, 0)]
    return terms, Wide.rounded([[table.get(term, 0) for term in terms] for table in tables])


class _Nodes:
    """The Gauss nodes of some ovals: the first of every step, then the second, and so on."""

    def __init__(self, flow: Flow, starts: Floats) -> None:
        tracks, rule = [flow.orbit((x, 0)).track for x in starts], _rule()
        self.counts = np.array([len(track.steps) for track in tracks])
        self.oval: Indices = np.tile(np.repeat(np.arange(len(tracks)), self.counts), COUNT)
        self.dt = np.outer(rule.weights, np.concatenate([t.durations for t in tracks])).ravel()
        steps = np.concatenate([track.steps for track in tracks])
        ends = np.concatenate([np.roll(track.steps[:, :, 0], -1, 0) for track in tracks])
        self._powers, tangent = [], []
        for axis, origin in enumerate(flow.origin):
            series = Wide.of(steps[:, axis].T.copy())
            reached = Wide.of(np.ones((1, ORDER + 1))) @ series
            series[1] += Wide.of(ends[:, axis]) - reached[0]
            series[0] += Wide.rounded(origin)
            points = (rule.powers @ series).reshape(-1)
            self._powers.append([Wide.of(np.ones(len(self.dt))), points])
            tangent.append((rule.slopes @ series).reshape(-1))
        self.dx, self.dy = tangent
        self._monomials: dict[tuple[int, int], Wide] = {}
        x = self._powers[0][1].hi - float(flow.origin[0])
        self.areas = self.total(x[None] * self.dy.hi)  # negative if the flow is clockwise

    def _monomial(self, i: int, j: int) -> Wide:
        if (i, j) not in self._monomials:
            for powers, n in zip(self._powers, (i, j)):
                while len(powers) <= n:
                    powers.append(powers[-1] * powers[1])
            x, y = self._powers[0][i], self._powers[1][j]
            self._monomials[i, j] = x * y if i and j else y if j else x
        return self._monomials[i, j]

    def values(self, polynomials: Sequence[fmpq_mpoly]) -> tuple[Wide, Floats]:
        """A row for each polynomial, and the sums of the sizes of its terms."""
        terms, rows = _coefficients(polynomials)
        table = Wide.joined([self._monomial(*term) for term in terms])
        return rows @ table, abs(rows.hi) @ abs(table.hi)

    def slopes(self, polynomials: Sequence[fmpq_mpoly], axis: int) -> Floats:
        terms, rows = _coefficients([p.derivative(axis) for p in polynomials])
        return np.asarray(rows.hi @ np.array([self._monomial(*term).hi for term in terms]))

    def total(self, rows: Floats) -> Floats:
        """For each oval, the sum of each row over its nodes."""
        return self.by_oval(rows.reshape(len(rows), COUNT, -1).sum(1))

    def by_oval(self, by_step: Floats) -> Floats:
        return np.asarray(np.add.reduceat(by_step, self.counts.cumsum() - self.counts, 1).T)


class _Integral(NamedTuple):
    """The first integral H and its factor mu, at the nodes."""

    height: Wide
    height_error: Floats
    factor: Wide
    factor_error: Floats  # relative
    growth: list[Floats]  # the gradient of log |mu|


def _first_integral(system: System, nodes: _Nodes) -> _Integral:
    darboux = system.darboux
    factors = darboux.logs + darboux.powers if darboux else ()
    exponent = (darboux.S, darboux.T) if darboux else (ZERO, ONE)
    polynomials = [system.P, system.Q, *exponent, system.U, system.V, *(f for _, f in factors)]
    values, sizes = nodes.values(polynomials)
    P, Q, S, T, U, V = (values[k] for k in range(6))
    doubts = sizes / abs(values.hi)
    height, size = P / Q, sizes[0] / abs(Q.hi) * doubts[1]
    factor, doubt = U / V, doubts[4] + doubts[5]
    # The weights of each polynomial's gradient in that of log |mu|.
    weights = np.zeros_like(sizes)
    weights[2:6] = 1 / T.hi, -S.hi / T.hi**2, 1 / U.hi, -1 / V.hi
    if darboux:
        total, total_size = S / T, sizes[2] / abs(T.hi) * doubts[3]
        for k, (a, _) in enumerate(factors, 6):
            log = values[k].log()
            total = log.fused(Wide.rounded(rational(a)), total)
            total_size += abs(float(a)) * (doubts[k] + abs(log.hi))
            weights[k] = 0 if darboux.logs else float(a) / values.hi[k]
        if darboux.logs:
            height, size = height + total, size + total_size
        else:
            W = total.exp()
            height, size = height * W, size * W.hi * (1 + total_size)
            factor, doubt = factor * W, doubt + 1 + total_size
    growth = [(weights[2:] * nodes.slopes(polynomials[2:], axis)).sum(0) for axis in (0, 1)]
    return _Integral(height, TINY * size, factor, TINY * doubt, growth)


def _means(system: System, forms: Sequence[Form], ovals: Ovals) -> tuple[Wide, Floats]:
    """I/area for each oval and form, and an estimate of its error."""
    nodes = _Nodes(ovals.flow, ovals.starts)
    H = _first_integral(system, nodes)
    misses = (H.height - H.height[nodes.counts.cumsum() - nodes.counts][nodes.oval]).hi
    terms, sizes, divergence = Wide.of(0.0), np.zeros(1), np.zeros(1)
    for axis, step in enumerate((nodes.dy, nodes.dx * -1.0)):
        if any(parts := [form[axis] for form in forms]):
            (values, size), weight = nodes.values(parts), H.factor * step
            terms, sizes = values.fused(weight, terms), sizes + size * abs(weight.hi)
            divergence = divergence + nodes.slopes(parts, axis) + values.hi * H.growth[axis]
    rates = divergence * nodes.dt  # of I, with the level
    integrals = terms.sums(nodes.oval) - nodes.total(rates * misses)
    # The terms in e² are largest where I bends most, and that is near the ends of the family.
    slips = abs(misses) * (abs(misses) / ovals.rooms[nodes.oval] + 100 * EPS) + H.height_error
    errors = nodes.total(sizes * H.factor_error + abs(rates) * slips)
    # Gauss's relative error is about the square of that in the last coefficients that it sees.
    by_step = terms.hi.reshape(len(forms), COUNT, -1)
    tails, whole = abs(_rule().tail @ by_step).sum(1), abs(by_step).sum(1)
    errors += nodes.by_oval(tails**2 / np.where(whole > 0, whole, 1))
    return integrals * (1 / nodes.areas), errors / abs(nodes.areas)


def sharpen(
    system: System, forms: Sequence[Form], samples: Samples, ovals: Ovals, wanted: Flags
) -> None:
    """Replace each sample that is wanted, if that lessens its error."""
    if len(rows := np.flatnonzero(wanted & np.isfinite(ovals.starts))):
        # A coefficient may be past the range of floats.
        with suppress(OverflowError), np.errstate(all="ignore"):
            means, errors = _means(system, forms, ovals.part(rows))
            better = errors.max(1) < samples.errors[rows].max(1)
            samples.means[rows[better]], samples.errors[rows[better]] = (
                means[better],
                errors[better],
            )


def sharpened(
    system: System,
    forms: Sequence[Form],
    table: Tableau,
    ovals: Sequence[Ovals | None],
    rows: Flags,
) -> Tableau:
    """The table with more digits in these rows. It changes the samples that it was made from."""
    for k, (samples, own) in enumerate(zip(table.families, ovals, strict=True)):
        if own:
            sharpen(system, forms, samples, own, rows[table.paths.family == k])
    return (rows.any() and Tableau.of(table.families, table.caution)) or table
