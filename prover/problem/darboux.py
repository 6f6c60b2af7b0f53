"""The part of a first integral that is not rational."""

from dataclasses import dataclass
from typing import Any

from flint import fmpq, fmpq_mpoly

from .pickling import reduced

Factors = tuple[tuple[fmpq, fmpq_mpoly], ...]


@dataclass(frozen=True)
class Darboux:
    """With a System's P, Q, U and V, it states

        H = offset + W*P/Q + the sum of a*log|f| over (a, f) in logs,
        W = exp(S/T) * the product of |f|^b over (b, f) in powers,
        mu = W*U/V.

    Either `logs` is empty, or W = 1 and offset = 0. P may vanish, on an oval too.
    """

    logs: Factors
    powers: Factors
    S: fmpq_mpoly
    T: fmpq_mpoly
    offset: fmpq

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self)
