"""Simulate a scheduler on a random model, or write one such market out as a table."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from interim import schedulers
from interim.errors import InputWarning, require_count
from interim.market.columns import NAME_COLUMNS, PRIORS, VALUES
from interim.market.priors import (
    MAX_AGENTS,
    listed_pairs,
    pair_count,
    priors_of,
    require_listable,
)
from interim.market.values import all_values
from interim.models.family import Family, Model
from interim.runs.measuring import Measure, load_measures
from interim.runs.metrics import METRICS
from interim.runs.threads import OnState, run_in_threads
from interim.runs.trial import MAX_TRIALS, run_trial
from interim.runs.vetting import Algorithm, configure, vet_family

if TYPE_CHECKING:
    from interim_app.tables.sheet import Source

_CHEAP_PAIRS = 10**6
_MAX_CORES = 4096
_HASHED_SEED = 2**44  # all but two in a million trials' own seeds are larger


def simulate(
    model: Model,
    n: int | None = None,
    m: int | None = None,
    *,
    algorithm: Algorithm = "sequential",
    trials: int = 10,
    seed: int = 0,
    parameters: Mapping[str, Any] | None = None,
    measures: Measure | Sequence[Measure] = (),
    start_interviews: "Source | None" = None,
    start_matching: "Source | None" = None,
    full_information: bool | None = None,
    cores: int | None = None,
    on_trial: Callable[[], object] | None = None,
    **options: Any,
) -> pl.DataFrame:
    """Run a scheduler on random markets, and check each result.

    Parameters
    ----------
    model : str or callable
        A model's name, "FILE.py:FUNCTION", or a function `f(n, m, rng)` that returns four matrices:
        the applicants' priors, the positions' priors, and the two sides' values.
    n, m : int
        The numbers of applicants and positions. By default m = n; `residency` has its own sizes.
    algorithm : str or callable
        A scheduler's name, "FILE.py:FUNCTION", or a function of a `VisibleMarket`.
    trials : int
        How many markets to draw.
    seed : int
        With the model and the trial's number, it fixes each market.
    parameters : mapping, optional
        The model's, such as `{"sigma": 0.2}`.
    measures : list of str or callable, optional
        More columns. Each is `true_rank` or another ready-made measure's name, "FILE.py:FUNCTION",
        or a function of a `FinishedTrial`.
    start_interviews, start_matching : path or table, optional
        Pairs that have already met, and a matching to start from. Agents are a1, ... and p1, ...
    full_information : bool, optional
        Also run deferred acceptance with every value known. By default, up to a million pairs.
    cores : int, optional
        Threads to use. By default all cores, but one if a function is your own.
    on_trial : callable, optional
        Called after each trial, as for a progress bar.
    **options
        The scheduler's, such as `slots=3` or `max_rounds=5`. docs/reference.md lists them.
        Your own function also takes its further keyword arguments.

    Returns
    -------
    polars.DataFrame
        A row for each trial. Only the column `seconds` depends on the machine or on `cores`.

    Raises
    ------
    InputError
        If a name, size or option is wrong, or past a limit.

    References
    ----------
    Babaioff, Gil and Romm, Efficient Interview Scheduling for Stable Matching, arXiv:2602.20358.

    Examples
    --------
    >>> trials = simulate("uniform", 1000, trials=5)
    >>> trials["stable"].all(), round(trials["interviews"].mean() / 1000)
    (True, 2)
    """
    family = Family.parse(model, n, m, parameters)
    algorithm, chosen = configure(algorithm, options)
    functions = load_measures(measures, family.n * family.m)
    _warn_of_a_trials_seed(seed)
    require_count("trials", trials, 1, MAX_TRIALS)
    if full_information is None:
        full_information = family.pairs() <= _CHEAP_PAIRS
    vet_family(family, algorithm, chosen, full_information)
    start = None
    if start_interviews is not None or start_matching is not None:
        from interim_app.starts import read_family_start

        start = read_family_start(family, start_interviews, start_matching)

    def run(trial: int, on_state: OnState) -> dict[str, Any]:
        trial_seed = family.seed(seed, trial)
        market = family.build(trial_seed)
        row = run_trial(
            market, algorithm, chosen, trial_seed, start, full_information, on_state, functions
        )
        if on_trial:
            on_trial()
        return {"trial": trial, **row}

    compiled = family.built_in and algorithm in schedulers.NAMES and not functions
    rows = run_in_threads(run, trials, _workers(family, compiled, cores))
    ours = {"trial": int, **METRICS, "seconds": float}
    measured = (
        {name: float for row in rows for name in row if name not in ours} if functions else {}
    )
    return pl.DataFrame(rows, schema=ours | measured)


def _warn_of_a_trials_seed(seed: object) -> None:
    if isinstance(seed, int | np.integer) and seed >= _HASHED_SEED:
        advice = (
            f"if the seed {seed} is from a row of a study's results, this is NOT that row's "
            "market. Give `generate` the study's own seed and the row's trial, or use "
            "study.reopening.reopen(row)."
        )
        warnings.warn(advice, InputWarning, stacklevel=3)


def _workers(family: Family, compiled: bool, cores: int | None) -> int:
    if cores is not None:
        require_count("cores", cores, 1, _MAX_CORES)
        return cores
    if not compiled:
        return 1  # plain Python gains nothing from threads, and may not be safe in them
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    # Many cores must not multiply a large market's memory without bound.
    return max(1, min(usable or 1, MAX_AGENTS // max(family.n, family.m)))


def generate(
    model: Model,
    n: int | None = None,
    m: int | None = None,
    *,
    seed: int = 0,
    trial: int = 0,
    parameters: Mapping[str, Any] | None = None,
) -> pl.DataFrame:
    """The pairs table, values included, of one trial that `simulate` or a study runs.

    Parameters
    ----------
    model, n, m, seed, parameters
        As for `simulate`. For a study, `seed` is its configuration's, and not a row's.
    trial : int
        The trial's number, from 0.

    Returns
    -------
    polars.DataFrame
        A row for each listed pair, with both sides' priors and values, and a column `seats` if
        some position has other than one.

    Examples
    --------
    >>> generate("two-point", 2, 3).row(5)[:4]
    ('a2', 'p3', 0.5, 0.5)
    """
    family = Family.parse(model, n, m, parameters)
    require_count("trial", trial, 0, MAX_TRIALS - 1)
    _warn_of_a_trials_seed(seed)
    market = family.build(family.seed(seed, int(trial)))
    require_listable(pair_count(market.priors), "a table of this market")
    applicant, position = listed_pairs(market.priors)
    columns = (
        "a" + pl.Series(applicant + 1).cast(pl.String),
        "p" + pl.Series(position + 1).cast(pl.String),
        *priors_of(market.priors, applicant, position),
        *all_values(market),
    )
    table = pl.DataFrame(dict(zip(NAME_COLUMNS + PRIORS + VALUES, columns, strict=True)))
    seats = market.priors.seats
    return table if np.all(seats == 1) else table.with_columns(seats=seats[position])
