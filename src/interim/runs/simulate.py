"""Simulate a scheduler on a random model, or write one such market out as a table."""

import os
import re
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
import polars as pl

from interim.errors import require_count
from interim.market.priors import (
    MAX_AGENTS,
    listed_pairs,
    priors_of,
    require_listable,
    shared_priors,
)
from interim.market.start import Start
from interim.market.values import all_values
from interim.models.family import Family
from interim.options import Options
from interim.runs.metrics import METRICS
from interim.runs.trial import MAX_TRIALS, run_trial, vet_family
from interim.tables.matchings import read_start
from interim.tables.pairs import NAMES, PRIORS, VALUES
from interim.tables.sheet import Source

_CHEAP_PAIRS = 10**6


def simulate(
    model: str,
    n: int,
    m: int | None = None,
    *,
    algorithm: str = "sequential",
    trials: int = 10,
    seed: int = 0,
    parameters: Mapping[str, Any] | None = None,
    start_interviews: Source | None = None,
    start_matching: Source | None = None,
    full_information: bool | None = None,
    cores: int | None = None,
    on_trial: Callable[[], object] | None = None,
    **options: Any,
) -> pl.DataFrame:
    """Run checked trials with n applicants and m positions, and return a row for each.

    `parameters` are the model's, and `options` the scheduler's, such as `slots=3`. DA with full
    information is run as a yardstick if `full_information`, by default up to a million pairs.
    Only the column `seconds` depends on the machine or on `cores`.

    >>> trials = simulate("uniform", 1000, trials=5)
    >>> trials["stable"].all(), round(trials["interviews"].mean() / 1000)
    (True, 2)
    """
    family, chosen = Family.parse(model, n, m, parameters), Options.parse(options)
    require_count("trials", trials, 1, MAX_TRIALS)
    if full_information is None:
        full_information = family.n * family.m <= _CHEAP_PAIRS
    vet_family(family, algorithm, chosen, full_information)
    start = read_family_start(family, start_interviews, start_matching)

    def run(trial: int) -> dict[str, Any]:
        its_seed = family.seed(seed, trial)
        row = run_trial(
            family.build(its_seed), algorithm, chosen, its_seed, start, full_information
        )
        if on_trial:
            on_trial()
        return {"trial": trial, **row}

    # Kernels release the interpreter's lock, so threads are enough.
    pool = ThreadPoolExecutor(_workers(family, cores))
    try:
        rows = list(pool.map(run, range(trials)))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    return pl.DataFrame(rows, schema={"trial": int, **METRICS, "seconds": float})


def _workers(family: Family, cores: int | None) -> int:
    if cores is not None:
        require_count("cores", cores, 1, 4096)
        return cores
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    # Many cores must not multiply a large market's memory without bound.
    return max(1, min(usable or 1, MAX_AGENTS // max(family.n, family.m)))


def _numbered(prefix: str, size: int, name: str) -> int | None:
    found = re.fullmatch(prefix + r"([1-9][0-9]{0,9})", name)
    return int(found[1]) - 1 if found and int(found[1]) <= size else None


def read_family_start(
    family: Family, interviews: Source | None, matching: Source | None
) -> Start | None:
    """A start for generated markets, whose agents are named a1, a2, ... and p1, p2, ..."""
    if interviews is None and matching is None:
        return None
    lookups = partial(_numbered, "a", family.n), partial(_numbered, "p", family.m)
    complete = shared_priors(np.zeros(family.m), np.zeros(family.n))
    return read_start(interviews, matching, complete, lookups)


def generate(
    model: str,
    n: int,
    m: int | None = None,
    *,
    seed: int = 0,
    parameters: Mapping[str, Any] | None = None,
) -> pl.DataFrame:
    """The pairs table, values included, of the first trial that `simulate` runs with this seed.

    >>> generate("two-point", 2, 3).row(5)[:4]
    ('a2', 'p3', 0.5, 0.5)
    """
    family = Family.parse(model, n, m, parameters)
    require_listable(family.n * family.m, "a table of this market")
    market = family.build(family.seed(seed, 0))
    applicant, position = listed_pairs(market.priors)
    columns = (
        "a" + pl.Series(applicant + 1).cast(pl.String),
        "p" + pl.Series(position + 1).cast(pl.String),
        *priors_of(market.priors, applicant, position),
        *all_values(market),
    )
    return pl.DataFrame(dict(zip(NAMES + PRIORS + VALUES, columns, strict=True)))
