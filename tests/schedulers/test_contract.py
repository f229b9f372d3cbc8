"""What every scheduler and every model must do. Registering one is enough to get these tests."""

from collections import Counter
from dataclasses import replace
from itertools import chain

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import interim
from interim import models, schedulers
from interim.market.priors import matrix_priors, shared_priors
from interim.market.values import (
    Market,
    all_values,
    distributions,
    drawn_values,
    stored_values,
    swap_sides,
)
from interim.models.family import Family
from interim.options import Options
from interim.runs.schedule import schedule
from interim_app.store.pairs import read_table
from literal import Run
from markets import Toy, numbered, toys

every_scheduler = pytest.mark.parametrize("algorithm", schedulers.NAMES)
every_scheduler_of_tables = pytest.mark.parametrize(
    "algorithm", [name for name in schedulers.NAMES if not schedulers.load(name).draws_values]
)
# These take any n and m, and list every pair. test_trapdoor.py tests the other.
every_model = pytest.mark.parametrize(
    "model", [name for name in models.NAMES if not models.chooses_m(name)]
)


def market_for(algorithm):
    return toys() if schedulers.load(algorithm).allows_seats else toys(m=(1, 14), seats=(0, 1))


def options_for(algorithm):
    takes = schedulers.load(algorithm).takes
    choices = {
        "slots": st.integers(1, 5),
        "tie_break": st.sampled_from(["lowest-bar", "relaxed"]),
        "rule": st.sampled_from(["standard", "almost-equivalent"]),
    }
    return st.fixed_dictionaries({name: choices[name] for name in choices if name in takes})


@every_scheduler
@given(data=st.data())
def test_it_ends_stable_and_double_books_nobody(algorithm, data):
    toy, options = data.draw(market_for(algorithm)), data.draw(options_for(algorithm))
    result = toy.replay(algorithm, **options)
    met, slots = list(chain(*result.rounds)), options.get("slots", 1)
    assert len(set(met)) == len(met)
    for pairs in result.rounds:
        assert max(Counter(i for i, _ in pairs).values()) <= slots
        assert all(k <= slots * toy.seats[j] for j, k in Counter(j for _, j in pairs).items())
    assert set(result.matching) <= set(met)
    assert result.stable == Run(toy, met).is_stable(result.matching)
    assert result.stable or not schedulers.load(algorithm).always_stable


@every_scheduler_of_tables
@settings(max_examples=15)
@given(data=st.data())
def test_a_table_is_replayed_as_its_market_is(algorithm, data):
    toy, options = data.draw(market_for(algorithm)), data.draw(options_for(algorithm))
    direct = toy.replay(algorithm, **options)
    read = interim.replay(
        *toy.tables(known=set(chain(*direct.rounds))), algorithm=algorithm, **options
    )
    assert list(map(numbered, read.rounds)) == direct.rounds
    assert (numbered(read.matching), numbered(read.blocking)) == (direct.matching, direct.blocking)
    assert read.stable == direct.stable


@every_scheduler
@settings(max_examples=50)
@given(data=st.data())
def test_values_never_asked_for_change_nothing(algorithm, data):
    toy, options = data.draw(market_for(algorithm)), data.draw(options_for(algorithm))
    result = toy.replay(algorithm, **options)
    met = set(chain(*result.rounds))
    pairs = {p: x if p in met else (*x[:2], 9 - x[2], -x[3]) for p, x in toy.pairs.items()}
    for same, known in (Toy(pairs, toy.seats), None), (toy, met):
        again = same.replay(algorithm, known, **options)
        assert (again.rounds, again.matching) == (result.rounds, result.matching)


@every_scheduler
@settings(max_examples=50)
@given(data=st.data(), deadline=st.integers(0, 3))
def test_a_deadline_cuts_the_schedule_and_reports_what_blocks(algorithm, data, deadline):
    toy = data.draw(market_for(algorithm))
    whole = toy.replay(algorithm)
    cut = toy.replay(algorithm, max_rounds=deadline)
    assert cut.rounds == whole.rounds[:deadline]
    assert cut.metrics["finished"] == (len(whole.rounds) <= deadline)
    met = set(chain(*cut.rounds))
    assert cut.blocking == Run(toy, met).blocking(cut.matching)
    assert met >= set(cut.matching)
    assert not met.intersection(cut.blocking)
    capped = toy.replay(algorithm, max_interviews=deadline)
    assert list(chain(*capped.rounds)) == list(chain(*whole.rounds))[:deadline]
    assert all(capped.rounds)


@every_scheduler
def test_it_passes_the_contract_tests_that_users_are_offered(algorithm):
    interim.check_scheduler(algorithm, stable=schedulers.load(algorithm).always_stable, markets=50)


# The ordered models keep only the order of the paper's numbers, so their priors are no means.
@pytest.mark.parametrize("model", [name for name in models.NAMES if "ordered" not in name])
def test_a_model_passes_the_contract_tests_that_users_are_offered(model):
    interim.check_model(model)


def one_to_one(model):
    """The parameters with which a model lists every pair, and has one seat a position."""
    return {"mean_seats": 1, "applications": 10**6} if model == "residency" else {}


def assert_same_run(market, table, algorithm, options):
    table = replace(table, draw=distributions(market))
    one, other = (schedule(each, algorithm, Options(**options)) for each in (market, table))
    assert one.interviews.tolist() == other.interviews.tolist()
    assert one.matching.tolist() == other.matching.tolist()


@every_scheduler
@every_model
@pytest.mark.parametrize(("n", "m"), [(105, 110), (40, 17)])
def test_a_model_and_its_table_give_the_same_run(model, algorithm, n, m):
    options = {"slots": 3} if "slots" in schedulers.load(algorithm).takes else {}
    family = Family.parse(model, n, m, one_to_one(model))
    table = read_table(interim.generate(model, n, m, seed=4, parameters=one_to_one(model))).market
    assert_same_run(family.build(family.seed(4, 0)), table, algorithm, options)


def _a_step_either_way(prior, chance, spread):
    return prior + (chance // (1 / 3) - 1)


@every_scheduler
@settings(max_examples=60)
@given(data=st.data(), seed=st.integers(0, 10**6))
def test_the_tree_and_the_table_agree_under_ties_and_seats(algorithm, data, seed):
    rng = np.random.default_rng(seed)
    n, m = rng.integers(1, 30, 2).tolist()
    levels, most_seats = rng.integers(1, 4), 3 if schedulers.load(algorithm).allows_seats else 1
    priors = shared_priors(rng.integers(0, levels, m), rng.integers(0, levels, n))
    priors = priors._replace(seats=rng.integers(1, most_seats + 1, m).astype(np.int32))
    market = Market(priors, drawn_values(rng, _a_step_either_way))
    listed = matrix_priors(*np.meshgrid(priors.applicant_prior, priors.position_prior))
    listed = listed._replace(seats=priors.seats)
    table = Market(listed, stored_values(*all_values(market)))
    assert_same_run(market, table, algorithm, data.draw(options_for(algorithm)))


@every_model
def test_a_model_is_seeded_and_its_priors_are_medians(model):
    table, again, other = (
        interim.generate(model, 150, 120, seed=seed, parameters=one_to_one(model))
        for seed in (1, 1, 2)
    )
    assert table.equals(again)
    assert not table.equals(other)
    assert np.isfinite(table[:, 2:].to_numpy()).all()
    likes = [
        (table[f"{side}_value"] > table[f"{side}_prior"]).to_numpy().reshape(150, 120)
        for side in ("applicant", "position")
    ]
    # Fair coins, independent between the sides and between neighbouring pairs.
    hers, its = likes
    for coins in hers, its, hers == its, hers[1:] == hers[:-1], its[:, 1:] == its[:, :-1]:
        assert abs(coins.mean() - 0.5) < 5 * 0.5 / np.sqrt(coins.size)


@every_model
def test_swapping_sides_keeps_every_value(model):
    market = Family.parse(model, 5, 7, one_to_one(model)).build(1)
    hers, its = (values.reshape(5, 7) for values in all_values(market))
    its_swapped, hers_swapped = (values.reshape(7, 5) for values in all_values(swap_sides(market)))
    assert (hers == hers_swapped.T).all()
    assert (its == its_swapped.T).all()
