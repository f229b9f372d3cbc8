"""The paper's claims, each with a rule that is fixed here and not tuned to any result.

A simulation proves no asymptotic bound. "Consistent" says only that the sizes tried fit it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import polars as pl

from study.evidence import (
    BAND,
    CEILING,
    GROWTH,
    INCONCLUSIVE,
    LOG_N,
    decide,
    derive,
    grows_at_most,
    least_squares,
    stays_below,
    stays_within,
    weakest,
)
from study.results import rows_of

N, M = pl.col("n"), pl.col("m")
Finding = tuple[str, str]  # what was measured, and the verdict


class NotInGridError(Exception):
    pass


@dataclass(frozen=True)
class Study:
    summary: pl.DataFrame
    exhibits: dict[str, Any]

    def rows(self, experiment: str, where: pl.Expr | None = None, **equal: object) -> pl.DataFrame:
        rows = rows_of(self.summary, experiment, **equal)
        rows = rows if where is None else rows.filter(where)
        if rows.is_empty():
            raise NotInGridError(experiment)
        return rows.sort("n", "m")

    def uniform(
        self, experiment: str, algorithm: str, where: pl.Expr | None = None
    ) -> pl.DataFrame:
        plain = pl.col("options") == "{}"
        where = plain if where is None else plain & where
        return self.rows(experiment, where, model="uniform", algorithm=algorithm)


Judge = Callable[[Study], Finding]
CLAIMS: list[tuple[dict[str, str], Judge]] = []


def claim(
    name: str, expected: str, status: str, figure: str, rule: str
) -> Callable[[Judge], Judge]:
    def register(judge: Judge) -> Judge:
        about = {"claim": name, "expected": expected, "paper": status}
        CLAIMS.append((about | {"figure": figure, "rule": rule}, judge))
        return judge

    return register


def at_largest(rows: pl.DataFrame, measure: str, digits: int = 2) -> str:
    row = rows.sort("n", measure).row(-1, named=True)
    width = row[f"{measure}_ci"] or float("nan")
    return f"{row[measure]:,.{digits}f} ± {width:,.{digits}f} at n = {row['n']:,}"


def growth_by(rows: pl.DataFrame, keys: list[str], measure: str, log_power: int) -> Iterator[str]:
    return (grows_at_most(part, measure, log_power) for part in rows.partition_by(keys))


def excess(study: Study, algorithm: str) -> pl.DataFrame:
    return derive(study.uniform("excess", algorithm, M >= N), "excess", "interviews", less=2 * N)


@claim(
    "Stability",
    "sequential and hybrid always end interim stable",
    "proved",
    "",
    "Contradicted by one unstable trial, of all that ran to the end from the empty matching.",
)
def stability(study: Study) -> Finding:
    rows = study.summary.filter(
        pl.col("algorithm").is_in(["sequential", "hybrid"]),
        ~pl.col("options").str.contains("max_|start_matching|decouple"),
    )
    if rows["algorithm"].n_unique() < 2 and (rows["trials"] == rows["stable_trials"]).all():
        return f"{rows['trials'].sum():,} stable trials, but not of both schedulers", INCONCLUSIVE
    # Experiments that share a market share its trials, which count once.
    rows = rows.sort("trials").unique(
        ["model", "parameters", "n", "m", "algorithm", "options"], keep="last"
    )
    trials, stable = int(rows["trials"].sum()), int(rows["stable_trials"].sum())
    return f"{stable:,} of {trials:,} checked trials were stable", decide(True, stable < trials)


@claim(
    "Two interviews each",
    "sequential takes 2n + O(log³ n) interviews for m ≥ n",
    "proved",
    "excess",
    f"For the excess over 2n under each rule for m: {GROWTH}",
)
def two_each(study: Study) -> Finding:
    rows = excess(study, "sequential")
    verdict = weakest(growth_by(rows, ["m_rule"], "excess", 3))
    return f"the largest excess over 2n is {at_largest(rows, 'excess', 0)}", verdict


@claim(
    "Small markets",
    "sequential is near 2 interviews per applicant even in small markets",
    "simulated",
    "paper_equivalent",
    f"The band is 1.5 to 2.5, for n from 5 to 100. {BAND}",
)
def small_markets(study: Study) -> Finding:
    rows = study.uniform("equivalent", "sequential", N.is_between(5, 100))
    means = rows["interviews_per_applicant"].to_numpy()
    measured = (
        f"{means.min():.2f} to {means.max():.2f} for n from {rows['n'][0]} to {rows['n'][-1]}"
    )
    return measured, stays_within(rows, "interviews_per_applicant", 1.5, 2.5)


@claim(
    "Two-point values",
    "two-point distributions behave like uniform ones",
    "simulated",
    "paper_equivalent",
    f"The band is ±0.2 for the difference in interviews per applicant, from n = 5. {BAND}",
)
def two_point(study: Study) -> Finding:
    other = study.rows("equivalent", model="two-point", algorithm="sequential", options="{}")
    each = "interviews_per_applicant"
    rows = study.uniform("equivalent", "sequential", N >= 5).join(other, ["n", "m"])
    if rows.is_empty():
        raise NotInGridError("equivalent")
    rows = rows.with_columns(
        gap=pl.col(f"{each}_right") - pl.col(each),
        gap_ci=(pl.col(f"{each}_ci") ** 2 + pl.col(f"{each}_ci_right") ** 2).sqrt(),
    )
    widest = rows.sort(pl.col("gap").abs(), "n").row(-1, named=True)
    measured = f"the widest gap is {widest['gap']:+.2f} per applicant, at n = {widest['n']:,}"
    return measured, stays_within(rows, "gap", -0.2, 0.2)


@claim(
    "Busiest agent",
    "the busiest agent has O(log n) interviews, in both algorithms",
    "proved",
    "busiest",
    f"For the mean of the busiest agent's interviews, with m = n: {GROWTH}",
)
def busiest(study: Study) -> Finding:
    parts = {name: study.uniform("excess", name, M == N) for name in ("sequential", "hybrid")}
    measured = (f"{name} {at_largest(rows, 'busiest_agent', 1)}" for name, rows in parts.items())
    verdict = weakest(grows_at_most(rows, "busiest_agent", 1) for rows in parts.values())
    return "; ".join(measured), verdict


@claim(
    "Swapped sides",
    "with n > m and positions proposing, about 2·min(n, m) interviews",
    "proved",
    "unbalanced",
    f"The band is 1.9 to 2.1 per position, for m of 100 or more. {BAND}",
)
def swapped(study: Study) -> Finding:
    swap, no_swap = (
        derive(study.rows("swap", N > M, proposing=side), "each", "interviews", per=M)
        for side in ("positions", "applicants")
    )
    measured = f"{at_largest(swap, 'each')} per position; {no_swap['each'][-1]:.2f} if not swapped"
    return measured, stays_within(swap.filter(M >= 100), "each", 1.9, 2.1)


@claim(
    "One indifferent side",
    "at most 4m interviews when only positions are ex-ante indifferent",
    "proved",
    "unbalanced",
    CEILING,
)
def one_sided(study: Study) -> Finding:
    rows = study.rows("one_sided", model="one-sided", algorithm="sequential")
    rows = derive(rows, "each", "interviews", per=M)
    highest = at_largest(rows.sort("each").tail(1), "each")
    return f"the most per position is {highest}", stays_below(rows, "each", pl.lit(4))


@claim(
    "Lower bound",
    "2·min(n, m) − 2 interviews cannot always give stability",
    "proved",
    "lower_bound",
    "Contradicted if the proof's bad realization ends stable. Consistent if it does not, and some "
    "trial stopped at the bound is unstable at every size.",
)
def lower_bound(study: Study) -> Finding:
    rows = study.rows("lower_bound", pl.col("options").str.contains("max_interviews"))
    failed = (1 - rows["stable_trials"] / rows["trials"]).to_numpy()
    blocking = len(study.exhibits["bad_realization"]["blocking"])
    measured = (
        f"{failed.min():.0%} to {failed.max():.0%} of trials stopped there are unstable; "
        f"the bad realization has {blocking} blocking pairs"
    )
    return measured, decide(failed.min() > 0, not blocking)


@claim("Hybrid's rounds", "hybrid takes O(log³ n) rounds", "proved", "hybrid_rounds", GROWTH)
def hybrid_rounds(study: Study) -> Finding:
    rows = study.uniform("excess", "hybrid", M >= N)
    last = rows.sort("n", "rounds").row(-1, named=True)
    measured = (
        f"at most {at_largest(rows, 'rounds', 0)}, {last['parallel_rounds']:.0f} of them parallel"
    )
    return measured, weakest(growth_by(rows, ["m_rule"], "rounds", 3))


@claim(
    "Spare positions",
    "hybrid takes at most 4 + log₂ n rounds when m ≥ n + ⌈10 log₂ n⌉",
    "proved",
    "hybrid_rounds",
    CEILING,
)
def spare_positions(study: Study) -> Finding:
    rows = study.uniform("excess", "hybrid", M >= N + (10 * LOG_N).ceil())
    over = derive(rows, "over", "rounds", less=LOG_N).sort("over").tail(1)
    return f"at most log₂ n + {at_largest(over, 'over')}", stays_below(rows, "rounds", 4 + LOG_N)


@claim(
    "Hybrid's interviews",
    "hybrid takes 2n + O(log³ n) interviews, and rarely falls back",
    "proved",
    "excess",
    f"For the excess over 2n: {GROWTH} More than 1% of trials falling back contradicts it.",
)
def hybrid_interviews(study: Study) -> Finding:
    rows = excess(study, "hybrid")
    fallbacks, trials = int(rows["fell_back_trials"].sum()), int(rows["trials"].sum())
    verdicts = [*growth_by(rows, ["m_rule"], "excess", 3), decide(True, fallbacks > trials / 100)]
    measured = f"the largest excess is {at_largest(rows, 'excess', 0)}"
    return f"{measured}; {fallbacks} of {trials:,} trials fell back", weakest(verdicts)


@claim(
    "Parallel rounds",
    "parallel takes O(log n) rounds",
    "conjectured",
    "conjecture",
    f"{GROWTH} It is at best inconclusive if a line in log² n fits the means better than in log n.",
)
def conjecture(study: Study) -> Finding:
    rows = study.uniform("parallel", "parallel", M == N)
    if rows.height < 3:
        raise NotInGridError("parallel")
    linear, square = (least_squares(rows["n"].log(2) ** k, rows["rounds"]) for k in (1, 2))
    measured = (
        f"{linear.slope:.2f} ± {linear.slope_ci:.2f} rounds per doubling, "
        f"to n = {rows['n'][-1]:,}; residual {linear.residual:.2f} against log n, "
        f"{square.residual:.2f} against log² n"
    )
    fits = decide(linear.residual <= square.residual, False)
    return measured, weakest([grows_at_most(rows, "rounds", 1), fits])


@claim(
    "Ordered markets",
    "on ordered, not much more than 4 interviews per applicant",
    "simulated",
    "paper_ordered",
    f"The bound is 5, at every size. {CEILING}",
)
def ordered(study: Study) -> Finding:
    rows, each = (
        study.rows("ordered", model="ordered", algorithm="sequential"),
        "interviews_per_applicant",
    )
    return at_largest(rows, each), stays_below(rows, each, pl.lit(5))


@claim(
    "Decoupling",
    "almost always every applicant likes her match, and a separate DA is then interim stable",
    "proved",
    "decoupling",
    "Contradicted by one unstable trial, or if over 1% of trials fall back from n = 100.",
)
def decoupling(study: Study) -> Finding:
    rows = study.rows("decoupling", (M >= N) & pl.col("options").str.contains('"decouple": true'))
    large = rows.filter(N >= 100)
    fallbacks, trials = int(large["fell_back_trials"].sum()), int(large["trials"].sum())
    unstable = int((rows["trials"] - rows["stable_trials"]).sum())
    measured = (
        f"all like their match in {trials - fallbacks:,} of {trials:,} trials from n = 100; "
        f"{unstable} of {rows['trials'].sum():,} separate DAs were unstable"
    )
    return measured, decide(trials, unstable or fallbacks > trials / 100)


@claim(
    "Counterexample",
    "in the 5×5 example, DA on the interim values matches a5 to p4, who never met",
    "example",
    "example",
    "Consistent if a5 and p4 are the only matched pair that never met, else contradicted.",
)
def counterexample(study: Study) -> Finding:
    unmet = study.exhibits["example"]["separate_da_unmet"]
    named = ", ".join(" with ".join(pair) for pair in unmet) or "nobody"
    return f"matched without meeting: {named}", decide(True, unmet != [["a5", "p4"]])


@claim(
    "Almost equivalence",
    "4m/(1 − 2φ) interviews as it stands; with the modified rule 2n/(1 − 2φ) + O(log³ n), in "
    "O(log³ n) rounds, or O(log n) with spare positions",
    "proved",
    "almost_equivalent",
    f"With φ = 2ε, the most that the model allows. For 4m/(1 − 2φ): {CEILING} "
    f"For the rest: {GROWTH}",
)
def almost_equivalent(study: Study) -> Finding:
    name, rule = "almost_equivalent", "almost-equivalent"
    standard = study.rows(name, algorithm="sequential", rule="standard")
    modified = study.rows(name, rule=rule)
    hybrid = study.rows(name, algorithm="hybrid", rule=rule)
    roomy = study.rows(f"{name}_roomy", algorithm="hybrid", rule=rule)
    if "epsilon" not in modified.columns:
        raise NotInGridError(name)
    inflation = 1 / (1 - 4 * pl.col("epsilon"))
    modified = derive(modified, "excess", "interviews", less=2 * N * inflation)
    verdicts = [
        stays_below(standard, "interviews", 4 * M * inflation),
        *growth_by(modified, ["algorithm", "epsilon"], "excess", 3),
        *growth_by(hybrid, ["epsilon"], "rounds", 3),
        *growth_by(roomy, ["epsilon"], "rounds", 1),
    ]

    def span(rows: pl.DataFrame, measure: str, digits: int) -> str:
        means = rows.filter(N == N.max())[measure].to_numpy()
        return f"{means.min():.{digits}f} to {means.max():.{digits}f}"

    each = "interviews_per_applicant"
    measured = (
        f"at n = {modified['n'][-1]:,}: {span(standard, each, 2)} per applicant as it stands, "
        f"{span(modified, each, 2)} modified; {span(hybrid, 'rounds', 0)} rounds, "
        f"{span(roomy, 'rounds', 0)} with spare positions"
    )
    return measured, weakest(verdicts)


def judge_all(study: Study) -> pl.DataFrame:
    rows = []
    for number, (about, judge) in enumerate(CLAIMS, 1):
        try:
            measured, verdict = judge(study)
        except NotInGridError as error:
            measured, verdict = f"the grid lacks what it needs of '{error}'", INCONCLUSIVE
        rows.append({"number": number, "measured": measured, "verdict": verdict} | about)
    columns = "number claim expected measured verdict paper figure rule"
    return pl.DataFrame(rows).select(columns.split())
