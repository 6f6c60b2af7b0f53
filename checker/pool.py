"""A `map` on several processes."""

import os
import signal
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from multiprocessing import get_start_method, parent_process
from threading import Thread
from typing import Any, TypeVar

from .errors import Unreadable

GUARD = 'a script that asks for several jobs must do so under `if __name__ == "__main__":`'
WINDOWS_WORKERS = 61  # the most that it can wait for
T = TypeVar("T")


def _exit_with_parent() -> None:
    if parent := parent_process():
        parent.join()
        os._exit(1)


def _start_worker() -> None:
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:  # as it is in a background job
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # end quietly; the parent reports Ctrl-C
    Thread(target=_exit_with_parent, daemon=True).start()  # an orphan would wait for ever


def _rerunning() -> bool:
    """Whether this is a new worker that is still importing its parent's script."""
    script = sys.modules.get("__mp_main__")  # the name under which a worker runs it
    return getattr(script, "__name__", "") == "__mp_main__" and script != sys.modules["__main__"]


def spread(jobs: int, rule: Callable[..., T], *arguments: Iterable[Any]) -> Iterable[T]:
    columns = [list(column) for column in arguments]
    workers = min(jobs, *map(len, columns), WINDOWS_WORKERS if sys.platform == "win32" else jobs)
    if workers < 2:
        return map(rule, *columns)
    if _rerunning():
        raise SystemExit(f"check: {GUARD}")
    try:
        pool = ProcessPoolExecutor(workers, initializer=_start_worker)
    except (OSError, NotImplementedError):  # a sandbox without semaphores
        return map(rule, *columns)
    try:
        return list(pool.map(rule, *columns))
    except BrokenExecutor:
        hint = "" if get_start_method() == "fork" else f"; note that {GUARD}"
        raise Unreadable(f"a worker process died, so nothing was decided{hint}") from None
    finally:
        pool.shutdown(cancel_futures=True)
