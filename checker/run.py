"""From a file to the rules: reading, limits and processes."""

import os
import signal
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from multiprocessing import current_process, get_start_method, parent_process
from threading import Thread

from . import limits
from .certificate import Certificate
from .decode import decode
from .errors import Unreadable
from .rules.theorem import verify
from .source import Source, contents, refuse_problem_file
from .statement import Theorem

POOL_WORK = 2**31  # below this, starting processes costs about as much as it saves
GUARD = 'a script that asks for several jobs must do so under `if __name__ == "__main__":`'


def read(source: Source) -> bytes:
    return contents(source, limits.FILE_BYTES + 1)


def _exit_with_parent() -> None:
    if parent := parent_process():
        parent.join()
        os._exit(1)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # end quietly on Ctrl-C; the parent reports it
    Thread(target=_exit_with_parent, daemon=True).start()  # an orphan would wait for ever


def _verify_in_pool(certificate: Certificate, workers: int) -> Theorem:
    if getattr(current_process(), "_inheriting", False):  # a new worker is rerunning the script
        raise SystemExit(f"check: {GUARD}")
    try:
        pool = ProcessPoolExecutor(workers, initializer=_start_worker)
    except (OSError, NotImplementedError):  # a sandbox without semaphores
        return verify(certificate)
    try:
        return verify(certificate, pool.map)
    except BrokenExecutor:
        hint = "" if get_start_method() == "fork" else f"; note that {GUARD}"
        raise Unreadable(f"a worker process died, so nothing was decided{hint}") from None
    finally:
        pool.shutdown(cancel_futures=True)


def run(source: Source, jobs: int) -> Theorem:
    try:
        data = read(source)
        refuse_problem_file(data)
        certificate = decode(data)
        work = limits.require_affordable(certificate, len(data))
        workers = min(jobs, len(certificate.ovals))
        if workers > 1 and work > POOL_WORK:
            return _verify_in_pool(certificate, workers)
        return verify(certificate)
    except MemoryError:
        raise Unreadable("out of memory, so nothing was decided") from None
