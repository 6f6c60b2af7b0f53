"""The level curves of H that meet the ray to the right of a point, and I along them."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import fmpq_mpoly

from ...exact.field import Field
from ...exact.plane import CTX, Form, Point, exact, rational
from ...flow import taylor
from ...flow.compiled import Flags, Floats
from ...flow.orbit import CLOSENESS, PLANE, Flow, Orbit, Rectangle, floats, moved, new_track
from ...problem.system import System
from . import quadrature
from .function import Elementary, crossing, dense, evaluate, parts


class Estimates(NamedTuple):
    """A row for each level, and a column for each form. Only the `usable` rows mean anything."""

    usable: Flags
    starts: Floats  # on the ray
    areas: Floats
    means: Floats  # I/area, which does not vanish at a centre
    errors: Floats


class Trace(NamedTuple):
    orbit: Orbit
    drift: float  # about how far H strays from the level along it
    outward: int  # if it is closed: 1 if H grows from the inside out, else -1


def _reduced(form: Form) -> Form:
    """The form -G dx with the same divergence. Its exact part would only add rounding errors."""
    return CTX.constant(0), form[0].derivative(0).integral(1) + form[1] - form[1].subs({"y": 0})


def _joints(polynomials: Sequence[fmpq_mpoly]) -> Floats:
    """The roots on the ray. One too many does no harm, so complex ones stand in for close pairs."""
    roots = np.concatenate([np.roots(row[::-1, 0]) for row in dense(polynomials)])
    roots = roots.real + roots.imag / np.exp(1)
    return np.concatenate([[0], np.unique(roots[roots > 0]), [np.inf]])


class Chart:
    """Raises OverflowError if the system does not fit in floats."""

    def __init__(self, system: System, origin: Point, forms: Sequence[Form] = ()) -> None:
        self.origin, self.flow = origin, Flow.of(Field(system.X, system.Y), origin)
        darboux, top = system.darboux, system.P
        self._base = rational(darboux.offset) if darboux else Fraction(0)
        x, y = map(exact, origin)
        # Measured from its centre, a small oval keeps its digits; but a power is better kept whole.
        if not darboux and system.Q(x, y) and all(n == 1 for _, n in top.factor_squarefree()[1]):
            self._base = rational(system.P(x, y) / system.Q(x, y))
            top = system.P - system.Q * exact(self._base)

        def on_ray(polynomials: Sequence[fmpq_mpoly]) -> list[fmpq_mpoly]:
            return [p.compose(CTX.gens()[0] + x, CTX.constant(y)) for p in polynomials]

        height, *weights = parts(top, system.Q, darboux, logs=True)
        simple = [f for p in (system.Y, *system.guards()) for f, _ in p.factor_squarefree()[1]]
        self._ray = quadrature.Profile(
            Elementary(dense(on_ray(height)), *weights), _joints(on_ray([system.Y, *simple]))
        )
        factor, *weights = parts(system.U, system.V, darboux, logs=False)
        constant = all(p.is_constant() for p in factor)
        local = [(moved(f, origin), moved(g, origin)) for f, g in forms]
        tables = [
            {(*m, 0): -c for m, c in floats(g).items()} | {(*m, 1): c for m, c in floats(f).items()}
            for f, g in (map(_reduced, local) if constant else local)
        ]
        terms = sorted({term for table in tables for term in table})
        self._weights = np.array([[t.get(term, 0.0) for t in tables] for term in terms]).reshape(
            len(terms), len(forms)
        )
        self._integrand = quadrature.Integrand(
            np.array(terms, np.int64).reshape(-1, 3),
            max((i + j for i, j, _ in terms), default=0),
            Elementary(dense([moved(p, origin) for p in factor]), *weights),
            constant,
        )

    def resolution(self, x: Fraction) -> float:
        """The rounding error of H at that point of the ray."""
        with np.errstate(all="ignore"):
            return float(evaluate(self._ray.height, float(x - self.origin[0]), 0.0)[1])

    def stretch(self, x: float) -> tuple[float, float]:
        """The part of the ray round x along which H is monotone."""
        k = int(np.searchsorted(self._ray.joints, x))
        return float(self._ray.joints[k - 1]), float(self._ray.joints[k])

    def curves(self, level: Fraction, within: Rectangle = PLANE) -> Iterator[Trace]:
        """The orbit from each point of the ray at this level, nearest first."""
        height, joints = self._ray
        target, scratch = float(level - self._base), np.empty((2, len(self._weights)))
        for a, b in zip(joints, joints[1:]):
            x, miss = crossing(height, a, b, target)
            if not np.isnan(x):
                orbit = self.flow.orbit((x, 0), within=within)
                count = len(orbit.track.steps)
                area, drift = quadrature.measure(
                    orbit.track, count, self._integrand, miss, *scratch
                )
                yield Trace(orbit, drift, 1 if area > 0 else -1)

    def sample(
        self, levels: Iterable[Fraction | float], rooms: Floats, points: Floats, inside: Flags
    ) -> Estimates:
        """I of each form on the ovals that enclose just those `offsets` that are `inside`.

        Floats must be able to tell each level from a critical one that is its `room` away.
        """
        targets = np.array([float(level - self._base) for level in levels])
        starts, areas, drifts, values, errors = quadrature.sample(
            self.flow.tables,
            taylor.Stop(0.0, 0.0, 0.0, 0.0, CLOSENESS, *PLANE),
            new_track(),
            self._ray,
            self._integrand,
            points,
            inside,
            targets,
        )
        with np.errstate(all="ignore"):
            means = values @ self._weights / areas[:, None]
            errors = errors @ abs(self._weights) / areas[:, None]
            usable = (2 * drifts < rooms) & np.isfinite(means + errors).all(1)
        return Estimates(usable, starts, areas, means, errors)
