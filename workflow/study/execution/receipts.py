"""A record of what made a job's outputs, kept beside them.

A job is up to date only if its receipt still holds: the same code, libraries and arguments, and
the same bytes in each input and output. So nothing rests on .snakemake/ or on a file's time.
"""

import hashlib
import json
import os
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from interim.runs.interface import write_atomically

Files = Sequence[str | Path]


def checksums(paths: Files) -> dict[str, str | None]:
    return {str(path): _checksum(str(path)) for path in paths}


def _checksum(path: str) -> str | None:
    try:
        status = os.stat(path)
    except FileNotFoundError:
        return None
    return _checksum_once(path, status.st_ino, status.st_size, status.st_ctime_ns)


@cache
def _checksum_once(path: str, *version: int) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def write_receipt(path: Path, receipt: dict[str, Any]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, json.dumps(receipt, indent=1).encode())


def read_receipt(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
