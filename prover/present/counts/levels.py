"""An axis of levels on which every zero, and both ends of a family, can be told apart."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import accumulate, pairwise, product
from math import ceil, exp, floor, log

from matplotlib.axes import Axes

from checker import Count
from checker.printing import number

from ...exact.decimals import rough, shortest
from ..canvas import level_label

DEPTH = 1000  # how much nearer to an end the axis goes than any marked level is
ENDS = "h₀", "h₁"
Window = tuple[Fraction, ...] | None


def _log(value: Fraction) -> float:
    return log(value.numerator) - log(value.denominator)


def meets(count: Count, window: Window) -> bool:
    lo, hi = count.range
    return not window or ((lo is None or lo < window[1]) and (hi is None or window[0] < hi))


def _small(value: Fraction) -> str:
    text = f"{float(value):.3g}" if 1e-300 < abs(value) < 1e300 else rough(value, 3)
    return text.replace("e-0", "e-").replace("e+0", "e").replace("e+", "e").replace("-", "−")


class LevelAxis:
    """It takes levels to places from 0 to 1, and each of the `marks` gets room.

    Between two neighbouring `knots` a and b, the place is linear in
    log(1 + (h - a)/s) - log(1 + (b - h)/t), where s and t are the knots' `steps`. So it is
    logarithmic toward a knot with a small step. With `deep`, that is so toward both ends.
    """

    def __init__(self, count: Count, marks: Iterable[Fraction], window: Window, deep: bool) -> None:
        self.count, self.window, self.deep = count, window, deep
        marks = sorted({h for h in marks if self._within(h, window)})
        ends = [self._end(side, marks, window, deep) for side in (0, 1)]
        self.marks, self.knots = marks, [ends[0], *marks, ends[1]]
        gaps = [b - a for a, b in pairwise(self.knots)]
        self.even = not deep and min(gaps) * 25 > sum(gaps)
        self.steps = [min(pair) for pair in pairwise([gaps[0], *gaps, gaps[-1]])]
        if self.even:
            self.knots = ends
        elif deep:
            for k, end in zip((0, -1), count.range):
                if end is not None:
                    self.steps[k] = min(self.steps[k], abs(self.knots[k] - end))
        lengths = [self._stretch(k, b) - self._stretch(k, a) for k, (a, b) in self._gaps()]
        lengths = [max(length, sum(lengths) / len(lengths) / 2) for length in lengths]
        if not deep:  # nearly even, since the marks matter more than what lies between them
            lengths = [length**0.25 for length in lengths]
        self.places = [0.0, *(total / sum(lengths) for total in accumulate(lengths))]

    def _within(self, level: Fraction, window: Window) -> bool:
        inside = meets(self.count, (level, level))
        return inside and (not window or window[0] < level < window[1])

    def _end(self, side: int, marks: list[Fraction], window: Window, deep: bool) -> Fraction:
        """Where the axis stops. It falls short of a range that goes far beyond every mark."""
        end, other = self.count.range[side], self.count.range[1 - side]
        way = 1 if side else -1
        if window and (end is None or (end - window[side]) * way > 0):
            return window[side]
        known = [*marks, self.count.oval.level]
        if window and end is not None and not self._within(known[-1], window):
            known[-1] = (end + window[1 - side]) / 2  # that is between the end and the oval
        last = max(known) if side else min(known)
        span = abs(last - (self.count.oval.level if other is None else other)) or Fraction(1)
        if end is None or (not deep and abs(end - last) > 100 * DEPTH * span):
            return last + way * span * (DEPTH if deep else Fraction(1, 4))
        return end + (last - end) / DEPTH if deep else end

    def _gaps(self) -> Iterator[tuple[int, tuple[Fraction, Fraction]]]:
        return enumerate(pairwise(self.knots))

    def _stretch(self, k: int, level: Fraction) -> float:
        (a, b), (s, t) = self.knots[k : k + 2], self.steps[k : k + 2]
        if self.even:
            return float((level - a) / (b - a))
        return _log(1 + (level - a) / s) - _log(1 + (b - level) / t)

    def place(self, level: Fraction) -> float:
        """A level off the axis is put at its end."""
        level = min(max(level, self.knots[0]), self.knots[-1])
        k = min(bisect_right(self.knots, level), len(self.knots) - 1) - 1
        first, here, last = (self._stretch(k, h) for h in (self.knots[k], level, self.knots[k + 1]))
        lo, hi = self.places[k : k + 2]
        return lo + (hi - lo) * (here - first) / (last - first)

    def samples(self, total: int) -> list[Fraction]:
        """About so many levels, evenly placed, none of which is a knot."""
        found = []
        for k, (a, b) in self._gaps():
            count = max(ceil(total * (self.places[k + 1] - self.places[k])), 20)
            first, last = self._stretch(k, a), self._stretch(k, b)
            s, t = self.steps[k : k + 2]
            for i in (0.05, *range(1, count), count - 0.05):
                stretch = first + (last - first) * i / count
                if self.even:
                    found.append(a + (b - a) * Fraction(stretch))
                else:
                    e = Fraction(2) ** floor(stretch / log(2)) * Fraction(exp(stretch % log(2)))
                    found.append(a + (e * (1 + (b - a) / t) - 1) / (1 / s + e / t))
        return found

    def name(self, level: Fraction) -> str:
        """Enough of a level to tell it from the other marks, and from the ends h₀ and h₁."""
        others = [h for h in (*self.marks, *self.count.range) if h is not None and h != level]
        gap = min([abs(h - level) for h in others], default=abs(level) or Fraction(1))
        slack = min(gap, abs(level) or gap) / 200
        short = shortest(level - slack, level + slack)
        if len(number(abs(short))) <= 6:
            return level_label(short)
        if gap * 10 > abs(short):
            return _small(short)
        ends = [(end, name) for end, name in zip(self.count.range, ENDS) if end is not None]
        base, name = min(ends, key=lambda pair: abs(pair[0] - level))
        if abs(level - base) > DEPTH * gap:
            base = shortest(level - DEPTH * gap, level + DEPTH * gap)
            name = number(base).replace("-", "−")
        return _offset(name, shortest(level - base - slack, level - base + slack))

    def _decades(self) -> Iterator[tuple[Fraction, str]]:
        """Levels at powers of ten from an end, with their names; powers of 1000 come first."""
        lo, hi = self.count.range
        for every, (end, way, name) in product((3, 1), zip((lo, hi), (1, -1), ENDS)):
            if end is not None:
                near, far = sorted(abs(h - end) for h in (self.knots[0], self.knots[-1]))
                if lo is not None and hi is not None:
                    far = min(far, (hi - lo) / 2)
                for n in range(ceil(_log(near) / log(10)), floor(_log(far) / log(10)) + 1):
                    if n % every == 0:
                        step = way * Fraction(10) ** n
                        yield end + step, _offset(name, step) if end else _small(step)

    def _ticks(self) -> dict[Fraction, str]:
        """The marks, and then whatever else has room."""
        first, last = self.knots[0], self.knots[-1]
        if self.even:
            return {level: level_label(level) for level in _nice(first, last)}
        ticks = {level: self.name(level) for level in self.marks}
        ends = [(end, name) for end, name in zip(self.count.range, ENDS) if end is not None]
        cuts = [(h, self.name(h)) for h in (first, last) if h in (self.window or ())]
        for level, name in (*cuts, *(self._decades() if self.deep else ends)):
            free = all(abs(self.place(level) - self.place(other)) > 0.06 for other in ticks)
            if free and first <= level <= last:
                ticks[level] = name
        return ticks

    def label(self, axes: Axes) -> None:
        ticks = self._ticks()
        axes.set_xticks(list(map(self.place, ticks)), list(ticks.values()))
        axes.set_xlim(0, 1)
        if not self.even or sum(map(len, ticks.values())) > 28:
            for text in axes.get_xticklabels():
                text.set(rotation=55, ha="right", rotation_mode="anchor", size=8)
        ends = ", ".join(
            f"{name} = {infinity}" if level is None else f"{name} {_equals(level)} ({kind})"
            for level, kind, name, infinity in zip(
                self.count.range, self.count.ends, ENDS, ("−∞", "∞")
            )
        )
        scale = "h" if self.even else "h, uneven scale"
        axes.set_xlabel(f"{scale}; proved for h₀ < h < h₁\n{ends}", size=8)


def _offset(name: str, offset: Fraction) -> str:
    return f"{name} {'+' if offset > 0 else '−'} {_small(abs(offset))}" if offset else name


def _equals(level: Fraction) -> str:
    text = number(level)
    return (f"= {text}" if len(text) <= 8 else f"≈ {rough(level, 6)}").replace("-", "−")


def _nice(lo: Fraction, hi: Fraction) -> list[Fraction]:
    """Three to six round levels."""
    unit = Fraction(10) ** floor(_log((hi - lo) / 6) / log(10))
    step = next(unit * k for k in (1, 2, 5, 10, 20) if (hi - lo) / (unit * k) < 6)
    return [k * step for k in range(ceil(lo / step), floor(hi / step) + 1)]
