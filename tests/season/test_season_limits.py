"""Seasons with slots, budgets, absences, bookings and late results."""

import math
import random
from collections import Counter
from dataclasses import replace

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import interim
from interim_app.season.advice import advise
from interim_app.season.settings import Settings
from interim_app.season.state import read_season
from literal import Run
from markets import COLUMNS, numbered, toys
from season_tables import limits, seats, table


class Season:
    """A coordinator's tables, and an independent count of everyone's interviews."""

    def __init__(self, toy, rng):
        self.toy, self.rng = toy, rng
        self.reported = {}  # by pair: the sides whose values are in
        self.booked = set()
        self.agents = [(0, i) for i in range(toy.n)] + [(1, j) for j in range(toy.m)]
        share = rng.choice([0, 0.3, 1])
        self.budget = {agent: rng.randint(0, 4) for agent in self.agents if rng.random() < share}
        self.slots = {}
        self.as_read = None

    def start_wave(self, default):
        """Draw new absences and slots, and cancel the bookings that they do not allow."""
        rng = self.rng
        self.slots = {agent: rng.randint(0, 3) for agent in self.agents if rng.random() < 0.4}
        self.room = {
            (side, k): self.slots.get((side, k), default * (self.toy.seats[k] if side else 1))
            for side, k in self.agents
        }
        wishes, self.booked = sorted(self.booked), set()
        for pair in wishes + [pair for pair in self.toy.pairs if rng.random() < 0.03]:
            could_meet = pair not in self.reported and self.toy.seats[pair[1]]
            if could_meet and self.within_limits(self.booked | {pair}):
                self.booked.add(pair)

    def within_limits(self, wave):
        now, ever = load(wave), load([*wave, *self.reported])
        return all(
            now[agent] <= self.room[agent] and ever[agent] <= self.budget.get(agent, math.inf)
            for agent in self.agents
        )

    def spent(self, pair):
        held = load(self.reported)
        return any(held[agent] >= self.budget.get(agent, math.inf) for agent in enumerate(pair))

    def hold_wave(self):
        for pair in self.reported:
            if self.rng.random() < 0.6:
                self.reported[pair] = (0, 1)
        for pair in sorted(self.booked):
            if self.rng.random() < 0.8:
                self.reported[pair] = self.rng.choice([(0, 1), (0, 1), (0,), (1,)])
        self.booked -= set(self.reported)

    def tables(self):
        rows = []
        for pair, numbers in self.toy.pairs.items():
            known = self.reported.get(pair, ())
            values = (float(numbers[2 + side]) if side in known else None for side in (0, 1))
            status = "booked" if pair in self.booked or len(known) == 1 else None
            rows.append((*map(str, pair), *map(float, numbers[:2]), *values, status))
        types = [pl.String] * 2 + [pl.Float64] * 4 + [pl.String]
        pairs = pl.DataFrame(
            rows, dict(zip([*COLUMNS, "status"], types, strict=True)), orient="row"
        )
        bounds = limits(
            *(
                f"{('{} -', '- {}')[agent[0]].format(agent[1])} "
                f"{self.slots.get(agent, '-')} {self.budget.get(agent, '-')}"
                for agent in self.agents
            )
        )
        room = {"position": list(map(str, range(self.toy.m))), "seats": self.toy.seats}
        return pairs, room, bounds

    def next_round(self, **arguments):
        """Reading costs ten times as much as planning, so the tables are read only once."""
        pairs, room, bounds = self.tables()
        self.as_read = self.as_read or read_season(pairs, room)
        rows = pairs.with_columns(advice=pl.lit("")).with_row_index("tie_order")
        bounds = bounds.cast({"slots": pl.Float64, "budget": pl.Float64})
        season = self.as_read.edited(rows, limit_cells=bounds, settings=Settings(**arguments))
        return advise(season).result


def load(pairs):
    return Counter(agent for pair in pairs for agent in enumerate(pair))


@settings(max_examples=50)
@given(toys(n=(2, 7), m=(2, 5)), st.integers(0, 2**32))
def test_advice_never_breaks_a_limit_and_ends_stable_where_budgets_allow(toy, seed):
    rng = random.Random(seed)
    season = Season(toy, rng)
    settings = {
        "slots": rng.randint(1, 3),
        "min_interviews": rng.choice([0, 0, 1, 2]),
        "optimism": rng.choice([0, 0, 0.25]),
        "proposing": rng.choice(["applicants", "positions"]),
        "seed": rng.choice([None, 3]),
    }
    for _ in range(200):
        season.start_wave(settings["slots"])
        last = rng.random() < 0.2
        result = season.next_round(last=last, **settings)
        if result.matching is not None:
            break
        advised = numbered(result.interviews)
        assert result.interviews == result.needed + result.spare
        assert len(set(advised)) == len(advised)
        assert not set(advised) & {*season.booked, *season.reported}
        assert season.within_limits([*season.booked, *advised])
        assert set(numbered(result.booked)) == season.booked
        was_empty, season.booked = not season.booked, season.booked | set(advised)
        if was_empty and rng.random() < 0.5:
            again = season.next_round(last=last, **settings)
            assert (again.interviews, again.unneeded, again.matching) == ([], [], None)
        season.hold_wave()

    assert result.matching is not None
    pairs, room, bounds = season.tables()
    ended = replace(result, cancelled=[(*pair, "season ended") for pair in result.booked])
    assert interim.next_round(pairs, room, limits=bounds, last=last, **settings) == ended
    assert result.blocking == result.kept_apart
    assert all(season.spent(pair) for pair in numbered(result.blocking))
    assert not set(numbered(result.blocking)) & set(season.reported)
    # The late values cannot matter, so judge with them all.
    blocking = Run(toy, set(season.reported)).blocking(numbered(result.matching))
    assert sorted(blocking) == sorted(numbered(result.blocking))
    assert result.stable == (not blocking)
    taken = Counter(j for _, j in numbered(result.matching))
    assert all(count <= toy.seats[j] for j, count in taken.items())
    assert all(season.reported[pair] == (0, 1) for pair in numbered(result.matching))
    for applicant in map(int, result.below_minimum):
        unmet = [(i, j) for i, j in toy.pairs.keys() - season.reported.keys() if i == applicant]
        assert all(season.spent(pair) or not toy.seats[pair[1]] for pair in unmet)


THREE = table("ann x 9 9", "bob x 9 8", "cy x 9 7")


def test_needed_interviews_come_first_and_a_positions_slots_are_its_total():
    result = interim.next_round(THREE.reverse(), slots=9, limits=limits("- x 2"))
    assert (result.needed, result.spare) == ([("ann", "x")], [("bob", "x")])
    assert result.to_frame().rows() == [("ann", "x", "needed"), ("bob", "x", "spare")]
    result = interim.next_round(THREE, seats(x=3), limits=limits("- x 1"))
    assert (result.interviews, result.postponed) == ([("ann", "x")], [("bob", "x"), ("cy", "x")])


def test_an_agents_own_slots_may_exceed_the_default():
    assert len(interim.next_round(THREE, limits=limits("- x 3")).interviews) == 3


def test_an_absence_postpones_and_only_the_last_wave_plans_around_it():
    away = limits("ann - 0")
    result = interim.next_round(THREE, limits=away)
    assert (result.interviews, result.postponed) == ([], [("ann", "x")])
    assert interim.next_round(THREE, limits=away, last=True).needed == [("bob", "x")]


@pytest.mark.parametrize("last", [False, True])
def test_an_absence_never_ends_the_season(last):
    pairs = table("ann x 9 9", "bob x 9 8 9 8")
    result = interim.next_round(pairs, limits=limits("ann - 0"), last=last)
    assert (result.matching, result.postponed) == (None, [("ann", "x")])


def test_a_budget_is_kept_for_needed_interviews_until_the_last_wave():
    def spare(budget, last=False):
        return interim.next_round(THREE, slots=3, limits=limits(f"- x - {budget}"), last=last).spare

    assert spare(2) == []
    assert spare(2, last=True) == [("bob", "x")]
    assert spare(3) == [("bob", "x"), ("cy", "x")]


def test_whom_a_budget_cannot_cover_is_sent_elsewhere_at_once():
    pairs = table("ann x 9 9", "bob x 9 8", "bob y 1 1")
    result = interim.next_round(pairs, seats(x=2, y=1), limits=limits("- x - 1"))
    assert (result.needed, result.postponed) == ([("ann", "x"), ("bob", "y")], [])


@pytest.mark.parametrize("first", ["ann x 9 9 no 1", "ann x no 9 5 5", "ann x 9 9 - no"])
def test_an_interview_counts_against_a_budget_though_the_pair_is_now_ruled_out(first):
    result = interim.next_round(table(first, "bob x 1 1"), limits=limits("- x - 1"))
    assert (result.matching, result.kept_apart) == ([], [("bob", "x")])


def test_a_booking_takes_a_slot_and_other_text_is_a_note():
    pairs = table("ann x 9 9 - - Booked", "bob x 9 8 - - phone", "cy x 9 7")
    result = interim.next_round(pairs, slots=2)
    assert (result.interviews, result.booked) == ([("bob", "x")], [("ann", "x")])


def test_a_booking_that_is_no_longer_needed_is_named():
    pairs = table("ann x 9 9 9 9 booked", "bob x 9 8 - - booked")
    result = interim.next_round(pairs)
    assert (result.matching, result.unneeded) == ([("ann", "x")], [("bob", "x")])
    result = interim.next_round(pl.concat([pairs, table("cy y 1 1")]))
    assert (result.interviews, result.unneeded) == ([("cy", "y")], [("bob", "x")])


def test_a_budget_that_is_only_booked_ends_nothing():
    pairs = table("ann x 9 9", "bob x 9 1 - - booked", "bob y 10 1 10 1")
    result = interim.next_round(pairs, slots=2, limits=limits("- x - 1"))
    assert (result.matching, result.interviews) == (None, [])
    assert (result.postponed, result.unneeded) == ([("ann", "x")], [("bob", "x")])


def test_bookings_over_a_limit_draw_a_warning():
    with pytest.warns(interim.InputWarning, match=r"ann \(2 booked, room for 1\)"):
        interim.next_round(table("ann x 1 1 - - booked", "ann y 1 1 - - booked"))


def test_the_minimum_moves_others_to_make_room():
    pairs = table("top x 9 9 9 9", "ann x 2 1", "ann y 1 1", "bob x 1 1", "best y 9 9 9 9")
    assert interim.next_round(pairs).matching is not None
    result = interim.next_round(pairs, min_interviews=1)
    assert (result.spare, result.below_minimum) == ([("ann", "y"), ("bob", "x")], [])
    assert interim.next_round(pairs, min_interviews=2, finish=True).below_minimum == [
        *("top", "ann", "bob", "best")
    ]


def test_optimism_asks_for_interviews_that_stability_does_not():
    pairs = table("ann x 5 5 5 5", "ann y 4 4")
    assert interim.next_round(pairs, optimism=1).matching == [("ann", "x")]
    assert interim.next_round(pairs, optimism=1.5).needed == [("ann", "y")]
    assert interim.next_round(pairs, optimism=1.5, finish=True).stable


@settings(max_examples=25)
@given(toys(), st.sampled_from([0.125, 0.5, 2]))
def test_an_optimistic_season_ends_interim_stable_and_finish_agrees(toy, optimism):
    met = set()
    while (result := interim.next_round(*toy.tables(met), slots=3, optimism=optimism)).interviews:
        met.update(numbered(result.interviews))
    assert Run(toy, met).is_stable(numbered(result.matching))
    assert interim.next_round(*toy.tables(met), optimism=optimism, finish=True) == result


def test_the_verdict_and_the_explanation_tell_a_spent_budget_from_other_causes():
    pairs = table("ann x 9 9 1 1", "bob x 9 8", "bob y 8 8")
    budget = limits("- x - 1")
    result = interim.next_round(pairs, limits=budget, finish=True)
    assert (result.blocking, result.kept_apart) == ([("bob", "x"), ("bob", "y")], [("bob", "x")])
    audit = interim.check(pairs, result.matching, limits=budget, explain="bob")
    assert audit.to_frame().rows() == [("kept_apart", "bob", "x"), ("blocking", "bob", "y")]
    assert audit.explanation["x"].endswith("they could not meet, as its budget of 1 is spent")
    assert "budget" not in audit.explanation["y"]


def test_finish_names_a_late_pair_or_uses_its_prior():
    pairs = table("ann x 5 5 6 -", "bob x 1 1 1 1")
    result = interim.next_round(pairs, finish=True, limits=limits("- x - 2"))
    assert (result.matching, result.dropped) == ([("bob", "x")], [("ann", "x")])
    assert (result.blocking, result.kept_apart) == ([("ann", "x")], [])
    result = interim.next_round(pairs, finish=True, use_priors=True)
    assert (result.matching, result.priors_used) == ([("ann", "x")], [("ann", "x")])
    assert (result.dropped, result.stable) == ([], True)
    assert interim.check(pairs, result.matching, use_priors=True).stable
    assert interim.check(pairs, result.matching).unmet == [("ann", "x")]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["anne - 1"], "column applicant: 'anne' is not in the pairs table. Did you mean 'ann'"),
        (["x - 1"], "'x' is not in the pairs table"),
        (["ann x 1"], "one applicant or one position"),
        (["- - 1"], "one applicant or one position"),
        (["ann - 1.5"], "column slots: '1.5'"),
        (["ann - - -1"], "column budget: '-1'"),
        (["ann - no"], "column slots: 'no'"),
        (["ann - 1", "ann - 2"], "row 1 sets this limit too"),
    ],
)
def test_a_wrong_limit_is_refused(rows, message):
    with pytest.raises(interim.InputError, match=message):
        interim.next_round(THREE, limits=limits(*rows))


@pytest.mark.parametrize("heading", ["budgets", "Season budget", "max interviews", "buget"])
def test_a_limit_under_another_heading_draws_a_warning(heading):
    bounds = {"position": ["x"], "slots": [1], heading: [2], "room": [14]}
    with pytest.warns(interim.InputWarning, match=f"ignored the columns '{heading}'\\."):
        interim.next_round(THREE, limits=bounds)


@pytest.mark.parametrize(
    "arguments",
    [{"use_priors": True}, {"min_interviews": -1}, {"optimism": -1}, {"proposing": "both"}],
)
def test_a_wrong_argument_is_refused(arguments):
    with pytest.raises(interim.InputError, match=next(iter(arguments))):
        interim.next_round(THREE, **arguments)
