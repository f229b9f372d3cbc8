"""Compare a folder with another, or with git's last commit, and fail naming each file that differs.

    drift.py EXPECTED ACTUAL [PATTERN...]
    drift.py --committed FOLDER [EACH FIGURE AND TABLE THAT THE STUDY MAKES...]

A PNG is compared by its stamp, since pixels depend on the machine. All else is compared by bytes.
"""

import difflib
import subprocess
import sys
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from study.stamps import read_stamp

_COMPARED = {"data": ".csv", "tables": ".tex", "figures": ".png"}


def main(expected: Path, actual: Path, patterns: list[str]) -> int:
    names = {
        path.relative_to(folder)
        for folder in (expected, actual)
        for pattern in patterns or ["*.csv"]
        for path in folder.glob(pattern)
    }
    return _compare(expected, actual, names, f"{expected}/")


def against_commit(folder: Path, made: list[Path]) -> int:
    """Of the summaries, tables and figures. One that was never committed does not count."""

    def git(*words: str) -> bytes:
        return subprocess.run(["git", *words], cwd=folder, stdout=subprocess.PIPE).stdout

    listed = git("ls-tree", "-r", "-z", "--name-only", "HEAD", *_COMPARED).decode().split("\0")
    names = {name for name in map(Path, listed[:-1]) if _COMPARED[name.parts[0]] == name.suffix}
    if not names:
        print(f"git has no summary, table or figure in {folder}. Commit them.", file=sys.stderr)
        return 1
    stale = {name for name in names if name.suffix != ".csv" and folder / name not in made}
    for name in sorted(stale):
        print(f"{folder / name} is committed, but the study does not make it", file=sys.stderr)
    with TemporaryDirectory() as copy:
        for name in names:
            Path(copy, name).parent.mkdir(parents=True, exist_ok=True)
            Path(copy, name).write_bytes(git("show", f"HEAD:./{name}"))
        return max(_compare(Path(copy), folder, names - stale, "The committed "), int(bool(stale)))


def _compare(expected: Path, actual: Path, names: set[Path], called: str) -> int:
    drifted = [name for name in sorted(names) if not _agree(expected / name, actual / name)]
    for name in drifted:
        print(f"{called}{name} has drifted from {actual / name}", file=sys.stderr)
        if name.suffix in (".csv", ".tex"):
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
    if sys.argv[1] == "--committed":
        sys.exit(against_commit(Path(sys.argv[2]), [*map(Path, sys.argv[3:])]))
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:]))
