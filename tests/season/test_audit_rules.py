"""`check` and `next` with rules, and the workbook that keeps them."""

import openpyxl
import pytest

import interim
from interim_app.allocation.rules import Rules
from interim_app.season.state import read_season

PAIRS = {
    "applicant": ["Ann", "Ann", "Bo", "Cy"],
    "position": ["Kiln", "Dyes", "Loom", "Dyes"],
    "applicant_rank": [1, 2, 1, 1],
    "position_rank": [1, 2, 2, 1],
}
SEATS = {
    "position": ["Kiln", "Loom", "Dyes"],
    "seats": [1, 1, 2],
    "Supervisor": ["Dr Ash", "Dr Ash", "Dr Elm"],
    "Min students": [0, 0, 2],
}
CAPS = {"Dr Ash": 1, "Dr Elm": None}
OWN = {"student": ["Di"], "project": ["Own"], "supervisor": ["Dr Elm"]}
STABLE, LARGEST = {"Ann": "Kiln", "Cy": "Dyes"}, {"Ann": "Dyes", "Bo": "Loom", "Cy": "Dyes"}


def checked(matching, **rules):
    return interim.check(PAIRS, matching, SEATS, without_interviews=True, **rules)


def test_a_cap_keeps_a_pair_from_blocking_and_must_be_kept():
    assert checked(STABLE).blocking == [("Bo", "Loom")]
    assert checked(STABLE, caps=CAPS).passes
    over = checked(STABLE | {"Bo": "Loom"}, caps=CAPS)
    assert (over.stable, over.to_frame().rows()) == (False, [("over_cap", None, "Dr Ash")])


def test_a_position_below_its_minimum_fails_though_it_is_stable():
    audit = checked(STABLE, caps=CAPS, minimums=True)
    assert (audit.stable, audit.passes, audit.short) == (True, False, ["Dyes"])


def test_a_fixed_place_must_be_kept_though_it_is_in_no_list():
    assert checked(STABLE | {"Di": "Own"}, caps=CAPS, fixed=OWN).passes
    assert checked(STABLE, caps=CAPS, fixed=OWN).not_as_fixed == [("Di", "Own")]
    assert checked(STABLE, caps=CAPS, close=["Kiln"]).overfull == ["Kiln"]


def test_best_choices_allows_blocking_pairs_but_not_fewer_placed():
    best = checked(LARGEST, caps=CAPS, goal="best-choices")
    assert (best.passes, best.stable, best.blocking) == (True, False, [("Ann", "Kiln")])
    assert not checked(LARGEST, caps=CAPS).passes
    fewer = checked(STABLE, caps=CAPS, goal="best-choices")
    assert (fewer.passes, fewer.stable) == (False, True)
    assert "places 3" in fewer.goal_missed


def test_a_season_without_rules_says_when_another_goal_would_place_more():
    pairs = {"applicant": ["Ann", "Ann", "Bo"], "position": ["Kiln", "Loom", "Kiln"]}
    pairs |= {"applicant_rank": [1, 2, 1], "position_rank": [1, 1, 2]}
    assert interim.next_round(pairs, without_interviews=True).could_place_more
    assert not interim.next_round(pairs | {"status": ["met", None, "met"]}).could_place_more


def test_why_names_the_cap():
    assert "cap of 1" in checked(STABLE, caps=CAPS, explain="Bo").explanation["Loom"]


@pytest.fixture
def workbook(tmp_path):
    rules = {"caps": CAPS, "fixed": OWN, "minimums": True, "goal": "most-placed", "close": ["Loom"]}
    interim.next_round(PAIRS, SEATS, **rules, workbook=tmp_path / "1.xlsx")
    return tmp_path / "1.xlsx"


@pytest.mark.filterwarnings("error::interim.InputWarning")
def test_a_workbook_keeps_every_rule(workbook, tmp_path):
    groups = {"Kiln": "Dr Ash", "Loom": "Dr Ash", "Dyes": "Dr Elm", "Own": "Dr Elm"}
    rules = read_season(workbook).rules
    assert (rules.goal, rules.groups, rules.caps) == ("most-placed", groups, {"Dr Ash": 1})
    assert (rules.fixed, rules.minimums["Dyes"], rules.closed) == ({"Di": "Own"}, 2, ("Loom",))
    final = tmp_path / "2.xlsx"
    result = interim.next_round(workbook, without_interviews=True, workbook=final)
    assert dict(result.matching) == STABLE | {"Di": "Own"}
    assert (result.summary["short"], read_season(final).rules) == (["Dyes"], rules)
    assert interim.check(final, final).short == ["Dyes"]


@pytest.mark.filterwarnings("error::interim.InputWarning")
def test_match_follows_a_workbooks_rules_and_meetings(tmp_path):
    pairs = {"applicant": ["Ann", "Ann"], "position": ["Kiln", "Loom"], "status": [None, "met"]}
    pairs |= {"applicant_rank": [1, 2], "position_rank": [1, 1]}
    interim.next_round(
        pairs, SEATS, caps=CAPS, fixed=OWN, minimums=True, workbook=tmp_path / "1.xlsx"
    )
    assert interim.match(tmp_path / "1.xlsx").matching == [("Ann", "Kiln"), ("Di", "Own")]


def test_a_rule_that_is_edited_in_the_workbook_counts(workbook):
    book = openpyxl.load_workbook(workbook)
    book["closed"].delete_rows(2)
    (row,) = (row for row in book["caps"] if row[0].value == "Dr Ash")
    row[1].value = 2
    book.save(workbook)
    assert interim.next_round(workbook).needed == [("Bo", "Loom")]
    del book["caps"]
    book.save(workbook)
    with pytest.raises(interim.InputError, match="'caps' is missing"):
        read_season(workbook)


def test_a_workbook_without_rules_can_take_them_up_later(tmp_path):
    interim.next_round(PAIRS, SEATS, workbook=tmp_path / "1.xlsx")
    assert read_season(tmp_path / "1.xlsx").rules == Rules()
    assert interim.next_round(tmp_path / "1.xlsx", caps=CAPS).unneeded == [("Bo", "Loom")]
