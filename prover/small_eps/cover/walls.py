"""The tubes of a polynomial's level set: their centre lines, and the signs on their walls."""

from collections.abc import Iterator

from flint import fmpz, fmpz_poly

from ...exact.bernstein import Dense, transposed
from ...exact.chebyshev import nodes, sign_of
from .crossing import interval_newton, newton, settled
from .tube import CentreLine, Curve, Frame, sizes


def _by_dependence(columns: list[fmpz_poly]) -> tuple[list[fmpz_poly], fmpz_poly]:
    """The coefficients of y^j up to the last that depends on x, and the sum of the other terms."""
    count = max((j + 1 for j, c in enumerate(columns) if c.degree() > 0), default=1)
    return columns[:count], fmpz_poly([0] * count + [c[0] for c in columns[count:]])


class PolynomialCurve(Curve):
    def __init__(self, level: Dense, positive_inside: bool, bits: int) -> None:
        super().__init__(positive_inside, bits)
        rows = level.on_grid(bits, False)[0]
        # Index 0: the coefficient of each power of x, a polynomial in y. Index 1: the reverse.
        self._rows = [[fmpz_poly(row) for row in table] for table in (rows, transposed(rows))]
        self._columns = [_by_dependence(columns) for columns in self._rows[::-1]]

    def enclose(self, axis: int, at: int, lo: int, hi: int) -> tuple[int, int]:
        line = fmpz(at)
        return interval_newton(fmpz_poly([c(line) for c in self._rows[1 - axis]]), lo, hi)

    def fit(self, frame: Frame, count: int) -> list[int]:
        (varying, constant), (s, t) = self._columns[frame.swapped], (frame.s, frame.t)
        grid = nodes(count, max(t - s, frame.box[3] - frame.box[2]).bit_length())
        close, shift = settled(*frame.box[2:]), grid.precision + 1
        # Mixing in a long Python integer would cost five times the operation itself.
        middle, span, y0, y1 = map(fmpz, (s + t << grid.precision, t - s, *frame.box[2:]))
        values: list[fmpz] = []
        y, slope, rest = (y0 + y1) // 2, constant.derivative(), fmpz(0)
        g = constant
        for point in grid.points:
            x = middle + span * point >> shift
            if len(varying) == 1:
                rest = varying[0](x)
            else:
                g = constant + fmpz_poly([c(x) for c in varying])
                slope = g.derivative()
            if len(values) > 4:  # the nodes are evenly spaced in angle
                y = 5 * (y - values[-4]) + 10 * (values[-3] - values[-2]) + values[-5]
            # Plain Newton steps nearly always do; this loop is where the prover's time goes.
            for _ in range(8):
                step = (g(y) + rest) // (slope(y) or 1)
                y -= step
                if abs(step) < close:
                    break
            if abs(step) >= close or not y0 < y < y1:
                y = newton(g + rest, *frame.box[2:], frame.rising)
            values.append(y)
        centre = grid.interpolate([value - y0 for value in values])
        centre[0] += frame.box[2]
        return centre

    def precision(self, frame: Frame, centre: list[int], half_width: int) -> int:
        (a, b), rows = sizes(frame, centre), self._rows[frame.swapped]
        terms = (
            c.bit_length() + i * a + j * b
            for i, row in enumerate(rows)
            for j, c in enumerate(row.coeffs())
        )
        middle = (frame.s + frame.t) // 2
        across = fmpz_poly([c(middle) for c in self._rows[not frame.swapped]])
        slope = across.derivative()(centre[0]).bit_length()
        return max(max(terms) - slope, b) - half_width.bit_length()

    def half_widths(self, line: CentreLine, least: int, most: int) -> Iterator[int]:
        while least <= most:
            if line.anchored(least) and self._holds(line, least):
                yield least
            least += least // 8 + 1

    def _holds(self, line: CentreLine, half_width: int) -> bool:
        """Conditions 1 and 2."""
        rows = self._rows[line.frame.swapped]
        upper, lower = (
            sign_of(line.terms([row(shift).coeffs() for row in rows]))
            for shift in (fmpz_poly([half_width, 1]), fmpz_poly([-half_width, 1]))
        )
        return upper * lower < 0
