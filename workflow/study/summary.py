"""From a row per trial to a row per market and scheduler."""

import polars as pl
from scipy import stats

from study.measures import CELL, MARKET, MEASURES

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
