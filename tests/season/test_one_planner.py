"""`next` advises what `lookahead` does, and the rule for ties alone decides how a season ends."""

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import interim
from markets import numbered, toys
from season_tables import limits, ranked, table


def random_limits(toy, rng):
    agents = [f"{i} -" for i in range(toy.n)] + [f"- {j}" for j in range(toy.m)]
    return limits(*(f"{agent} {rng.choice('--123')} {rng.choice('---0124')}" for agent in agents))


@settings(max_examples=60)
@given(toys(n=(2, 8), m=(2, 5)), st.randoms(use_true_random=True))
def test_a_season_holds_the_waves_of_lookahead_in_the_same_order_among_equals(toy, rng):
    plan = {"slots": rng.randint(1, 3), "optimism": rng.choice([0, 0, 0.25])}
    if rng.random() < 0.4:
        plan["limits"] = random_limits(toy, rng)
    if max(toy.seats) <= 1:
        plan["proposing"] = rng.choice(["applicants", "positions"])
    last = rng.choice([None, None, 1, 2])
    run = interim.replay(
        *toy.tables(), algorithm="lookahead", table_order=True, max_rounds=last, **plan
    )
    met = set()
    for wave, interviews in enumerate(run.rounds, 1):
        advice = interim.next_round(*toy.tables(met), last=wave == last, **plan)
        assert sorted(advice.interviews) == sorted(interviews)
        met.update(numbered(interviews))
    ending = interim.next_round(*toy.tables(met), **plan)
    assert ending.matching == (run.matching if run.metrics["finished"] else None)


@pytest.mark.parametrize("slots", [1, 3])
def test_without_ties_the_order_among_equals_changes_nothing(slots):
    pairs = interim.generate("residency", 60, 12, parameters={"applications": 6})
    default, ordered = (
        interim.replay(pairs, algorithm="lookahead", slots=slots, table_order=order)
        for order in (False, True)
    )
    assert list(map(set, default.rounds)) == list(map(set, ordered.rounds))
    assert default.matching == ordered.matching


@pytest.mark.parametrize("proposing", ["applicants", "positions"])
def test_equal_priors_cost_about_two_interviews_each(proposing):
    whole = interim.generate("uniform", 200)
    whole = whole.with_columns(pair=pl.concat_str("applicant", "position"))
    met = []
    while True:
        values = pl.when(pl.col("pair").is_in(met)).then(
            pl.col("applicant_value", "position_value")
        )
        result = interim.next_round(whole.with_columns(values).drop("pair"), proposing=proposing)
        if result.matching is not None:
            break
        met += ["".join(pair) for pair in result.interviews]
    assert result.stable
    assert len(met) <= 2.3 * 200


def test_among_equal_unmet_positions_she_goes_to_the_lowest_bar():
    pairs = table("ann x 5 5 5 5", "bob x 3 9", "bob y 3 9")
    assert interim.next_round(pairs).needed == [("bob", "y")]


@pytest.mark.parametrize("order", [("ann", "bob"), ("bob", "ann")])
def test_a_short_list_wins_no_interview(order):
    lists = {"ann": ["ann y 9 1", "ann x 5 5"], "bob": ["bob x 5 5"]}
    pairs = table(*lists[order[0]], *lists[order[1]], "cy y 9 9")
    assert (order[0], "x") in interim.next_round(pairs).needed


def test_a_lottery_replaces_the_order_of_the_table_in_the_advice():
    pairs = table(*(f"{name} {place} 1 1" for name in ("ann", "bob", "cy") for place in "xy"))
    advice = [set(interim.next_round(pairs, seed=seed).needed) for seed in range(8)]
    assert len(set(map(frozenset, advice))) > 2
    assert advice == [set(interim.next_round(pairs.reverse(), seed=k).needed) for k in range(8)]


@pytest.mark.filterwarnings("ignore::interim.InputWarning")
@settings(max_examples=40)
@given(toys(), st.randoms(use_true_random=True))
def test_a_season_is_over_just_when_match_gives_only_pairs_that_have_met(toy, rng):
    rule = {"proposing": rng.choice(["applicants", "positions"]), "seed": rng.choice([None, 2])}
    met = {pair for pair in toy.pairs if rng.random() < 0.8}
    expected = interim.match(*toy.tables(met), **rule).matching
    is_over = met.issuperset(numbered(expected))
    assert interim.next_round(*toy.tables(met), **rule).matching == (expected if is_over else None)


def test_a_tie_between_two_who_have_met_goes_by_the_table_though_both_could_be_matched():
    pairs = table("Ann Kiln 4.5 3.5 4.5 3.5", "Ann Loom 3.5 3.5 3.5 3.5", "Bo Kiln 4.5 3.5 4.5 3.5")
    assert interim.next_round(pairs).matching == [("Ann", "Kiln")]


def test_the_minimum_sends_her_where_she_is_nearest_to_a_seat():
    pairs = ranked("Ann Kiln 1 1 met", "Bo Loom 1 1 met", "Cy Kiln 1 30", "Cy Loom 2 2")
    assert interim.next_round(pairs, min_interviews=1, last=True).interviews == [("Cy", "Loom")]


def test_the_minimum_counts_what_her_own_score_must_gain_too():
    others = ["bob y 9 9 9 9", "bob z 1 1 1 1", "cy y 1 1 1 1", "cy z 9 9 9 9"]
    pairs = table("ann x 9 9 9 9", "ann y 1 8", "ann z 8 7", *others)
    assert interim.next_round(pairs, min_interviews=2).interviews == [("ann", "z")]
