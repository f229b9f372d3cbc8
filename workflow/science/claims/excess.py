"""The check of the excess over n/ρ interviews, which several claims share."""

import numpy as np
import polars as pl

from science.claims.claim import series
from science.evidence import (
    GROWTH,
    INCONCLUSIVE,
    TO_CONTRADICT,
    Check,
    Term,
    grows_at_most,
)
from study.summary import chance_of_liking

EXCESS = (
    "We estimate the excess from the applicants' likes, and the plain count must agree with that "
    f"estimate. {GROWTH}"
)


def raw_mean_agrees(rows: pl.DataFrame) -> bool:
    """Whether liked is ρ times the interviews, as the estimate assumes, in one series.

    Their difference is a martingale, whose variance is ρ(1 − ρ) for each interview.
    """
    rho = chance_of_liking(rows["model"][0], rows["parameters"][0])
    assert rho is not None
    trials = rows["trials"].to_numpy()
    interviews, liked = (rows[name].to_numpy() * trials for name in ("interviews", "liked"))
    gaps, variances = liked - rho * interviews, rho * (1 - rho) * interviews
    gaps, variances = np.append(gaps, gaps.sum()), np.append(variances, variances.sum())
    return bool(np.all(np.abs(gaps) <= TO_CONTRADICT * np.sqrt(variances)))


def excess_checks(
    rows: pl.DataFrame, *rivals: Term, measure: str = "excess", what: str = "an excess"
) -> list[Check]:
    """That the excess is O(log³ n) in each series. An estimate in doubt decides nothing."""
    if rows.is_empty():
        return [grows_at_most(rows, measure, 3, rivals, what)]
    checks = []
    for part in series(rows):
        check = grows_at_most(part, measure, 3, rivals, what)
        checks.append(check if raw_mean_agrees(part) else Check(INCONCLUSIVE, check.rival))
    return checks
