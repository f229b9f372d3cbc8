"""One run at a time in a study's folder."""

import fcntl
import os
import sys
from contextlib import suppress
from pathlib import Path


def lock(data: Path) -> None:
    """Unlike Snakemake's own lock, this one dies with its process, so a killed run can resume."""
    data.joinpath("logs").mkdir(parents=True, exist_ok=True)
    file = os.open(data / "logs" / "lock", os.O_CREAT | os.O_RDWR, 0o666)
    with suppress(OSError):  # some clusters' file systems have no locks
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            sys.exit(f"Another run is writing to {data}.")
