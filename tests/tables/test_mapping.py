"""Stating a Mapping, keeping it, and using it again."""

import json
import random
import subprocess
import sys

import pytest
from mapped_markets import random_files

import interim
from interim_app.cli.parser import build_parser
from interim_app.notes import Notes
from interim_app.tables.inputs import KEYWORDS
from interim_app.tables.mapping import from_json, to_json
from interim_app.tables.market import read_market, read_side, try_reading

pytestmark = pytest.mark.filterwarnings("error::interim.InputWarning")

POINTS = "Wer,Was,Wert\nAnn,Kiln,1\nAnn,Loom,2\nBo,Kiln,2\nBo,Loom,1\n"
HIGH_FIRST, LOW_FIRST = [("Ann", "Loom"), ("Bo", "Kiln")], [("Ann", "Kiln"), ("Bo", "Loom")]
KNOWN = ["Ann", "Bo"], ["Kiln", "Loom"]


def test_a_saved_mapping_reads_the_same_again_with_no_doubt_about_a_field(file):
    for seed in range(30):
        files = random_files(random.Random(seed), "silent")
        paths = {argument: file(text, argument) for argument, (_, text, _) in files.items()}
        first = try_reading(**paths)
        if not first.error:
            mappings = read_market(**paths, notes=Notes()).mappings
            assert from_json(to_json(mappings)) == mappings
            again = try_reading(**paths, mapping=file(to_json(mappings), "mapping.json"))
            assert [each.lists() for each in again.files] == [each.lists() for each in first.files]
            assert [note for note in again.messages if "guessed" in note.kind] == []


def test_a_guess_is_saved_as_one_and_settled_by_editing_the_file(cli, file, tmp_path):
    lists = "--applicant-lists", file(POINTS)
    assert cli("match", *lists, "--strict", "--save-mapping", "m.json").returncode == 2
    saved = json.loads((tmp_path / "m.json").read_text())
    assert (saved["applicant_lists"]["number"], saved["applicant_lists"]["guessed"]) == (
        ["Wert"],
        ["best"],
    )
    saved["applicant_lists"]["best"] = "high"
    file(json.dumps(saved), "m.json")
    assert "Ann,Loom,1" in cli("convert", *lists, "--mapping", "m.json", "--strict").stdout
    assert "Ann,Kiln,1" in cli("convert", *lists, "--mapping", "m.json", "--ranks").stdout


def test_a_saved_mapping_follows_its_headings_and_refuses_other_ones(file, tmp_path):
    saved = tmp_path / "m.json"
    interim.pairs_from_lists(file(POINTS), applicant_best="high", save_mapping=saved)
    moved = "\n".join(",".join(line.split(",")[::-1]) for line in POINTS.split())
    assert interim.match(applicant_lists=file(moved), mapping=saved).matching == HIGH_FIRST
    with pytest.raises(interim.InputError, match="no column 'Wert'"):
        interim.match(applicant_lists=file(POINTS.replace("Wert", "Rang")), mapping=saved)


def test_a_saved_mapping_takes_in_longer_lists_more_rows_and_the_answers(file, tmp_path):
    saved = tmp_path / "m.json"
    answer = [("Klin", "Kiln")]
    interim.pairs_from_lists(
        file("Ann,Kiln,Loom\nBo,Loom,Klin\n"), same_names=answer, save_mapping=saved
    )
    later = try_reading(
        applicant_lists=file("Ann,Kiln\nBo,Loom\nCy,Loom,Mill,Klin\n"), mapping=saved
    )
    assert later.files[0].lists()["Cy"] == [["Loom"], ["Mill"], ["Kiln"]]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("Name,Choice 1\nAnn,Kiln\n", "Name,Choice 1,Choice 2\nAnn,Kiln,Loom\n"),
        ("Name,Kiln,Loom\nAnn,1,2\n", "Name,Kiln,Loom,Mill\nAnn,2,3,1\n"),
    ],
)
def test_a_column_that_a_saved_mapping_does_not_know_is_a_doubt(file, tmp_path, before, after):
    interim.pairs_from_lists(file(before), save_mapping=tmp_path / "m.json")
    reading = try_reading(applicant_lists=file(after), mapping=tmp_path / "m.json")
    assert [note.kind for note in reading.messages if note.level == "doubt"] == ["unread-new"]


def test_a_mapping_for_other_inputs_draws_a_warning():
    with pytest.warns(interim.InputWarning, match="is for position_lists"):
        interim.match(applicant_lists={"Ann": ["Kiln"]}, mapping={"position_lists": {"header": 0}})


def test_a_workbook_with_everything_is_read_again_from_its_mapping(book, tmp_path):
    path = book(
        A=[["Name", "Kiln", "Loom"], ["Ann", 0, 7], ["Bo", 3, 9]],
        B=[["Site", "Choice 1", "Choice 2"], ["Kiln", None, None], ["Loom", "Ann", "Bo"]],
        Rooms=[["Site", "Capacity"], ["Kiln", 1], ["Loom", 1]],
    )
    files = {"applicant_lists": path, "position_lists": path}
    told = {"applicant_sheet": "A", "position_sheet": "B", "seats_sheet": "Rooms"}
    told |= {"applicant_best": "high", "unacceptable": 0, "indifferent_if_empty": True}
    first = interim.match(**files, **told, save_mapping=tmp_path / "m.json")
    again = interim.match(**files, mapping=tmp_path / "m.json")
    assert first.matching == again.matching == HIGH_FIRST
    assert again.reading["seats_given"]


def test_saving_replaces_nothing_but_a_mapping(file):
    lists, other = file("Ann,Kiln\n"), file("my notes", "notes.txt")
    for path in lists, other:
        with pytest.raises(interim.InputError, match="under a new name"):
            interim.match(applicant_lists=lists, save_mapping=path)
    assert (lists.read_text(), other.read_text()) == ("Ann,Kiln\n", "my notes")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{", "not valid JSON"),
        ("[" * 10**5, "not a mapping"),
        ("[]", "a mapping for each input"),
        ('{"version": 2}', "version is 2"),
        ('{"applicants": {}}', "Did you mean 'applicant_lists'"),
        ('{"seats": 3}', "a mapping is an object"),
        ('{"seats": {"heder": 1}}', "Did you mean 'header'"),
        ('{"seats": {"header": "one"}}', "whole number"),
        ('{"seats": {"best": ["up"]}}', "low, high"),
        ('{"seats": {"names": [{}]}}', "takes headings"),
        ('{"seats": {"seats": [1, 2]}}', "only one column"),
    ],
    ids=lambda each: each[:25],
)
def test_a_bad_mapping_is_refused_with_the_cause(file, text, cause):
    with pytest.raises(interim.InputError, match=f"m.json: .*{cause}"):
        interim.match(applicant_lists={"Ann": ["Kiln"]}, mapping=file(text, "m.json"))


def test_a_remembered_mapping_holds_for_the_same_headings_and_a_guess_stays_one(file):
    def later(text, remembered, **told):
        found = read_side(
            file(text), "applicant", *KNOWN, notes=Notes(), remembered=remembered, **told
        )
        return found.lists["Ann"][0], len(found.reading.doubts)

    given = read_market(applicant_lists=file(POINTS), applicant_best="high").mappings
    guessed = read_market(applicant_lists=file(POINTS), notes=Notes()).mappings
    assert later(POINTS, given) == (["Loom"], 0)
    assert later(POINTS, given, applicant_best="low") == (["Kiln"], 0)
    assert later(POINTS.replace("Wert", "Rank"), given) == (["Kiln"], 0)
    assert later(POINTS, guessed) == (["Kiln"], 1)


def test_an_ignored_column_takes_no_role(file):
    text = "Time,Email,Site,Capacity,1st,2nd\n2026-01-01 9:00,k@x.org,Kiln,9,Ann,Bo\n"
    market = read_market(
        applicant_lists={"Ann": ["Kiln"], "Bo": ["Kiln"]},
        position_lists=file(text),
        position_ignore=["Time", "Email", "Capacity", "2nd"],
    )
    assert (market.emails["position"], market.timestamps["position"]) == ({}, {})
    assert (market.seats.given, len(market.pairs.applicant)) == (False, 1)


def test_columns_may_be_given_as_tied(file):
    lists = file("Name,a,b,c\nAnn,Kiln,Loom,Mill\n")
    for choices in ["c", "a=b"], [4, (2, 3)]:
        (read,) = try_reading(applicant_lists=lists, applicant_choices=choices).files
        assert read.lists() == {"Ann": [["Mill"], ["Kiln", "Loom"]]}


def test_each_side_has_its_own_direction(file):
    hers, its = (
        file(",Kiln,Loom\nAnn,1,2\nBo,1,2\n"),
        file(",Kiln,Loom\nAnn,30,10\nBo,70,20\n", "p"),
    )
    both = {"applicant_values": hers, "position_values": its, "applicant_best": "low"}
    assert interim.match(**both).matching == HIGH_FIRST
    assert interim.match(**both, position_best="low").matching == LOW_FIRST


def test_groups_and_minimums_are_handed_on(file):
    seats = file(
        "Project,Supervisor,Min students,Max students,Team\nKiln,Vole,2,3,A\nLoom,Vole,,1,B\n"
    )
    told = {"applicant_lists": {"Ann": ["Kiln", "Loom"]}, "uses": ("group", "minimum")}
    found = read_market(seats, **told).seats
    assert (found.groups, found.minimums) == ({"Kiln": "Vole", "Loom": "Vole"}, {"Kiln": 2})
    found = read_market(seats, **told, seats_group="Team", seats_ignore="Supervisor").seats
    assert found.groups == {"Kiln": "A", "Loom": "B"}


@pytest.mark.parametrize("function", [interim.match, interim.pairs_from_lists])
def test_every_entry_point_warns_of_a_doubt_or_refuses(file, function):
    with pytest.warns(interim.InputWarning) as warned:
        function(applicant_lists=file(POINTS))
    assert [each.message.note.kind for each in warned] == ["guessed-best"]
    with pytest.warns(interim.InputWarning), pytest.raises(interim.InputError, match="'Wert'"):
        function(applicant_lists=file(POINTS), strict=True)


def test_on_one_screen_a_doubt_stands_once_under_the_verdict(file):
    command = [sys.executable, "-m", "interim", "match", "--applicant-lists", file(POINTS)]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=True)
    verdict, doubt = done.stdout.decode().splitlines()[-2:]
    assert ("is stable" in verdict, "--applicant-best high" in doubt) == (True, True)


def test_every_flag_for_reading_is_a_keyword_and_every_field_of_a_side_has_a_flag():
    actions = build_parser()._subparsers._group_actions[0].choices["convert"]._actions
    flags = {action.dest for action in actions}
    assert {name for name in KEYWORDS if name.startswith("position_")} <= flags
    of_files = {name for name in flags if name.startswith(("applicant_", "position_", "seats_"))}
    assert {name for name in of_files if not name.endswith(("lists", "priors", "values"))} <= {
        *KEYWORDS
    }
