"""`trapdoor` is a market in the paper's sense, and works as docs/theory/open-questions.md says."""

import numpy as np
import polars as pl
import pytest

import interim
from interim.market.values import all_values
from interim.models.family import Family


@pytest.mark.parametrize("n", [1, 4, 5, 11, 20, 21, 100, 129, 641])
def test_it_has_n_applicants_and_chooses_its_positions(n):
    table, family = interim.generate("trapdoor", n), Family.parse("trapdoor", n)
    assert (table["applicant"].n_unique(), table["position"].n_unique()) == (n, family.m)
    assert not table.select("applicant", "position").is_duplicated().any()
    assert table[:, 2:].to_numpy().min() > 0


def test_another_m_is_refused():
    assert Family.parse("trapdoor", 641, 705).m == 641 + 64
    with pytest.raises(interim.InputError, match="chooses m, which is 705"):
        interim.simulate("trapdoor", 641, 641)


def test_its_priors_are_medians():
    market = Family.parse("trapdoor", 641).build(0)
    priors = np.array([market.priors.applicant_prior, market.priors.position_prior])
    likes = np.array(all_values(market)) > priors
    for coins in likes[0], likes[1], likes[0, priors[0] == 5]:
        assert abs(coins.mean() - 0.5) < 5 * 0.5 / np.sqrt(coins.size)


def coins_first(market):
    market.interview(*np.nonzero(market.applicant_priors == 5))
    plan = interim.deferred_acceptance_on_scores(market.applicant_values, market.position_values.T)
    unmet = np.flatnonzero(~market.met[np.arange(market.n), plan])
    market.interview(unmet, plan[unmet])
    return plan


def test_meeting_the_coins_first_takes_two_rounds():
    trials = interim.simulate("trapdoor", 150, algorithm=coins_first, trials=20)
    assert trials.select("stable", "rounds", "matched").unique().rows() == [(True, 2, 150)]
    assert trials["interviews"].max() < 2 * 150


def test_lookahead_takes_a_round_for_each_door_and_all_open_seven_times_in_eight():
    rounds = interim.simulate("trapdoor", 129, algorithm="lookahead", trials=400)["rounds"]
    assert rounds.max() == 16 + 1
    # After the last door no coin matters.
    assert (rounds == 17).mean() == pytest.approx((1 - 2**-7) ** 16, abs=0.05)


@pytest.mark.parametrize("algorithm", ["sequential", "lookahead", "doubling"])
def test_listing_the_other_pairs_last_changes_no_interview(algorithm):
    table = interim.generate("trapdoor", 60)
    everyone = (
        table.select("applicant").unique().join(table.select("position").unique(), how="cross")
    )
    whole = everyone.join(table, on=["applicant", "position"], how="left").fill_null(1.0)
    whole = whole.sort(pl.col("applicant", "position").str.slice(1).cast(int))
    short, long = (interim.replay(each, algorithm=algorithm) for each in (table, whole))
    assert list(map(sorted, short.rounds)) == list(map(sorted, long.rounds))
