"""One progress display for a whole command: the work names its stages, and a thread shows them."""

import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from threading import Event, Lock, Thread
from typing import Any, TypeVar

T = TypeVar("T")
DELAY = 2  # seconds of work before anything is shown
REFRESH = 0.25
PLAIN_EVERY = 10, 60  # seconds between lines that are not on a terminal: at first, and at most


@dataclass(eq=False)
class Stage:
    name: str
    total: int | None = None
    done: int = 0

    def __str__(self) -> str:
        return self.name if self.total is None else f"{self.name} {self.done}/{self.total}"


_stages: list[Stage] = []
_remarks: list[str] | None = None  # that are still to be shown, if there is a display
_writing = Lock()
_bar: Any = None

if hasattr(os, "register_at_fork"):  # a child must not inherit a stream in the middle of a write
    os.register_at_fork(
        before=_writing.acquire, after_in_parent=_writing.release, after_in_child=_writing.release
    )


@contextmanager
def stage(name: str, total: int | None = None) -> Iterator[Stage]:
    """The name is the program's own text, never a user's."""
    current = Stage(name, total)
    _stages.append(current)
    try:
        yield current
    finally:
        _stages.remove(current)


def counted(items: Iterable[T], total: int, name: str) -> Iterator[T]:
    with stage(name, total) as current:
        for item in items:
            yield item
            current.done += 1


def remark(text: str) -> None:
    """A finding that is worth showing at once, if the work lasts. It is the program's own text."""
    if _remarks is not None:
        _remarks.append(text)


@contextmanager
def making_room() -> Iterator[None]:
    """Clear the display for other output. It comes back by itself."""
    with _writing:
        if _bar is not None:
            _bar.clear()
        yield


def _show(finished: Event) -> None:
    global _bar
    start, due, gap = time.monotonic(), float(DELAY), PLAIN_EVERY[0]
    while not finished.wait(REFRESH):
        seconds = time.monotonic() - start
        while _remarks and seconds >= DELAY:
            with making_room():
                print(_remarks.pop(0), file=sys.stderr, flush=True)
        if seconds < due:
            continue
        text = f"[{seconds // 60:.0f}:{int(seconds % 60):02}] "
        text += ": ".join(map(str, _stages[:2])) or "working"
        with _writing:
            if not sys.stderr.isatty():
                print(text, file=sys.stderr, flush=True)
                due, gap = seconds + gap, min(2 * gap, PLAIN_EVERY[1])
                continue
            if _bar is None:
                from tqdm import tqdm

                _bar = tqdm(bar_format="{desc}", leave=False, dynamic_ncols=True)
            _bar.set_description_str(text)


@contextmanager
def displayed() -> Iterator[None]:
    global _bar, _remarks
    finished, _remarks = Event(), []
    thread = Thread(target=_show, args=[finished], daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
        _remarks = None
        if _bar is not None:
            _bar.close()
            _bar = None
