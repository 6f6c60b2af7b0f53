"""Arrays of double-doubles: each number is the sum of two floats, and has about 32 digits.

The sums and products are those of Knuth and Dekker. The error of a sum is relative to its terms.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import factorial
from typing import Any

import numpy as np
from flint import arb
from numba import float64
from numba.extending import intrinsic

from ..exact.algebraic import midpoint
from ..exact.precision import precision
from ..flow.compiled import EPS, Floats, Indices, strict

TINY = 4 * EPS**2  # about the relative error of one operation
BITS = 128  # for constants
OCTAVE = 1024  # entries in the table of exp
TERMS = 9  # of its series, between them


def _llvm_fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    return float64(a, b, c), lambda _, builder, __, arguments: builder.fma(*arguments)


_fma: Any = intrinsic(_llvm_fma)  # a * b + c, rounded once


@strict
def _fused(
    a: float, a_lo: float, b: float, b_lo: float, c: float, c_lo: float
) -> tuple[float, float]:
    """The two parts of a * b + c."""
    product = a * b
    total = product + c
    part = total - product
    rest = (product - (total - part)) + (c - part)
    rest += _fma(a, b_lo, _fma(a_lo, b, _fma(a, b, -product))) + c_lo
    hi = total + rest
    return hi, rest - (hi - total)


@strict
def _accumulate(a: Floats, a_lo: Floats, b: Floats, b_lo: Floats, c: Floats, c_lo: Floats) -> None:
    for n in range(len(c)):
        c[n], c_lo[n] = _fused(a[n], a_lo[n], b[n], b_lo[n], c[n], c_lo[n])


@strict
def _multiply(a: Floats, a_lo: Floats, b: Floats, b_lo: Floats, c: Floats, c_lo: Floats) -> None:
    for i in range(a.shape[0]):
        for k in range(a.shape[1]):
            hi, lo = a[i, k], a_lo[i, k]
            for n in range(b.shape[1] if hi else 0):
                c[i, n], c_lo[i, n] = _fused(hi, lo, b[k, n], b_lo[k, n], c[i, n], c_lo[i, n])


@strict
def _sum(a: Floats, a_lo: Floats, groups: Indices, c: Floats, c_lo: Floats) -> None:
    for n in range(a.shape[1]):
        k = groups[n]
        for i in range(a.shape[0]):
            c[k, i], c_lo[k, i] = _fused(1.0, 0.0, a[i, n], a_lo[i, n], c[k, i], c_lo[k, i])


@dataclass(frozen=True)
class Wide:
    """An operand on the right may also be a float, or an array of them."""

    hi: Floats  # the nearest floats
    lo: Floats

    @staticmethod
    def of(value: Any) -> "Wide":
        if isinstance(value, Wide):
            return value
        hi = np.asarray(value, float)
        return Wide(hi, np.zeros(hi.shape))

    @staticmethod
    def rounded(fractions: Any) -> "Wide":
        """From a fraction, or nested lists of them."""
        exact = np.array(fractions, object)
        rest = [c and float(c - Fraction(float(c))) for c in exact.flat]
        return Wide(exact.astype(float), np.array(rest, float).reshape(exact.shape))

    @staticmethod
    def joined(parts: Sequence["Wide"]) -> "Wide":
        """The rows of them all."""
        return Wide(np.vstack([p.hi for p in parts]), np.vstack([p.lo for p in parts]))

    def fractions(self) -> list[Fraction]:
        return [Fraction(hi) + Fraction(lo) for hi, lo in zip(self.hi.flat, self.lo.flat)]

    def __getitem__(self, index: Any) -> "Wide":
        return Wide(self.hi[index], self.lo[index])

    def __setitem__(self, index: Any, value: "Wide") -> None:
        self.hi[index], self.lo[index] = value.hi, value.lo

    def reshape(self, *shape: int) -> "Wide":
        return Wide(self.hi.reshape(shape), self.lo.reshape(shape))

    @property
    def T(self) -> "Wide":
        return Wide(self.hi.T, self.lo.T)

    def _packed(self) -> tuple[Floats, Floats]:
        return np.ascontiguousarray(self.hi), np.ascontiguousarray(self.lo)

    def fused(self, factor: Any, term: Any) -> "Wide":
        """self * factor + term."""
        a, b, c = self, Wide.of(factor), Wide.of(term)
        shape = np.broadcast(a.hi, b.hi, c.hi).shape

        def full(part: Floats) -> Floats:
            result = np.empty(shape)
            result[...] = part
            return result

        result = Wide(full(c.hi), full(c.lo))
        parts = (p if p.shape == shape else full(p) for p in (a.hi, a.lo, b.hi, b.lo))
        _accumulate(*(part.ravel() for part in (*parts, result.hi, result.lo)))
        return result

    def __add__(self, other: Any) -> "Wide":
        return self.fused(1.0, other)

    def __sub__(self, other: Any) -> "Wide":
        return Wide.of(other).fused(-1.0, self)

    def __mul__(self, other: Any) -> "Wide":
        return self.fused(other, 0.0)

    def __truediv__(self, other: "Wide") -> "Wide":
        first = self.hi / other.hi
        return Wide.of(other.fused(-first, self).hi / other.hi) + first

    def __matmul__(self, other: "Wide") -> "Wide":
        """Quickest where the rows of `other` are long."""
        result = Wide.of(np.zeros((len(self.hi), other.hi.shape[1])))
        _multiply(*self._packed(), *other._packed(), result.hi, result.lo)
        return result

    def sums(self, groups: Indices) -> "Wide":
        """Row k of the result is the sum of the columns that are in group k."""
        result = Wide.of(np.zeros((groups.max() + 1, len(self.hi))))
        _sum(*self._packed(), groups, result.hi, result.lo)
        return result

    def exp(self) -> "Wide":
        unit, table, series = _exp_constants()
        count = np.rint(self.hi / unit.hi)
        rest, total = unit.fused(-count, self), series[-1]
        for k in reversed(range(TERMS - 1)):
            total = rest.fused(total, series[k])
        octaves, entry = np.divmod(count.astype(np.int32), OCTAVE)
        total = total * table[entry]
        return Wide(np.ldexp(total.hi, octaves), np.ldexp(total.lo, octaves))

    def log(self) -> "Wide":
        """Of the absolute value."""
        first = np.log(abs(self.hi))
        rest = self.fused(Wide.of(-first).exp(), -np.sign(self.hi)).hi * np.sign(self.hi)
        return Wide.of(first) + (rest - rest**2 / 2)


@cache
def _exp_constants() -> tuple[Wide, Wide, Wide]:
    with precision(BITS):
        unit = arb(2).log() / OCTAVE
        table = [midpoint((unit * k).exp()) for k in range(OCTAVE)]
    series = [Fraction(1, factorial(k)) for k in range(TERMS)]
    return Wide.rounded(midpoint(unit)), Wide.rounded(table), Wide.rounded(series)
