"""Our bounds are computed as they are stated, and a false world fails each claim about them."""

import math
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from scipy import stats

from interim import schedulers
from markets import ROOT
from science import bound_steps, optimum, predictions
from science.claims import CLAIMS, Study
from science.claims.claim import plus_minus
from science.claims.table import judge
from science.evidence import CONSISTENT, CONTRADICTED, INCONCLUSIVE
from study.results import read_summary

BY_NUMBER = {claim.number: claim for claim in CLAIMS}
N = pl.col("n")
LEAD, WASTE = optimum.LEAD_PER_ROOT_N * N.sqrt(), pl.lit(predictions.excess())
DRAWS = 20


@pytest.fixture(scope="module")
def summary():
    return Study.of(read_summary(ROOT / "data/summary.csv"), {}).summary


@pytest.fixture(scope="module")
def runs():
    return {name: list(bound_steps.runs_of(name, seed=0)) for name in schedulers.NAMES}


@pytest.mark.parametrize("n", [10_000, 10_001, 31_623, 10**5, 10**7, 10**12])
def test_the_sharp_bound_implies_its_short_form(n):
    d = math.ceil(math.sqrt(2 * n * math.log(n)))
    assert optimum._most_exceptions(2 * n + 2 * d, (n - 3 * d) / 2) <= 4
    short_form = -math.sqrt(4 * n / (3 * math.pi)) - 7 * math.sqrt(math.log(n)) - 8
    assert short_form <= optimum.sharp_lower_bound(n, d) < optimum.predicted_excess(n)


@pytest.mark.parametrize("interviews", [1, 2, 7, 400])
def test_the_mean_lead_after_a_fixed_time_is_as_the_proof_says(interviews):
    heads = stats.binom(2 * interviews, 0.5)
    mean_lead = heads.expect(lambda count: abs(count - interviews), maxcount=10**4)
    assert mean_lead == pytest.approx(interviews * heads.pmf(interviews))
    assert mean_lead <= math.sqrt(interviews / math.pi)


def test_the_sharp_estimate_agrees_with_the_count_and_is_sharper(summary):
    rows = optimum.with_sharp_excess(summary.filter(experiment="optimum"))
    gap = (pl.col("interviews") - 2 * N - pl.col("sharp_excess")).abs()
    assert rows.height == 14
    assert rows.select((gap < 2 * pl.col("interviews_ci")).all()).item()
    assert (
        rows.filter(N >= 1000)
        .select(pl.col("sharp_excess_ci") < 0.6 * pl.col("interviews_ci"))
        .to_series()
        .all()
    )


def verdicts(summary, number, lead=LEAD, waste=WASTE, unseen=0.0):
    """On invented means for `either-side`, with the sizes and the noise of the default study."""
    rng, rows = np.random.default_rng(0), summary.filter(experiment="optimum")
    ours, papers = (rows.filter(algorithm=name) for name in ("either-side", "sequential"))
    for _ in range(DRAWS):
        errors = pl.DataFrame(rng.standard_normal((ours.height, 3)))
        drawn = ours.with_columns(
            lead=lead + errors[:, 0] * pl.col("lead_ci") / 1.96,
            leader_liked=N + waste / 2 + errors[:, 1] * pl.col("leader_liked_ci") / 1.96,
        )
        chance = errors[:, 2] * (4 * N / 3 / pl.col("trials")).sqrt()
        interviews = 2 * pl.col("leader_liked") - pl.col("lead") + chance + unseen
        study = Study(pl.concat([papers, drawn.with_columns(interviews=interviews)]), {})
        yield judge(BY_NUMBER[number], study)["verdict"]


@pytest.mark.parametrize("number", [30, 32, 33])
def test_the_true_world_is_consistent(summary, number):
    assert list(verdicts(summary, number)).count(CONSISTENT) >= 0.95 * DRAWS


FALSE_WORLDS = {
    "a saving of 1.5√n": (30, {"lead": 1.5 * N.sqrt()}),
    "1.98 interviews each": (30, {"unseen": -0.02 * N}),
    "n^0.4, right at n = 100": (32, {"lead": LEAD * (N / 100) ** -0.1}),
    "n^0.4, right at n = 1,000": (32, {"lead": LEAD * (N / 1000) ** -0.1}),
    "n^0.4, right at n = 100,000": (32, {"lead": LEAD * (N / 100_000) ** -0.1}),
    "the lead of a side chosen at the very end": (32, {"lead": (2 * N / math.pi).sqrt()}),
    "a waste that eats a third of the lead": (32, {"waste": WASTE + LEAD / 3}),
    "a waste of 4": (33, {"waste": pl.lit(4.0)}),
    "a waste that grows with log n": (33, {"waste": WASTE + 0.3 * (N / 1000).log(2)}),
}


@pytest.mark.parametrize("name", FALSE_WORLDS)
def test_a_false_world_is_never_consistent_and_can_be_contradicted(summary, name):
    number, world = FALSE_WORLDS[name]
    found = set(verdicts(summary, number, **world))
    assert CONSISTENT not in found
    assert CONTRADICTED in found


@pytest.mark.parametrize("number", [32, 33])
def test_an_estimate_that_the_count_does_not_bear_out_decides_nothing(summary, number):
    assert CONSISTENT not in set(verdicts(summary, number, unseen=LEAD))


def verdict_on_steps(rows, summary):
    return judge(BY_NUMBER[31], Study(summary.clear(), {"lemmas": rows}))["verdict"]


def test_the_lower_bounds_steps_hold_for_every_scheduler(runs, summary):
    rows = bound_steps.judge_steps(runs)
    assert verdict_on_steps(rows, summary) == CONSISTENT
    for row in rows:
        if row["algorithm"] == bound_steps.LOWER_BOUND:
            assert row["schedulers"] == sorted(schedulers.NAMES), row["name"]


def stops_halfway(run):
    half = len(run) // 2
    arrays = {name: getattr(run, name)[..., :half] for name in ARRAYS}
    return replace(run, **arrays)


def backwards(run):
    return replace(run, **{name: getattr(run, name)[..., ::-1] for name in ARRAYS})


def matches_every_pair(run):
    return replace(run, matched=np.ones_like(run.matched))


def peeks(run):
    """It skips a tenth of the interviews, all among those that would go badly."""
    kept = run.likes[0] | (np.arange(len(run)) % 5 > 0)
    return replace(run, **{name: getattr(run, name)[..., kept] for name in ARRAYS})


ARRAYS = "applicant", "position", "likes", "matched"
SPOILERS = {
    "unhappy_pairs_have_met": stops_halfway,
    "one_side_has_nearly_n_likes": stops_halfway,
    "few_mutual_likes_leave_many_unhappy": matches_every_pair,
    "late_scores_are_repeated_likes": lambda run: replace(run, n=run.n // 2, stable=False),
    "half_of_repeated_likes_are_unused": matches_every_pair,
    "mutual_likes_are_final": backwards,
    "waste_comes_from_few_proposers": backwards,
    "coins_are_fair": peeks,
}


@pytest.mark.parametrize("step", SPOILERS)
def test_each_step_catches_a_spoilt_run(runs, summary, step):
    large = [run for run in runs["either-side"] if run.n >= 100][:6]
    rows = bound_steps.judge_steps({"either-side": list(map(SPOILERS[step], large))})
    assert {row["name"] for row in rows} == SPOILERS.keys()
    broken = [row for row in rows if row["name"] == step]
    assert verdict_on_steps(broken, summary) == CONTRADICTED


HARD_LAWS = {"sequential": N / 3.5, "lookahead": 2 + 1.4 * N.log(2), "doubling": pl.lit(10.5)}


def hard_verdicts(summary, laws):
    """On invented interviews per applicant, with the sizes and the noise of the default study."""
    rng, rows = np.random.default_rng(0), summary.filter(experiment="hard")
    mean = pl.coalesce(pl.when(algorithm=name).then(law) for name, law in laws.items())
    for _ in range(DRAWS):
        noise = pl.Series(rng.standard_normal(rows.height) / 1.96)
        drawn = mean + noise * pl.col("interviews_per_applicant_ci")
        study = Study(rows.with_columns(interviews_per_applicant=drawn), {})
        yield judge(BY_NUMBER[34], study)["verdict"]


def test_the_true_world_of_hard_instances_is_consistent(summary):
    assert list(hard_verdicts(summary, HARD_LAWS)).count(CONSISTENT) >= 0.9 * DRAWS


@pytest.mark.parametrize(
    ("algorithm", "law", "verdict"),
    [
        ("sequential", 30 - 20 / N, CONTRADICTED),
        ("lookahead", 14 - 20 / N, INCONCLUSIVE),
        ("doubling", HARD_LAWS["lookahead"], INCONCLUSIVE),
        ("doubling", HARD_LAWS["lookahead"] + 4, CONTRADICTED),
    ],
)
def test_a_false_world_of_hard_instances_is_not(summary, algorithm, law, verdict):
    found = set(hard_verdicts(summary, HARD_LAWS | {algorithm: law}))
    assert CONSISTENT not in found
    assert verdict in found


def manual_rows_on_the_optimum(summary):
    rows = optimum.with_sharp_excess(summary.filter(experiment="optimum"))
    for n in 100, 1000, 10_000, 100_000:
        papers, ours = (
            rows.row(by_predicate=(N == n) & (pl.col("algorithm") == name), named=True)
            for name in ("sequential", "either-side")
        )
        cells = [
            f"{n:,}",
            plus_minus(papers["sharp_excess"], papers["sharp_excess_ci"], 1),
            plus_minus(ours["interviews"] - 2 * n, ours["interviews_ci"], 1),
            plus_minus(ours["sharp_excess"], ours["sharp_excess_ci"], 1),
            f"{optimum.predicted_excess(n):.1f}",
            f"{optimum.lower_bound(n):.1f}",
        ]
        yield f"| {' | '.join(cells)} |".replace("-", "−")


def test_the_manuals_tables_are_the_committed_results(summary):
    rows = list(manual_rows_on_the_optimum(summary))
    lines = (ROOT / "docs/theory/optimum.md").read_text("utf-8").splitlines()
    assert [row for row in rows if row not in lines] == []
