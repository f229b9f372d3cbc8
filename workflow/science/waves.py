"""What a further wave of interviews buys: each number of waves at its best, at equal match value.

A plan is a scheduler with its settings. Of all the plans that take so many waves, the efficient
ones are those that no other, and no mix of two, beats on both interviews and match value.
"""

import json
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

EACH, VALUE = "interviews_per_applicant", "match_value"
ONE_WAVE_BUDGETS = (3, 6, 12, 24)  # interviews per applicant


def planned_waves(algorithm: str, options: str) -> int | None:
    """The most waves that a plan can take, or None if it runs until it is stable."""
    if algorithm in ("one-shot", "invitations", "signals"):
        return 1
    settings = json.loads(options)
    limits = [settings[name] for name in ("max_rounds", "last_wave") if name in settings]
    return min((limit for limit in limits if limit is not None), default=None)


def with_waves(rows: pl.DataFrame) -> pl.DataFrame:
    """A summary or trials with `waves`, and `last_planned`: is the last for the unmatched?"""
    waves = [planned_waves(*plan) for plan in rows.select("algorithm", "options").rows()]
    last_wave = pl.col("options").str.json_path_match("$.last_wave").cast(pl.Int64)
    return rows.with_columns(waves=pl.Series(waves, dtype=pl.Int64)).with_columns(
        last_planned=(last_wave == pl.col("waves")).fill_null(False)
    )


def efficient(interviews: ArrayLike, value: ArrayLike) -> list[int]:
    """The places of the efficient plans, from the fewest interviews to the most.

    >>> efficient([1, 2, 3, 4, 5], [0.1, 0.5, 0.55, 0.7, 0.6])
    [0, 1, 3]
    """
    x, y = np.asarray(interviews, float).tolist(), np.asarray(value, float).tolist()
    kept: list[int] = []
    for new in sorted(range(len(x)), key=lambda plan: (x[plan], -y[plan])):
        if kept and y[new] <= y[kept[-1]]:
            continue
        while len(kept) > 1:
            first, middle = kept[-2:]
            slope_to_middle = (y[middle] - y[first]) / (x[middle] - x[first])
            slope_to_new = (y[new] - y[first]) / (x[new] - x[first])
            if slope_to_middle >= slope_to_new:
                break
            kept.pop()
        kept.append(new)
    return kept


def efficient_rows(rows: pl.DataFrame) -> pl.DataFrame:
    rows = rows.drop_nulls(VALUE).filter(pl.col(EACH) > 0)
    return rows[efficient(rows[EACH], rows[VALUE])]


def value_at(interviews: ArrayLike, value: ArrayLike, budget: float) -> float:
    """The best match value for so many interviews, or NaN outside the plans tried."""
    x, y = _front(interviews, value)
    return float(np.interp(np.log(budget), x, y, np.nan, np.nan)) if len(x) else np.nan


def interviews_for(interviews: ArrayLike, value: ArrayLike, target: float) -> float:
    """The fewest interviews that reach a match value, or NaN outside the plans tried.

    >>> round(interviews_for([2, 8], [0.6, 0.8], 0.7), 6)
    4.0
    """
    x, y = _front(interviews, value)
    return float(np.exp(np.interp(target, y, x, np.nan, np.nan))) if len(x) else np.nan


def along_front(interviews: ArrayLike, value: ArrayLike, other: ArrayLike, budget: float) -> float:
    """Another measure of the plans that give `value_at` this budget.

    >>> round(along_front([2, 4, 8], [0.6, 0.5, 0.8], [10, 0, 20], 4), 6)
    15.0
    """
    kept = efficient(interviews, value)
    x, y = np.log(np.asarray(interviews, float)[kept]), np.asarray(other, float)[kept]
    return float(np.interp(np.log(budget), x, y))


def percent_saved(rows: pl.DataFrame, waves: int, budget: float) -> float:
    """Interviews saved against one wave of `budget` each, at equal match value, or NaN.

    `rows` are one market's summary, from `with_waves`.
    """
    one, more = (
        efficient_rows(rows.filter(waves=count, last_planned=False)) for count in (1, waves)
    )
    target = value_at(one[EACH], one[VALUE], budget)
    return 100 * (1 - interviews_for(more[EACH], more[VALUE], target) / budget)


def value_ceiling(interviews: ArrayLike, sigma: float = 0.5) -> NDArray[np.float64]:
    """Proved: no scheduler's mean match value is higher on `public` at m = n, with uniform noise.

    `interviews` is the mean number for an applicant. docs/theory/predictions.md has the proof.

    >>> value_ceiling([0, 2, 4.5, 18]).round(3).tolist()
    [0.5, 0.667, 0.778, 0.889]
    """
    each = np.asarray(interviews, float)
    # Below two interviews each, the best threshold would be negative, so 0 stands in for it.
    gain = np.where(each < 2, each / 6, 1 - 2 / 3 * np.sqrt(2 / np.maximum(each, 2)))
    return np.asarray(0.5 + sigma * gain)


def fewest_possible(value: float, sigma: float = 0.5) -> float:
    """The inverse of `value_ceiling`: no scheduler reaches this value with fewer interviews each.

    >>> round(fewest_possible(0.737), 1), fewest_possible(0.4), fewest_possible(1.0)
    (3.2, 0.0, inf)
    """
    gain = (value - 0.5) / sigma
    if gain >= 1:
        return np.inf
    return max(6 * gain, 0.0) if gain < 1 / 3 else 8 / 9 / (1 - gain) ** 2


def ceiling_sigma(model: str, parameters: str, n: int, m: int) -> float | None:
    """The market's sigma if `value_ceiling` holds for it, else None."""
    settings = json.loads(parameters)
    sigma = float(settings.get("sigma", 0.5))
    is_uniform = settings.get("distribution", "uniform") == "uniform"
    return sigma if model == "public" and n == m and is_uniform and sigma > 0 else None


def _front(interviews: ArrayLike, value: ArrayLike) -> tuple[Any, Any]:
    """Value is nearly a straight line in the logarithm of interviews, so we interpolate there."""
    kept = efficient(interviews, value)
    return np.log(np.asarray(interviews, float)[kept]), np.asarray(value, float)[kept]
