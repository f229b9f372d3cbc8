"""How the package uses Numba: the decorators, a safe cache, and a clock that omits compiling."""

import hashlib
import logging
import os
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import intrinsic
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])
Quantile = Callable[[float, float, float], float]
_QUANTILE = numba.float64(numba.float64, numba.float64, numba.float64)


@cache
def cache_folder() -> Path | None:
    """A writable folder named after every compiled source, or None if there is none.

    Numba's own key sees one file only, so it serves stale code when a callee changes.
    """
    digest = hashlib.sha256(numba.__version__.encode())
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        source = path.read_bytes()
        if b"interim.compiled import" in source:
            digest.update(source)
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("interim"))
    folder = root / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


@contextmanager
def _our_cache() -> Iterator[bool]:
    """Point Numba at our folder for one decoration, leaving other libraries' caches alone."""
    config: Any = numba.config
    theirs, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder())
    try:
        yield cache_folder() is not None
    finally:
        config.CACHE_DIR = theirs


def _compile(function: Function, **flags: bool) -> Function:
    # Without Numba's runtime a kernel cannot allocate, but it also counts no references,
    # which would cost more than the work itself on a state of a dozen arrays.
    with _our_cache() as cached:
        decorate: Any = numba.njit
        return cast(Function, decorate(cache=cached, nogil=True, _nrt=False, **flags)(function))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It works on arrays that the caller allocates."""
    return _compile(function)


def inline(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return _compile(function, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)


@inline
def unsigned(index: int) -> int:
    """Tell the compiler that an index is not negative, which spares its test for wrapping."""
    return index & 0x7FFFFFFFFFFFFFFF


_quantiles: dict[Quantile, Any] = {}
_quantiles_lock = threading.Lock()


def address_of(quantile: Quantile) -> int:
    """Compile a model's quantile function. Kernels call it by address, so they compile once."""
    with _quantiles_lock:
        if quantile not in _quantiles:
            with _our_cache() as cached:
                _quantiles[quantile] = numba.cfunc(_QUANTILE, cache=cached)(quantile)
        return int(_quantiles[quantile].address)


def _call_quantile(typing: Any, address: Any, prior: Any, chance: Any, spread: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = context.get_value_type(numba.types.ExternalFunctionPointer(_QUANTILE, id))
        return builder.call(builder.inttoptr(arguments[0], pointer), arguments[1:])

    return numba.float64(numba.int64, *_QUANTILE.args), emit


call_quantile: Callable[[int, float, float, float], float] = cast(Any, intrinsic)(_call_quantile)


class _Visit(threading.local):
    """This thread's stay in the compiler, which also loads cached code."""

    depth = 0
    seconds = 0.0
    lock: Any = None


_visit = _Visit()


class _Stopwatch(event.Listener):
    def on_start(self, event: Any) -> None:
        _visit.depth += 1
        if _visit.depth == 1:
            _visit.seconds -= time.perf_counter()

    def on_end(self, event: Any) -> None:
        _visit.depth -= 1
        if _visit.depth == 0:
            if _visit.lock:
                _visit.lock.release()
                _visit.lock = None
            _visit.seconds += time.perf_counter()


class _Doorkeeper(event.Listener):
    """Announces real compiling, and lets one process at a time do it.

    Two processes that cache different signatures of one function can cross their files.
    """

    announced = False

    def on_start(self, event: Any) -> None:
        if not str(event.data["dispatcher"].py_func.__module__).startswith("interim."):
            return
        folder = cache_folder()
        if not self.announced:
            self.announced = True
            kept = "later runs reuse the result" if folder else "no cache can be written"
            logging.getLogger("interim").info("compiling, which takes some seconds; %s", kept)
        if folder and not _visit.lock:
            from filelock import FileLock  # slow to import, and seldom needed

            _visit.lock = FileLock(folder / "lock")
            with suppress(OSError, NotImplementedError):  # some file systems have no locks
                _visit.lock.acquire()

    def on_end(self, event: Any) -> None:
        """The result is saved after this, so the lock stays until the visit ends."""


event.register("numba:compiler_lock", _Stopwatch())
event.register("numba:compile", _Doorkeeper())


def clock() -> float:
    """Seconds on a clock that stands still while this thread compiles or loads compiled code."""
    return time.perf_counter() - _visit.seconds
