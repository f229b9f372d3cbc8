"""A process that imports the libraries once, then forks for each script that it is sent.

Importing takes longer than most jobs do. A request and its reply are each a line of JSON.
Polars must not compute here: its threads would not survive the fork, and the job would hang.
"""

import gc
import json
import os
import runpy
import signal
import sys
import time
import traceback
import warnings
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

from study.execution.quick_imports import skip_url_grammar

# The system libraries of macOS do not survive a fork, so there each script starts afresh.
_SHARES_IMPORTS = sys.platform == "linux"
_FOR_ALL = ["interim.runs.interface", "scipy.special"]
_FOR_RENDER = [
    "papermill",
    "IPython.core.interactiveshell",
    "matplotlib.pyplot",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_pdf",
]


@cache
def _prepare_for(script: str, has_run: bool) -> None:
    with suppress(Exception):  # the job meets the same error, and has a log to show it in
        for module in _FOR_ALL + (_FOR_RENDER if script == "render" else []):
            import_module(module)
        # Not before the first job, or every worker would compile the same kernels at once.
        if script == "simulate" and has_run:
            _load_kernels()
    gc.freeze()  # searching the libraries for garbage would be much of a short job


def _load_kernels() -> None:
    from interim.runs.interface import Family, Options, run_trial

    run_trial(Family.parse("uniform", 2).build(0), "sequential", Options(), 0)


def _run_and_exit(command: list[str], log: str) -> NoReturn:
    status = 1
    try:
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(os.open(log, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666), 1)
        os.dup2(1, 2)
        if not _SHARES_IMPORTS:
            os.execv(sys.executable, [sys.executable, "-P", *command])
        sys.argv = command
        runpy.run_path(command[0], run_name="__main__")
        status = 0
    except SystemExit as stop:
        status = int(bool(stop.code))
        print(stop.code or "", file=sys.stderr)
    except BaseException as error:
        frames = error.__traceback__
        while frames and frames.tb_frame.f_code.co_filename != command[0]:
            frames = frames.tb_next  # ours and runpy's say nothing of the failure
        traceback.print_exception(type(error), error, frames)
    finally:
        with suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
        os._exit(status)


def _serve(request: dict[str, Any], served: set[str]) -> dict[str, float]:
    script = Path(request["command"][0]).stem
    if _SHARES_IMPORTS:
        _prepare_for(script, script in served)
    served.add(script)
    started = time.perf_counter()
    # Python warns of the idle threads that importing Polars starts, which no job waits for.
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        child = os.fork()
    if child == 0:
        _run_and_exit(request["command"], request["log"])
    _, status, usage = os.wait4(child, 0)
    return {
        "status": os.waitstatus_to_exitcode(status),
        "s": round(time.perf_counter() - started, 3),
        "cpu_time": round(usage.ru_utime + usage.ru_stime, 3),
        "max_rss": round(usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)),
    }


def main() -> None:
    # Ctrl-C must stop compiled code too. Importing Polars any later would undo this.
    import_module("polars")
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    skip_url_grammar()
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    served: set[str] = set()
    with suppress(BrokenPipeError):  # Snakemake was killed
        for line in sys.stdin:
            print(json.dumps(_serve(json.loads(line), served)), file=replies, flush=True)
    os._exit(0)  # taking the libraries down in order would cost half a second


if __name__ == "__main__":
    main()
