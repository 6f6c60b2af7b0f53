"""Long tasks on this machine's processes or on a Dask cluster, behind one interface."""

import time
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from ..errors import BadInput, CannotProve
from .parallel import process_pool
from .progress import stage

T = TypeVar("T")
CONNECT_SECONDS = 10
DESERTED_SECONDS = 60  # for which a cluster may have no worker


class _Inline(Executor):
    def submit(self, function: Callable[..., T], /, *args: Any, **options: Any) -> Future[T]:
        future = Future[T]()
        future.set_result(function(*args, **options))
        return future


@dataclass(frozen=True)
class Workers:
    executor: Executor
    count: Callable[[], int]  # a cluster's may change

    def _await_any(self) -> None:
        deadline = time.monotonic() + DESERTED_SECONDS
        with stage("the Dask scheduler has no workers; waiting"):
            while not self.count():
                if time.monotonic() > deadline:
                    raise CannotProve(
                        f"the Dask scheduler had no workers for {DESERTED_SECONDS} s; finished "
                        "work is kept, so start some and run the command again"
                    )
                time.sleep(0.2)

    def finished(self, futures: Collection[Future[T]]) -> set[Future[T]]:
        """Wait until at least one is done."""
        while not (done := wait(futures, 1, FIRST_COMPLETED).done):
            if not self.count():
                self._await_any()
        for future in done:
            # Each executor has its own errors for a lost worker.
            if error := "cancelled" if future.cancelled() else future.exception():
                raise CannotProve(
                    f"a worker failed ({error!r}); finished work is kept, so run the command again"
                )
        return done


@contextmanager
def workers(jobs: int, scheduler: str | None) -> Iterator[Workers]:
    """With `jobs` 0, each task runs in this process as it is submitted."""
    if scheduler is None and not jobs:
        yield Workers(_Inline(), lambda: 1)
    elif scheduler is None:
        with process_pool(jobs) as pool:
            yield Workers(pool, lambda: jobs)
    else:
        try:
            from distributed import Client
        except ImportError:
            raise BadInput("--scheduler needs Dask: pip install 'abelcert[dask]'") from None
        try:
            client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise BadInput(f"cannot reach the Dask scheduler at {scheduler!r}: {error}") from None

        def count() -> int:
            try:
                return len(client.nthreads())
            except Exception as error:  # Dask has many for a lost connection
                raise CannotProve(f"lost the Dask scheduler ({error!r})") from None

        with client:
            yield Workers(client.get_executor(pure=False), count)
