"""Pickling for dataclasses that hold FLINT's polynomials, which do not pickle themselves."""

from dataclasses import fields
from typing import Any

from flint import fmpq_mpoly

from ..exact.plane import CTX


def reduced(instance: Any) -> tuple[Any, ...]:
    """A `__reduce__` for fields that are polynomials, tuples of them, or pickle as they are."""
    values = tuple(getattr(instance, field.name) for field in fields(instance))
    return _rebuilt, (type(instance), _packed(values))


def _rebuilt(kind: type, values: tuple[Any, ...]) -> Any:
    return kind(*_unpacked(values))


def _packed(value: Any) -> Any:
    if isinstance(value, fmpq_mpoly):
        return {tuple(map(int, monomial)): c for monomial, c in value.terms()}
    return tuple(map(_packed, value)) if isinstance(value, tuple) else value


def _unpacked(value: Any) -> Any:
    if isinstance(value, dict):
        return CTX.from_dict(value)
    return tuple(map(_unpacked, value)) if isinstance(value, tuple) else value
