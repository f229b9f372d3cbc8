"""Gather the result files named on standard input into one table of trials and one summary."""

import sys

import polars as pl
from scipy import stats

from results import CELL, MARKET, MEASURES, read_results, write_csv, write_results

_COUNTED = ["stable", "finished", "fell_back", "all_like_match"]


def gather(frames: list[pl.DataFrame]) -> pl.DataFrame:
    trials = pl.concat(frame for frame in frames if "algorithm" in frame.columns)
    keys = [*MARKET, "trial", "seed"]
    yardsticks = [frame for frame in frames if "algorithm" not in frame.columns]
    if yardsticks:
        trials = trials.join(pl.concat(yardsticks), on=keys, how="left")
    missing = [name for name in MEASURES if name.startswith("full_") and name not in trials.columns]
    trials = trials.with_columns(pl.lit(None, pl.Float64).alias(name) for name in missing)
    # A market that the grid lists twice is still one sample.
    return trials.unique([*CELL, "trial"]).sort(*CELL, "trial")


def summarise(trials: pl.DataFrame) -> pl.DataFrame:
    cells = (
        trials.with_columns(
            interviews_per_applicant=pl.col("interviews") / pl.col("n"),
            busiest_agent=pl.max_horizontal("busiest_applicant", "busiest_position"),
        )
        .group_by(CELL, maintain_order=True)
        .agg(pl.len().alias("trials"), pl.col(_COUNTED).sum().name.suffix("_trials"), *MEASURES)
    )
    columns = []
    for name in MEASURES:
        values = cells[name].list.drop_nulls()
        count = values.list.len().cast(pl.Float64)
        width = pl.Series(stats.t.ppf(0.975, count - 1)) * values.list.std() / count.sqrt()
        columns += [values.list.mean().round(5), width.fill_nan(None).round(5).alias(f"{name}_ci")]
    return cells.drop(*MEASURES).with_columns(columns)


def main(trials_file: str, summary_file: str) -> None:
    trials = gather([read_results(path) for path in sys.stdin.read().splitlines()])
    write_results(trials, trials_file)
    write_csv(summarise(trials), summary_file)


if __name__ == "__main__":
    main(*sys.argv[1:])
