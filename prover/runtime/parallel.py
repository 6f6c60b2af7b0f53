"""Spread tasks over processes, with results in order."""

import os
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from threading import Thread
from typing import TYPE_CHECKING, TypeVar

from ..errors import CannotProve
from .progress import counted

if TYPE_CHECKING:
    from concurrent.futures import Executor

T = TypeVar("T")
R = TypeVar("R")
POOL_SECONDS = 1  # of work still to do, below which a pool saves too little
GUARD = 'a script that uses several jobs must do so under `if __name__ == "__main__":`'


def cores(jobs: int | None = None) -> int:
    """`jobs`, or else the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return jobs or len(os.sched_getaffinity(0))
    return jobs or os.cpu_count() or 1


def _exit_with_parent() -> None:
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)


def _start_worker() -> None:
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:  # as it is in a background job
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # end quietly; the parent reports Ctrl-C
    Thread(target=_exit_with_parent, daemon=True).start()


@contextmanager
def process_pool(workers: int) -> Iterator["Executor"]:
    """If the block fails, its workers are stopped and not waited for."""
    import multiprocessing
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    if getattr(multiprocessing.current_process(), "_inheriting", False):
        os._exit(1)  # a worker is running an unguarded script again; its parent will say so
    pool = ProcessPoolExecutor(workers, initializer=_start_worker)
    try:
        yield pool
    except BaseException as error:
        for process in list(pool._processes.values()):
            process.terminate()
        if not isinstance(error, BrokenExecutor):
            raise
        hint = "" if multiprocessing.get_start_method() == "fork" else f"; {GUARD}"
        raise CannotProve(f"a worker process died; try again, or with --jobs 1{hint}") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _results(function: Callable[[T], R], tasks: Sequence[T], jobs: int) -> Iterator[R]:
    start = time.monotonic()
    for done, task in enumerate(tasks):
        left = len(tasks) - done
        worthwhile = done and (time.monotonic() - start) * left > POOL_SECONDS * done
        if jobs > 1 and left > 1 and worthwhile:
            with process_pool(min(jobs, left)) as pool:
                futures = [pool.submit(function, task) for task in tasks[done:]]
                yield from (future.result() for future in futures)
            return
        yield function(task)


def spread(function: Callable[[T], R], tasks: Sequence[T], jobs: int, label: str) -> list[R]:
    """`function` on each task. The clock decides only where a task runs, never its result."""
    return list(counted(_results(function, tasks, jobs), len(tasks), label))
