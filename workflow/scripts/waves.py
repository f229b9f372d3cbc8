"""How many interviews further waves save against one wave, at equal match value."""

import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from study.measures import MARKET
from study.results import read_results, write_csv
from study.waves import EACH, ONE_WAVE_BUDGETS, VALUE, interviews_for, value_at, with_waves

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
}


def savings(trials: pl.DataFrame) -> pl.DataFrame:
    """A row for each market, one-wave budget and number of waves that the plans tried can tell."""
    rows: list[dict[str, Any]] = []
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
    kinds = [(plan["waves"][0], plan["last_planned"][0]) for plan in plans]

    # The first sample is the trials as they were. The rest are a paired bootstrap.
    samples = np.random.default_rng(0).integers(len(shared), size=(1 + _RESAMPLES, len(shared)))
    samples[0] = np.arange(len(shared))

    def means(kind: tuple[int, bool]) -> Any:
        """For each sample, the interviews and the values of the plans of one kind."""
        chosen = [plan for plan, its_kind in zip(plans, kinds, strict=True) if its_kind == kind]
        columns = np.array([plan.select(EACH, VALUE).to_numpy() for plan in chosen])
        return columns[:, samples].mean(axis=2).transpose(1, 2, 0)

    if _ONE_WAVE not in kinds:
        return
    fronts = {kind: means(kind) for kind in sorted(set(kinds))}
    one_wave = fronts.pop(_ONE_WAVE)
    for budget in ONE_WAVE_BUDGETS:
        targets = [value_at(each, value, budget) for each, value in one_wave]
        for (waves, last_planned), front in fronts.items():
            pairs = zip(front, targets, strict=True)
            needed = np.array([interviews_for(x, y, target) for (x, y), target in pairs])
            if np.isnan(needed[0]):
                continue
            saved = 100 * (1 - needed / budget)
            # Leaving out the samples that fall outside the plans tried would narrow the interval.
            has_interval = len(shared) > 1 and np.isnan(saved).mean() <= _MOST_SAMPLES_LOST
            yield {
                "one_wave_interviews": budget,
                "match_value": round(targets[0], 3),
                "waves": waves,
                "last_wave_for_unmatched": last_planned,
                "interviews": round(needed[0], 1),
                "percent_saved": round(saved[0], 1),
                "percent_saved_ci": round(1.96 * np.nanstd(saved), 1) if has_interval else None,
            }


def main(output: str, *trials: str) -> None:
    tables = [savings(read_results(path)) for path in trials]
    write_csv(pl.concat([pl.DataFrame(schema=_SCHEMA), *tables]), output)


if __name__ == "__main__":
    main(*sys.argv[1:])
