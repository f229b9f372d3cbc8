"""Spread trials over threads, in a way that Ctrl-C can stop. Kernels release Python's lock."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import TypeVar

from interim.engine.state import State

Row = TypeVar("Row")
OnState = Callable[[State], None]

# Once Polars is imported, a wait with no timeout does not notice Ctrl-C.
_SECONDS_A_WAIT = 0.1


class _StoppedError(Exception):
    pass


def run_in_threads(trial: Callable[[int, OnState], Row], trials: int, workers: int) -> list[Row]:
    """Each trial's result, in order. A trial passes its second argument on to `schedule`."""
    rows: dict[int, Row] = {}
    working: set[int] = set()  # threads
    running: dict[int, State] = {}  # by thread
    stopped = threading.Event()

    def on_state(state: State) -> None:
        running[threading.get_ident()] = state
        if stopped.is_set():
            raise _StoppedError

    def work(first: int) -> None:
        thread = threading.get_ident()
        working.add(thread)
        try:
            for number in range(first, trials, workers):
                if stopped.is_set():
                    return
                rows[number] = trial(number, on_state)
                running.pop(thread, None)  # frees its memory before the next is made
        finally:
            working.discard(thread)

    pool = ThreadPoolExecutor(workers)
    try:
        pending = {pool.submit(work, first) for first in range(min(workers, trials))}
        while pending:
            done, pending = wait(pending, _SECONDS_A_WAIT, FIRST_EXCEPTION)
            for future in done:
                future.result()
    finally:
        stopped.set()
        for state in list(running.values()):
            state.tally.max_rounds = 0
        pool.shutdown(wait=False)
        # No trial may outlive the call. Python forgets an uncaught Ctrl-C, and exits with 1, if
        # another thread then evaluates a string, as Numba does when it compiles.
        while working:
            time.sleep(_SECONDS_A_WAIT)
    return [rows[number] for number in range(trials)]
