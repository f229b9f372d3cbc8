"""A clock that leaves out compiling, so that a first trial's `seconds` is like any other's."""

import threading
import time
from contextlib import suppress
from typing import Any

from numba.core import event


class _CompilerTime(threading.local):
    depth = 0  # compiling one function compiles its callees
    seconds = 0.0


_spent = _CompilerTime()


class _CompilerTimer(event.Listener):
    def on_start(self, event: Any) -> None:
        _spent.depth += 1
        if _spent.depth == 1:
            _spent.seconds -= time.perf_counter()

    def on_end(self, event: Any) -> None:
        _spent.depth -= 1
        if _spent.depth == 0:
            _spent.seconds += time.perf_counter()


with suppress(ValueError):  # if Numba renames the event, compiling merely counts as time
    event.register("numba:compiler_lock", _CompilerTimer())


def clock() -> float:
    """Seconds on a clock that stands still while this thread compiles or loads compiled code."""
    return time.perf_counter() - _spent.seconds
