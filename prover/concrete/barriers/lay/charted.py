"""A loop that was closed in a chart, and so keeps its distance from the invariant lines."""

from fractions import Fraction

from flint import arb

from ....exact.plane import exact
from ....flow.chart import Chart
from ....flow.precise import integer
from ....flow.returns import Lap
from ..decide.graph import Vertex
from .loop import Loop


class ChartedLoop(Loop):
    def __init__(self, chart: Chart, lap: Lap, angle: float) -> None:
        self._chart, self._spans = chart, [Fraction(size) for size in lap.sizes()]
        super().__init__(chart.origin, lap, angle)
        self.sizes = [max(z for _, z in turns) - min(z for _, z in turns) for turns in self.turns]

    def _least(self) -> float:
        lengths = []
        for axis, span, values in zip(self._chart.axes, self._spans, self.lap.nodes()):
            ends = (axis.offset(arb(u))[1] for u in (values.min(), values.max()))
            lengths.append((min(map(abs, ends)) if any(axis) else arb(1)) * exact(span))
        return float(min(lengths).log_base(2))

    def _offset(self, axis: int, level: int) -> Fraction:
        return Fraction(level, 1 << self.bits) - self._chart.origin[axis]

    def size_at(self, axis: int, level: int) -> int:
        slope = self._chart.axes[axis].slope(self._offset(axis, level))
        return max(int(slope * self._spans[axis] * 2**self.bits), 1)

    def _height(self, axis: int, level: int) -> float:
        return float(self._chart.axes[axis].coordinate(self._offset(axis, level)))

    def at(self, t: int) -> Vertex:
        k, share = self._locate(t)
        x, y = (
            round((origin + line) * 2**self.bits) + integer(rest * self._scale)
            for axis, origin, u in zip(self._chart.axes, self._chart.origin, self._step(k))
            for line, rest in [axis.offset(u(share) / self._scale)]
        )
        return x, y
