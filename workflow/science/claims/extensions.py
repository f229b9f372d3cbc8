"""What the paper's footnotes and remarks add to its theorems."""

import polars as pl

from science.claims.claim import (
    LARGE,
    SCHEDULERS,
    Finding,
    M,
    N,
    Study,
    at_largest,
    claim,
    distinct,
    plus_minus,
    series,
    total,
)
from science.claims.excess import EXCESS, excess_checks
from science.claims.interviews import (
    LEVELS_OFF,
    gaps_between,
    levels_off_below_five,
    overload_is_rare,
)
from science.evidence import (
    ASYMPTOTIC_FROM,
    BAND,
    RARE,
    Term,
    grows_at_most,
    is_rare,
    stays_within,
)


@claim(
    19,
    "Chance of liking",
    "if an interview pleases with chance ρ, sequential takes n/ρ + O(log³ n) interviews",
    plain="If only one interview in k pleases, each applicant needs about k interviews",
    paper="footnote",
    where="Section 1.1",
    figure="chance_of_liking",
    rule="The footnote names no constant, and 1/ρ is ours. Each ρ is judged from n = 50/ρ, since "
    f"with rare likes a smaller market runs out of partners. {EXCESS}",
)
def chance_of_liking(study: Study) -> Finding:
    rows = study.rows("liking", "skewed", "sequential", M >= N, pl.col("rho").is_not_null())
    largest = rows.filter(N == N.max()).sort("rho").select("rho", "excess", "excess_ci")
    excesses = (f"{plus_minus(mean, width, 1)} (ρ = {rho})" for rho, mean, width in largest.rows())
    checks = []
    for part in rows.sort("rho", "n").partition_by("rho"):
        rho = part["rho"][0]
        # The excess and its noise both grow as 1/ρ², and so must the rival.
        rival = Term(float(f"{0.000125 / rho**2:.1g}"), "n")
        large = part.filter(N * rho >= ASYMPTOTIC_FROM / 2)
        checks += excess_checks(large, rival, what=f"at ρ = {rho} an excess")
    return f"At n = {rows['n'][-1]:,}, the excess over n/ρ is {', '.join(excesses)}.", checks


@claim(
    20,
    "Hybrid's k",
    "with another chance of liking, hybrid still rarely falls back, once its k is rescaled",
    plain="If interviews seldom please, hybrid still works once it keeps more positions free",
    paper="footnote",
    where="Section 1.1",
    figure="chance_of_liking",
    overlaps="it tests our rescaled k, since the paper names none",
    rule="The footnote lets the constants change, so the printed k is reported but not judged. "
    "Ours is ⌈10 log n / log(1/(1 − ρ))⌉. For each ρ we count the trials that fall back, at "
    f"the sizes that leave a parallel phase. {RARE}",
)
def reserve(study: Study) -> Finding:
    given, parallel = pl.col("rho").is_not_null(), pl.col("parallel_rounds") > 0
    rescaled = study.rows("reserve", "skewed", "hybrid", given, parallel, variant="reserve")
    printed = study.rows("reserve", "skewed", "hybrid", given, parallel)
    measured, checks = [], []
    for rows in map(distinct, rescaled.sort("rho", "n").partition_by("rho")):
        fallbacks, trials = total(rows, "fell_back_trials"), total(rows, "trials")
        checks.append(is_rare(fallbacks, trials, 50, "a fallback"))
        shares = ", ".join(
            f"{fell:,} of {of:,} at n = {n:,}"
            for n, fell, of in printed.filter(rho=rows["rho"][0])
            .select("n", "fell_back_trials", "trials")
            .rows()
        )
        measured.append(
            f"At ρ = {rows['rho'][0]} it falls back in {fallbacks:,} of {trials:,} trials with k "
            f"rescaled. With k as printed, it does in {shares or 'no size that was run'}."
        )
    return " ".join(measured), checks


@claim(
    21,
    "Distributions that differ",
    "equal means suffice: with a distribution for each pair, still 2n + O(log³ n) interviews",
    plain="Two interviews each are still enough if pairs differ in how uncertain they are",
    paper="proved",
    where="Theorems 1 and 2",
    figure="heterogeneous",
    rule=f"Each scheduler is judged alone, on small markets, as every pair is stored. {EXCESS}",
)
def heterogeneous(study: Study) -> Finding:
    measured, checks = [], []
    for name in SCHEDULERS:
        rows = study.rows("heterogeneous", "heterogeneous", name, M >= N)
        measured.append(f"Under {name}, the excess over 2n is {at_largest(rows, 'excess')}.")
        checks += excess_checks(rows, Term(0.01, "n"))
    return " ".join(measured), checks


@claim(
    22,
    "Ordered, continuous",
    "the ordered example behaves the same with each point widened to an interval",
    plain="The ranked market of claim 13 behaves the same with continuous values",
    paper="remark",
    where="Appendix E.1.2",
    figure="paper_ordered",
    overlaps="on the same draws it holds the same interviews as claim 13",
    rule=f"{LEVELS_OFF} We read 'the same' as within 0.1 per applicant, from n = 100. {BAND}",
)
def ordered_continuous(study: Study) -> Finding:
    rows = study.rows("ordered_continuous", "ordered-continuous", "sequential", M == N)
    measured, checks = levels_off_below_five(rows)
    gaps = gaps_between(study.rows("ordered", "ordered", "sequential", M == N, LARGE), rows)
    return measured, [*checks, stays_within(gaps, "gap", -0.1, 0.1, "a gap per applicant")]


@claim(
    23,
    "Relaxed tie-break",
    "the bounds hold too if an applicant may turn to any position that does not like its match",
    plain="A looser rule for choosing among equal positions keeps the bounds",
    paper="remark",
    where="Section 3.3",
    figure="tie_break",
    rule=f"{EXCESS} The busiest agent's worst tenth of trials is fitted likewise. We also count "
    f"the trials in which anyone has over k = ⌈10 log₂ n⌉ interviews. {RARE}",
)
def relaxed(study: Study) -> Finding:
    rows = study.rows("relaxed", "uniform", "sequential", M >= N, variant="tie_break=relaxed")
    rivals = [Term(0.15, "log₂² n")]
    return f"The excess over 2n is {at_largest(rows, 'excess')}.", [
        *excess_checks(rows, Term(0.00005, "log₂⁴ n"), Term(0.02, "√n")),
        *(
            grows_at_most(part, "busiest_agent_tail", 1, rivals, "a busiest agent")
            for part in series(rows)
        ),
        overload_is_rare(rows),
    ]
