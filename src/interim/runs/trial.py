"""Checked trials of a scheduler."""

from dataclasses import replace
from typing import Any

import numpy as np

from interim.market.priors import require_listable
from interim.market.schedule_check import require_valid_schedule
from interim.market.stability import Verdict, verify
from interim.market.start import Start
from interim.market.values import Market, stored_values
from interim.models.family import Family
from interim.models.seeds import trial_seed
from interim.options import Options
from interim.runs.metrics import measure
from interim.runs.schedule import Outcome, schedule, vet

MAX_TRIALS = 10**6


def vet_family(family: Family, algorithm: str, options: Options, full_information: bool) -> None:
    """Refuse now what would be refused in the middle of a run."""
    n, m = family.n, family.m
    vet(algorithm, options, n * m)
    if full_information:
        require_listable(n * m, "full_information")
    if algorithm == "hybrid" and options.rule == "standard" and min(n, m) > 1:
        sample = replace(family, n=100, m=100).build(0).priors
        swapped = n > m or options.proposing == "positions"
        if len(np.unique(sample.position_prior if swapped else sample.applicant_prior)) > 50:
            purpose = f"hybrid falls back to all interviews on {family.model}, and that"
            require_listable(n * m, purpose)


def fill_blanks(market: Market, noise: float, seed: int) -> Market:
    """A table's market with each blank value drawn as its prior plus U[-noise, noise]."""
    rng, priors, oracle = np.random.default_rng(seed), market.priors, market.oracle
    values = []
    for prior, value in (
        (priors.applicant_prior, oracle.applicant_value),
        (priors.position_prior, oracle.position_value),
    ):
        drawn = prior + rng.uniform(-noise, noise, len(prior))
        values.append(np.where(np.isnan(value), drawn, value))
    return Market(priors, stored_values(*values))


def run_checked(
    market: Market, algorithm: str, options: Options, seed: int, start: Start | None = None
) -> tuple[Outcome, Verdict]:
    # The scheduler's lots must not repeat the draws that made the market.
    outcome = schedule(market, algorithm, options, trial_seed("lottery", seed), start)
    require_valid_schedule(market.priors, outcome.interviews, options.slots)
    return outcome, verify(market.priors, outcome.interviews, outcome.matching)


def run_trial(
    market: Market,
    algorithm: str,
    options: Options,
    seed: int,
    start: Start | None = None,
    full_information: bool = False,
) -> dict[str, Any]:
    """One row of `METRICS`, and the scheduler's own `seconds`."""
    outcome, verdict = run_checked(market, algorithm, options, seed, start)
    return measure(market, outcome, verdict, full_information) | {"seconds": outcome.seconds}
