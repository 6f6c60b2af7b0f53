"""Compilation by numba, kept on disk, and the arrays that compiled code takes.

The first run waits for the compiler, whose time goes mostly to numpy's functions and to long chains
of calls. So the follower's arrays are made in Python, and its outer loops run there.
"""

import gc
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, wraps
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload, register_jitable
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]
F = TypeVar("F", bound=Callable[..., Any])

EPS = 2.0**-53
# Sums may be reordered, but inf and nan keep their meaning, and division never raises.
OPTIONS: dict[str, Any] = {"fastmath": {"reassoc", "contract"}, "error_model": "numpy"}
OPTIONS |= {"no_cfunc_wrapper": True, "no_rewrites": True}  # these only cost time here
LEAN = OPTIONS | {"_nrt": False}  # without counts of references, code is much shorter


@cache
def _edition(folder: Path) -> str:
    """A digest of all the source that compiled code in this folder may use."""
    here = Path(__file__).parent
    files = [here / name for name in ("compiled.py", "tables.py", "taylor.py")]
    files += sorted(folder.glob("*.py")) if folder != here else []
    return sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]


@contextmanager
def _compiling(vectors: bool) -> Iterator[None]:
    # NUMBA_DISABLE_JIT is for debugging other code: this needs the arithmetic of `OPTIONS`.
    wanted = {"DISABLE_JIT": False} | ({} if vectors else {"LOOP_VECTORIZE": False})
    before, collecting = {name: getattr(numba.config, name) for name in wanted}, gc.isenabled()
    vars(numba.config).update(wanted)
    gc.disable()  # it would take a tenth of the time
    try:
        yield
    finally:
        vars(numba.config).update(before)
        if collecting:
            gc.enable()


def _discard(folder: str, function: Callable[..., Any], keep: str | None = None) -> None:
    """Delete the function's files from the cache, but for those with `keep` in their names."""
    stem = f"{Path(inspect.getfile(function)).stem}.{function.__name__}"
    with suppress(OSError):
        for file in Path(folder).glob(f"{stem}[.-]*.nb[ic]"):
            if not (keep and keep in file.name):
                file.unlink()


def _built(function: Callable[..., Any], signature: tuple[Any, ...], **options: Any) -> Any:
    """The compiled function: from the cache if that is sound, and into it if there is room."""
    # numba notices changes only in the function's own file, so its name must show the others.
    edition = _edition(Path(inspect.getfile(function)).parent)
    function.__qualname__ = f"{function.__name__}.{edition}"
    with suppress(RuntimeError):  # no folder for the cache can be written
        kept = numba.njit(cache=True, **options)(function)
        for keep in (edition, None):
            _discard(kept.stats.cache_path, function, keep)
            with suppress(Exception):  # unpickling a damaged file can raise anything
                kept.compile(signature)
            if kept.signatures:  # even if it could not be saved
                return kept
    plain = numba.njit(**options)(function)
    plain.compile(signature)
    return plain


def _on_demand(function: F, options: Any) -> F:
    built = None

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal built
        if built is not None:
            try:
                return built(*arguments)
            except Exception:  # new types took numba to its cache again
                built = None
        with _compiling(vectors=options is not LEAN):
            built = _built(function, tuple(map(numba.typeof, arguments)), **options)
        return built(*arguments)

    # Within other compiled code it needs neither a cache nor a way in from Python.
    overload(call, jit_options=options, strict=False)(lambda *_: function)
    return cast(F, call)


def compiled(function: F) -> F:
    """Compiled at its first call, or read from the cache."""
    return _on_demand(function, OPTIONS)


def lean(function: F) -> F:
    """As `compiled`, but sooner, for a function with short loops that makes no array."""
    return _on_demand(function, LEAN)


def strict(function: F) -> F:
    """For long loops that make no array, with each operation rounded just as it is written."""
    return _on_demand(function, LEAN | {"fastmath": False})


def pruned(function: F) -> F:
    """As `inner`, and without the branches that an argument rules out by being None."""
    return register_jitable(**LEAN | {"no_rewrites": False, "forceinline": True})(function)


def inner(function: F) -> F:
    """Compiled as a part of the `lean` functions that call it. From Python, it stays Python."""
    return register_jitable(**LEAN)(function)
