"""Seasons and audits, with the inputs that have tripped other matching libraries."""

import re

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import interim
from interim import schedulers
from literal import Run
from markets import numbered, pair_table, toys
from season_tables import ranked, seats, table


@settings(max_examples=40)
@given(toys(), st.randoms(use_true_random=True), st.integers(1, 3))
def test_a_messy_season_ends_interim_stable(toy, rng, slots):
    met = set()
    while (result := interim.next_round(*toy.tables(known=met), slots=slots)).matching is None:
        booked = numbered(result.interviews)
        assert booked
        assert not met.intersection(booked)
        met.update(pair for pair in booked if rng.random() > 0.3)
        met.update(pair for pair in toy.pairs if rng.random() < 0.05)
        if rng.random() < 0.2:  # a corrected score, and changed seats
            pair = rng.choice(list(toy.pairs))
            toy.pairs[pair] = (*toy.pairs[pair][:2], rng.random(), rng.random())
            toy.seats[pair[1]] = rng.randint(0, 3)
    assert result.stable
    assert Run(toy, met).is_stable(numbered(result.matching))


def test_a_position_with_no_seats_meets_nobody():
    result = interim.next_round(table("ann x 9 9", "ann y 1 1"), seats(x=0))
    assert result.interviews == [("ann", "y")]


@pytest.mark.parametrize(
    "row", ["1 no", "no 1", "no -", "1 1 no 1", "1 1 1 NO", "1 1 - no", "no 1 5 5"]
)
def test_a_pair_that_one_side_refuses_neither_meets_nor_blocks(row):
    pairs = table("ann x 1 1 1 1", f"bob x {row}", f"ann y {row}")
    result = interim.next_round(pairs)
    assert (result.matching, result.waiting) == ([("ann", "x")], [])
    assert (result.unmatched, result.empty_seats, result.stable) == (["bob"], {"y": 1}, True)
    for algorithm in (name for name in schedulers.NAMES if not schedulers.load(name).draws_values):
        assert set(interim.replay(pairs, algorithm=algorithm, seed=3).matching) <= {("ann", "x")}
    assert interim.check(pairs, pair_table([("bob", "x")])).unacceptable == [("bob", "x")]


def test_a_start_may_name_a_position_that_has_since_lost_its_seats():
    pairs, met = table("ann x 1 1 9 9", "ann y 1 1 2 2"), pair_table([("ann", "x")])
    result = interim.replay(pairs, seats(x=0), proposing="positions", start_interviews=met)
    assert result.rounds == [[("ann", "y")]]


def test_a_market_in_which_everything_is_ruled_out():
    assert interim.next_round(table("ann x no no")).matching == []
    assert interim.replay(table("ann x no no"), rule="almost-equivalent").stable


@pytest.mark.parametrize(("room", "unmatched", "empty"), [(2, ["a"], {}), (7, [], {"x": 4})])
def test_more_applicants_than_seats_and_the_reverse(room, unmatched, empty):
    result = interim.next_round(table("a x 1 1 1 1", "b x 1 1 1 2", "c x 1 1 1 3"), seats(x=room))
    assert (result.unmatched, result.empty_seats) == (unmatched, empty)


def test_a_wholly_indifferent_side():
    pairs = interim.generate("uniform", 12).with_columns(position_value=0.5)
    result = interim.next_round(pairs)
    assert result.stable
    assert len(result.matching) == 12


def test_numeric_and_text_ids_mixed():
    pairs = table("007 1 1 1 1 1", "7 x 1 1 1 1", "NA NA 1 1 1 1")
    assert interim.next_round(pairs).matching == [("007", "1"), ("7", "x"), ("NA", "NA")]


def test_four_hundred_a_side():
    result = interim.next_round(interim.generate("mixed", 400))
    assert result.stable
    assert len(result.matching) == 400


def test_a_displacement_chain_thousands_long():
    rows = [row for i in range(5000) for row in (f"{i} {i} 2 1 2 1", f"{i} {i + 1} 1 2 1 2")]
    pairs = table(*rows, "last 0 1 2 1 2")
    shifted = [(str(i), str(i + 1)) for i in range(5000)] + [("last", "0")]
    assert interim.next_round(pairs).matching == shifted
    for algorithm in "sequential", "all-pairs":
        assert interim.replay(pairs, algorithm=algorithm).matching == shifted


def test_a_waiting_pair_is_not_booked_twice():
    result = interim.next_round(table("ann x 1 1 2 -", "bob y 1 1"))
    assert (result.interviews, result.waiting) == ([("bob", "y")], [("ann", "x")])
    result = interim.next_round(table("ann x 1 1 2 -", "bob y 1 1 1 1"))
    assert (result.interviews, result.matching) == ([], None)


@pytest.mark.parametrize(("her_value", "final"), [(9, False), (0, True)])
def test_the_final_matching_waits_only_for_a_value_that_could_block_it(her_value, final):
    pairs = table("ann x 1 1 5 5", f"ann y 1 1 {her_value} -", "bob y 1 1 5 5")
    assert (interim.next_round(pairs).matching is not None) == final


def test_finish_matches_those_who_met_and_names_what_blocks():
    result = interim.next_round(table("ann x 1 1 0 0", "ann y 1 1"), finish=True)
    assert (result.matching, result.blocking) == ([("ann", "x")], [("ann", "y")])
    assert result.stable is False


def test_check_names_every_kind_of_fault():
    pairs = table("ann x 1 1 1 1", "bob x 1 1", "cy y 1 1", "dee y 1 1")
    rows = ["ann x", "bob x", "ann y", "zed x", "cy w", "dee x"]
    audit = interim.check(pairs, pair_table(map(str.split, rows)))
    assert not audit.stable
    assert (audit.overfull, audit.repeated) == (["x"], ["ann"])
    assert (audit.unknown_applicants, audit.unknown_positions) == (["zed"], ["w"])
    assert (audit.unmet, audit.unacceptable) == ([("bob", "x"), ("dee", "x")], [("dee", "x")])
    assert ("cy", "y") in audit.blocking


def test_explain_covers_each_position_that_she_prefers():
    pairs = table(
        *("ann mine 1 1 1 1", "ann worse 0 9", "ann full 5 2", "ann shut 4 9", "ann cold 3 no"),
        *("ann open 2 1", "bob full 1 1 1 3"),
    )
    matching = pair_table([("ann", "mine"), ("bob", "full")])
    reasons = interim.check(pairs, matching, seats(shut=0), explain="ann").explanation
    assert list(reasons) == ["full", "shut", "cold", "open"]
    assert re.search("full.* ann 2 before any interview.* bob, at 3$", reasons["full"])
    assert "no seats" in reasons["shut"]
    assert "would not take ann" in reasons["cold"]
    assert re.search("seat to spare.* not met", reasons["open"])
    with pytest.raises(interim.InputError, match="Did you mean 'ann'"):
        interim.check(pairs, matching, explain="Anne")


def test_check_takes_the_matching_that_another_function_returned():
    pairs = interim.generate("mixed", 8)
    for result in interim.replay(pairs, algorithm="all-pairs"), interim.next_round(pairs):
        assert interim.check(pairs, result.matching).stable
    assert len(interim.check(pairs, []).blocking) == 64


def test_a_season_on_ranks_alone():
    rows = ["ann x 1 1", "ann y 2 1", "bob x 1 2", "bob y 2 2"]
    assert interim.next_round(ranked(*rows)).interviews == [("ann", "x"), ("bob", "y")]
    revised = ["ann x 2.5 1 met", "ann y 2 1", "bob x 1 2", "bob y 2 2 met"]
    assert interim.next_round(ranked(*revised)).interviews == [("ann", "y"), ("bob", "x")]
    pairs = ranked("ann x 2.5 1 met", "ann y 2 1 met", "bob x 2 2 met", "bob y 1 3 met")
    result = interim.next_round(pairs)
    assert (result.matching, result.stable) == ([("ann", "y"), ("bob", "x")], True)
    assert interim.check(pairs, result.matching, explain="bob").explanation == {
        "y": "it is full; it ranks bob 3, and the lowest that it takes is ann, at 1"
    }


@pytest.mark.parametrize("finish", [False, True])
def test_listing_fewer_choices_wins_no_tie(finish):
    pairs = table("A1 Kiln 8 8 8 8", "A1 Loom 7 8 7 8", "A2 Kiln 8 8 8 8")
    assert interim.next_round(pairs, finish=finish).matching == [("A1", "Kiln")]


@settings(max_examples=40)
@given(toys(), st.sampled_from([None, 1, 2]), st.data())
def test_no_applicant_gains_by_ruling_positions_out(toy, seed, data):
    liar = data.draw(st.integers(0, toy.n - 1))
    dropped = data.draw(st.sets(st.integers(0, toy.m - 1)))

    def outcome(pairs):
        matching = dict(numbered(interim.next_round(pairs, room, seed=seed).matching))
        return toy.pairs[liar, matching[liar]][2] if liar in matching else -9

    pairs, room = toy.tables()
    hidden = (pl.col("applicant") == str(liar)) & pl.col("position").is_in([*map(str, dropped)])
    prior = pl.when(hidden).then(pl.lit("no")).otherwise(pl.col("applicant_prior").cast(str))
    assert outcome(pairs.with_columns(applicant_prior=prior)) <= outcome(pairs)


def test_a_lottery_depends_on_the_seed_and_not_on_the_order_of_rows():
    pairs = table("ann x 1 1 1 1", "bob x 1 1 1 1", "cy x 1 1 1 1")
    winners = [interim.next_round(pairs, seed=seed).matching for seed in range(12)]
    assert len({matching[0] for matching in winners}) == 3
    assert winners == [interim.next_round(pairs.reverse(), seed=k).matching for k in range(12)]


@pytest.mark.parametrize("proposing", ["applicants", "positions"])
@pytest.mark.parametrize("stranger", ["bob x 1 1", "ann y 1 1"])
def test_a_pair_that_has_met_wins_a_tie(stranger, proposing):
    result = interim.next_round(table(stranger, "ann x 1 1 1 1"), proposing=proposing)
    assert result.matching == [("ann", "x")]


def test_positions_with_seats_may_propose():
    pairs = table(
        *("A1 Kiln 8 6 8 6", "A1 Loom 7 8 7 8", "A2 Loom 8 7 8 7"),
        *("A2 Kiln 7 7 7 7", "A3 Kiln 8 8 8 8"),
    )
    room = seats(Kiln=2, Loom=1)
    assert dict(interim.next_round(pairs, room).matching)["A1"] == "Kiln"
    result = interim.next_round(pairs, room, proposing="positions")
    assert result.matching == [("A1", "Loom"), ("A2", "Kiln"), ("A3", "Kiln")]


@settings(max_examples=40)
@given(toys(), st.sampled_from(["applicants", "positions"]), st.sampled_from([None, 5]))
def test_once_all_have_met_the_result_is_that_of_match(toy, proposing, seed):
    pairs, room = toy.tables()
    expected = interim.match(pairs, seats=room, proposing=proposing, seed=seed).matching
    assert interim.next_round(pairs, room, proposing=proposing, seed=seed).matching == expected


def test_without_ties_or_limits_a_season_holds_the_rounds_of_lookahead():
    whole = interim.generate("mixed", 20)
    expected = interim.replay(whole, algorithm="lookahead")
    met = []
    for pairs in [*expected.rounds, []]:
        known = pl.Series([pair in met for pair in whole.select("applicant", "position").rows()])
        values = pl.when(known).then(pl.col("applicant_value", "position_value"))
        result = interim.next_round(whole.with_columns(values))
        assert set(result.interviews) == set(pairs)
        met += pairs
    assert result.matching == expected.matching
