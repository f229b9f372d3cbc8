"""One meeting and one list serve all of a group's positions."""

import random
from collections import Counter

import pytest

import interim
from interim_app.allocation.rules import Rules
from interim_app.season import cancellations, edits
from interim_app.season.next_round import plan
from interim_app.season.revision import revise
from interim_app.season.said import present_list
from interim_app.season.state import read_season
from season_tables import ranked, table

RULES = Rules(groups={"x": "Dr Ash", "y": "Dr Ash"}, caps={"Dr Ash": 1})
ASH = "position", "Dr Ash"


@pytest.fixture(scope="module")
def booked():
    pairs = ranked("ann x 1 1", "ann y 2 1", "ann z 3 1", "bob y 1 2", "bob z 2 2")
    season = plan(read_season(pairs).edited(rules=RULES))
    assert season.result.interviews == [("ann", "x"), ("bob", "z")]
    return season


def test_a_group_owes_one_list_and_it_ranks_for_each_position(booked):
    met = edits.set_status(booked, {("ann", "x"): "met"})
    assert [row for row in met.unanswered if row[0] == "position"] == [(*ASH, "ann")]
    assert edits.keep_lists(met, [ASH, ("applicant", "ann")]).unanswered == []
    revised, changes = revise(met, {"ann": ["y", "x", "z"]}, {"Dr Ash": ["bob", "ann"]})
    assert (revised.unanswered, changes.not_returned) == ([], [])
    assert [row[1] for row in changes.changed] == ["ann", "Dr Ash"]
    assert present_list(revised, ASH) == present_list(revised, ("position", "y"))
    assert present_list(revised, ASH) == [["bob"], ["ann"]]


def test_a_meeting_is_booked_once_and_lasts_while_any_position_is_wanted(booked):
    with pytest.raises(interim.InputError, match="a meeting already"):
        edits.set_status(booked, {("ann", "y"): "booked"})
    some, _ = revise(booked, {"ann": ["y", "z"]}, left_off="refused")
    assert (cancellations.of_wave(some), plan(some).result.interviews) == ([], [])
    none, _ = revise(some, {"ann": ["z"]})
    assert cancellations.of_wave(none) == [("ann", "x", "ruled out")]
    assert plan(edits.cancel(booked, [("ann", "x")])).result.interviews == []


def test_a_groups_absence_is_that_of_its_positions(booked):
    away = edits.set_people(booked, {ASH: {"away": True, "email": "ash@example.org"}})
    assert cancellations.of_wave(away) == [("ann", "x", "position away")]
    assert away.people.filter("away")["name"].to_list() == ["x", "y"]


@pytest.mark.parametrize(
    ("rule", "reason"),
    [({"fixed": {"bob": "y"}}, "place fixed"), ({"closed": ("z",)}, "position closed")],
)
def test_a_rule_cancels_what_it_makes_needless(booked, rule, reason):
    ruled = booked.edited(rules=Rules(groups=RULES.groups, **rule))
    assert cancellations.of_wave(ruled) == [("bob", "z", reason)]


def test_on_scores_the_groups_value_serves_all_and_she_owes_one_for_each():
    season = read_season(table("ann x 5 5 2 7", "ann y 4 5")).edited(rules=RULES)
    assert season.unanswered == [("applicant", "ann", "y")]
    season = plan(edits.set_numbers(season, {("ann", "y"): {"applicant_value": 3}}))
    assert (season.matching, season.result.unmet) == ([("ann", "y")], [])
    assert season.people["held"].sum() == 2


@pytest.mark.parametrize("seed", range(4))
def test_a_season_on_groups_lists_ends_as_match_does_on_the_last_ones(seed):
    rng = random.Random(seed)
    groups = {f"P{j}": f"G{j % 3}" for j in range(6)}
    caps = {f"G{g}": rng.randint(1, 2) for g in range(3)}
    lists = {f"A{i}": rng.sample(list(groups), 3) for i in range(6)}
    applicants = list(lists)
    lists |= {group: rng.sample(applicants, 6) for group in caps}

    def pairs():
        rank = {(a, p): f"{lists[a].index(p) + 1} {lists[groups[p]].index(a) + 1}"
                for a in applicants for p in lists[a]}  # fmt: skip
        return ranked(*(f"{a} {p} {ranks}" for (a, p), ranks in rank.items()))

    season, meetings = read_season(pairs()).edited(rules=Rules(groups=groups, caps=caps)), Counter()
    while not (season := plan(season, slots=2)).is_final:
        met = season.result.interviews
        assert met
        meetings.update((applicant, groups[position]) for applicant, position in met)
        senders = {a for a, _ in met}, {groups[p] for _, p in met}
        for name in sorted(senders[0] | senders[1]):
            rng.shuffle(lists[name])
        season = edits.set_status(season, dict.fromkeys(met, "met"))
        season, _ = revise(season, *({name: lists[name] for name in sorted(s)} for s in senders))
    assert max(meetings.values()) == 1
    assert all(meetings[applicant, groups[position]] for applicant, position in season.matching)
    seats = {"position": list(groups), "seats": [1] * 6, "group": list(groups.values())}
    assert season.matching == interim.match(pairs(), seats, caps=caps).matching
