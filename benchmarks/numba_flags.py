"""Print the seconds of a first run and of a large trial, with or without Numba's private flags.

Give it an empty NUMBA_CACHE_DIR, since our cache does not know that the flags were dropped.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numba

import interim

PRIVATE = "_nrt", "no_cfunc_wrapper", "no_cpython_wrapper"


def without_private_flags(njit: Callable[..., Any]) -> Callable[..., Any]:
    def documented_njit(*arguments: Any, **flags: Any) -> Any:
        return njit(*arguments, **{name: on for name, on in flags.items() if name not in PRIVATE})

    return documented_njit


if __name__ == "__main__":
    if sys.argv[1] == "without":
        numba.njit = without_private_flags(numba.njit)
    start = time.perf_counter()
    interim.simulate("ordered", 10, trials=1)
    first = time.perf_counter() - start
    large = interim.simulate("ordered", 100_000, trials=15, cores=1)["seconds"].median()
    print(json.dumps([first, large]))
