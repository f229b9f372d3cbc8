"""The paper's claims on the number of interviews."""

import polars as pl

from science.claims.claim import (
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
    series,
    total,
)
from science.claims.excess import EXCESS, excess_checks
from science.evidence import (
    BAND,
    CEILING,
    GROWTH,
    RARE,
    Check,
    Term,
    decide,
    derive,
    grows_at_most,
    is_rare,
    stays_below,
    stays_within,
)

# Each adds about one interview to a whole market of 100,000.
_EXCESS_RIVALS = Term(0.000015, "log₂⁴ n"), Term(0.004, "√n")


def _balanced_excess(rows: pl.DataFrame) -> str:
    """The sharp estimate and the raw mean, at the largest of the sizes with m nearest n."""
    rows = rows.filter(M - N == (M - N).min())
    raw = rows["interviews"][-1] - 2 * rows["n"][-1]
    return (
        f"The excess over 2n is {at_largest(rows, 'excess')} and m = {rows['m'][-1]:,}. "
        f"The plain count, which is noisier, gives {plus_minus(raw, rows['interviews_ci'][-1], 0)}."
    )


@claim(
    2,
    "Two interviews each",
    "sequential takes 2n + O(log³ n) interviews for m ≥ n",
    plain="If nobody has favourites beforehand, sequential needs about two interviews each",
    paper="proved",
    where="Theorem 1",
    figure="excess",
    rule=f"Each way of setting m is judged alone. {EXCESS}",
)
def two_each(study: Study) -> Finding:
    rows = study.rows("excess", "uniform", "sequential", M >= N)
    return _balanced_excess(rows), excess_checks(rows, *_EXCESS_RIVALS)


@claim(
    3,
    "Small markets",
    "sequential is near 2 interviews per applicant even in small markets",
    plain="sequential needs about two interviews each even in small markets",
    paper="simulated",
    where="Figure 1",
    figure="paper_equivalent",
    rule=f"We read 'near 2' as 1.5 to 2.5, at every size from n = 5. {BAND}",
)
def small_markets(study: Study) -> Finding:
    rows = study.rows("equivalent", "uniform", "sequential", N >= 5, M >= N)
    small = study.rows("equivalent", "uniform", "sequential", N.is_between(5, 100), M >= N)
    means = small[EACH].to_numpy()
    return (
        f"For n from {small['n'][0]} to {small['n'][-1]}, it takes {means.min():.2f} to "
        f"{means.max():.2f} interviews per applicant.",
        [stays_within(rows, EACH, 1.5, 2.5, "interviews per applicant")],
    )


def gaps_between(first: pl.DataFrame, second: pl.DataFrame) -> pl.DataFrame:
    """How many more interviews per applicant the second series takes, at the sizes of both."""
    first, second = (
        rows.select("n", "m", "trials", mean=EACH, ci=f"{EACH}_ci") for rows in (first, second)
    )
    return first.join(second, ["n", "m"], maintain_order="left").with_columns(
        trials=pl.min_horizontal("trials", "trials_right"),
        gap=pl.col("mean_right") - pl.col("mean"),
        gap_ci=(pl.col("ci") ** 2 + pl.col("ci_right") ** 2).sqrt(),
    )


@claim(
    4,
    "Two-point values",
    "two-point distributions behave like uniform ones",
    plain="sequential needs about as many interviews if every value is 0 or 1",
    paper="simulated",
    where="Figure 1",
    figure="paper_equivalent",
    rule=f"We read 'like' as within 0.2 interviews per applicant, from n = 5. {BAND}",
)
def two_point(study: Study) -> Finding:
    uniform, other = (
        study.rows("equivalent", model, "sequential", N >= 5) for model in ("uniform", "two-point")
    )
    rows = gaps_between(uniform, other)
    if rows.is_empty():
        raise NotInGridError("equivalent")
    widest = rows.sort(pl.col("gap").abs(), "n")
    return (
        f"The widest gap is {at_largest(widest, 'gap')}, in interviews per applicant.",
        [stays_within(rows, "gap", -0.2, 0.2, "a gap per applicant")],
    )


def overload_is_rare(rows: pl.DataFrame) -> Check:
    rows = distinct(rows.filter(LARGE))
    over, trials = total(rows, "overloaded_trials"), total(rows, "trials")
    return is_rare(over, trials, 500, "an agent with over k interviews")


@claim(
    5,
    "Busiest agent",
    "with high probability the busiest agent has O(log n) interviews, in sequential for m ≥ n "
    "and in hybrid for m = n",
    plain="Even the busiest person has few interviews: they grow like log n",
    paper="proved",
    where="Theorems 1 and 2",
    figure="busiest",
    rule=f"Each way of setting m is judged alone. We follow the mean of the worst tenth of trials. "
    f"{GROWTH} We also count the trials from n = 100 in which anyone has over k = ⌈10 log₂ n⌉ "
    f"interviews, the proof's bound. {RARE}",
)
def busiest(study: Study) -> Finding:
    measured, checks = [], []
    for name, sizes in ("sequential", M >= N), ("hybrid", M == N):
        rows = study.rows("excess", "uniform", name, sizes, LARGE)
        balanced = study.rows("excess", "uniform", name, M == N, LARGE)
        if rows["overloaded_trials"].has_nulls():
            raise NotInGridError("excess")
        for part in series(rows):
            if part["m"].equals(part["n"]):
                rivals, what = [Term(0.05, "log₂² n"), Term(0.02, "√n")], "a worst tenth"
            else:  # these have fewer trials
                rivals, what = [Term(0.15, "log₂² n")], "with m > n a worst tenth"
            checks.append(grows_at_most(part, "busiest_agent_tail", 1, rivals, what))
            checks.append(overload_is_rare(part))
        over, trials = total(distinct(rows), "overloaded_trials"), total(distinct(rows), "trials")
        tail = at_largest(balanced, "busiest_agent_tail", 1)
        measured.append(
            f"Under {name} with m = n, the worst tenth of trials average {tail}, and "
            f"{over:,} of all {trials:,} trials exceed the proof's bound."
        )
    return " ".join(measured), checks


@claim(
    6,
    "Swapped sides",
    "with n > m and positions proposing, about 2·min(n, m) interviews",
    plain="If positions are scarce and propose, each needs about two interviews",
    paper="proved",
    where="a remark on Theorem 1",
    figure="unbalanced",
    overlaps="it is claim 2 with the sides renamed",
    rule=f"We read 'about 2' as 1.98 to 2.02 per position, from m = 1,000. {BAND}",
)
def swapped(study: Study) -> Finding:
    def per_position(variant: str) -> pl.DataFrame:
        rows = study.rows("swap", "uniform", "sequential", N > M, variant=variant)
        return derive(rows, "each", "interviews", per=M)

    swap, no_swap = per_position("proposing=positions"), per_position("")
    return (
        f"The interviews per position are {at_largest(swap, 'each', 3)}. If applicants propose, "
        f"they are {no_swap['each'][-1]:.2f}.",
        [stays_within(swap.filter(M >= 1000), "each", 1.98, 2.02, "interviews per position")],
    )


@claim(
    7,
    "One indifferent side",
    "at most 4m interviews when only positions are ex-ante indifferent",
    plain="If only applicants have favourites, a position needs at most four interviews",
    paper="proved",
    where="Theorem 4",
    figure="unbalanced",
    rule=f"We use the model one-sided, and claim 6's markets with applicants proposing. {CEILING}",
)
def one_sided(study: Study) -> Finding:
    rows = study.rows("one_sided", "one-sided", "sequential")
    unswapped = study.summary.filter(
        experiment="swap", model="uniform", algorithm="sequential", variant=""
    )
    rows = derive(pl.concat([rows, unswapped]), "each", "interviews", per=M)
    return (
        f"The interviews per position reach {at_largest(rows.sort('n', 'each'), 'each', 3)}.",
        [stays_below(rows, "each", pl.lit(4), 0.02, "interviews per position")],
    )


@claim(
    8,
    "Lower bound",
    "2·min(n, m) − 2 interviews cannot always give stability; but by the same argument neither "
    "can nm − 1, so this says nothing about the number two",
    plain="With bad luck, fewer than two interviews each cannot give a stable matching",
    paper="proved",
    where="the proposition of Section 3.4",
    figure="lower_bound",
    rule="The claim is contradicted if the proof's unlucky market ends stable at the bound, or "
    "with any pair unmet. It is consistent if that does not happen, and at every size some trial "
    "stopped at the bound is unstable. Only our schedulers are tried.",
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
    nearly_all = study.exhibit("bad_realization_nearly_all")
    measured = (
        f"Of the trials stopped at the bound, {failed.min():.0%} to {failed.max():.0%} are "
        f"unstable. The proof's unlucky market then has {blocking} blocking pairs, and still has "
        f"{len(nearly_all['blocking'])} after {nearly_all['interviews']} interviews."
    )
    rival = "a scheduler that is always stable by then, at some size"
    ends_stable = not blocking or not nearly_all["blocking"]
    return measured, [Check(decide(failed.min() > 0, ends_stable), rival)]


@claim(
    11,
    "Hybrid's interviews",
    "hybrid takes 2n + O(log³ n) interviews, and rarely falls back",
    plain="hybrid also needs about two interviews each, and rarely has all pairs meet",
    paper="proved",
    where="Theorem 2",
    figure="excess",
    rule=f"Each way of setting m is judged alone. {EXCESS} We also count the trials from n = 100 "
    f"that fall back to all interviews. {RARE}",
)
def hybrid_interviews(study: Study) -> Finding:
    rows = study.rows("excess", "uniform", "hybrid", M >= N)
    large = distinct(rows.filter(LARGE))
    fallbacks, trials = total(large, "fell_back_trials"), total(large, "trials")
    return (
        f"{_balanced_excess(rows)} Of {trials:,} trials, {fallbacks:,} fell back.",
        [*excess_checks(rows, *_EXCESS_RIVALS), is_rare(fallbacks, trials, 1000, "a fallback")],
    )


LEVELS_OFF = (
    f"We read 'not much more than 4' as at most 5. {CEILING} "
    f"The mean must also level off, for which we start at n = 1,000. {GROWTH}"
)


def levels_off_below_five(rows: pl.DataFrame) -> Finding:
    what = "interviews per applicant"
    return f"The interviews per applicant are {at_largest(rows, EACH, 3)}.", [
        stays_below(rows, EACH, pl.lit(5), 0, what),
        grows_at_most(rows, EACH, 0, [Term(0.03, "log₂ n")], what, smallest_n=1000),
    ]


@claim(
    13,
    "Ordered markets",
    "on ordered, a constant, and not much more than 4, interviews per applicant",
    plain="In the paper's market where all agree on a ranking, each needs a little over four",
    paper="simulated",
    where="Figure 3",
    figure="paper_ordered",
    rule=LEVELS_OFF,
)
def ordered(study: Study) -> Finding:
    return levels_off_below_five(study.rows("ordered", "ordered", "sequential", M == N))
