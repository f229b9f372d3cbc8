"""`next` on the national CSV, beside the release before the reader learnt to doubt its files."""

import io
import os
import resource
import subprocess
import tarfile
import tempfile
from pathlib import Path
from statistics import median

from measuring import HERE, process, show
from national import write_national_match

RELEASE, RUNS = "6cadbc5", 5


def next_since_release() -> None:
    archive = subprocess.run(
        ["git", "archive", RELEASE, "src"], cwd=HERE.parent, capture_output=True
    )
    if archive.returncode:
        print(f"| national match, next: over {RELEASE} | skipped | the clone lacks that commit |")
        return
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as source:
            source.extractall(folder, filter="data")
        _, midway, seats = write_national_match(folder, 1)
        command = "-m", "interim", "next", midway, "--seats", seats, "--json"
        # Each keeps its compiled code and bytecode, as an installed package does.
        env = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
        environments = env, env | {"PYTHONPATH": str(folder / "src")}
        runs = [[_cpu_seconds(command, each) for each in environments] for _ in range(1 + RUNS)]
    ours, theirs = map(median, zip(*runs[1:], strict=True))  # the first run compiles
    detail = f"{ours:.2f} s and {theirs:.2f} s of CPU time"
    show(f"national match, next: over {RELEASE}", ours / theirs, "×", detail)


def _cpu_seconds(command: tuple[object, ...], env: dict[str, str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    process(*command, env=env)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
