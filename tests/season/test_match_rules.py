"""`match` with caps, goals, fixed places and minimums, from files as a department keeps them."""

import json

import openpyxl
import pytest

import interim
from interim_app.allocation.report import positions_table
from interim_app.notes import listening, note_of
from interim_app.season.state import start_season
from markets import ROOT

FOLDER = ROOT / "docs/examples/department"
FILES = {
    "applicant_lists": FOLDER / "students.csv",
    "position_lists": FOLDER / "marks.csv",
    "seats": FOLDER / "projects.csv",
}
RULES = {"caps": FOLDER / "supervisors.csv", "fixed": FOLDER / "agreed.csv", "minimums": True}
LISTS = {"applicant_lists": {"Ann": ["Kiln", "Loom"], "Bo": ["Kiln"]}}
SEATS = {"position": ["Kiln", "Loom"], "seats": [1, 1], "group": ["Dr Ash", "Dr Ash"]}


def loads(result):
    return {load["group"]: load["placed"] for load in result.summary["groups"]}


def flags(**arguments):
    for name, value in arguments.items():
        yield from [f"--{name.replace('_', '-')}", value][: 1 if value is True else 2]


@pytest.mark.filterwarnings("error::interim.InputWarning")
def test_a_departments_own_files_need_no_edit_and_draw_no_warning():
    result = interim.match(**FILES, **RULES)
    assert result.stable
    assert result.doubts == []
    assert result.unmatched == ["Gita", "Hugo"]
    assert ("Ines", "Her own survey") in result.matching
    assert loads(result) == {"Dr North": 3, "Dr South": 3, "Dr West": 1}
    assert result.summary["short"] == ["Soils"]
    assert [each["placed"] for each in result.summary["goals"]] == [7, 8, 9]


def test_best_choices_keeps_every_minimum_and_lists_the_pairs_that_block():
    result = interim.match(**FILES, **RULES, goal="best-choices")
    assert (result.unmatched, result.summary["short"], result.stable) == ([], [], False)
    assert len(result.blocking) == result.summary["blocking"] > 0
    assert not result.summary["could_place_more"]


def test_a_position_that_falls_short_can_be_closed():
    result = interim.match(**FILES, **RULES, close="Soils")
    assert (loads(result)["Dr West"], result.summary["short"], result.stable) == (0, [], True)
    assert "Soils" not in result.empty_seats


def test_the_columns_of_rules_do_nothing_until_they_are_switched_on():
    seats = {"Glaciers": 2, "Tides": 2, "Volcanoes": 2, "Fossils": 2, "Soils": 3}
    assert interim.match(**FILES) == interim.match(**FILES | {"seats": seats})


def test_a_plain_match_says_when_another_goal_would_place_more():
    assert interim.match(**LISTS).summary["could_place_more"]
    assert interim.match(**LISTS).summary["goals"] == []
    best = interim.match(**LISTS, goal="most-placed")
    assert best.matching == [("Ann", "Loom"), ("Bo", "Kiln")]
    assert (best.stable, best.summary["proved"], best.summary["choices"]) == (True, True, [1, 1])


def test_a_fixed_place_shows_who_moves_and_which_pairs_then_block():
    result = interim.match(
        **LISTS, position_lists={"Kiln": ["Ann", "Bo"], "Loom": ["Ann"]}, fixed={"Bo": "Kiln"}
    )
    assert result.moved == [("Ann", "Kiln", "Loom")]
    assert result.summary["blocking_if_not_fixed"] == [("Ann", "Kiln")]


def test_a_group_may_give_one_list_for_all_its_positions():
    one_list = {"Dr Ash": ["Bo", "Ann"]}
    result = interim.match(**LISTS, position_lists=one_list, seats=SEATS, caps={"Dr Ash": 2})
    assert result.matching == [("Ann", "Loom"), ("Bo", "Kiln")]
    result = interim.match(**LISTS, position_lists=one_list, seats=SEATS, caps={"Dr Ash": 1})
    assert result.matching == [("Bo", "Kiln")]


def test_lists_that_disagree_within_a_group_draw_a_warning():
    lists = {"applicant_lists": dict.fromkeys(("Ann", "Bo"), ["Kiln", "Loom"])}
    lists["position_lists"] = {"Kiln": ["Ann", "Bo"], "Loom": ["Bo", "Ann"]}
    with pytest.warns(interim.InputWarning, match="'Dr Ash'.*opposite orders"):
        result = interim.match(**lists, seats=SEATS, caps={"Dr Ash": 1})
    assert result.summary["disagreeing_lists"] == ["Dr Ash"]
    assert len(result.matching) == 1


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"caps": {"Dr Ahs": 1}}, "no position is in 'Dr Ahs'.*'Dr Ash'"),
        ({"caps": {"Dr Ash": -1}}, "whole number"),
        ({"caps": {"Dr Ash": "lots"}}, "lots"),
        ({"caps": [("Dr Ash", 1), ("Dr Ash", 2)]}, "also in row"),
        ({"caps": {"who": ["Dr Ash"], "many": [1]}}, "headed group and cap"),
        ({"caps": {"group": ["Dr Ash"], "max": [1], "quota": [2]}}, "could each be the cap"),
        ({"caps": {"Dr Ash": 1}, "seats": {"Kiln": 1, "Loom": 1}}, "names none"),
        ({"fixed": {"Ann": "Kilnn"}}, "not a position. Did you mean 'Kiln'"),
        ({"fixed": [("Ann", "Kiln"), ("Ann", "Loom")]}, "fixed at 'Kiln' too"),
        ({"fixed": {"Ann": "Kiln", "Bo": "Kiln"}}, "has seats for 1.*Ann, Bo"),
        ({"fixed": {"student": ["Ann"], "project": ["Kiln"], "group": ["X"]}}, "is in 'Dr Ash'"),
        ({"close": ["Kilm"]}, "cannot close 'Kilm'.*'Kiln'"),
        ({"goal": "most placed"}, "most-placed"),
    ],
)
def test_bad_rules_are_refused_with_the_cause(rules, words):
    with pytest.raises(interim.InputError, match=words):
        interim.match(**LISTS, **{"seats": SEATS} | rules)


def test_of_two_columns_of_students_the_one_with_known_names_counts():
    fixed = {"Student ID": [1042], "Student name": ["Bo"], "Project": ["Kiln"]}
    assert interim.match(**LISTS, fixed=fixed).summary["fixed"] == [("Bo", "Kiln")]
    with pytest.raises(interim.InputError, match="could each be the applicant"):
        interim.match(**LISTS, fixed=fixed | {"Student name": ["Zed"]})


def test_a_fixed_name_that_may_be_a_slip_is_doubted():
    lists = {"Annabel Lee": ["Kiln"], "Bo": ["Loom"]}
    with pytest.warns(interim.InputWarning) as heard:
        result = interim.match(applicant_lists=lists, fixed={"Anabel Lee": "Loom"})
    assert "near-name" in [note_of(each.message).kind for each in heard]
    assert any("Annabel Lee" in doubt for doubt in result.doubts)


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"fixed": {"Student": ["Bo"], "Project": ["Kiln"], "Approved": ["No"]}}, "'Approved'"),
        ({"caps": {"Supervisor": ["Dr Ash"], "Max": [2], "Already has": [2]}}, "'Already has'"),
        ({"fixed": {"Student": ["Bo"], "Previous project": ["Kiln"]}}, "guessed.*'Previous"),
        ({"fixed": {"Name": ["Bo"], "Student": ["Ann"], "Project": ["Kiln"]}}, "guessed.*'Name'"),
    ],
)
@pytest.mark.parametrize("read", [interim.match, start_season])
def test_strict_refuses_a_column_of_rules_that_is_unused_or_guessed(read, rules, words):
    with pytest.raises(interim.InputError, match=f"(?s)strict.*{words}"):
        read(**LISTS, seats=SEATS, **{"caps": {"Dr Ash": 2}} | rules, strict=True)


def test_each_column_of_rules_is_accounted_for():
    fixed = {"Student ID": [7], "Name": ["Bo"], "Assigned project": ["Kiln"], "Note": ["by mail"]}
    with listening() as heard:
        interim.match(**LISTS, fixed=fixed, strict=True)
    (line,) = (
        each.text for each in heard.all if (each.kind, each.argument) == ("read-as", "fixed")
    )
    assert "applicant in 'Name'" in line
    assert "position in 'Assigned project'" in line
    assert "Not used: 'Student ID', 'Note'" in line


@pytest.mark.parametrize(
    ("listed", "written"),
    [("Ann", "Ann Smith"), ("Ann Smith", "Ann"), ("Ann Smith", "Smith, Ann"), ("Ann Li", "A. Li")],
)
def test_another_form_of_a_fixed_name_is_doubted_until_she_answers(listed, written):
    given = {"applicant_lists": {listed: ["Kiln", "Loom"]}, "fixed": {written: "Loom"}}
    with pytest.raises(interim.InputError, match=f"Did you mean '{listed}'.*--same-names"):
        interim.match(**given, strict=True)
    one = interim.match(**given, strict=True, same_names=[(written, listed)])
    assert one.matching == [(listed, "Loom")]
    two = interim.match(**given, strict=True, different_names=[(written, listed)])
    assert two.matching == [(listed, "Kiln"), (written, "Loom")]


def test_a_shared_surname_is_no_doubt():
    lists = {"Elin Nakamura": ["Kiln", "Loom"]}
    assert interim.match(applicant_lists=lists, fixed={"Umar Nakamura": "Loom"}).doubts == []


def test_the_loads_go_by_name_and_say_where_a_cap_takes_the_room():
    seats = {"position": ["P10", "P9", "P11"], "seats": [1, 2, 1], "group": ["X", "X", "Y"]}
    result = interim.match(applicant_lists={"Ann": ["P10"]}, seats=seats, caps={"X": 1, "Y": 1})
    assert positions_table(result.summary)["position", "room", "room limited by"].rows() == [
        ("P9", 0, "its group's cap"),
        ("P10", 0, None),
        ("P11", 1, None),
    ]


def test_the_command_writes_the_summary_beside_the_matching(cli, tmp_path):
    words = "match", *flags(**FILES, **RULES, goal="best-choices", output="out.xlsx")
    assert cli(*words).returncode == 0
    shown = json.loads(cli(*words, "--json").stdout)  # it may replace its own output
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert list(book["matching"].values)[1:] == list(map(tuple, shown["matching"]))
    assert list(book["summary"].values)[:2] == [
        ("goal", "stable", "most-placed", "best-choices"),
        ("Placed", 7, 8, 9),
    ]
    assert ("Dr South", 4, 4) in book["groups"].values
    assert "NOT stable" in book["findings"]["A2"].value
    assert ("Ada", "Soils", "Dr West", 3, None) in book["places"].values
    assert ("Ines", "Her own survey", "Dr South", None, "yes") in book["places"].values
    assert ("Fixed by hand, outside the lists", 1, 1, 1) in book["summary"].values
    assert book["blocking pairs"].max_row == len(shown["blocking"]) + 1
