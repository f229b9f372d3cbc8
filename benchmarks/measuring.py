"""Time some work, and print a row of the table."""

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent


def show(what: str, value: float, unit: str, detail: str = "") -> None:
    print(f"| {what} | {value:,.2f} {unit} | {detail} |", flush=True)


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def process(*words: object, **keywords: Any) -> tuple[float, float, str]:
    """A whole process's seconds, peak gigabytes and output."""
    command = [sys.executable, str(HERE / "peak.py"), sys.executable, *map(str, words)]
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=True, **keywords)
    messages, _, gigabytes = done.stderr.rpartition("peak ")
    return time.perf_counter() - start, float(gigabytes), done.stdout + messages
