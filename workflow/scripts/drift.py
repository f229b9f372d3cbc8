"""Compare two folders, and fail naming each file that differs.

    drift.py EXPECTED ACTUAL [PATTERN...]

A PNG is compared by its stamp, since pixels depend on the machine. All else is compared by bytes.
"""

import difflib
import sys
from itertools import islice
from pathlib import Path

from study.stamps import read_stamp


def main(expected: Path, actual: Path, patterns: list[str]) -> int:
    names = {
        path.relative_to(folder)
        for folder in (expected, actual)
        for pattern in patterns or ["*.csv"]
        for path in folder.glob(pattern)
    }
    drifted = [name for name in sorted(names) if not _agree(expected / name, actual / name)]
    for name in drifted:
        print(f"{expected / name} has drifted from {actual / name}", file=sys.stderr)
        if name.suffix == ".csv":
            old, new = (_content(top / name).decode().splitlines() for top in (expected, actual))
            for line in islice(difflib.unified_diff(old, new, n=0), 2, 8):
                print(f"  {line.rstrip()[:160]}", file=sys.stderr)
    print(f"{len(names) - len(drifted)} of {len(names)} files agree")
    return int(bool(drifted) or not names)


def _agree(one: Path, other: Path) -> bool:
    if not (one.exists() and other.exists()):
        return False
    if one.suffix == ".png":
        return (stamp := read_stamp(one)) is not None and stamp == read_stamp(other)
    return _content(one) == _content(other)


def _content(path: Path) -> bytes:
    return path.read_bytes() if path.exists() else b""


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:]))
