"""A scheduler may draw from the distributions, and learns nothing of the true values by it."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import ks_2samp

import interim
from interim import models
from interim.market.priors import find_pairs, listed_pairs
from interim.market.values import Market, all_values, distributions, stored_values, swap_sides
from interim.models.family import Family
from interim.options import Options
from interim.runs.decoupling import with_shared_lottery
from interim.runs.schedule import schedule

every_model = pytest.mark.parametrize("model", models.NAMES)


def drawn(market, seed):
    oracle = distributions(market)(np.random.default_rng(seed))
    return np.array(all_values(Market(market.priors, oracle)))


@every_model
def test_draws_have_the_true_distributions_and_are_independent_of_the_true_values(model):
    market = Family.parse(model, 150).build(1)
    true, one, other = np.array(all_values(market)), drawn(market, 2), drawn(market, 3)
    assert np.array_equal(one, drawn(market, 2))
    assert ks_2samp(true.ravel(), one.ravel()).pvalue > 1e-4
    # If it leaked, the truth would be nearer to a draw than a second draw is.
    nearer = np.sign(np.abs(drawn(market, 4) - other) - np.abs(true - one))
    assert abs(nearer.mean()) < 5 / np.sqrt(nearer.size)


def test_draws_do_not_depend_on_the_key_of_the_true_values():
    one, other = (Family.parse("uniform", 9).build(seed) for seed in (1, 2))
    assert not np.array_equal(all_values(one), all_values(other))
    assert np.array_equal(drawn(one, 0), drawn(other, 0))


@pytest.mark.parametrize("model", ["public", "mixed", "heterogeneous"])
def test_swapping_sides_and_a_shared_lottery_keep_the_distributions(model):
    market = Family.parse(model, 5, 7).build(1)
    values = drawn(market, 0)
    swapped = drawn(swap_sides(market), 0).reshape(2, 7, 5)
    assert np.array_equal(values.reshape(2, 5, 7), swapped[::-1].transpose(0, 2, 1))
    assert np.array_equal(values, drawn(with_shared_lottery(market, 0), 0))


def by_one_draw(market):
    hers, its = market.draw()
    plan = interim.deferred_acceptance_on_scores(hers, its.T, market.seats)
    matched = np.flatnonzero(plan >= 0)
    market.interview(matched, plan[matched])
    for again, known in zip(
        market.draw(), (market.applicant_values, market.position_values), strict=True
    ):
        assert np.array_equal(again[market.met], known[market.met])
    return plan


@pytest.mark.parametrize("algorithm", ["sampling", by_one_draw])
@pytest.mark.parametrize("model", ["reordered", "mixed", "heterogeneous", "trapdoor"])
def test_a_scheduler_that_draws_ignores_the_values_that_it_did_not_ask_for(algorithm, model):
    market = Family.parse(model, 30).build(1)
    log = schedule(market, algorithm, Options()).interviews
    asked = np.zeros(len(listed_pairs(market.priors)[0]), bool)
    asked[find_pairs(market.priors, log["applicant"], log["position"])] = True
    changed = stored_values(*np.where(asked, all_values(market), 99 - np.array(all_values(market))))
    other = replace(market, oracle=changed, draw=distributions(market))
    assert schedule(other, algorithm, Options()).interviews.tolist() == log.tolist()


def test_a_scheduler_of_ones_own_that_draws_passes_the_contract_tests():
    interim.check_scheduler(by_one_draw, stable=False, markets=30)


def own_model(draw):
    def model(n, m, rng):
        values = dict(
            zip(("applicant_values", "position_values"), rng.random((2, n, m)), strict=True)
        )
        priors = {"applicant_priors": 0.5, "position_priors": np.full((n, m), 0.5)}
        priors["position_priors"][0, 0] = -np.inf
        return priors | values | {"draw": lambda rng: draw(rng, np.array([*values.values()]))}

    return model


def afresh(rng, true):
    return rng.random(true.shape)


@pytest.mark.parametrize("algorithm", ["sampling", by_one_draw])
def test_a_market_without_distributions_is_refused(algorithm):
    with pytest.raises(interim.InputError, match="distributions.*table"):
        interim.replay(interim.generate("uniform", 3), algorithm=algorithm)
    with pytest.raises(interim.InputError, match="return a function `draw`"):
        interim.simulate(
            lambda n, m, rng: (0.5, 0.5, *rng.random((2, n, m))), 3, algorithm=algorithm
        )


def test_a_model_of_ones_own_can_offer_them():
    interim.check_model(own_model(afresh))
    assert interim.simulate(own_model(afresh), 12, algorithm="sampling", trials=3)["stable"].all()
    assert drawn(Family.parse(own_model(afresh), 2).build(0), 0)[:, 0].tolist() == [-np.inf] * 2


@pytest.mark.parametrize(
    ("draw", "fault"),
    [
        (lambda rng, true: true, "depends on the true values"),
        (lambda rng, true: (true + afresh(rng, true)) / 2, "depends on the true values"),
        (lambda rng, true: afresh(rng, true) + 0.05, "values average"),
        (lambda rng, true: afresh(np.random.default_rng(), true), "two draws"),
    ],
)
def test_the_contract_tests_catch_a_bad_draw(draw, fault):
    with pytest.raises(AssertionError, match=fault):
        interim.check_model(own_model(draw))


@pytest.mark.parametrize(
    ("returned", "cause"),
    [
        (None, "both sides' values"),
        ((0, np.zeros(3)), "draw returns has the shape"),
        ((0, np.nan), "NaN"),
    ],
)
def test_a_malformed_draw_is_refused(returned, cause):
    with pytest.raises(interim.InputError, match=cause):
        interim.simulate(own_model(lambda *_: returned), 3, algorithm="sampling")
