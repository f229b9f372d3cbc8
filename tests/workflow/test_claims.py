"""The committed verdicts follow from the committed summary, and odd grids get honest ones."""

import json

import numpy as np
import polars as pl
import pytest
from scipy import stats

import exhibits
from interim import replay
from markets import PAPER_EXAMPLE, ROOT
from study import evidence
from study.claims import CLAIMS, Study, findings, judge_all
from study.evidence import CONSISTENT, CONTRADICTED, INCONCLUSIVE, Term
from study.lemmas import check_lemmas
from study.results import read_summary

N = pl.col("n")
NUMBERS = [claim.number for claim in CLAIMS]
RELEASED_COLUMNS = "number claim expected measured verdict paper figure rule".split()


@pytest.fixture(scope="module")
def summary():
    return read_summary(ROOT / "data/summary.csv")


@pytest.fixture(scope="module")
def shown():
    gathered = exhibits.gather_exhibits(PAPER_EXAMPLE) | {"lemmas": check_lemmas(seed=0)}
    return json.loads(json.dumps(gathered))


def column(name, summary, shown):
    return dict(judge_all(Study.of(summary, shown)).select("number", name).rows())


def test_the_committed_claims_follow_from_the_committed_summary(summary, shown):
    claims = judge_all(Study.of(summary, shown))
    assert claims.write_csv() == (ROOT / "data/claims.csv").read_text("utf-8")
    assert claims.columns == [*RELEASED_COLUMNS, "excludes"]
    assert NUMBERS == list(range(1, len(NUMBERS) + 1))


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
    assert [heading for heading, _ in findings(claims)] == ["What this run cannot tell"]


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
        fell_back_trials=0,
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
    )
    broken = {
        "example": {"separate_da_unmet": []},
        "bad_realization": {"blocking": []},
        "tied_example": shown["tied_example"] | {"repaired_stable": False},
        "lemmas": [lemma | {"violations": 1} for lemma in shown["lemmas"]],
    }
    assert column("verdict", spoilt, broken) == dict.fromkeys(NUMBERS, CONTRADICTED)


def test_a_lemma_that_was_seldom_checked_is_inconclusive(summary, shown):
    seldom = {"lemmas": [lemma | {"traces": 20} for lemma in shown["lemmas"]]}
    verdicts = column("verdict", summary.clear(), seldom)
    assert verdicts[26] == verdicts[27] == INCONCLUSIVE


def test_the_findings_quote_the_run_and_follow_its_verdicts():
    claims = pl.read_csv(ROOT / "data/claims.csv", infer_schema=False)
    for verdict, heading in (CONSISTENT, "What holds"), (CONTRADICTED, "What fails"):
        sections = dict(findings(claims.with_columns(verdict=pl.lit(verdict))))
        assert claims["measured"][1] in sections[heading]
        assert ("What fails" in sections) != ("What holds" in sections)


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
