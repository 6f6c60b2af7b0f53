"""Follow the common zeros of two polynomials as their coefficients change."""

import numpy as np

from ...flow.compiled import Floats, compiled

STAGES = 8
SINGULAR = 1e-9  # a Jacobian this close to rank one belongs to a curve of zeros


@compiled
def _jet(c: Floats, x: float, y: float) -> tuple[float, float, float, float]:
    """The value, its derivatives in x and y, and the sum of the sizes of its terms."""
    value = dx = dy = size = 0.0
    for i in range(c.shape[0] - 1, -1, -1):
        row = slope = row_size = 0.0
        for j in range(c.shape[1] - 1, -1, -1):
            row, slope = row * y + c[i, j], slope * y + row
            row_size = row_size * abs(y) + abs(c[i, j])
        value, dx, dy = value * x + row, dx * x + value, dy * x + slope
        size = size * abs(x) + row_size
    return value, dx, dy, size


@compiled
def continued(old: Floats, new: Floats, points: Floats) -> Floats:
    """Newton's method along the straight path between two pairs of polynomials.

    Each row of the result is x, y and the sign of the Jacobian, or nan if it did not settle.
    """
    result = np.empty((len(points), 3))
    result[:, :2] = points
    for stage in range(1, STAGES + 1):
        pair = old + (new - old) * (stage / STAGES)
        for k in range(len(points)):
            x, y, sign, settled = result[k, 0], result[k, 1], 0.0, False
            for _ in range(8 if stage == STAGES else 3):
                (f, a, b, f_size), (g, c, d, g_size) = _jet(pair[0], x, y), _jet(pair[1], x, y)
                settled = abs(f) <= 1e-13 * f_size and abs(g) <= 1e-13 * g_size
                det, squares = a * d - b * c, a * a + b * b + c * c + d * d
                sign = (
                    np.sign(det) if abs(det) > SINGULAR * np.hypot(a, b) * np.hypot(c, d) else 0.0
                )
                if sign:
                    x, y = x - (d * f - b * g) / det, y - (a * g - c * f) / det
                elif squares > 0:
                    x, y = x - (a * f + c * g) / squares, y - (b * f + d * g) / squares
            result[k, 0], result[k, 1] = x, y
            result[k, 2] = sign if settled else np.nan
    return result
