"""Checked trials of a scheduler."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from interim.engine.state import State
from interim.market.schedule_check import require_valid_schedule
from interim.market.stability import Verdict, verify
from interim.market.start import Start
from interim.market.values import Market, stored_values
from interim.options import Options
from interim.runs.finished_trial import FinishedTrial
from interim.runs.measuring import MeasureFunction, take_measures
from interim.runs.metrics import measure
from interim.runs.schedule import Outcome, schedule
from interim.runs.vetting import Algorithm

MAX_TRIALS = 10**6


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
    return replace(market, oracle=stored_values(*values))


def run_checked(
    market: Market,
    algorithm: Algorithm,
    options: Options,
    seed: int,
    start: Start | None = None,
    on_state: Callable[[State], object] | None = None,
) -> tuple[Outcome, Verdict]:
    outcome = schedule(market, algorithm, options, seed, start, on_state)
    slots = options.slots, options.slots_per_seat
    require_valid_schedule(market.priors, outcome.interviews, *slots, market.limits)
    return outcome, verify(market.priors, outcome.interviews, outcome.matching)


def run_trial(
    market: Market,
    algorithm: Algorithm,
    options: Options,
    seed: int,
    start: Start | None = None,
    full_information: bool = False,
    on_state: Callable[[State], object] | None = None,
    measures: Mapping[str, MeasureFunction] | None = None,
) -> dict[str, Any]:
    """One row: `METRICS`, the scheduler's own `seconds`, and what the `measures` return."""
    outcome, verdict = run_checked(market, algorithm, options, seed, start, on_state)
    row = measure(market, options, outcome, verdict, full_information)
    row["seconds"] = outcome.seconds
    if measures:
        row |= take_measures(measures, FinishedTrial(market, options, outcome, seed))
    return row
