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
from typing import Any, NamedTuple

from . import limits
from .concrete.barriers.statement import ConcreteTheorem
from .concrete.ranges.statement import RangeTheorem
from .errors import Unreadable
from .small_eps.ovals.decode import as_certificate
from .small_eps.ovals.statement import Theorem
from .small_eps.ovals.theorem import verify
from .small_eps.ovals.work import require_affordable as require_ovals
from .source import Source, contents, refuse_problem_file
from .wire import unpack

POOL_WORK = 2**31  # below this, starting processes costs about as much as it saves
GUARD = 'a script that asks for several jobs must do so under `if __name__ == "__main__":`'

Verified = Theorem | ConcreteTheorem | RangeTheorem
Rules = Callable[..., Verified]  # given `map`, or a process pool's


class Plan(NamedTuple):
    rules: Rules
    work: int
    curves: int  # the parts that can be checked apart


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


def _counts(top: dict[str, Any], size: int) -> Plan:
    from .small_eps.counts import decode, limits, rules

    certificate = decode.decode(top)
    work = limits.require_affordable(certificate, size)
    curves = len(certificate.families) + len(certificate.proof.ovals)
    return Plan(partial(rules.verify, certificate), work, curves)


def _order(top: dict[str, Any], size: int) -> Plan:
    from .small_eps.orders import rules
    from .small_eps.orders.certificate import decode, require_affordable

    certificate = decode(top)
    work = require_affordable(certificate, size)
    return Plan(partial(rules.verify, certificate), work, certificate.curves)


def _barriers(top: dict[str, Any], size: int) -> Plan:
    from .concrete.barriers import rules
    from .concrete.barriers.certificate import decode, require_affordable

    certificate = decode(top)
    work = require_affordable(certificate, size)
    return Plan(partial(rules.verify, certificate), work, len(certificate.barriers))


def _periods(top: dict[str, Any], size: int) -> Plan:
    from .concrete.periods import rules
    from .concrete.periods.certificate import decode, require_affordable

    certificate = decode(top)
    work = require_affordable(certificate, size)
    return Plan(partial(rules.verify, certificate), work, len(certificate.proof.barriers))


def _range(top: dict[str, Any], size: int) -> Plan:
    from .concrete.ranges import rules
    from .concrete.ranges.certificate import decode, require_affordable

    certificate = decode(top)
    work = require_affordable(certificate, size)
    return Plan(partial(rules.verify, certificate), work, len(certificate.pieces))


# By a certificate's `rule`. Each kind's rules are imported only for its own certificates.
KINDS = {
    "counts": _counts,
    "order": _order,
    "barriers": _barriers,
    "periods": _periods,
    "range": _range,
}


def plan(data: bytes, size: int) -> Plan:
    """Decode a file, and allow it the work that `size` bytes pay for."""
    refuse_problem_file(data)
    top = unpack(data)
    rule = top.get("rule") if type(top) is dict and top.get("format") == "abelcert" else None
    if type(rule) is str and rule in KINDS:
        return KINDS[rule](top, size)
    certificate = as_certificate(top)
    work = require_ovals(certificate, size)
    return Plan(partial(verify, certificate), work, len(certificate.ovals))


def run(source: Source, jobs: int) -> Verified:
    with suppress(MemoryError):  # a handler would keep the traceback, and with it the memory
        data = read(source)
        rules, work, curves = plan(data, len(data))
        workers = min(jobs, curves)
        return _verify_in_pool(rules, workers) if workers > 1 and work > POOL_WORK else rules(map)
    raise Unreadable("out of memory, so nothing was decided")
