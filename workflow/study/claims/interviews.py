"""The paper's claims on stability and on the number of interviews."""

import polars as pl

from study.claims.claim import (
    EACH,
    LARGE,
    Finding,
    M,
    N,
    NotInGridError,
    Study,
    at_largest,
    claim,
    distinct,
    plus_minus,
    total,
)
from study.claims.excess import EXCESS, excess_checks
from study.evidence import (
    BAND,
    CEILING,
    GROWTH,
    NEVER,
    RARE,
    Check,
    Term,
    decide,
    derive,
    grows_at_most,
    is_rare,
    never_happens,
    stays_below,
    stays_within,
)

SCHEDULERS = "sequential", "hybrid"
# Each adds about one interview to a whole market of 100,000.
_EXCESS_RIVALS = Term(0.000015, "log₂⁴ n"), Term(0.004, "√n")


@claim(
    1,
    "Stability",
    "sequential and hybrid always end interim stable",
    paper="proved",
    rule="For each scheduler, over every experiment's runs from the empty matching to the end. "
    f"A market that was run in several ways counts once. {NEVER}",
)
def stability(study: Study) -> Finding:
    complete = study.summary.filter(~pl.col("variant").str.contains("max_|start_|decouple"))
    measured, checks = [], []
    for name in SCHEDULERS:
        rows = complete.filter(algorithm=name)
        unstable = total(rows, "trials") - total(rows, "stable_trials")
        markets = total(distinct(rows), "trials")
        measured.append(f"{name}: {unstable:,} unstable runs on {markets:,} markets")
        checks.append(never_happens(unstable, markets, 2000, "an unstable run"))
    return "; ".join(measured), checks


def _balanced_excess(rows: pl.DataFrame) -> str:
    """The sharp estimate and the raw mean, at the largest of the sizes with m nearest n."""
    rows = rows.filter(M - N == (M - N).min())
    raw = rows["interviews"][-1] - 2 * rows["n"][-1]
    return (
        f"the excess over 2n is {at_largest(rows, 'excess')}, m = {rows['m'][-1]:,} "
        f"(raw mean {plus_minus(raw, rows['interviews_ci'][-1], 0)})"
    )


@claim(
    2,
    "Two interviews each",
    "sequential takes 2n + O(log³ n) interviews for m ≥ n",
    paper="proved",
    figure="excess",
    rule=f"Under each rule for m. {EXCESS}",
)
def two_each(study: Study) -> Finding:
    rows = study.rows("excess", "uniform", "sequential", M >= N)
    return _balanced_excess(rows), excess_checks(rows, *_EXCESS_RIVALS)


@claim(
    3,
    "Small markets",
    "sequential is near 2 interviews per applicant even in small markets",
    paper="simulated",
    figure="paper_equivalent",
    rule=f"We read 'near 2' as 1.5 to 2.5, for n from 5 to 100. {BAND}",
)
def small_markets(study: Study) -> Finding:
    rows = study.rows("equivalent", "uniform", "sequential", N.is_between(5, 100), M >= N)
    means = rows[EACH].to_numpy()
    return (
        f"{means.min():.2f} to {means.max():.2f} for n from {rows['n'][0]} to {rows['n'][-1]}",
        [stays_within(rows, EACH, 1.5, 2.5, "interviews per applicant")],
    )


@claim(
    4,
    "Two-point values",
    "two-point distributions behave like uniform ones",
    paper="simulated",
    figure="paper_equivalent",
    rule=f"We read 'like' as within 0.2 interviews per applicant, from n = 5. {BAND}",
)
def two_point(study: Study) -> Finding:
    uniform, other = (
        study.rows("equivalent", model, "sequential", N >= 5).select(
            "n", "m", "trials", mean=EACH, ci=f"{EACH}_ci"
        )
        for model in ("uniform", "two-point")
    )
    rows = uniform.join(other, ["n", "m"], maintain_order="left").with_columns(
        trials=pl.min_horizontal("trials", "trials_right"),
        gap=pl.col("mean_right") - pl.col("mean"),
        gap_ci=(pl.col("ci") ** 2 + pl.col("ci_right") ** 2).sqrt(),
    )
    if rows.is_empty():
        raise NotInGridError("equivalent")
    widest = rows.sort(pl.col("gap").abs(), "n")
    return (
        f"the widest gap per applicant is {at_largest(widest, 'gap')}",
        [stays_within(rows, "gap", -0.2, 0.2, "a gap per applicant")],
    )


@claim(
    5,
    "Busiest agent",
    "with high probability the busiest agent has O(log n) interviews, in both algorithms",
    paper="proved",
    figure="busiest",
    rule=f"On the tail, with m = n. For the mean of the worst tenth of trials: {GROWTH} "
    f"For trials from n = 100 in which anyone has over k = ⌈10 log₂ n⌉, the proof's bound: {RARE}",
)
def busiest(study: Study) -> Finding:
    measured, checks = [], []
    for name in SCHEDULERS:
        rows = study.rows("excess", "uniform", name, M == N, LARGE)
        if rows["overloaded_trials"].has_nulls():
            raise NotInGridError("excess")
        rivals = Term(0.05, "log₂² n"), Term(0.02, "√n")
        over, trials = total(distinct(rows), "overloaded_trials"), total(distinct(rows), "trials")
        checks += [
            grows_at_most(rows, "busiest_agent_tail", 1, rivals, "a worst tenth"),
            is_rare(over, trials, 500, "an agent with over k interviews"),
        ]
        measured.append(
            f"{name}: the worst tenth average {at_largest(rows, 'busiest_agent_tail', 1)}, "
            f"and {over:,} of {trials:,} trials exceed k"
        )
    return "; ".join(measured), checks


@claim(
    6,
    "Swapped sides",
    "with n > m and positions proposing, about 2·min(n, m) interviews",
    paper="proved",
    figure="unbalanced",
    rule=f"We read 'about 2' as 1.98 to 2.02 per position, from m = 1,000. {BAND}",
)
def swapped(study: Study) -> Finding:
    def per_position(variant: str) -> pl.DataFrame:
        rows = study.rows("swap", "uniform", "sequential", N > M, variant=variant)
        return derive(rows, "each", "interviews", per=M)

    swap, no_swap = per_position("proposing=positions"), per_position("")
    return (
        f"per position, {at_largest(swap, 'each', 3)}; {no_swap['each'][-1]:.2f} if not swapped",
        [stays_within(swap.filter(M >= 1000), "each", 1.98, 2.02, "interviews per position")],
    )


@claim(
    7,
    "One indifferent side",
    "at most 4m interviews when only positions are ex-ante indifferent",
    paper="proved",
    figure="unbalanced",
    rule=CEILING,
)
def one_sided(study: Study) -> Finding:
    rows = derive(study.rows("one_sided", "one-sided", "sequential"), "each", "interviews", per=M)
    return (
        f"the most per position is {at_largest(rows.sort('n', 'each'), 'each', 3)}",
        [stays_below(rows, "each", pl.lit(4), 0.02, "interviews per position")],
    )


@claim(
    8,
    "Lower bound",
    "2·min(n, m) − 2 interviews cannot always give stability",
    paper="proved",
    figure="lower_bound",
    rule="Contradicted if the proof's bad realization ends stable. Consistent if it does not, and "
    "at every size some trial stopped at the bound is unstable. Only our schedulers are tried.",
)
def lower_bound(study: Study) -> Finding:
    allowed = pl.col("options").str.json_path_match("$.max_interviews").cast(pl.Int64)
    rows = study.summary.filter(
        allowed == 2 * pl.min_horizontal(N, M) - 2, experiment="lower_bound"
    )
    if rows.is_empty():
        raise NotInGridError("lower_bound")
    failed = 1 - rows["stable_trials"].to_numpy() / rows["trials"].to_numpy()
    blocking = len(study.exhibit("bad_realization")["blocking"])
    measured = (
        f"{failed.min():.0%} to {failed.max():.0%} of trials stopped there are unstable; "
        f"the bad realization has {blocking} blocking pairs"
    )
    rival = "a scheduler that is always stable by then, at some size"
    return measured, [Check(decide(failed.min() > 0, not blocking), rival)]


@claim(
    11,
    "Hybrid's interviews",
    "hybrid takes 2n + O(log³ n) interviews, and rarely falls back",
    paper="proved",
    figure="excess",
    rule=f"Under each rule for m. {EXCESS} For fallbacks from n = 100: {RARE}",
)
def hybrid_interviews(study: Study) -> Finding:
    rows = study.rows("excess", "uniform", "hybrid", M >= N)
    large = distinct(rows.filter(LARGE))
    fallbacks, trials = total(large, "fell_back_trials"), total(large, "trials")
    return (
        f"{_balanced_excess(rows)}; {fallbacks:,} of {trials:,} trials fell back",
        [*excess_checks(rows, *_EXCESS_RIVALS), is_rare(fallbacks, trials, 1000, "a fallback")],
    )


LEVELS_OFF = (
    f"We read 'not much more than 4' as at most 5. {CEILING} "
    f"That it levels off, here from n = 1,000: {GROWTH}"
)


def levels_off_below_five(rows: pl.DataFrame) -> Finding:
    what = "interviews per applicant"
    return f"per applicant, {at_largest(rows, EACH, 3)}", [
        stays_below(rows, EACH, pl.lit(5), 0, what),
        grows_at_most(rows, EACH, 0, [Term(0.03, "log₂ n")], what, smallest_n=1000),
    ]


@claim(
    13,
    "Ordered markets",
    "on ordered, a constant, and not much more than 4, interviews per applicant",
    paper="simulated",
    figure="paper_ordered",
    rule=LEVELS_OFF,
)
def ordered(study: Study) -> Finding:
    return levels_off_below_five(study.rows("ordered", "ordered", "sequential", M == N))
