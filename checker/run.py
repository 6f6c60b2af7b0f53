"""From a file to the rules: reading, limits and processes."""

import os
import signal
import sys
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from multiprocessing import get_start_method, parent_process
from threading import Thread

from . import limits
from .barriers import certificate as barriers
from .barriers.rules import verify as verify_barriers
from .barriers.statement import ConcreteTheorem
from .decode import decode
from .errors import Unreadable
from .ranges.statement import RangeTheorem
from .rules.theorem import verify
from .source import Source, contents, refuse_problem_file
from .statement import Theorem
from .wire import unpack

POOL_WORK = 2**31  # below this, starting processes costs about as much as it saves
GUARD = 'a script that asks for several jobs must do so under `if __name__ == "__main__":`'

Verified = Theorem | ConcreteTheorem | RangeTheorem
Rules = Callable[..., Verified]  # given `map`, or a process pool's


def read(source: Source) -> bytes:
    return contents(source, limits.FILE_BYTES + 1)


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


def _verify_in_pool(rules: Rules, workers: int) -> Verified:
    if _rerunning():
        raise SystemExit(f"check: {GUARD}")
    try:
        pool = ProcessPoolExecutor(workers, initializer=_start_worker)
    except (OSError, NotImplementedError):  # a sandbox without semaphores
        return rules(map)
    try:
        return rules(pool.map)
    except BrokenExecutor:
        hint = "" if get_start_method() == "fork" else f"; note that {GUARD}"
        raise Unreadable(f"a worker process died, so nothing was decided{hint}") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _rules(data: bytes) -> tuple[Rules, int, int]:
    """The rules for this kind of proof, their work, and how many curves they check apart."""
    refuse_problem_file(data)
    top = unpack(data)
    rule = top.get("rule") if type(top) is dict and top.get("format") == "abelcert" else None
    if rule == "counts":  # each later kind is imported only for its own certificates
        from .counts import decode as counts
        from .counts import limits as count_limits
        from .counts.rules import verify as verify_counts

        counted = counts.decode(top)
        work = count_limits.require_affordable(counted, len(data))
        return (
            partial(verify_counts, counted),
            work,
            len(counted.families) + len(counted.proof.ovals),
        )
    if rule == "order":
        from .orders import certificate as orders
        from .orders.rules import verify as verify_order

        higher = orders.decode(top)
        work = orders.require_affordable(higher, len(data))
        return partial(verify_order, higher), work, higher.curves
    if rule == "range":
        from .ranges import certificate as ranges
        from .ranges.rules import verify as verify_range

        ranged = ranges.decode(top)
        work = ranges.require_affordable(ranged, len(data))
        return partial(verify_range, ranged), work, len(ranged.pieces)
    if barriers.has_barriers(top):
        concrete = barriers.decode(top)
        work = barriers.require_affordable(concrete, len(data))
        return partial(verify_barriers, concrete), work, len(concrete.barriers)
    del top  # a large file need not be in memory twice
    certificate = decode(data)
    work = limits.require_affordable(certificate, len(data))
    return partial(verify, certificate), work, len(certificate.ovals)


def run(source: Source, jobs: int) -> Verified:
    with suppress(MemoryError):  # a handler would keep the traceback, and with it the memory
        rules, work, curves = _rules(read(source))
        workers = min(jobs, curves)
        return _verify_in_pool(rules, workers) if workers > 1 and work > POOL_WORK else rules(map)
    raise Unreadable("out of memory, so nothing was decided")
