"""The saving that further waves bring is measured rightly, and rivals run at their best."""

from itertools import permutations

import numpy as np
import polars as pl
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from markets import ROOT
from science.waves import (
    EACH,
    VALUE,
    ceiling_sigma,
    efficient,
    fewest_possible,
    interviews_for,
    percent_saved,
    value_at,
    value_ceiling,
    with_waves,
)
from study.grid import plan_grid
from waves import savings

ONE_SHOT, THREE_WAVES, LAST_WAVE = (
    ("one-shot", '{"slots": K}'),
    ("lookahead", '{"max_rounds": 3, "slots": K}'),
    ("lookahead", '{"last_wave": 3, "slots": K}'),
)


def values(mean, advantage):
    return {VALUE: mean, "applicant_value": mean + advantage, "position_value": mean - advantage}


def world(worth, noise=0.0, trials=20, seed=0, advantage=0.0):
    """Trials in which an interview of each kind of plan is worth so many of one wave's.

    In one wave, applicants have an `advantage` at the positions' expense.
    """
    rng = np.random.default_rng(seed)
    luck = rng.normal(0, 0.05, trials)  # of a market, and so shared by all plans
    market = {"experiment": "w", "model": "m", "parameters": "{}", "n": 10, "m": 10, "m_rule": "n"}
    return pl.DataFrame(
        market
        | {"algorithm": algorithm, "options": options.replace("K", str(each)), "trial": trial}
        | {"interviews": 10 * each, "matched": 10, "share_seats_filled": 1.0}
        | values(
            0.1 * np.log(factor * each) + luck[trial] + rng.normal(0, noise),
            advantage if algorithm == "one-shot" else 0,
        )
        for (algorithm, options), factor in ({ONE_SHOT: 1} | worth).items()
        for each in (1, 2, 4, 8, 16)
        for trial in range(trials)
    )


@given(st.lists(st.tuples(st.integers(1, 9), st.integers(0, 9)), min_size=1, unique=True))
def test_a_plan_is_efficient_unless_another_or_a_mix_of_two_beats_it(plans):
    def is_beaten(x, y):
        others = [plan for plan in plans if plan != (x, y)]
        return any(a <= x and b >= y for a, b in others) or any(
            a < x < c and (b - y) * (c - x) + (d - y) * (x - a) > 0
            for (a, b), (c, d) in permutations(others, 2)
        )

    kept = [plans[place] for place in efficient(*zip(*plans, strict=True))]
    assert kept == sorted(plan for plan in plans if not is_beaten(*plan))


def test_nothing_is_extrapolated():
    plans = [2, 8], [0.6, 0.8]
    assert value_at(*plans, 4) == pytest.approx(0.7)
    assert np.isnan([value_at(*plans, 1), value_at(*plans, 9), value_at([], [], 4)]).all()
    assert np.isnan([interviews_for(*plans, 0.5), interviews_for(*plans, 0.9)]).all()


@pytest.mark.parametrize(
    ("algorithm", "options", "expected"),
    [
        ("signals", '{"slots": 5}', (1, False)),
        ("lookahead", '{"optimism": 0.1}', (None, False)),
        ("lookahead", '{"last_wave": null, "max_rounds": 2}', (2, False)),
        ("lookahead", '{"last_wave": 3}', (3, True)),
        ("lookahead", '{"last_wave": 3, "max_rounds": 2}', (2, False)),
    ],
)
def test_a_plans_waves(algorithm, options, expected):
    rows = with_waves(pl.DataFrame({"algorithm": [algorithm], "options": [options]}))
    assert rows.select("waves", "last_planned").row(0) == expected


@pytest.mark.parametrize(("factor", "saved"), [(2, 50), (1, 0), (0.8, -25)])
def test_a_known_saving_is_recovered_and_so_is_a_loss(factor, saved):
    trials = world({THREE_WAVES: factor, LAST_WAVE: 1.25})
    table = savings(trials).sort("last_wave_for_unmatched", "one_wave_interviews")
    assert table["one_wave_interviews"].to_list() == [3, 6, 12] * 2
    assert table["percent_saved"].to_list() == [saved] * 3 + [20] * 3
    summary = trials.group_by("algorithm", "options").agg(
        pl.mean(VALUE), (pl.mean("interviews") / 10).alias(EACH)
    )
    assert percent_saved(with_waves(summary), 3, 12) == pytest.approx(saved, abs=1e-6)


def test_a_saving_that_only_one_side_enjoys_is_shown_as_such():
    table = savings(world({THREE_WAVES: 2}, advantage=0.1 * np.log(2)))
    row = table.filter(one_wave_interviews=6).row(0, named=True)
    saved = [row[f"{who}percent_saved"] for who in ("", "applicants_", "positions_")]
    assert saved == pytest.approx([50, 0, 75])
    assert row["one_wave_applicant_value"] - row["applicant_value"] == pytest.approx(0.069, 0.02)
    assert row["position_value"] - row["one_wave_position_value"] == pytest.approx(0.069, 0.02)
    assert (row["percent_seats_empty"], row["fewest_possible"]) == (0, None)


@pytest.mark.parametrize("sigma", [0.1, 0.5])
@pytest.mark.parametrize("each", [0.5, 2, 4.5, 30])
def test_the_ceiling_is_the_least_of_its_bounds_over_all_thresholds(each, sigma):
    noise = np.linspace(-sigma, sigma, 201)[:-1] + sigma / 200
    of_a_pair = np.add.outer(noise, noise) / 2
    thresholds = np.linspace(0, sigma, 101)
    bounds = [0.5 + t + each * np.maximum(of_a_pair - t, 0).mean() for t in thresholds]
    ceiling = float(value_ceiling(each, sigma))
    assert ceiling == pytest.approx(min(bounds), abs=2e-4)
    assert fewest_possible(ceiling, sigma) == pytest.approx(each)


def test_the_ceiling_is_claimed_only_where_it_is_proved():
    assert ceiling_sigma("public", '{"sigma": 0.2}', 9, 9) == 0.2
    assert ceiling_sigma("public", '{"distribution": "expon"}', 9, 9) is None
    assert ceiling_sigma("public", "{}", 9, 10) is ceiling_sigma("mixed", "{}", 9, 9) is None


def test_plans_are_compared_on_the_same_markets():
    trials = world({THREE_WAVES: 2}).filter(
        (pl.col("algorithm") == "one-shot") | (pl.col("trial") < 3)
    )
    assert set(savings(trials)["percent_saved"]) == {50}


def test_the_interval_covers_the_true_saving_and_is_narrow():
    rows = pl.concat(savings(world({THREE_WAVES: 2}, 0.01, seed=seed)) for seed in range(12))
    assert ((rows["percent_saved"] - 50).abs() <= rows["percent_saved_ci"]).mean() > 0.8
    assert rows["percent_saved_ci"].max() < 5


def test_with_nothing_to_compare_there_is_no_row_and_with_one_trial_no_interval():
    trials = world({THREE_WAVES: 2})
    assert savings(trials.filter(algorithm="lookahead")).is_empty()
    assert savings(trials.with_columns(pl.lit(None, pl.Float64).alias(VALUE))).is_empty()
    assert savings(trials.filter(trial=0))["percent_saved_ci"].to_list() == [None] * 3


def test_only_the_experiment_on_order_shuffles_the_applicants():
    path = ROOT / "workflow/config/beyond.yaml"
    grid = plan_grid(yaml.safe_load(path.read_bytes()), [path])
    shuffled = {
        market["experiment"]
        for batch in grid.markets.values()
        for market in batch.definitions
        if market["model"] in ("public", "tiered", "mixed", "one-sided")
        and not market["parameters"].get("best_first")
    }
    assert shuffled == {"order"}
