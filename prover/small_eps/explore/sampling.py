"""I along one family: from the orbit follower, or from a cover where floats do not serve."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...errors import CannotProve
from ...exact.bernstein import fraction
from ...exact.decimals import rough
from ...exact.plane import CTX, Form, exact, rational
from ...flow.compiled import Floats
from ...flow.orbit import offsets
from ...problem.system import System
from ..cover.cell import Cell
from ..cover.outline import find_oval
from ..cover.oval import Accuracy, integrals
from ..numeric.chart import Chart
from .annulus import Annulus
from .zeros import Integral

BOX_LIMIT = 3000
# The follower's estimates of error are cautious. What covers will confirm may count on this share.
BOLD = 1 / 10


class Sample(NamedTuple):
    """For each form, I/area in units of the form's `scale`."""

    area: float
    means: Floats
    errors: Floats
    start: float | None = None  # where the follower began, on the chart's ray

    @property
    def sign(self) -> int:
        """Of the first form's I; 0 if its error hides it."""
        return int(np.sign(self.means[0])) if abs(self.means[0]) > self.errors[0] else 0


def scale(form: Form) -> Fraction:
    """Dividing by it brings coefficients of any size within the range of floats."""
    return rational(max(map(abs, form[0].coeffs() + form[1].coeffs()), default=exact(Fraction(1))))


def scaled(form: Form) -> Form:
    size = exact(scale(form))
    return form[0] / size, form[1] / size


def _share(cell: Cell) -> Fraction:
    """About the part of a leaf's area that is inside the oval."""
    if cell.parts or not (cell.crossed or cell.inside):
        return Fraction(0)
    x0, x1, y0, y1 = map(fraction, cell.box)
    return (x1 - x0) * (y1 - y0) / (2 if cell.crossed else 1)


class Sampler:
    def __init__(self, system: System, annulus: Annulus, forms: Sequence[Form]) -> None:
        self._system, self._annulus, self.chart = system, annulus, None
        self.scales = [scale(form) for form in forms]
        self._forms = list(map(scaled, forms))
        with suppress(OverflowError, np.linalg.LinAlgError):
            self._points = offsets([*annulus.inside, *annulus.outside], annulus.around[0])
            self._inside = np.arange(len(self._points)) < len(annulus.inside)
            self.chart = Chart(system, annulus.around[0], self._forms)

    def followed(self, levels: Sequence[Fraction]) -> list[Sample | None]:
        """None where no orbit closed, or where floats cannot tell the level from an end."""
        with suppress(OverflowError):
            if self.chart:
                rooms = np.array([float(self._annulus.room(level)) for level in levels])
                found = self.chart.sample(levels, rooms, self._points, self._inside)
                return [
                    Sample(area, means, errors, start) if usable else None
                    for usable, start, area, means, errors in zip(*found)
                ]
        return [None] * len(levels)

    def covered(self, level: Fraction, digits: int = 24) -> Sample | None:
        """None where the oval takes too many boxes."""
        with suppress(CannotProve, OverflowError):
            outline = find_oval(self._system, level, self._annulus.around, BOX_LIMIT)
            if any(map(outline.encloses, self._annulus.outside)):
                return None  # the family's own oval is too near a pole to be seen
            values = integrals(
                outline, self._system, self._forms, Accuracy(relative=Fraction(1, 10**digits))
            )
            if self._system.darboux:  # its boxes are near enough, as the area only sets a scale
                area = sum(map(_share, outline.root.walk()), Fraction(0))
            else:
                plain, form = replace(self._system, rule="area"), (CTX.gens()[0], CTX.constant(0))
                [(_, area)] = integrals(
                    outline, plain, [form], Accuracy(relative=Fraction(1, 10**10))
                )
            lo, hi = (np.array([value[k] / area for value in values]) for k in (0, 1))
            return Sample(float(area), ((lo + hi) / 2).astype(float), ((hi - lo) / 2).astype(float))
        return None

    def integral(self, exactly: Integral | None = None, slack: float = 10**5) -> Integral:
        """I of the first form, for a root finder, which can bear a wrong sign near the zero.

        Where floats miss the error asked for by more than `slack` times, ask `exactly`, or else a
        small cover.
        """

        def value(level: Fraction, error: Fraction) -> Fraction:
            [sample] = self.followed([level])
            if sample:
                unit = Fraction(sample.area) * self.scales[0]
                found, blur = (Fraction(v[0]) * unit for v in (sample.means, sample.errors * BOLD))
                if abs(found) > blur or blur / error <= slack:
                    return found if abs(found) > blur else Fraction(0)
            if exactly:
                return exactly(level, error)
            if covered := self.covered(level):
                return (
                    Fraction(covered.means[0] * covered.area) * self.scales[0] * abs(covered.sign)
                )
            if not sample:
                raise CannotProve(f"cannot follow the oval at h = {rough(level)}")
            return Fraction(0)

        return value
