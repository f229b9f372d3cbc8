"""Our predictions, sharper than the paper's bounds. See docs/theory/predictions.md."""

import polars as pl

from science import predictions
from science.claims.claim import (
    LARGE,
    ROOMY,
    SCHEDULERS,
    Finding,
    M,
    N,
    Study,
    claim,
    distinct,
    plus_minus,
    series,
)
from science.claims.excess import raw_mean_agrees
from science.evidence import (
    DISTRIBUTION,
    FORMULA,
    GROWTH,
    INCONCLUSIVE,
    Check,
    Estimates,
    Term,
    chi_squared,
    follows,
    grows_at_most,
    is_distributed,
    pooled,
)
from study.measures import EXTRA_LIKES

_LIMIT_FROM = 1000
# By the number of spare positions. With one to spare there are fewer trials.
_SHARE_MARGINS = {0: 0.04, 1: 0.08}


def _excess_follows(rows: pl.DataFrame, predicted: float, margin: float) -> tuple[str, Check]:
    rows = distinct(rows)
    check = follows(rows, "excess", pl.lit(predicted), margin, "an excess")
    points = Estimates.of(rows, "excess")
    if not len(points) or not raw_mean_agrees(rows):
        return f"unknown against {predicted:.2f}", Check(INCONCLUSIVE, check.rival)
    mean, error = pooled(points)
    return f"{plus_minus(mean, 1.96 * error)} against {predicted:.2f}", check


def _likes_follow(rows: pl.DataFrame, spare: int) -> tuple[str, Check]:
    counts = [int(column.sum()) for column in distinct(rows).select(EXTRA_LIKES)]
    chances = predictions.extra_likes_chances(spare)
    statistic, freedom = chi_squared(counts, chances)
    what = "liked − n with one to spare" if spare else "liked − n"
    check = is_distributed(counts, chances, _SHARE_MARGINS[spare], what)
    return f"χ² = {statistic:.1f} on {freedom} degrees of freedom", check


@claim(
    28,
    "A constant excess",
    "on uniform, with the paper's tie-break, the excess over 2n tends to a constant, 3.21 at m = n "
    "and 1.21 with one position to spare, and liked − n to a sum of geometric counts",
    plain="With uniform values and large m = n, both algorithms average 2n + 3.21 interviews",
    paper="ours",
    where="predictions.md",
    basis="heuristic",
    figure="excess",
    rule=f"For each scheduler we test the constant, from n = 1,000. {FORMULA} The excess must not "
    f"rise. {GROWTH} Last comes the distribution of liked − n, from n = 1,000. {DISTRIBUTION}",
)
def constant_excess(study: Study) -> Finding:
    measured, checks = [], []
    for name in SCHEDULERS:
        texts = []
        for spare in (0, 1):
            cell = "excess", "uniform", name, M == N + spare
            rows = study.rows(*cell, N >= _LIMIT_FROM)
            mean, of_mean = _excess_follows(rows, predictions.excess(spare), 0.25)
            fit, of_fit = _likes_follow(rows, spare)
            every_size = distinct(study.rows(*cell))
            level = grows_at_most(every_size, "excess", 0, [Term(0.08, "log₂ n")], "an excess")
            texts.append(f"{mean} ({fit})")
            checks += [of_mean, level, of_fit]
        measured.append(f"Under {name}, the excess is {', and with one to spare '.join(texts)}.")
    sizes = f"These pool n = {rows['n'][0]:,} to {rows['n'][-1]:,}."
    return " ".join([*measured, sizes]), checks


@claim(
    29,
    "Hybrid's rounds exactly",
    "hybrid takes about 21 log₂ n rounds at m = n, and log₂ n + 1.33 with spare positions",
    plain="hybrid takes about 21 log₂ n rounds, or log₂ n + 1.33 with spare positions",
    paper="ours",
    where="predictions.md",
    basis="heuristic",
    figure="hybrid_rounds",
    rule="The formula is proved with spare positions, and heuristic without. Each way of "
    f"setting m is judged alone, from n = 100. {FORMULA}",
)
def rounds_formula(study: Study) -> Finding:
    rows = study.rows("excess", "uniform", "hybrid", M >= N, LARGE)
    predicted = [predictions.hybrid_rounds(n, m) for n, m in rows.select("n", "m").rows()]
    rows = rows.with_columns(pl.Series("predicted", predicted))
    checks = []
    for part in series(rows):
        roomy = part.select(ROOMY.all()).item()
        margin, what = (0.25, "rounds with spare positions") if roomy else (2, "rounds")
        checks.append(follows(part, "rounds", pl.col("predicted"), margin, what))
    largest = rows.filter(N == N.max()).select("m", "rounds", "rounds_ci", "predicted").rows()
    extremes = (
        f"{plus_minus(mean, width, 1)} against {formula:.1f} (m = {m:,})"
        for m, mean, width, formula in dict.fromkeys([largest[0], largest[-1]])
    )
    return f"At n = {rows['n'][-1]:,}, the rounds are {' and '.join(extremes)}.", checks
