"""Measure each row beside its yardstick in one run, and print the ratios.

    .venv/bin/python benchmarks/run.py [ROW ...]

Ratios carry from machine to machine far better than seconds do. The fastest peer needs Python 3.12.
"""

import json
import os
import platform
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
from allocation_speed import caps, goals
from matching_speed import on_lists, on_scores, peers
from measuring import HERE, process, seconds, show
from national import write_national_match
from next_since_release import next_since_release
from timetable import timetable
from workbook import workbook

import interim
from interim.runs.interface import Family, Options, run_trial


def scheduler_seconds(
    model: str, n: int, algorithm: str, trials: int, seed: int = 0
) -> list[float]:
    rows = interim.simulate(model, n, algorithm=algorithm, trials=trials, seed=seed, cores=1)
    assert rows["stable"].all()
    return rows["seconds"].to_list()


def draws() -> None:
    rng, ours, theirs = np.random.default_rng(0), [], []
    for seed in range(15):
        ours += scheduler_seconds("uniform", 10**6, "sequential", 1, seed)
        rng.random(4 * 10**6)
        theirs.append(seconds(lambda: rng.random(4 * 10**6)))
    detail = f"{median(ours):.3f} s and {median(theirs):.4f} s"
    ratio = median(ours) / median(theirs)
    show("sequential, uniform, 10⁶: over NumPy's draws", ratio, "×", detail=detail)


def small() -> None:
    family, options = Family.parse("uniform", 10), Options()
    markets = [family.build(seed) for seed in range(1000)]
    checked, alone = [], []
    for _ in range(15):
        start = time.perf_counter()
        rows = [run_trial(market, "sequential", options, 0) for market in markets]
        checked.append(1e6 * (time.perf_counter() - start) / len(rows))
        alone.append(1e6 * median(row["seconds"] for row in rows))
    building = median(seconds(lambda: family.build(0)) for _ in range(1000)) * 1e6
    detail = f"{median(alone):.0f} µs in the scheduler; {building:.0f} µs more to build its market"
    show("sequential, uniform, 10: a checked trial", median(checked), "µs", detail)


def flags() -> None:
    measured = []
    for choice in "with", "without":
        with tempfile.TemporaryDirectory() as cache:
            env = os.environ | {"NUMBA_CACHE_DIR": cache}
            measured.append(json.loads(process(HERE / "numba_flags.py", choice, env=env)[2]))
    for name, ours, plain in zip(("first run", "ordered, 10⁵"), *measured, strict=True):
        detail = f"{plain:.3f} s and {ours:.3f} s"
        show(f"{name}: without Numba's private flags, over with", plain / ours, "×", detail=detail)


def scale() -> None:
    for algorithm, model in (
        ("sequential", "uniform"),
        ("hybrid", "uniform"),
        ("parallel", "uniform"),
        ("sequential", "ordered"),
    ):
        _, peak, text = process(HERE / "checked_run.py", model, algorithm, 10**6, 10**7)
        (base, base_user, _), (run, user, check) = json.loads(text.splitlines()[0])
        name = f"{algorithm}, {model}, 10⁷"
        show(f"{name}: peak memory", peak, "GB")
        detail = f"{run:.2f} s and {base:.3f} s; {user / base_user:.1f} × in user time"
        show(f"{name}: over 10⁶", run / base, "×", detail)
        show(f"{name}: check over scheduler", check / run, "×", f"{check:.2f} s")


def lookahead() -> None:
    fewer, more = [], []
    for seed in range(5):
        fewer += scheduler_seconds("public", 5_000, "lookahead", 4, seed)
        more += scheduler_seconds("public", 50_000, "lookahead", 1, seed)
    show("lookahead, public, 50,000", median(more), "s")
    ratio = median(more) / median(fewer)
    show("lookahead, public, 50,000: over 5,000", ratio, "×", f"{median(fewer):.3f} s")


def national() -> None:
    measured = []
    for share in 0.1, 1:
        with tempfile.TemporaryDirectory() as folder:
            whole, midway, seats = write_national_match(Path(folder), share)
            common = "--seats", seats, "--json"
            ask = ["-m", "interim", "next", midway, *common]
            season = ["-m", "interim", "replay", whole, "--algorithm", "lookahead", *common]
            process(*ask)  # compiles, if need be
            measured.append((*process(*ask)[:2], *process(*season)[:2]))
    names = "next", "next: peak memory", "a season replayed", "a season replayed: peak memory"
    for name, unit, tenth, full in zip(names, ["s", "GB"] * 2, *measured, strict=True):
        show(f"national match, {name}", full, unit, f"{full / tenth:.1f} × a tenth of it")


def start_up() -> None:
    imports = process("-X", "importtime", "-m", "interim", "--help")[2]
    show(
        "--help: imports of Numba or Polars",
        imports.count("numba") + imports.count("polars"),
        "",
    )
    replay = "-m", "interim", "replay", HERE.parent / "docs" / "examples" / "paper-example.csv"
    with tempfile.TemporaryDirectory() as cache:
        env = os.environ | {"NUMBA_CACHE_DIR": cache}
        first, _, said = process(*replay, env=env)
        warm = median(process(*replay, env=env)[0] for _ in range(5))
    show("small replay, once compiled", warm, "s")
    show("first run: notices of compiling", said.count("compiling"), "", f"{first:.1f} s")


ROWS = {
    row.__name__: row
    for row in (
        draws,
        small,
        flags,
        scale,
        lookahead,
        peers,
        on_scores,
        on_lists,
        caps,
        goals,
        national,
        next_since_release,
        workbook,
        timetable,
        start_up,
    )
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - ROWS.keys():
        sys.exit(f"no row {', '.join(unknown)}. Choose from: {', '.join(ROWS)}")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Work | Measured | Detail |\n|---|---|---|")
    for chosen in sys.argv[1:] or ROWS:
        ROWS[chosen]()
