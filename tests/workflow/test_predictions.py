"""Our formulas against values worked out by hand, and against the simulator."""

import numpy as np
import polars as pl
import pytest

import interim
from markets import ROOT
from science import predictions
from science.chains import ordered, parallel, relaxed
from science.chains.merging import merge_unlikely
from science.claims.claim import Study, plus_minus
from science.evidence import LOG_N, Estimates, derive, pooled
from study.results import read_summary


def simulate(model, n, m=None, *, trials, **options):
    return interim.simulate(model, n, m, trials=trials, full_information=False, cores=1, **options)


def assert_mean(sample, predicted, within):
    """`within` caps the tolerance, so that noise cannot pass the test."""
    tolerance = 3.3 * sample.std() / np.sqrt(len(sample))
    assert abs(sample.mean() - predicted) < tolerance < within


@pytest.mark.parametrize(
    ("model", "spare", "rho", "acceptance"),
    [("uniform", 0, 0.5, 1), ("uniform", 1, 0.5, 1), ("two-point", 0, 0.5, 0.5)]
    + [("skewed", 0, 0.3, 1)],
)
def test_the_excess(model, spare, rho, acceptance):
    parameters = {"rho": rho} if model == "skewed" else {}
    trials = simulate(model, 1000, 1000 + spare, trials=1500, parameters=parameters)
    estimate = predictions.excess_estimate(trials["liked"], 1000, rho)
    predicted = predictions.excess(spare, rho, acceptance)
    assert_mean(estimate, predicted, within=0.2 * predicted)
    assert_mean(trials["interviews"] - 1000 / rho - estimate, 0, within=10)


@pytest.mark.parametrize("spare", [0, 1])
def test_the_law_of_the_extra_likes_is_that_of_its_geometric_counts(spare):
    rng, free = np.random.default_rng(0), np.arange(spare + 1, 20)
    drawn = (rng.geometric(1 - 0.5**free, (40_000, len(free))) - 1).sum(axis=1)
    shares = np.bincount(np.minimum(drawn, 7), minlength=8) / len(drawn)
    assert shares == pytest.approx(predictions.extra_likes_chances(spare), abs=0.008)
    assert_mean(2 * drawn, predictions.excess(spare), within=0.06)


def test_the_relaxed_excess():
    trials = simulate("uniform", 500, trials=4000, tie_break="relaxed")
    estimate = predictions.excess_estimate(trials["liked"], 500)
    assert_mean(estimate, predictions.relaxed_excess(), within=0.3)


@pytest.mark.parametrize(("m", "within"), [(300, 3), (400, 0.3)])
def test_hybrids_rounds(m, within):
    trials = simulate("uniform", 300, m, trials=500, algorithm="hybrid")
    assert_mean(trials["rounds"], predictions.hybrid_rounds(300, m), within)


def test_parallels_rounds():
    trials = simulate("uniform", 1000, trials=1000, algorithm="parallel")
    assert_mean(trials["rounds"], predictions.parallel_rounds(1000), within=0.7)


def test_interviews_on_ordered():
    each = simulate("ordered", 50_000, trials=12)["interviews"] / 50_000
    assert_mean(each, predictions.ordered_per_applicant(), within=0.02)


def test_the_longest_wait():
    assert predictions.rounds_until_all_succeed(0) == 0
    assert predictions.rounds_until_all_succeed(2) == pytest.approx(8 / 3)
    assert predictions.rounds_floor(1) == pytest.approx(4)


def test_the_best_applicant_on_ordered_waits_for_a_mutual_like():
    assert ordered.mean_interviews(1, negligible=1e-9) == pytest.approx(4, abs=1e-4)


def test_the_last_applicant_in_parallel_takes_four_rounds():
    # R = 1 + (2 + R) / 2: after a dislike, displacing someone takes two rounds.
    assert parallel.mean_rounds(1, unlikely=1e-9) == pytest.approx(4, abs=1e-4)


@pytest.mark.parametrize("distance", [1, 2, 5])
def test_the_order_in_which_positions_fill(distance):
    rng, free, filled = np.random.default_rng(0), list(range(50_100)), []
    for tries in rng.geometric(0.5, 50_000):
        filled.append(free.pop(tries - 1))
    when = np.argsort(filled)[:49_000]
    later = np.mean(when[:-distance] > when[distance:])
    assert later == pytest.approx(relaxed.inversion_chance(distance), abs=0.01)


def test_merging_keeps_each_outlines_chance_and_every_likely_state():
    chances = {state: 0.001 * (1 + state % 3) for state in range(1, 300)} | {0: 0.4}
    merged = merge_unlikely(chances, lambda state: state % 2, unlikely=0.05)
    assert merged[0] == 0.4
    assert len(merged) < 20
    for parity in 0, 1:
        before, after = (sum(p for s, p in d.items() if s % 2 == parity) for d in (chances, merged))
        assert after == pytest.approx(before)


@pytest.fixture(scope="module")
def study():
    return Study.of(read_summary(ROOT / "data/summary.csv"), {})


N, M = pl.col("n"), pl.col("m")
RELAXED = "tie_break=relaxed"


@pytest.mark.parametrize(
    ("cell", "variant", "where", "measure", "digits"),
    [
        (("excess", "uniform", "sequential"), "", M == N, "excess", 2),
        (("excess", "uniform", "sequential"), "", M == N + 1, "excess", 2),
        (("equivalent", "two-point", "sequential"), "", M == N, "excess", 2),
        (("relaxed", "uniform", "sequential"), RELAXED, M == N, "excess", 2),
        (("excess", "uniform", "hybrid"), "", M > N + 1, "beyond_log_n", 2),
        (("excess", "uniform", "hybrid"), "", (M == N) & (N == 1000), "rounds", 1),
        (("parallel", "uniform", "parallel"), "", M == N, "beyond_log_n", 2),
        (("ordered", "ordered", "sequential"), "", N >= 30_000, "interviews_per_applicant", 3),
    ],
)
def test_the_manual_quotes_the_committed_study(study, cell, variant, where, measure, digits):
    rows = study.rows(*cell, where, N >= 1000, variant=variant)
    rows = derive(rows, "beyond_log_n", "rounds", less=LOG_N)
    mean, error = pooled(Estimates.of(rows, measure))
    manual = (ROOT / "docs/theory/predictions.md").read_text("utf-8")
    assert f"{plus_minus(mean, 1.96 * error, digits)} |" in manual, (mean, 1.96 * error)
