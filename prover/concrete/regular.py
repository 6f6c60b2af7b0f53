"""Boxes on which a field is defined, and has no zero."""

from collections.abc import Iterator

import numpy as np
from flint import fmpq, fmpz

from ..errors import CannotProve
from ..exact.algebraic import factors
from ..exact.bernstein import FINE, Box, Dense, Matrix, bits_of, fraction, one_sign
from ..exact.field import Field, Step, ring
from ..flow.compiled import Floats
from ..flow.equilibria import PARTIAL
from ..flow.program import Program
from ..topology.regular import Regularity, slanted
from ..topology.splitting import place
from .referee import LEAST_PRECISION, Referee

BOX_LIMIT = 12_000  # with steps, each takes milliseconds to prove and to check
SAMPLES = 5  # along each side of a box
SHARES = np.indices((SAMPLES, SAMPLES)) / (SAMPLES - 1)
BEYOND = 1 / 64  # of a box: the checker also tests a branch whose zone only touches it


class Sampler:
    """Of a field on boxes, in floats: it says what the checker may be able to show."""

    def __init__(self, field: Field) -> None:
        cosines = [Step("cos", step.arguments) for step in field.steps if step.function == "tan"]
        steps = (*field.steps, *cosines)
        guards = [field.D, *(step.arguments[0] for step in steps if step.function in PARTIAL)]
        # Each factor by itself, since a repeated one vanishes without a change of sign.
        curves = [curve for guard in guards for curve in factors(guard)]
        curves += ring(len(steps)).gens()[2 + len(field.steps) :]
        self._shares = SHARES
        if field.piecewise:  # a step matters only in the zones of the branches that use it
            curves, self._shares = [], (1 + 2 * BEYOND) * SHARES - BEYOND
        self.program = Program([field.X, field.Y, field.D, *curves], steps)

    def on(self, box: Floats) -> Floats:
        """X, Y, D, and then whatever must not be 0, on a grid of the box x0, x1, y0, y1."""
        (x0, x1, y0, y1), (u, v) = box, self._shares
        return self.program.values(x0 + (x1 - x0) * u, y0 + (y1 - y0) * v)


def sign(values: Floats) -> int:
    return int((values > 0).all()) - int((values < 0).all())


def defined(samples: Floats) -> bool:
    return bool(np.isfinite(samples).all()) and all(map(sign, samples[2:]))


def directions(samples: Floats) -> Iterator[tuple[int, int]]:
    """Those in which the field has one sign at all the samples, the most promising first."""
    X, Y = samples[:2].reshape(2, -1)
    ranked = sorted((abs(z).min() / abs(z).max(), k) for k, z in enumerate((X, Y)) if sign(z))
    yield from ((1 - k, k) for _, k in reversed(ranked))
    vectors = [(fmpq(*u.as_integer_ratio()), fmpq(*v.as_integer_ratio())) for u, v in zip(X, Y)]
    if direction := slanted(vectors):
        yield direction


def _matrix(values: Floats) -> Matrix:
    """In place of Bernstein coefficients, to choose the axis of a split by."""
    values = np.nan_to_num(values, posinf=0, neginf=0)
    return [[fmpz(int(z)) for z in row] for row in values / (abs(values).max() or 1) * 2**20]


class StepRegularity:
    """As `Regularity`, for a field with steps."""

    def __init__(self, field: Field, precision: int) -> None:
        self._sampler, self._referee = Sampler(field), Referee(field, precision)
        self._examined = 0

    def _samples(self, box: Box) -> Floats:
        return self._sampler.on(np.array([float(fraction(c)) for c in box]))

    def clear(self, box: Box) -> bool:
        """Whether the field seems to be defined throughout."""
        return defined(self._samples(box))

    def examine(self, box: Box) -> tuple[tuple[int, int] | None, list[Matrix]]:
        """Raises `CannotProve` at its limit of work."""
        self._examined += 1
        if self._examined > BOX_LIMIT:
            raise CannotProve(f"the field is too hard to bound near {place(box)}")
        samples, bits = self._samples(box), bits_of(*box)
        if not defined(samples):
            return None, [_matrix(z) for z in samples[2:] if not sign(z)] or [_matrix(samples[0])]
        sides = [c >> FINE - bits for c in box]
        for direction in directions(samples):
            if not self._referee.heading(sides, bits):
                break
            if self._referee.along(direction, sides, bits):
                return direction, []
        return None, [_matrix(z) for z in samples[:2]]


class RationalRegularity(Regularity):
    def __init__(self, field: Field) -> None:
        super().__init__(field.X, field.Y, [field.D])
        self._curves = [Dense(c) for c in (field.X.gcd(field.Y), field.D) if not c.is_constant()]

    def clear(self, box: Box) -> bool:
        """Whether it meets no curve of poles or of equilibria."""
        return all(one_sign(curve.bernstein(box)) for curve in self._curves)


def regularity(
    field: Field, precision: int = LEAST_PRECISION
) -> StepRegularity | RationalRegularity:
    return StepRegularity(field, precision) if field.steps else RationalRegularity(field)
