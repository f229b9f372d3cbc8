"""The summary that the claims rest on is right, and depends only on the set of trials."""

import json
import os

import numpy as np
import polars as pl
import pytest
from scipy import stats

import interim
from interim.models import NAMES
from markets import ROOT
from study.measures import EXTRA_LIKES, MEASURES
from study.results import read_results
from study.summary import chance_of_liking, gather, summarise, with_side_values

RELEASED = ROOT / "tests/samples/v1/results.parquet"


def run(model, n, trials, experiment="one", **parameters):
    rows = interim.simulate(model, n, trials=trials, parameters=parameters, cores=1)
    labels = {"experiment": experiment, "model": model, "n": n, "m": n, "m_rule": "n"}
    labels |= {"parameters": json.dumps(parameters), "algorithm": "sequential"}
    return rows.with_columns(
        *(pl.lit(value).alias(name) for name, value in labels.items()), options=pl.lit("{}")
    )


@pytest.fixture(scope="module")
def trials():
    runs = run("uniform", 2, 1500), run("uniform", 40, 200), run("public", 7, 30, "two")
    return gather([*runs, run("skewed", 200, 200, "two", rho=0.25)])


def test_no_order_of_summation_shows(trials):
    # Their mean lies on a boundary of the rounding, so that the last bit of a sum would show.
    rng = np.random.default_rng(0)
    values = rng.permuted(np.tile(rng.integers(0, 10**5, 20) / 10**5, (40, 1)), axis=1)
    values[:, 0] += (10 - round(values[0].sum() * 10**5) % 20) / 10**5
    assert len({round(sum(reversed(row)) / 20, 5) for row in values}) == 2
    cell = trials.head(20)
    means = {
        summarise(cell.with_columns(applicant_value=row))["applicant_value"].item()
        for row in rng.permuted(np.tile(values[0], (40, 1)), axis=1)
    }
    assert len(means) == 1
    assert summarise(trials.reverse()).equals(summarise(trials))


def test_no_thread_count_shows(trials, python, tmp_path):
    trials.write_parquet(tmp_path / "trials.parquet")
    code = (
        "import sys, polars; from study.summary import summarise; "
        "sys.stdout.write(summarise(polars.read_parquet(sys.argv[1])).write_csv())"
    )
    environment = os.environ | {"POLARS_MAX_THREADS": "32", "PYTHONPATH": str(ROOT / "workflow")}
    done = python("-c", code, tmp_path / "trials.parquet", env=environment)
    assert done.stdout == summarise(trials).write_csv()


def test_experiments_can_be_summarised_one_at_a_time(trials):
    parts = [summarise(part) for part in trials.partition_by("experiment")]
    assert pl.concat(parts).equals(summarise(trials))


def test_means_intervals_and_the_tail_are_as_defined(trials):
    cell = trials.filter(n=40)
    row = summarise(cell).row(0, named=True)
    low, high = stats.ttest_1samp(cell["rounds"], 0).confidence_interval()
    assert (row["rounds"], row["rounds_ci"]) == pytest.approx(
        ((high + low) / 2, (high - low) / 2), abs=1e-5
    )
    busiest = np.sort(np.maximum(cell["busiest_applicant"], cell["busiest_position"]))
    assert row["busiest_agent_tail"] == pytest.approx(busiest[-20:].mean())
    assert (row["busiest_agent_max"], row["overloaded_trials"]) == (busiest[-1], 0)
    k = 54
    crowded = cell.with_columns(busiest_position=k + (pl.col("trial") < 3))
    assert summarise(crowded)["overloaded_trials"].item() == 3


def test_the_extra_likes_and_the_finished_unstable_trials_are_counted(trials):
    cell = trials.filter(n=40).with_columns(
        finished=pl.col("trial") >= 2, stable=pl.col("trial") >= 5
    )
    row = summarise(cell).row(0, named=True)
    counts = np.bincount(np.clip(cell["liked"].to_numpy() - 40, 0, 7), minlength=8)
    assert [row[name] for name in EXTRA_LIKES] == counts.tolist()
    assert row["finished_unstable_trials"] == 3
    assert summarise(trials.filter(model="public"))[EXTRA_LIKES[0]].item() is None


@pytest.mark.parametrize("alone", [0.0, -3.0])
def test_each_sides_value_counts_its_unmatched_as_the_match_value_does(alone):
    # Of 4 applicants and 5 seats, 2 of each are matched.
    trial = {"n": 4, "matched": 2, "share_seats_filled": 0.4}
    trial |= {"applicant_value": 8.0, "position_value": 5.0, "match_value": (26 + 5 * alone) / 9}
    row = with_side_values(pl.DataFrame([trial])).row(0, named=True)
    assert row["applicant_match_value"] == pytest.approx((16 + 2 * alone) / 4)
    assert row["position_match_value"] == pytest.approx((10 + 3 * alone) / 5)


def test_the_excess_is_unbiased_and_sharper_than_the_raw_mean(trials):
    rows = {row["n"]: row for row in summarise(trials).to_dicts()}
    assert abs(rows[2]["excess"] - (361 / 128 - 4)) < 2 * rows[2]["excess_ci"] < 0.2
    skewed = rows[200]
    assert abs(skewed["excess"] - (skewed["interviews"] - 200 / 0.25)) < 2 * skewed["interviews_ci"]
    assert skewed["excess_ci"] < skewed["interviews_ci"] / 2
    assert rows[7]["excess"] is None


@pytest.mark.parametrize("model", [name for name in NAMES if chance_of_liking(name, "{}")])
def test_a_chance_of_liking_that_we_assume_is_the_models_own(model):
    assumed = chance_of_liking(model, "{}")
    pairs = interim.generate(model, 150)
    assert (pairs["applicant_value"] > pairs["applicant_prior"]).mean() == pytest.approx(
        assumed, abs=0.012
    )


def test_released_results_are_summarised_with_the_same_columns(trials):
    released = read_results(RELEASED)
    alone, mixed = summarise(gather([released])), summarise(gather([released, trials]))
    assert alone.columns == summarise(trials).columns
    assert alone["excess"].is_null().all()
    assert alone["interviews"].is_not_null().all()
    assert mixed.height == alone.height + summarise(trials).height
    assert {f"{name}_ci" for name in MEASURES} <= set(alone.columns)
