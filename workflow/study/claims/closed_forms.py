"""Our own predictions, which are sharper than the paper's bounds. See docs/predictions.md."""

import polars as pl

from study import predictions
from study.claims.claim import (
    LARGE,
    ROOMY,
    Finding,
    M,
    N,
    Study,
    claim,
    distinct,
    plus_minus,
    series,
)
from study.claims.excess import raw_mean_agrees
from study.claims.interviews import SCHEDULERS
from study.evidence import FORMULA, INCONCLUSIVE, Check, Estimates, follows, pooled


def _excess_follows(rows: pl.DataFrame, predicted: float, margin: float) -> tuple[str, Check]:
    rows = distinct(rows)
    check = follows(rows, "excess", pl.lit(predicted), margin, "an excess")
    points = Estimates.of(rows, "excess")
    if not len(points) or not raw_mean_agrees(rows):
        return f"unknown against {predicted:.2f}", Check(INCONCLUSIVE, check.rival)
    mean, error = pooled(points)
    return f"{plus_minus(mean, 1.96 * error)} against {predicted:.2f}", check


@claim(
    28,
    "A constant excess",
    "the excess over 2n tends to a constant, 3.21 at m = n and 1.21 with one position to spare",
    paper="ours",
    figure="excess",
    rule=f"Our derivation is heuristic. For each scheduler, from n = 1,000. {FORMULA}",
)
def constant_excess(study: Study) -> Finding:
    measured, checks = [], []
    for name in SCHEDULERS:
        texts = []
        for spare in (0, 1):
            rows = study.rows("excess", "uniform", name, M == N + spare, N >= 1000)
            text, check = _excess_follows(rows, predictions.excess(spare), 0.25)
            texts.append(text)
            checks.append(check)
        measured.append(f"{name} {' and '.join(texts)}")
    return f"over n = {rows['n'][0]:,} to {rows['n'][-1]:,}: {'; '.join(measured)}", checks


@claim(
    29,
    "Hybrid's rounds exactly",
    "hybrid takes about 21 log₂ n rounds at m = n, and log₂ n + 1.33 with spare positions",
    paper="ours",
    figure="hybrid_rounds",
    rule="The formula is proved with spare positions, and heuristic without. Under each rule for "
    f"m, from n = 100. {FORMULA}",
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
    return f"at n = {rows['n'][-1]:,}: {', '.join(extremes)}", checks
