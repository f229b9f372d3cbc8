"""The committed verdicts follow from the committed summary, and odd grids get honest ones."""

import json
import re

import numpy as np
import polars as pl
import pytest
from scipy import stats

import exhibits
from interim import replay, schedulers
from markets import PAPER_EXAMPLE, ROOT
from science import evidence, predictions
from science.bound_steps import check_steps
from science.claims import CLAIMS, Study, fair_count, judge_all
from science.claims.table import judge
from science.evidence import CONSISTENT, CONTRADICTED, INCONCLUSIVE, Term
from science.lemmas import check_lemmas
from study.measures import EXTRA_LIKES
from study.results import read_summary

N, M = pl.col("n"), pl.col("m")
NUMBERS = [claim.number for claim in CLAIMS]
RELEASED_COLUMNS = "number claim expected measured verdict paper figure rule excludes".split()
SPOILT_ELSEWHERE = *range(30, 35), *range(38, 42)  # by test_optimum.py, test_open_questions.py


@pytest.fixture(scope="module")
def summary():
    return read_summary(ROOT / "data/summary.csv")


@pytest.fixture(scope="module")
def shown():
    lemmas = check_lemmas(seed=0) + check_steps(seed=0)
    gathered = exhibits.gather_exhibits(PAPER_EXAMPLE) | {"lemmas": lemmas}
    return json.loads(json.dumps(gathered))


def column(name, summary, shown):
    return dict(judge_all(Study.of(summary, shown)).select("number", name).rows())


def test_the_committed_claims_follow_from_the_committed_summary(summary, shown):
    claims = judge_all(Study.of(summary, shown))
    assert claims.write_csv() == (ROOT / "data/claims.csv").read_text("utf-8")
    assert claims.columns[: len(RELEASED_COLUMNS)] == RELEASED_COLUMNS


def test_each_claim_has_its_own_number_a_plain_wording_and_if_it_is_ours_a_basis():
    assert len(set(NUMBERS)) == len(NUMBERS)
    for claim in CLAIMS:
        assert claim.plain
        assert bool(claim.basis) == (claim.paper == "ours")


def test_each_claim_of_the_paper_or_with_a_proof_says_where_it_stands():
    for claim in CLAIMS:
        if claim.paper != "ours":
            assert re.search(r"(Theorem|Lemma|Figure|Section|Appendix)s? [\dA-F]", claim.where)
        elif claim.basis == "proved":
            assert claim.where
            assert (ROOT / "docs/theory" / claim.where).exists()


def test_what_was_measured_and_the_rule_are_sentences(summary, shown):
    for name in "measured", "rule":
        for text in column(name, summary, shown).values():
            assert re.fullmatch(r"[A-Z].*\.", text)


def test_the_order_of_the_summarys_rows_does_not_matter(summary, shown):
    assert column("measured", summary.reverse(), shown) == column("measured", summary, shown)


def test_the_default_study_measures_the_excess_sharply_at_every_size(summary):
    rows = summary.filter(experiment="excess")
    assert rows["n"].max() == 100_000
    assert rows["excess_ci"].fill_null(np.inf).max() <= 0.3


def test_the_example_notebook_shows_the_papers_steps(shown):
    before_step_12 = [["a1", "p1"], ["a2", "p4"], ["a4", "p3"], ["a5", "p2"]]
    assert shown["example"]["tentative"][11] == before_step_12


def test_da_on_the_examples_revealed_values_alone_gives_its_stable_matching(shown):
    example = shown["example"]
    met = pl.DataFrame(example["interviews"], ["applicant", "position"], orient="row")
    revealed = pl.DataFrame(example["pairs"]).join(met, ["applicant", "position"])
    separate = replay(revealed, algorithm="all-pairs").matching
    assert sorted(map(list, separate)) == example["matching"] != example["separate_da"]


def test_three_tied_interviews_break_decoupling_and_the_repair_mends_it(shown):
    tied = shown["tied_example"]
    assert tied["matching"] == [["a1", "p2"], ["a2", "p1"]]
    assert (tied["separate_da"], tied["blocking"]) == ([["a1", "p1"]], [["a2", "p2"]])
    assert tied["repaired_stable"]


def test_a_claim_without_its_evidence_is_inconclusive(summary):
    claims = judge_all(Study.of(summary.clear(), {}))
    assert set(claims["verdict"]) == {INCONCLUSIVE}
    assert fair_count(claims).endswith("with 0 and contradict none. They are too few to judge 22.")


@pytest.mark.parametrize("share", [0.02, 0.1, 0.3, 0.6])
def test_part_of_the_grid_contradicts_nothing_new(summary, shown, share):
    whole = column("verdict", summary, shown)
    for seed in range(4):
        part = column("verdict", summary.sample(fraction=share, seed=seed), shown)
        assert all(part[number] in (whole[number], INCONCLUSIVE) for number in NUMBERS)


def test_single_trials_decide_nothing(summary):
    widths = [name for name in summary.columns if name.endswith("_ci")]
    single = summary.filter(pl.col("experiment") != "lower_bound").with_columns(
        *(pl.lit(None, pl.Float64).alias(name) for name in widths),
        trials=1,
        stable_trials=1,
        stable_without_fallback_trials=1,
        finished_trials=1,
        fell_back_trials=0,
        finished_unstable_trials=0,
        **dict.fromkeys(EXTRA_LIKES, 0),
    )
    assert set(column("verdict", single, {}).values()) == {INCONCLUSIVE}


def test_a_released_summary_is_judged_as_far_as_its_columns_go(summary, shown, tmp_path):
    stored = pl.read_csv(ROOT / "data/summary.csv", infer_schema=False)
    stored[:, : stored.columns.index("liked")].write_csv(tmp_path / "summary.csv")
    released = column("verdict", read_summary(tmp_path / "summary.csv"), shown)
    whole = column("verdict", summary, shown)
    assert [released[number] for number in (2, 5, 14, 28)] == [INCONCLUSIVE] * 4
    assert [released[number] for number in (1, 9, 12)] == [whole[number] for number in (1, 9, 12)]


def test_no_trial_counts_twice(summary, shown):
    spelt_out = summary.filter(options="{}").with_columns(options=pl.lit('{"slots": 1}'))
    elsewhere = summary.with_columns(experiment=pl.lit("again"))
    repeated = pl.concat([summary, spelt_out, elsewhere])
    assert column("measured", repeated, shown) == column("measured", summary, shown)


def test_the_printed_k_would_fail_the_rule_that_the_rescaled_one_is_held_to(summary, shown):
    printed = summary.filter(experiment="reserve", options="{}")
    disguised = printed.with_columns(options=pl.lit('{"reserve": 1}'))
    assert column("verdict", pl.concat([printed, disguised]), shown)[20] == CONTRADICTED


def test_every_claim_can_be_contradicted(summary, shown):
    factor = pl.when(model="two-point").then(1).otherwise(1 + N / 10)
    scaled = "interviews", "liked", "interviews_per_applicant", "rounds", "busiest_agent_tail"
    rho = pl.col("rho").fill_null(0.5)
    spoilt = summary.with_columns(pl.col(scaled) * factor).with_columns(
        liked=rho * pl.col("interviews"),
        excess=pl.col("interviews") - N / rho,
        stable_trials=0,
        stable_without_fallback_trials=0,
        fell_back_trials=pl.col("trials") // 2,
        match_value=1.5,
    )
    broken = {
        "example": {"separate_da_unmet": []},
        "bad_realization": {"blocking": []},
        "bad_realization_nearly_all": shown["bad_realization_nearly_all"],
        "tied_example": shown["tied_example"] | {"repaired_stable": False},
        "lemmas": [lemma | {"violations": 1} for lemma in shown["lemmas"]],
    }
    verdicts = column("verdict", spoilt, broken)
    assert {verdicts[each] for each in NUMBERS if each not in SPOILT_ELSEWHERE} == {CONTRADICTED}


def verdict_if(number, summary, shown, where, **changes):
    """A claim's verdict once the chosen rows have these values."""
    changed = {name: pl.when(where).then(value).otherwise(name) for name, value in changes.items()}
    (claim,) = (claim for claim in CLAIMS if claim.number == number)
    return judge(claim, Study.of(summary.with_columns(**changed), shown))["verdict"]


def test_it_is_caught_if_parallel_is_always_unstable(summary, shown):
    where = pl.col("experiment") == "parallel"
    assert verdict_if(35, summary, shown, where, stable_trials=0) == CONTRADICTED


def test_it_is_caught_if_the_busiest_agent_meets_everyone_with_spare_positions(summary, shown):
    where = (pl.col("algorithm") == "sequential") & (M > N)
    busy = {"busiest_agent_tail": N, "overloaded_trials": pl.col("trials")}
    for name, value in busy.items():
        assert verdict_if(5, summary, shown, where, **{name: value}) != CONSISTENT
    assert verdict_if(5, summary, shown, where, **busy) == CONTRADICTED


def test_it_is_caught_if_the_excess_rises_slowly_about_the_right_mean(summary, shown):
    rising = pl.col("excess") + 0.08 * (N.log(2) - 11.2)
    assert verdict_if(28, summary, shown, M == N, excess=rising) == CONTRADICTED


def test_it_is_caught_if_the_excess_has_the_right_mean_but_the_wrong_law(summary, shown):
    mean = predictions.excess() / 2
    poisson = [*stats.poisson.pmf(range(7), mean), stats.poisson.sf(6, mean)]
    counts = {
        name: (chance * pl.col("trials")).round()
        for name, chance in zip(EXTRA_LIKES, poisson, strict=True)
    }
    assert verdict_if(28, summary, shown, M == N, **counts) == CONTRADICTED


def test_one_unstable_run_fails_a_claim_wherever_stability_was_promised(summary):
    rows = Study.of(summary, {}).summary
    on_stability = [claim for claim in CLAIMS if claim.number in (1, 35, 14, 18, 36)]
    exhibit = {"tied_example": {"repaired_stable": True}}
    one_shot = pl.col("algorithm").is_in(
        [name for name in schedulers.NAMES if not schedulers.load(name).always_stable]
    )
    unrepaired = ~pl.col("variant").str.contains("=matching|=shared-lottery")
    tied = pl.col("variant").str.contains("decouple") & (pl.col("model") == "two-point")
    promised = rows.with_row_index().filter(
        ~one_shot,
        ~(tied & unrepaired),
        ~pl.col("variant").str.contains("last_wave"),
        pl.col("stable_without_fallback_trials") > 0,
    )
    smallest = promised.unique(["experiment", "algorithm", "variant"], keep="first")
    assert smallest.height > 30
    for row in smallest.to_dicts():
        one = (pl.int_range(pl.len()) == row["index"]).cast(pl.Int64)
        spoilt = rows.with_columns(
            pl.col("stable_trials", "stable_without_fallback_trials") - one,
            pl.col("finished_unstable_trials") + one,
        )
        verdicts = (judge(claim, Study(spoilt, exhibit))["verdict"] for claim in on_stability)
        assert CONTRADICTED in verdicts, row


def test_an_unstable_da_after_all_interviews_fails_the_claim_on_stability(summary, shown):
    where = (pl.col("experiment") == "decoupling_ties") & (pl.col("fell_back_trials") > 0)
    assert verdict_if(1, summary, shown, where, stable_trials=pl.col("stable_trials") - 1) == (
        CONTRADICTED
    )


def test_the_lower_bounds_bad_realization_needs_every_pair(summary, shown):
    nearly_all = shown["bad_realization_nearly_all"]
    assert (nearly_all["interviews"], len(nearly_all["blocking"])) == (24, 1)
    stable_sooner = shown | {"bad_realization_nearly_all": nearly_all | {"blocking": []}}
    assert verdict_if(8, summary, stable_sooner, N > 0) == CONTRADICTED


def test_a_lemma_that_was_seldom_checked_is_inconclusive(summary, shown):
    seldom = {"lemmas": [lemma | {"traces": 20} for lemma in shown["lemmas"]]}
    verdicts = column("verdict", summary.clear(), seldom)
    assert verdicts[26] == verdicts[27] == INCONCLUSIVE


def test_the_count_leaves_out_our_claims_and_those_that_repeat_another():
    claims = pl.read_csv(ROOT / "data/claims.csv", infer_schema=False)
    left_out = claims.filter(pl.col("paper") != "ours", counted="false")
    assert left_out["number"].to_list() == ["6", "16", "20", "22"]
    assert claims.filter(paper="ours", counted="true").is_empty()
    flattering = pl.when(counted="true").then(pl.lit(CONTRADICTED)).otherwise(pl.lit(CONSISTENT))
    assert "with 0 and contradict 22." in fair_count(claims.with_columns(verdict=flattering))


WIDE, NARROW = [100, 300, 1000, 10_000, 100_000], [100, 105, 110, 115]


@pytest.mark.parametrize(
    ("law", "sizes", "verdict"),
    [
        (np.log2, WIDE, CONSISTENT),
        (np.ones_like, WIDE, CONSISTENT),
        (lambda n: np.log2(n) ** 2, WIDE, CONTRADICTED),
        (np.sqrt, WIDE, CONTRADICTED),
        (np.log2, NARROW, INCONCLUSIVE),
        (np.log2, [3, 10, 30, 100, 1000], INCONCLUSIVE),
    ],
)
def test_the_growth_rule(law, sizes, verdict):
    rows = pl.DataFrame({"n": sizes, "y": law(np.array(sizes, float)), "y_ci": 0.1, "trials": 50})
    assert evidence.grows_at_most(rows, "y", 1, [Term(0.05, "log₂² n")], "y").verdict == verdict


def test_the_fit_and_the_interval_for_a_rate_agree_with_scipy():
    x, y = pl.Series([1, 2, 4, 7]), pl.Series([2.0, 2.5, 5.5, 7.0])
    line, fit = evidence.least_squares(x, y), stats.linregress(x, y)
    assert (line.slope, line.intercept) == pytest.approx((fit.slope, fit.intercept))
    assert line.slope_ci == pytest.approx(stats.t.ppf(0.975, 2) * fit.stderr)
    for count in (0, 7, 200):
        exact = stats.binomtest(count, 200).proportion_ci()
        assert evidence.rate_interval(count, 200) == pytest.approx(exact, abs=1e-5)


def test_the_chi_squared_test_agrees_with_scipy_once_rare_classes_are_pooled():
    statistic, freedom = evidence.chi_squared([45, 35, 13, 4, 3], [0.5, 0.3, 0.13, 0.05, 0.02])
    assert freedom == 2
    assert statistic == pytest.approx(stats.chisquare([45, 35, 20], [50, 30, 20]).statistic)
