"""A measure sees the finished trial, and the ready-made ones agree with their definitions."""

import json
import math

import numpy as np
import pytest

import interim
from interim import InputError

READY_MADE = ["true_rank", "first_choice", "true_blocking_pairs"]


def with_ties_seats_and_refusals(n, m, rng):
    values = rng.integers(0, 4, (2, n, m)).astype(float)
    priors = np.where(rng.random((n, m)) < 0.2, -np.inf, 1.5)
    return priors, 1.5, *values, rng.integers(0, 3, m)


def by_definition(trial):
    hers, its = trial.true_applicant_values, trial.true_position_values
    pairs = [(a, p) for a, p in enumerate(trial.matching) if p >= 0]

    def blocks(a, p):
        holders = [its[other, p] for other, held in pairs if held == p]
        has_room = len(holders) < trial.seats[p] or any(its[a, p] > each for each in holders)
        mine = hers[a, trial.matching[a]] if trial.matching[a] >= 0 else -math.inf
        return hers[a, p] > mine and has_room

    her_ranks = [sorted(hers[a], reverse=True).index(hers[a, p]) + 1 for a, p in pairs]
    its_ranks = [sorted(its[:, p], reverse=True).index(its[a, p]) + 1 for a, p in pairs]
    return {
        "hers": np.mean(her_ranks) if pairs else None,
        "its": np.mean(its_ranks) if pairs else None,
        "first": her_ranks.count(1) / trial.n,
        "blocking": sum(blocks(a, p) for a in range(trial.n) for p in range(trial.m)),
    }


@pytest.mark.parametrize(("model", "m"), [(with_ties_seats_and_refusals, 3), ("public", 8)])
def test_the_ready_made_measures_agree_with_their_definitions(model, m):
    rows = interim.simulate(model, 6, m, trials=60, measures=[*READY_MADE, by_definition])
    ready_made = rows.select("^.*_true_rank$", *READY_MADE[1:]).to_numpy()
    np.testing.assert_allclose(ready_made, rows["hers", "its", "first", "blocking"].to_numpy())
    assert rows["blocking"].max() > 0


def test_no_pair_blocks_on_true_values_once_all_have_met():
    rows = interim.simulate("mixed", 9, algorithm="all-pairs", measures="true_blocking_pairs")
    assert rows["true_blocking_pairs"].max() == 0


@pytest.mark.parametrize("options", [{}, {"proposing": "positions"}, {"max_rounds": 2}])
def test_a_measure_sees_the_market_that_generate_gives_and_the_run_that_replay_gives(options):
    seen = []
    interim.simulate("public", 5, 4, trials=3, seed=7, measures=seen.append, **options)
    trial, table = seen[2], interim.generate("public", 5, 4, seed=7, trial=2)
    assert trial.true_applicant_values.ravel().tolist() == table["applicant_value"].to_list()
    assert trial.true_position_values.ravel().tolist() == table["position_value"].to_list()
    interim_values = np.where(trial.met, trial.true_position_values, trial.position_priors)
    assert np.array_equal(trial.position_values, interim_values)
    again = interim.replay(table, **options)
    assert [[(f"a{a + 1}", f"p{p + 1}") for a, p in each] for each in trial.rounds] == again.rounds
    matched = [(f"a{a + 1}", f"p{p + 1}") for a, p in enumerate(trial.matching) if p >= 0]
    assert matched == again.matching


def test_measures_change_no_other_column_and_may_leave_blanks():
    results = iter([{"early": True}, {"early": math.nan, "late": np.float32(2)}])
    plain = interim.simulate("uniform", 5, trials=2).drop("seconds")
    rows = interim.simulate("uniform", 5, trials=2, measures=[lambda trial: next(results)])
    assert rows.select(plain.columns).equals(plain)
    assert rows["early", "late"].rows() == [(1, None), (None, 2)]


@pytest.mark.parametrize(
    ("measures", "message"),
    [
        (["true_rnak"], "Did you mean 'true_rank'"),
        (["true_rank", "true_rank"], "two measures"),
        ([lambda: 1], "function of one trial"),
        ([lambda trial: trial.matching], "finite number"),
        ([lambda trial: {"worst": -math.inf}], "worst is -inf"),
        ([lambda trial: {"rounds": 1}], "'rounds' cannot name"),
        (["first_choice", lambda trial: {"first_choice": 1}], "'first_choice' cannot name"),
        ([lambda trial: trial.interview(0, 0)], "trial is over"),
    ],
)
def test_a_wrong_measure(measures, message):
    with pytest.raises(InputError, match=message):
        interim.simulate("uniform", 3, measures=measures)


def test_only_a_measure_that_reads_a_matrix_is_limited_in_size():
    rows = interim.simulate("uniform", 6000, trials=1, measures=lambda trial: {"size": trial.n})
    assert rows["size"].item() == 6000
    with pytest.raises(InputError, match="measure true_rank needs 36,000,000 pairs"):
        interim.simulate("uniform", 6000, measures=["true_rank"])


def test_the_command_takes_measures_and_a_schedulers_parameters(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "def few(market, count=1):\n"
        "    market.interview(range(count), range(count))\n"
        "    return [-1] * market.n\n"
        "def met(trial):\n"
        "    return trial.met.sum()\n"
    )
    words = "simulate", "uniform", "-n", "4", "--algorithm", f"{tmp_path}/mine.py:few"
    words += "--option", "count=3", "--measure", f"{tmp_path}/mine.py:met"
    trial = json.loads(cli(*words, "--measure", "true_rank", "--json").stdout)["trials"][0]
    assert (trial["met"], trial["applicant_true_rank"]) == (3, None)
    assert ["met", "3.0000", "0.0000"] in map(str.split, cli(*words).stdout.splitlines())


def test_a_seed_from_a_row_of_results_is_questioned():
    with pytest.warns(interim.InputWarning, match="NOT that row's market"):
        interim.generate("uniform", 2, seed=5_764_607_523_034_234_880)
