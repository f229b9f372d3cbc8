from collections import Counter
from itertools import chain

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import interim
from literal import Run
from markets import numbered, pair_table, toys


@settings(max_examples=60)
@given(toys(), st.integers(1, 5))
def test_a_lookahead_round_depends_only_on_the_interviews_held(toy, slots):
    result = interim.replay(*toy.tables(), algorithm="lookahead", slots=slots)
    met = set()
    for place, pairs in enumerate(result.rounds):
        assert set(interim.next_round(*toy.tables(known=met), slots=slots).interviews) == set(pairs)
        resumed = interim.replay(
            *toy.tables(), algorithm="lookahead", slots=slots, start_interviews=pair_table(met)
        )
        assert resumed.rounds == result.rounds[place:]
        met.update(numbered(pairs))
    assert interim.next_round(*toy.tables(known=met)).matching == result.matching


def test_spare_slots_save_rounds():
    one, five = (interim.simulate("public", 300, algorithm="lookahead", slots=k) for k in (1, 5))
    assert five["rounds"].mean() < one["rounds"].mean() / 2


@given(toys(), st.integers(1, 3))
def test_one_shot_invitations_are_stable_by_the_priors(toy, slots):
    met = numbered(chain(*interim.replay(*toy.tables(), algorithm="one-shot", slots=slots).rounds))
    by_prior = Run(toy)
    for i, j in toy.pairs.keys() - met:
        hers = [by_prior.hers(i, at) for who, at in met if who == i]
        its = [by_prior.its(who, j) for who, at in met if at == j]
        she_would = len(hers) < slots or by_prior.hers(i, j) > min(hers)
        it_would = len(its) < slots * toy.seats[j] or any(by_prior.its(i, j) > x for x in its)
        assert not (she_would and it_would)


@pytest.mark.parametrize("model", ["uniform", "public"])
def test_one_shot_spreads_its_interviews_evenly(model):
    market = interim.generate(model, 60)
    result = interim.replay(market, algorithm="one-shot", slots=5)
    assert set(Counter(chain(*result.rounds[0])).values()) == {5}
    assert len(result.matching) == 60


def test_one_shot_draws_its_lots_from_the_seed():
    market = interim.generate("uniform", 20)
    first, again, other = (interim.replay(market, algorithm="one-shot", seed=s) for s in (1, 1, 2))
    assert first.rounds == again.rounds != other.rounds
