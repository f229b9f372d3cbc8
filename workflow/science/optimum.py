"""The fewest interviews on equal priors: our bounds, and how we estimate a scheduler's mean.

Each is given as an excess, the mean interviews less 2n. docs/theory/optimum.md has the proofs.
"""

import math
from functools import cache

import numpy as np
import polars as pl

from science import predictions

LEAD_PER_ROOT_N = math.sqrt(4 / (3 * math.pi))


def simple_lower_bound(n: int) -> float:
    """Proved, as Theorem 1: no scheduler that always ends stable has a lower excess, if m ≥ n.

    >>> round(simple_lower_bound(10_000))
    -383
    """
    return -(2 * math.sqrt(2) + 1) * math.sqrt(n)


def sharp_lower_bound(n: int, d: int) -> float:
    """Proved, as Theorem 2, for every d ≥ 1.

    >>> round(sharp_lower_bound(10_000, 430))
    -89
    """
    horizon = 2 * n + 2 * d
    decision_time = min(horizon, math.ceil(4 * n / 3) + 18 * d)
    exceptions = _most_exceptions(horizon, (n - 3 * d) / 2)
    atypical = 8 * math.exp(-2 * d**2 / horizon)
    return -math.sqrt(decision_time / math.pi) - 2 * exceptions - 2 * n * atypical


def _most_exceptions(horizon: int, unhappy: float) -> int:
    """The theorem's s: the smaller of two sets that hold `unhappy` agents and have all met."""
    size = 1
    while size * max(size, unhappy - size) <= horizon:
        size += 1
    return size - 1


@cache
def lower_bound(n: int) -> float:
    """Proved: the best of the two theorems, over a range of d.

    >>> round(lower_bound(100)), round(lower_bound(100_000))
    (-38, -231)
    """
    usual_d = math.sqrt(n * math.log(n + 1))
    choices = {math.ceil(usual_d * factor) for factor in np.linspace(0.5, 2, 151)}
    return max(simple_lower_bound(n), *(sharp_lower_bound(n, d) for d in choices))


def predicted_excess(n: int) -> float:
    """`either-side`'s on `uniform` at m = n. The root is proved, and the constant is heuristic.

    >>> round(predicted_excess(10_000), 1)
    -61.9
    """
    return predictions.excess() - LEAD_PER_ROOT_N * math.sqrt(n)


def with_waste(rows: pl.DataFrame) -> pl.DataFrame:
    """Adds `waste`: two interviews for each like of the leading side beyond the n that it needs."""
    return rows.with_columns(
        waste=2 * (pl.col("leader_liked") - pl.col("n")), waste_ci=2 * pl.col("leader_liked_ci")
    )


def with_sharp_excess(rows: pl.DataFrame) -> pl.DataFrame:
    """Adds `sharp_excess`, an unbiased estimate of the excess that is less noisy than the count.

    For `either-side` it is the waste less the lead, and its interval is the sum of theirs, which
    is wide enough however they are correlated. For the others it is the summary's `excess`.
    """
    by_lead = pl.col("algorithm") == "either-side"
    estimate, width = pl.col("waste") - pl.col("lead"), pl.col("waste_ci") + pl.col("lead_ci")
    return with_waste(rows).with_columns(
        sharp_excess=pl.when(by_lead).then(estimate).otherwise("excess"),
        sharp_excess_ci=pl.when(by_lead).then(width).otherwise("excess_ci"),
    )
