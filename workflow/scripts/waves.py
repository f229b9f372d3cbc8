"""How many interviews further waves save against one wave, at equal match value."""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from study.measures import MARKET
from study.results import read_results, write_csv
from study.waves import EACH, VALUE, interviews_for, value_at, with_waves

ONE_WAVE_BUDGETS = (3, 6, 12)  # interviews per applicant
_RESAMPLES = 200
_SCHEMA = {
    "experiment": pl.String,
    "model": pl.String,
    "parameters": pl.String,
    "n": pl.Int64,
    "m": pl.Int64,
    "one_wave_interviews": pl.Int64,
    "match_value": pl.Float64,
    "waves": pl.Int64,
    "interviews": pl.Float64,
    "percent_saved": pl.Float64,
    "percent_saved_ci": pl.Float64,
}


def savings(trials: pl.DataFrame) -> pl.DataFrame:
    """A row for each market, one-wave budget and number of waves that the plans tried can tell."""
    rows: list[dict[str, Any]] = []
    if VALUE in trials.columns:
        trials = with_waves(trials).with_columns((pl.col("interviews") / pl.col("n")).alias(EACH))
        trials = trials.drop_nulls(["waves", VALUE]).filter(pl.col(EACH) > 0)
        for market, part in trials.sort(MARKET).group_by(MARKET, maintain_order=True):
            rows += (dict(zip(MARKET, market, strict=True)) | row for row in _compare(part))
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
    waves = np.array([plan["waves"][0] for plan in plans])

    # The first sample is the trials as they were. The rest are a paired bootstrap.
    samples = np.random.default_rng(0).integers(len(shared), size=(1 + _RESAMPLES, len(shared)))
    samples[0] = np.arange(len(shared))
    each, value = (
        np.array([plan[name].to_numpy()[samples].mean(axis=1) for plan in plans]).T
        for name in (EACH, VALUE)
    )
    for budget in ONE_WAVE_BUDGETS:
        targets = [
            value_at(x[waves == 1], y[waves == 1], budget) for x, y in zip(each, value, strict=True)
        ]
        for count in np.unique(waves[waves > 1]):
            needed = np.array(
                [
                    interviews_for(x[waves == count], y[waves == count], target)
                    for x, y, target in zip(each, value, targets, strict=True)
                ]
            )
            if np.isnan(needed[0]):
                continue
            saved = 100 * (1 - needed / budget)
            yield {
                "one_wave_interviews": budget,
                "match_value": round(targets[0], 3),
                "waves": int(count),
                "interviews": round(needed[0], 1),
                "percent_saved": round(saved[0], 1),
                "percent_saved_ci": round(1.96 * np.nanstd(saved), 1) if len(shared) > 1 else None,
            }


def main(output: str, *trials: str) -> None:
    tables = [savings(read_results(path)) for path in trials]
    write_csv(pl.concat([pl.DataFrame(schema=_SCHEMA), *tables]), output)


if __name__ == "__main__":
    main(*sys.argv[1:])
