"""How many interviews further waves save against one wave, at equal match value, and who gains."""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from science.waves import (
    EACH,
    ONE_WAVE_BUDGETS,
    VALUE,
    along_front,
    ceiling_sigma,
    fewest_possible,
    interviews_for,
    value_at,
    with_waves,
)
from study.measures import MARKET
from study.results import read_results, write_csv
from study.summary import with_side_values

Means = dict[str, NDArray[np.float64]]  # of one sample of markets: by measure, each plan's mean

_SIDES = {"applicant": "applicant_match_value", "position": "position_match_value"}
_FILLED = "share_seats_filled"
_MEASURES = EACH, VALUE, *_SIDES.values(), _FILLED
_ONE_WAVE = 1, False
_RESAMPLES, _MOST_SAMPLES_LOST = 200, 0.05
_SCHEMA = {
    "experiment": pl.String,
    "model": pl.String,
    "parameters": pl.String,
    "n": pl.Int64,
    "m": pl.Int64,
    "one_wave_interviews": pl.Int64,
    "match_value": pl.Float64,
    "waves": pl.Int64,
    "last_wave_for_unmatched": pl.Boolean,
    "interviews": pl.Float64,
    "percent_saved": pl.Float64,
    "percent_saved_ci": pl.Float64,
    "one_wave_applicant_value": pl.Float64,
    "one_wave_position_value": pl.Float64,
    "applicant_value": pl.Float64,
    "position_value": pl.Float64,
    "percent_seats_empty": pl.Float64,
    "applicants_percent_saved": pl.Float64,
    "applicants_percent_saved_ci": pl.Float64,
    "positions_percent_saved": pl.Float64,
    "positions_percent_saved_ci": pl.Float64,
    "fewest_possible": pl.Float64,
}


def savings(trials: pl.DataFrame) -> pl.DataFrame:
    """A row for each market, one-wave budget and number of waves that the plans tried can tell."""
    rows: list[dict[str, Any]] = []
    trials = with_side_values(with_waves(trials))
    trials = trials.with_columns((pl.col("interviews") / pl.col("n")).alias(EACH))
    trials = trials.drop_nulls(["waves", VALUE]).filter(pl.col(EACH) > 0)
    for _, part in trials.sort(MARKET).group_by(MARKET, maintain_order=True):
        market = part.select(MARKET).row(0, named=True)
        sigma = ceiling_sigma(market["model"], market["parameters"], market["n"], market["m"])
        for row in _compare(part):
            fewest = round(fewest_possible(row[VALUE], sigma), 1) if sigma else None
            rows.append(market | row | {"fewest_possible": fewest})
    return pl.DataFrame(rows, _SCHEMA)


def _compare(trials: pl.DataFrame) -> Iterator[dict[str, Any]]:
    # Only the trials that every plan ran, so that all are judged on the same markets.
    plans = trials.sort("waves", "algorithm", "options", "trial").partition_by(
        "algorithm", "options"
    )
    shared = sorted(set.intersection(*(set(plan["trial"]) for plan in plans)))
    if not shared:
        return
    plans = [plan.filter(pl.col("trial").is_in(shared)) for plan in plans]
    kinds = [(plan["waves"][0], plan["last_planned"][0]) for plan in plans]

    # The first sample is the trials as they were. The rest are a paired bootstrap.
    samples = np.random.default_rng(0).integers(len(shared), size=(1 + _RESAMPLES, len(shared)))
    samples[0] = np.arange(len(shared))

    def means(kind: tuple[int, bool]) -> list[Means]:
        """For each sample, the means of the plans of one kind."""
        chosen = [plan for plan, its_kind in zip(plans, kinds, strict=True) if its_kind == kind]
        columns = np.array([plan.select(_MEASURES).to_numpy() for plan in chosen])
        by_sample = columns[:, samples].mean(axis=2).transpose(1, 2, 0)
        return [dict(zip(_MEASURES, sample, strict=True)) for sample in by_sample]

    if _ONE_WAVE not in kinds:
        return
    by_kind = {kind: means(kind) for kind in sorted(set(kinds))}
    one_wave = by_kind.pop(_ONE_WAVE)
    for budget in ONE_WAVE_BUDGETS:
        targets = [_at_budget(sample, budget, one_wave[0]) for sample in one_wave]
        for (waves, last_planned), more_waves in by_kind.items():
            if row := _row(more_waves, targets, budget, has_spread=len(shared) > 1):
                yield row | {"waves": waves, "last_wave_for_unmatched": last_planned}


def _at_budget(plans: Means, budget: float, actual: Means) -> dict[str, float]:
    """What the efficient plans give for so many interviews.

    Plans of nearly equal match value may split it very differently between the sides. So every
    sample takes the split from the plans that are efficient in the `actual` trials.
    """
    others = {
        name: along_front(actual[EACH], actual[VALUE], plans[name], budget)
        for name in (*_SIDES.values(), _FILLED)
    }
    return others | {VALUE: value_at(plans[EACH], plans[VALUE], budget)}


def _row(
    samples: list[Means], targets: list[dict[str, float]], budget: int, has_spread: bool
) -> dict[str, Any] | None:
    """One kind of plan against one wave, or None if no plan tried reaches its match value."""

    def needed(measure: str) -> NDArray[np.float64]:
        """For each sample, the interviews that bring this measure up to one wave's."""
        pairs = zip(samples, targets, strict=True)
        return np.array(
            [interviews_for(plans[EACH], plans[measure], goal[measure]) for plans, goal in pairs]
        )

    def saving(name: str, interviews: NDArray[np.float64]) -> dict[str, float | None]:
        saved = 100 * (1 - interviews / budget)
        if np.isnan(saved[0]):
            return {name: None, f"{name}_ci": None}
        # Leaving out the samples that fall outside the plans tried would narrow the interval.
        has_interval = has_spread and np.isnan(saved).mean() <= _MOST_SAMPLES_LOST
        width = round(1.96 * np.nanstd(saved), 1) if has_interval else None
        return {name: round(saved[0], 1), f"{name}_ci": width}

    interviews = needed(VALUE)
    if np.isnan(interviews[0]):
        return None
    target, reached = targets[0], _at_budget(samples[0], interviews[0], samples[0])
    row = {
        "one_wave_interviews": budget,
        "match_value": round(target[VALUE], 3),
        "interviews": round(interviews[0], 1),
        "percent_seats_empty": round(100 * (1 - reached[_FILLED]), 1),
        **saving("percent_saved", interviews),
    }
    for side, measure in _SIDES.items():
        row[f"one_wave_{side}_value"] = round(target[measure], 3)
        row[f"{side}_value"] = round(reached[measure], 3)
        row |= saving(f"{side}s_percent_saved", needed(measure))
    return row


def main(output: str, *trials: str) -> None:
    tables = [savings(read_results(path)) for path in trials]
    write_csv(pl.concat([pl.DataFrame(schema=_SCHEMA), *tables]), output)


if __name__ == "__main__":
    main(*sys.argv[1:])
