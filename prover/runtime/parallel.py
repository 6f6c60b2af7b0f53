"""Spread tasks over processes, with results in order."""

import os
import signal
import sys
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from copy import copy
from threading import Thread
from typing import TYPE_CHECKING, Any, TypeVar

from ..errors import CannotProve
from .isolation import isolated
from .progress import counted

if TYPE_CHECKING:
    from concurrent.futures import Executor

T = TypeVar("T")
R = TypeVar("R")
POOL_SECONDS = 1  # of work still to do, below which a pool saves too little
WINDOWS_WORKERS = 61  # the most that a pool can wait for there
GUARD = 'a script that uses several jobs must do so under `if __name__ == "__main__":`'
_for_life = ExitStack()  # of a worker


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
    _for_life.enter_context(isolated())  # a worker may have run its parent's script again


def _rerunning() -> bool:
    """Whether this is a new worker that is still importing its parent's script."""
    script = sys.modules.get("__mp_main__")  # the name under which a worker runs it
    return getattr(script, "__name__", "") == "__mp_main__" and script != sys.modules["__main__"]


@contextmanager
def process_pool(workers: int) -> Iterator["Executor"]:
    """If the block fails, its workers are stopped and not waited for."""
    import multiprocessing
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    if _rerunning():
        os._exit(1)  # a worker is running an unguarded script again; its parent will say so
    usual: Any = multiprocessing.get_context()
    context, processes = copy(usual), []

    def new_process(*arguments: Any, **options: Any) -> Any:
        processes.append(usual.Process(*arguments, **options))
        return processes[-1]

    context.Process = new_process  # the pool does not tell which its workers are
    workers = min(workers, WINDOWS_WORKERS) if sys.platform == "win32" else workers
    pool = ProcessPoolExecutor(workers, context, _start_worker)
    try:
        yield pool
    except BaseException as error:
        for process in processes:
            if process.is_alive():
                process.terminate()
        if not isinstance(error, BrokenExecutor):
            raise
        hint = "" if multiprocessing.get_start_method() == "fork" else f"; {GUARD}"
        raise CannotProve(f"a worker process died; try again, or with --jobs 1{hint}") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _results(function: Callable[[T], R], tasks: Sequence[T], jobs: int) -> Generator[R, None, None]:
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


def streamed(
    function: Callable[[T], R], tasks: Sequence[T], jobs: int, label: str
) -> Generator[R, None, None]:
    """`function` on each task, in order. Closing the generator stops the workers.

    The clock decides only where a task runs, never its result.
    """
    with closing(_results(function, tasks, jobs)) as results:
        yield from counted(results, len(tasks), label)


def spread(function: Callable[[T], R], tasks: Sequence[T], jobs: int, label: str) -> list[R]:
    return list(streamed(function, tasks, jobs, label))
