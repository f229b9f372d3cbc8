"""Each goal against the library `matching`, or against every matching of a small market."""

import random
import warnings
from dataclasses import replace

import pytest
from matching.games import StudentAllocation

from interim.errors import InputError
from interim_app.allocation import most_placed
from interim_app.allocation.checker import check
from interim_app.allocation.goals import allocate
from interim_app.allocation.room import could_place_more
from interim_app.allocation.rules import GOALS, Rules
from small_departments import Department, department


def solved(market, goal, **keywords):
    problem = market.problem(**keywords)
    allocation = allocate(problem, goal)
    return dict(problem.named(allocation.matching)), allocation.is_proved


def by_the_library(market):
    lists = {a: sorted(ranks, key=ranks.get) for a, ranks in market.choices.items()}
    groups = market.rules.groups
    theirs = {
        g: sorted(
            (a for a in lists if g in map(groups.get, lists[a])),
            key=market.marks[p].get,
            reverse=True,
        )
        for p, g in groups.items()
    }
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of projects that nobody lists
        game = StudentAllocation.create_from_dictionaries(
            lists, theirs, groups, market.seats, market.rules.caps
        )
        return {one.name: project.name for project, ones in game.solve().items() for one in ones}


def test_the_stable_goal_is_the_librarys_student_allocation():
    caps_mattered = 0
    for seed in range(150):
        market = department(seed, n=20, m=10, groups=4, length=5)
        ours = solved(market, "stable")[0]
        assert ours == by_the_library(market), seed
        caps_mattered += ours != solved(market, "stable", caps={})[0]
    assert caps_mattered > 100


def test_with_ties_and_fixed_places_the_stable_goal_has_no_blocking_pair():
    for seed in range(200):
        market = department(seed, n=9, ties=True, fixed=seed % 3)
        ours = solved(market, "stable")[0]
        assert market.fits(ours)
        assert market.rules.fixed.items() <= ours.items()
        assert market.blocking(ours) == []


@pytest.mark.parametrize("steps", ["all", "only the search", "no search"])
def test_most_placed_is_the_largest_stable_matching(steps, monkeypatch):
    if steps == "only the search":
        monkeypatch.setattr(most_placed, "TIE_BREAKINGS", 0)
        monkeypatch.setattr(most_placed, "improve_within_cutoffs", lambda _, matching: matching)
    if steps == "no search":
        monkeypatch.setattr(most_placed, "MAX_PAIRS_TO_SEARCH", 0)
    gains = unproved = 0
    for seed in range(150):
        market = department(seed, m=5, groups=3, length=2, ties=True, fixed=seed % 2)
        ours, is_proved = solved(market, "most-placed")
        stable = [one for one in market.matchings() if not market.blocking(one)]
        assert ours in stable, seed
        assert not is_proved or len(ours) == max(map(len, stable)), seed
        gains += len(ours) > len(solved(market, "stable")[0])
        unproved += not is_proved
    assert gains > 10
    assert bool(unproved) == (steps == "no search")


def test_among_pairs_that_met_most_placed_lets_no_unmet_pair_block():
    gains = 0
    for seed in range(150):
        market = department(seed, m=5, groups=3, length=2, ties=True)
        rng = random.Random(seed)
        met = {(a, p) for a, ranks in market.choices.items() for p in ranks if rng.random() < 0.6}
        plain = solved(market, "stable")[0]
        market = replace(market, met=met | set(plain.items()))
        plain = solved(market, "stable", only_met=True)[0]
        ours = solved(market, "most-placed", only_met=True)[0]
        assert set(ours.items()) <= market.met
        if not market.blocking(plain):
            possible = [one for one in market.matchings() if set(one.items()) <= market.met]
            assert market.blocking(ours) == []
            assert len(ours) == max(len(one) for one in possible if not market.blocking(one))
            gains += len(ours) > len(plain)
    assert gains


@pytest.mark.parametrize("minimums", [False, True])
def test_best_choices_places_the_most_and_then_has_the_least_sum_of_ranks(minimums):
    minimums_mattered = 0
    for seed in range(120):
        market = department(seed, ties=seed % 2, fixed=seed % 3, minimums=minimums)

        def merit(matching, market=market):
            return -len(market.short(matching)), len(matching), -market.sum_of_ranks(matching)

        ours, is_proved = solved(market, "best-choices")
        assert is_proved
        assert ours in list(market.matchings())
        assert merit(ours) == max(map(merit, market.matchings())), seed
        minimums_mattered += bool(market.short(solved(market, "best-choices", minimums={})[0]))
    assert minimums_mattered > 20 or not minimums


def test_more_could_be_placed_just_when_some_matching_is_larger():
    answers = set()
    for seed in range(150):
        market = department(seed, m=5, length=2)
        problem = market.problem()
        matching = allocate(problem, "stable").matching
        larger = max(map(len, market.matchings())) > len(problem.named(matching))
        assert could_place_more(problem, matching) == larger, seed
        answers.add(larger)
    assert answers == {True, False}


def test_where_positions_are_indifferent_most_placed_needs_no_search(monkeypatch):
    monkeypatch.setattr(most_placed, "MAX_PAIRS_TO_SEARCH", 0)
    for seed in range(10):
        market = department(seed, n=60, m=35, groups=12)
        market.marks = {p: dict.fromkeys(market.choices, 0) for p in market.seats}
        ours, is_proved = solved(market, "most-placed")
        assert is_proved
        assert len(ours) == len(solved(market, "best-choices")[0])
        assert market.blocking(ours) == []


@pytest.mark.parametrize("goal", GOALS)
def test_lists_that_disagree_still_give_a_matching_within_every_cap(goal):
    for seed in range(40):
        market, rng = department(seed, n=10, ties=True), random.Random(seed)
        market.marks = {p: {a: rng.randint(1, 5) for a in market.choices} for p in market.seats}
        ours = solved(market, goal)[0]
        assert market.fits(ours)
        assert len(ours) >= len(solved(market, "stable")[0])


def test_lists_that_agree_but_are_numbered_apart_leave_no_blocking_pair():
    merged = 0
    for seed in range(100):
        market = department(seed, n=12, m=5, ties=True)
        for p, marks in market.marks.items():
            market.marks[p] = {a: mark * (1 + int(p[1])) for a, mark in marks.items()}
        problem = market.problem()
        assert problem.disagreeing == []
        merged += bool(problem.merged)
        for goal in GOALS[:2]:
            assert check(problem, allocate(problem, goal).matching).stable
    assert merged > 30


def test_of_equally_good_choices_the_better_mark_gets_the_better_one():
    choices = {a: {"Kiln": 1, "Loom": 2} for a in ("Ann", "Bo")}
    for best, other in ("Ann", "Bo"), ("Bo", "Ann"):
        marks = {p: {best: 70, other: 60} for p in ("Kiln", "Loom")}
        market = Department(choices, marks, {"Kiln": 1, "Loom": 1}, Rules())
        assert solved(market, "best-choices")[0] == {best: "Kiln", other: "Loom"}


def test_fixing_a_place_that_she_has_moves_nobody_under_best_choices():
    for seed in range(20):
        market = department(seed, n=30, m=15, groups=5, ties=True)
        before = solved(market, "best-choices")[0]
        assert solved(market, "best-choices", fixed=dict([min(before.items())]))[0] == before


@pytest.mark.parametrize("goal", GOALS)
def test_a_closed_position_takes_nobody_and_an_own_project_uses_up_the_cap(goal):
    choices = {"Ann": {"Kiln": 1, "Loom": 2}, "Bo": {"Loom": 1}}
    marks = {p: {"Ann": 2, "Bo": 1} for p in ("Kiln", "Loom")}
    groups = {"Loom": "Dr Ash", "Own": "Dr Ash"}
    rules = Rules(groups=groups, caps={"Dr Ash": 2}, fixed={"Cy": "Own"}, closed=("Kiln",))
    market = Department(choices, marks, {"Kiln": 2, "Loom": 2}, rules)
    expected = {"Bo" if goal == "best-choices" else "Ann": "Loom", "Cy": "Own"}
    assert solved(market, goal)[0] == expected
    assert solved(market, goal, closed=("Kiln", "Loom"))[0] == {"Cy": "Own"}


def test_fixed_places_that_break_a_rule_are_refused():
    market = department(0)
    everyone = dict.fromkeys(market.choices, "p0")
    with pytest.raises(InputError, match="'p0' has seats for"):
        market.problem(fixed=everyone)
    with pytest.raises(InputError, match="'p0' is closed"):
        market.problem(fixed={"a0": "p0"}, closed=("p0",))
    with pytest.raises(InputError, match="'g' has a cap of 0.*a0"):
        market.problem(fixed={"a0": "p0"}, groups={"p0": "g"}, caps={"g": 0})


def test_positions_cannot_propose_past_a_cap_or_under_another_goal():
    market = department(0)
    with pytest.raises(InputError, match="cap of 'g0'"):
        allocate(
            market.problem(groups=dict.fromkeys(market.seats, "g0"), caps={"g0": 1}),
            "stable",
            "positions",
        )
    with pytest.raises(InputError, match="no side proposes"):
        allocate(market.problem(), "most-placed", "positions")
