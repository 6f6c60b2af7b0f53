"""From a file to the rules: reading, limits and processes."""

import os
import signal
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

from . import limits
from .certificate import Certificate
from .decode import decode
from .errors import Unreadable
from .rules.theorem import verify
from .statement import Theorem

POOL_WORK = 2**31  # below this, starting processes costs about as much as it saves


def read(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise Unreadable(f"cannot read the file: {error.strerror}") from None


def _verify_in_pool(certificate: Certificate, workers: int) -> Theorem:
    # Ctrl-C ends a worker quietly; the parent reports it.
    quiet = (signal.SIGINT, signal.SIG_DFL)
    pool = ProcessPoolExecutor(workers, initializer=signal.signal, initargs=quiet)
    try:
        return verify(certificate, pool.map)
    except BrokenExecutor:
        raise Unreadable("a worker process died, so nothing was decided") from None
    finally:
        pool.shutdown(cancel_futures=True)


def run(source: bytes | str | os.PathLike[str], jobs: int) -> Theorem:
    try:
        data = source if isinstance(source, bytes) else read(source)
        certificate = decode(data)
        work = limits.require_affordable(certificate, len(data))
        workers = min(jobs, len(certificate.ovals))
        if workers > 1 and work > POOL_WORK:
            return _verify_in_pool(certificate, workers)
        return verify(certificate)
    except MemoryError:
        raise Unreadable("out of memory, so nothing was decided") from None
