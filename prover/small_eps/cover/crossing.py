"""Where the curve crosses a side of a box: Newton's method proposes, interval Newton decides."""

from flint import fmpz, fmpz_poly


class GridTooCoarse(Exception):
    """The cover must be made again with more bits."""


def settled(lo: int, hi: int) -> fmpz:
    """A Newton step on [lo, hi] so small that the next one would be below 1."""
    return fmpz(1 << max((hi - lo).bit_length() // 2 - 4, 1))


def newton(g: fmpz_poly, lo: int, hi: int, rising: bool) -> fmpz:
    """An integer near the one root of g in [lo, hi]. Bisection keeps the steps inside."""
    slope, y, low, high, close = g.derivative(), fmpz(lo), fmpz(lo), fmpz(hi), settled(lo, hi)
    for _ in range(4 * (hi - lo).bit_length()):
        if not low < y < high:
            y = (low + high) // 2
            if high - low < 2:
                break
        value = g(y)
        step = value // (slope(y) or 1)
        if abs(step) < close:
            return y - step
        if (value > 0) == rising:
            high = y
        else:
            low = y
        y -= step
    return y


def interval_newton(g: fmpz_poly, lo: int, hi: int) -> tuple[int, int]:
    """Grid points on either side of the one root of g in [lo, hi]."""
    guess = newton(g, lo, hi, g(lo) < 0)
    guess -= g(guess) // (g.derivative()(guess) or 1)
    value, slope, *higher = map(int, g(fmpz_poly([guess, 1])).coeffs())
    # On guess ± 4 the derivative lies in slope ± radius.
    radius = sum(abs(c) * k << 2 * (k - 1) for k, c in enumerate(higher, 2))
    if abs(slope) > radius:
        a, b = slope - radius, slope + radius
        least, most = -max(value // a, value // b) - 1, max(-value // a, -value // b) + 1
        if least >= -4 and most <= 4:
            return int(guess) + least, int(guess) + most
    raise GridTooCoarse
