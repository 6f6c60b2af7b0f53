"""Spread tasks over processes, with results in order and progress on a terminal."""

import signal
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from ..errors import CannotProve

if TYPE_CHECKING:
    from concurrent.futures import Executor

T = TypeVar("T")
R = TypeVar("R")
POOL_SECONDS = 1  # of work still to do, below which a pool saves too little


def progress(items: Iterable[T], total: int, label: str) -> Iterable[T]:
    if not sys.stderr.isatty():
        return items
    from tqdm import tqdm

    bar: Iterable[T] = tqdm(items, desc=label, total=total, leave=False, delay=1)
    return bar


def _results(function: Callable[[T], R], tasks: Sequence[T], jobs: int) -> Iterator[R]:
    start = time.monotonic()
    for done, task in enumerate(tasks):
        left = len(tasks) - done
        if (
            jobs > 1
            and left > 1
            and done
            and (time.monotonic() - start) * left > POOL_SECONDS * done
        ):
            yield from _pooled(function, tasks[done:], min(jobs, left))
            return
        yield function(task)


@contextmanager
def process_pool(workers: int) -> Iterator["Executor"]:
    from concurrent.futures import ProcessPoolExecutor

    # Ctrl-C ends a worker quietly; the parent reports it.
    quiet = (signal.SIGINT, signal.SIG_DFL)
    pool = ProcessPoolExecutor(workers, initializer=signal.signal, initargs=quiet)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def _pooled(function: Callable[[T], R], tasks: Sequence[T], workers: int) -> Iterator[R]:
    from concurrent.futures import BrokenExecutor

    try:
        with process_pool(workers) as pool:
            yield from pool.map(function, tasks)
    except BrokenExecutor:
        raise CannotProve("a worker process died; try again, or with --jobs 1") from None


def spread(function: Callable[[T], R], tasks: Sequence[T], jobs: int, label: str) -> list[R]:
    """`function` on each task. The clock decides only where a task runs, never its result."""
    return list(progress(_results(function, tasks, jobs), len(tasks), label))
