"""From a row per trial to a row per market and scheduler.

A row depends only on the set of its own trials: not on their order, on other experiments or on
the number of threads.
"""

import json
import math

import numpy as np
import polars as pl
from scipy.special import stdtrit

from study.measures import CELL, EXTRA_LIKES, MARKET, MEASURES, added_measures

_COUNTED = ["stable", "finished", "fell_back", "all_like_match"]
_DIGITS = 5
_TAIL_SHARE, _FEWEST_FOR_TAIL = 0.1, 20
_DERIVED = (
    "interviews_per_applicant",
    "busiest_agent",
    "excess",
    "busiest_agent_tail",
    "applicant_match_value",
    "position_match_value",
)
# In these, every interview pleases the applicant with the same chance: `rho`, by default 1/2.
_EVEN_CHANCE_MODELS = (
    "uniform",
    "two-point",
    "skewed",
    "heterogeneous",
    "almost-equivalent",
    "almost-equivalent-tight",
)


def gather(frames: list[pl.DataFrame]) -> pl.DataFrame:
    """One table of trials, from result files of this release or an earlier one."""
    runs = [frame for frame in frames if "algorithm" in frame.columns]
    yardsticks = [frame for frame in frames if "algorithm" not in frame.columns]
    trials = pl.concat(runs, how="diagonal_relaxed")
    if yardsticks:
        trials = trials.join(pl.concat(yardsticks), on=[*MARKET, "trial", "seed"], how="left")
    # A market that the grid lists twice is still one sample.
    return _with_every_metric(trials).unique([*CELL, "trial"]).sort(*CELL, "trial")


def _with_every_metric(trials: pl.DataFrame) -> pl.DataFrame:
    missing = [name for name in MEASURES if name not in (*_DERIVED, *trials.columns)]
    return trials.with_columns(pl.lit(None, pl.Float64).alias(name) for name in missing)


def chance_of_liking(model: str, parameters: str) -> float | None:
    """The chance that an interview pleases the applicant, if we know it to be constant."""
    return float(json.loads(parameters).get("rho", 0.5)) if model in _EVEN_CHANCE_MODELS else None


def summarise(trials: pl.DataFrame) -> pl.DataFrame:
    """A row for each market and scheduler. docs/theory/judging-claims.md has its extra columns."""
    busiest = pl.col("busiest_agent")
    extra_likes = (pl.col("liked") - pl.col("n")).clip(0, len(EXTRA_LIKES) - 1)
    has_excess = pl.col("excess").is_not_null().all()
    added = added_measures(trials.columns)
    cells = (
        with_side_values(_with_derived(_with_every_metric(trials)))
        .group_by(CELL)
        .agg(
            pl.len().alias("trials"),
            pl.col(_COUNTED).sum().name.suffix("_trials"),
            *MEASURES,
            busiest_agent_max=busiest.max(),
            overloaded_trials=(busiest > (10 * pl.col("n").log(2)).ceil()).sum(),
            stable_without_fallback_trials=(pl.col("stable") & ~pl.col("fell_back")).sum(),
            finished_unstable_trials=(pl.col("finished") & ~pl.col("stable")).sum(),
            **{
                name: pl.when(has_excess).then((extra_likes == count).sum())
                for count, name in enumerate(EXTRA_LIKES)
            },
            **{name: pl.col(name) for name in added},
        )
        .sort(CELL)
    )
    columns = []
    for name in cells.columns:
        if name in MEASURES or name in added:
            estimates = [_mean_and_width(values) for values in cells[name]]
            columns.append(pl.Series(name, [mean for mean, _ in estimates], pl.Float64))
            columns.append(pl.Series(f"{name}_ci", [width for _, width in estimates], pl.Float64))
        else:
            columns.append(cells[name])
    return pl.DataFrame(columns)


def _with_derived(trials: pl.DataFrame) -> pl.DataFrame:
    models = trials.select("model", "parameters").unique()
    chances = [chance_of_liking(*model) for model in models.rows()]
    models = models.with_columns(pl.Series("chance_of_liking", chances, pl.Float64))
    busiest = pl.max_horizontal("busiest_applicant", "busiest_position")
    # The mean of this is the mean of the worst tenth, and its spread gives that mean's interval.
    threshold = busiest.quantile(1 - _TAIL_SHARE, "higher").over(CELL)
    tail = threshold + (busiest - threshold).clip(0) / _TAIL_SHARE
    return trials.join(models, ["model", "parameters"]).with_columns(
        interviews_per_applicant=pl.col("interviews") / pl.col("n"),
        busiest_agent=busiest,
        excess=(pl.col("liked") - pl.col("n")) / pl.col("chance_of_liking"),
        busiest_agent_tail=pl.when(pl.len().over(CELL) >= _FEWEST_FOR_TAIL).then(tail),
    )


def with_side_values(trials: pl.DataFrame) -> pl.DataFrame:
    """Splits `match_value` by side. `applicant_value` and `position_value` omit the unmatched."""
    n, matched, filled = pl.col("n"), pl.col("matched"), pl.col("share_seats_filled")
    applicant, position = pl.col("applicant_value"), pl.col("position_value")
    agents = n + (matched / filled).round()
    unmatched = agents - 2 * matched
    # What `match_value` counted for each of the unmatched: 0, unless some prior is negative.
    left_over = pl.col("match_value") * agents - matched * (applicant + position)
    alone = pl.when(unmatched == 0).then(0.0).otherwise(left_over / unmatched)
    return trials.with_columns(
        applicant_match_value=alone + (applicant - alone) * matched / n,
        position_match_value=alone + (position - alone) * filled,
    )


def _mean_and_width(sample: pl.Series) -> tuple[float | None, float | None]:
    """The mean and half its 95% interval. `fsum` is exact, so no order of summation shows."""
    values = sample.drop_nulls().to_numpy().astype(np.float64)
    count = len(values)
    if count == 0:
        return None, None
    mean = math.fsum(values.tolist()) / count
    if count == 1:
        return _rounded(mean), None
    variance = math.fsum(np.square(values - mean).tolist()) / (count - 1)
    return _rounded(mean), _rounded(float(stdtrit(count - 1, 0.975)) * math.sqrt(variance / count))


def _rounded(value: float) -> float:
    return round(value, _DIGITS) + 0.0  # adding zero turns -0.0 into 0.0
