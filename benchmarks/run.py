"""Measure each row beside its yardstick in one run, and print the ratios.

    .venv/bin/python benchmarks/run.py [ROW ...]

Ratios carry from machine to machine far better than seconds do. The fastest peer needs Python 3.12.
"""

import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from national import write_national_match

import interim
from interim.runs.interface import Family, Options, run_trial

HERE = Path(__file__).parent


def show(what: str, value: float, unit: str, target: str = "", detail: str = "") -> None:
    verdict = ""
    if target:
        sign, bound = target.split()
        met = value <= float(bound) if sign == "<=" else value >= float(bound)
        verdict = f"{target}: {'met' if met else 'MISSED'}"
    print(f"| {what} | {value:,.2f} {unit} | {verdict} | {detail} |", flush=True)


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
    show("sequential, uniform, 10: a checked trial", median(checked), "µs", "<= 100", detail)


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
        show(f"{name}: peak memory", peak, "GB", "<= 4")
        detail = f"{run:.2f} s and {base:.3f} s; {user / base_user:.1f} × in user time"
        show(f"{name}: over 10⁶", run / base, "×", "<= 15", detail)
        show(f"{name}: check over scheduler", check / run, "×", "<= 3", f"{check:.2f} s")


def lookahead() -> None:
    fewer, more = [], []
    for seed in range(5):
        fewer += scheduler_seconds("public", 5_000, "lookahead", 4, seed)
        more += scheduler_seconds("public", 50_000, "lookahead", 1, seed)
    show("lookahead, public, 50,000", median(more), "s", "<= 60")
    ratio = median(more) / median(fewer)
    show("lookahead, public, 50,000: over 5,000", ratio, "×", "<= 30", f"{median(fewer):.3f} s")


def peers() -> None:
    rng = np.random.default_rng(0)
    by_applicant, by_position = rng.random((2, 3000, 3000))
    lists = np.argsort(-by_applicant).astype(np.int32)
    ours = median(
        seconds(lambda: interim.deferred_acceptance(lists, by_position)) for _ in range(9)
    )
    if sys.version_info >= (3, 12):
        from gale_shapley_algorithm.numeric import gale_shapley

        ranks = [
            (np.argsort(np.argsort(-side)) + 1).astype(np.int16)
            for side in (by_applicant, by_position)
        ]
        assert (gale_shapley(*ranks) == interim.deferred_acceptance(lists, by_position)).all()
        theirs = median(seconds(lambda: gale_shapley(*ranks)) for _ in range(5))
        detail = f"{theirs:.3f} s and {ours:.4f} s"
        show("DA, 3,000: gale-shapley-algorithm over ours", theirs / ours, "×", ">= 10", detail)
        sorting = seconds(lambda: np.argsort(-by_applicant))
        show("the same, if ours must first sort scores into lists", theirs / (ours + sorting), "×")
    else:
        print("| DA, 3,000: gale-shapley-algorithm | not run | | it needs Python 3.12 |")
    for n in 20, 80, 160:
        _beside_matching(np.argsort(-by_applicant[:n, :n]), by_position[:n, :n].copy())


def _beside_matching(lists: Any, scores: Any) -> None:
    from matching.games import StableMarriage

    sides = [dict(enumerate(side.tolist())) for side in (lists, np.argsort(-scores))]
    name = f"DA, {len(lists)}: matching over ours"
    try:
        start = time.perf_counter()
        solved = StableMarriage.create_from_dictionaries(*sides).solve()
        theirs = time.perf_counter() - start
    except RecursionError:
        print(f"| {name} | not finished | | it reaches Python's recursion limit |")
        return
    ours = dict(enumerate(interim.deferred_acceptance(lists, scores)))
    assert ours == {one.name: other.name for one, other in solved.items()}
    ratio = theirs / median(
        seconds(lambda: interim.deferred_acceptance(lists, scores)) for _ in range(9)
    )
    show(name, ratio, "×", detail=f"{theirs:.3f} s")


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
    targets = "<= 10", "<= 2", "<= 120", ""
    for name, unit, target, tenth, full in zip(
        names, ["s", "GB"] * 2, targets, *measured, strict=True
    ):
        show(f"national match, {name}", full, unit, target, f"{full / tenth:.1f} × a tenth of it")


def start_up() -> None:
    imports = process("-X", "importtime", "-m", "interim", "--help")[2]
    show(
        "--help: imports of Numba or Polars",
        imports.count("numba") + imports.count("polars"),
        "",
        "<= 0",
    )
    replay = "-m", "interim", "replay", HERE.parent / "docs" / "examples" / "paper-example.csv"
    with tempfile.TemporaryDirectory() as cache:
        env = os.environ | {"NUMBA_CACHE_DIR": cache}
        first, _, said = process(*replay, env=env)
        warm = median(process(*replay, env=env)[0] for _ in range(5))
    show("small replay, once compiled", warm, "s", "<= 2")
    show("first run: notices of compiling", said.count("compiling"), "", ">= 1", f"{first:.1f} s")


ROWS = {
    row.__name__: row for row in (draws, small, flags, scale, lookahead, peers, national, start_up)
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - ROWS.keys():
        sys.exit(f"no row {', '.join(unknown)}. Choose from: {', '.join(ROWS)}")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Work | Measured | Target | Detail |\n|---|---|---|---|")
    for chosen in sys.argv[1:] or ROWS:
        ROWS[chosen]()
