"""FLINT's working precision, which is global to the process."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock

from flint import ctx

_lock = RLock()


def _unlock() -> None:
    global _lock
    _lock = RLock()


if hasattr(os, "register_at_fork"):  # the thread that holds the lock is not copied
    os.register_at_fork(after_in_child=_unlock)


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """One thread at a time, or they would restore each other's precision."""
    with _lock, ctx.workprec(bits):
        yield
