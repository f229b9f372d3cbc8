"""Our claims on the fewest interviews. docs/theory/optimum.md has the proofs."""

import math

import polars as pl

from science import optimum, predictions
from science.bound_steps import LOWER_BOUND, UPPER_BOUND
from science.claims.claim import (
    LARGE,
    Finding,
    M,
    N,
    NotInGridError,
    Study,
    at_largest,
    claim,
    plus_minus,
)
from science.claims.lemmas import steps_checked
from science.evidence import (
    CEILING,
    FORMULA,
    GROWTH,
    INCONCLUSIVE,
    NEVER,
    TO_CONTRADICT,
    Check,
    Estimates,
    Term,
    derive,
    follows,
    grows_at_most,
    log_slope,
    never_happens,
    pooled,
    stays_below,
)

_BY_LEAD = "We estimate the interviews as waste less lead, and the plain count must agree."


def _rows(study: Study, algorithm: str, *where: pl.Expr) -> pl.DataFrame:
    return study.rows("optimum", "uniform", algorithm, M == N, LARGE, *where)


def _raw_mean_agrees(rows: pl.DataFrame) -> bool:
    """The count less its estimate is a martingale, with a variance of at most 1 an interview."""
    gap = pl.col("trials") * (pl.col("interviews") - 2 * pl.col("leader_liked") + pl.col("lead"))
    variance = pl.col("trials") * pl.col("interviews")
    each_agrees = (gap.abs() <= TO_CONTRADICT * variance.sqrt()).all()
    sum_agrees = gap.sum().abs() <= TO_CONTRADICT * variance.sum().sqrt()
    return bool(rows.select(each_agrees & sum_agrees).item())


def _unless_in_doubt(rows: pl.DataFrame, checks: list[Check]) -> list[Check]:
    if _raw_mean_agrees(rows):
        return checks
    return [Check(INCONCLUSIVE, check.rival) for check in checks]


@claim(
    30,
    "No scheduler beats two each",
    "with equal priors and m ≥ n, every scheduler that always ends stable averages at least "
    "2n − 3.83√n interviews, and at least 2n − 0.65√n − O(√log n)",
    plain="With equal priors, no scheduler can do much better than two interviews each",
    paper="ours",
    where="optimum.md",
    basis="proved",
    figure="optimum",
    rule=f"We hold the counts of sequential and either-side against our better bound. {CEILING}",
)
def lower_bound(study: Study) -> Finding:
    checks = []
    for algorithm in "sequential", "either-side":
        rows = _rows(study, algorithm)
        rows = rows.with_columns(bound=pl.Series([optimum.lower_bound(n) for n in rows["n"]]))
        rows = derive(rows, "excess", "interviews", less=2 * N)
        rows = rows.with_columns(
            saving=-pl.col("excess") / N.sqrt(), saving_ci=pl.col("excess_ci") / N.sqrt()
        )
        most = -pl.col("bound") / N.sqrt()
        checks.append(stays_below(rows, "saving", most, 0.5, "a saving, in units of √n,"))
    measured = f"The excess of either-side over 2n is {at_largest(rows, 'excess', 0)}"
    return f"{measured}, where the bound is {rows['bound'][-1]:.0f}.", checks


@claim(
    31,
    "The steps of our proofs",
    "the steps behind our lower bound hold in every run of every scheduler, and those behind our "
    "upper bound in every run of either-side",
    plain="The steps of our own proofs hold on real runs",
    paper="ours",
    where="optimum.md",
    basis="proved",
    rule=f"Each step is checked only on the runs that meet its own conditions. {NEVER}",
)
def proof_steps(study: Study) -> Finding:
    proofs = LOWER_BOUND, UPPER_BOUND
    steps = [row for row in study.exhibit("lemmas") if row["algorithm"] in proofs]
    if not steps:
        raise NotInGridError("lemmas")
    checks = [
        never_happens(step["violations"], step["traces"], 10, "a run that breaks a step")
        for step in steps
    ]
    return steps_checked(steps, "steps"), checks


@claim(
    32,
    "Below 2n",
    "at m = n either-side averages 2n − √(4n/3π) + O(log² n) interviews, or about 2n − 0.65√n",
    plain="Letting the luckier side propose takes fewer than 2n interviews, and is nearly optimal",
    paper="ours",
    where="optimum.md",
    basis="proved",
    figure="optimum",
    rule=f"{_BY_LEAD} We test the lead up to n = 1,000, and again beyond. {FORMULA} The waste must "
    f"grow slowly. {GROWTH}",
)
def below_two_each(study: Study) -> Finding:
    rows = optimum.with_sharp_excess(_rows(study, "either-side"))
    rows = derive(rows, "scaled_lead", "lead", per=N.sqrt())
    # A lead that grew as n^0.4 would fall by a fifth against √n with each factor of ten.
    checks = [
        follows(part, "scaled_lead", pl.lit(optimum.LEAD_PER_ROOT_N), 0.06, "a lead over √n")
        for part in (rows.filter(N <= 1000), rows.filter(N > 1000))
    ]
    checks.append(grows_at_most(rows, "waste", 2, [Term(0.02, "√n")], "a waste"))
    measured = f"The excess over 2n is {at_largest(rows, 'sharp_excess', 0)}."
    lead, width = pl.col("lead"), pl.col("lead_ci")
    rows = rows.with_columns(log_lead=lead.log(2), log_lead_ci=width / lead / math.log(2))
    if line := log_slope(rows, "log_lead"):
        measured += f" The lead grows as n to the power {plus_minus(line.slope, line.slope_ci)}."
    return measured, _unless_in_doubt(rows, checks)


@claim(
    33,
    "Either-side's constant",
    "on uniform at m = n, either-side's interviews less 2n − √(4n/3π) tend to 3.21",
    plain="The interviews that either-side wastes tend to the same constant as sequential's",
    paper="ours",
    where="optimum.md",
    basis="heuristic",
    figure="optimum",
    rule=f"{_BY_LEAD} We test the waste from n = 1,000, and again from 10,000. {FORMULA}",
)
def constant_waste(study: Study) -> Finding:
    rows = optimum.with_waste(_rows(study, "either-side", N >= 1000))
    predicted = predictions.excess()
    checks = [
        follows(rows, "waste", pl.lit(predicted), 0.35, "a waste"),
        follows(
            rows.filter(N >= 10_000), "waste", pl.lit(predicted), 0.6, "a large market's waste"
        ),
    ]
    points, measured = Estimates.of(rows, "waste"), "unknown"
    if len(points):
        mean, error = pooled(points)
        measured = plus_minus(mean, 1.96 * error)
    sizes = f"Over n = {rows['n'][0]:,} to {rows['n'][-1]:,}"
    return f"{sizes}, the waste is {measured} against {predicted:.2f}.", _unless_in_doubt(
        rows, checks
    )
