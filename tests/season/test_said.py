"""What nobody has said is kept apart from a refusal, and from a rank."""

import itertools
from pathlib import Path

import pytest

import interim
from interim_app.season import edits
from interim_app.season.changes import Questions
from interim_app.season.next_round import match_now, plan
from interim_app.season.outcome import verdict
from interim_app.season.revision import revise
from interim_app.season.said import present_list, said
from interim_app.season.state import read_season, start_season
from season_tables import ranked

CASES = Path(__file__).with_name("cases")
ANN = "applicant", "Ann"


@pytest.fixture(scope="module")
def season():
    return start_season(
        applicant_lists={"Ann": ["Kiln", "Loom"], "Bo": ["Kiln", "Loom", "Mill"]},
        position_lists={"Kiln": ["Ann", "Bo"], "Loom": ["Ann", "Bo"], "Mill": ["Bo"]},
    )


def about(season, applicant):
    return {row[1]: row[2:] for row in said(season).filter(applicant=applicant).rows()}


@pytest.mark.parametrize("left_off", [None, "refused", "unmet"])
@pytest.mark.parametrize("late", ["applicant", "position"])
def test_the_order_of_a_latecomers_lists_changes_nothing(season, late, left_off):
    lists = {"applicant_lists": {"Zed": ["Loom", "Kiln"]}}
    lists["position_lists"] = {"Kiln": ["Zed", "Ann", "Bo"]}
    owing = [("position", "Loom", "Zed")]
    if late == "position":
        lists = {"applicant_lists": {"Bo": ["Zed", "Kiln", "Loom", "Mill"]}}
        lists["position_lists"] = {"Zed": ["Ann", "Bo"]}
        owing = [("applicant", "Ann", "Zed")]
    outcomes = [revise(season, **lists, newcomers=["Zed"], left_off=left_off)[0]]
    for first, second in itertools.permutations(lists):
        joined, _ = revise(season, **{first: lists[first]}, newcomers=["Zed"], left_off=left_off)
        outcomes.append(revise(joined, **{second: lists[second]})[0])
    for outcome in outcomes:
        assert outcome.unanswered == owing
        assert sorted(said(outcome).rows()) == sorted(said(outcomes[0]).rows())


def test_only_a_list_from_after_she_joined_can_refuse_her(season):
    lists = {"Kiln": ["Zed", "Ann", "Bo"], "Loom": ["Ann", "Bo"]}
    joined, _ = revise(season, position_lists=lists, newcomers=["Zed"], left_off="refused")
    assert {name for _, name, _ in joined.unanswered} == {"Zed"}
    joined, _ = revise(joined, {"Zed": ["Loom", "Kiln"]})
    assert about(joined, "Zed") == {
        "Kiln": ("ranked", "ranked", 2, 1),
        "Loom": ("ranked", "not yet asked", 1, None),
        "Mill": ("refused", "not yet asked", None, None),
    }
    refused, changes = revise(joined, position_lists={"Loom": ["Ann", "Bo"]})
    assert (changes.refused, refused.unanswered) == ([("position", "Loom", "Zed")], [])


def test_no_change_says_whom_it_would_refuse_and_needs_a_list(season):
    joined, _ = revise(season, {"Zed": ["Loom"]}, newcomers=["Zed"])
    positions = [("position", name) for name in season.table.positions]
    assert edits.would_leave_off(joined, positions) == [("position", "Loom", "Zed")]
    assert about(edits.keep_lists(joined, positions), "Zed")["Loom"][1] == "refused"

    listless, _ = revise(season, position_lists={"Mill": ["Zed", "Bo"]}, newcomers=["Zed"])
    kept = edits.keep_lists(listless, [("applicant", "Zed"), *positions])
    assert about(kept, "Zed") == about(listless, "Zed")


@pytest.mark.parametrize("how", [{}, {"without_interviews": True}])
def test_a_rank_that_nobody_gave_neither_matches_nor_blocks(season, how):
    joined, _ = revise(season, {"Zed": ["Mill"]}, newcomers=["Zed"])
    result = match_now(joined, **how).result
    assert ("Zed", "Mill") in result.doubtful
    assert ("Zed", "Mill") not in result.matching + result.blocking


def test_a_kept_partner_has_no_rank_and_moves_no_other(season):
    revised, _ = revise(season, {"Bo": ["Mill", "Loom"]}, left_off="unmet")
    ranks = {name: (row[0], row[2]) for name, row in about(revised, "Bo").items()}
    assert ranks == {"Kiln": ("left off", None), "Loom": ("ranked", 2), "Mill": ("ranked", 1)}
    assert present_list(revised, ("applicant", "Bo")) == [["Mill"], ["Loom"]]


def test_a_side_that_gave_no_lists_has_no_ranks_and_takes_a_latecomer():
    season = start_season(applicant_lists={"Ann": ["Kiln", "Loom"], "Bo": ["Kiln"]})
    season, _ = revise(season, {"Zed": ["Loom"]}, newcomers=["Zed"])
    assert about(season, "Zed")["Loom"] == ("ranked", "indifferent", 1, None)
    assert (season.unanswered, present_list(season, ("position", "Kiln"))) == ([], [])


def test_whoever_joined_while_she_was_gone_has_not_refused_her(season):
    gone = edits.set_people(season, {ANN: {"withdrawn": True}})
    gone, _ = revise(gone, position_lists={"New": ["Bo"]}, newcomers=["New"], left_off="refused")
    back = edits.set_people(gone, {ANN: {"withdrawn": False}})
    assert about(back, "Ann")["New"][:2] == ("not yet asked", "not yet asked")
    back, _ = revise(back, {"Ann": ["New", "Kiln", "Loom"]})
    assert ("position", "New", "Ann") in back.unanswered


def test_the_same_holds_in_a_workbook_of_the_last_release():
    case = CASES / "back-after-a-late-position"
    lists = {"applicant_lists": case / "a2.csv", "position_lists": case / "p2.csv"}
    with pytest.warns(interim.InputWarning, match="reopen"):
        result = interim.next_round(case / "ann-back.xlsx", **lists)
    assert (result.matching, result.unanswered) == (None, [("position", "Mill", "Ann")])


def test_a_position_that_only_the_seats_have_was_never_asked():
    season = read_season(ranked("Ann Kiln 1 1"), {"Kiln": 1, "Loom": 1})
    assert revise(season, {"Ann": ["Loom", "Kiln"]})[0].unanswered == [("position", "Loom", "Ann")]


def test_an_export_given_before_the_results_counts_once_after_them(season, tmp_path):
    form = tmp_path / "form.csv"
    form.write_text("Timestamp,Name,1st choice,2nd choice\n2031-03-09 10:00:00,Ann,Kiln,Loom\n")

    def given_after_meeting(season, pair):
        season, changes = revise(edits.set_status(season, {pair: "met"}), form)
        return season, changes, ("applicant", *pair) in season.unanswered

    early, _ = revise(plan(season, slots=2), form)
    late, changes, owes = given_after_meeting(early, ("Ann", "Kiln"))
    assert (changes.again, changes.old, owes) == ([ANN], [], False)
    _, changes, owes = given_after_meeting(late, ("Ann", "Loom"))
    assert (changes.again, changes.old, owes) == ([], [ANN], True)


def test_a_sender_who_only_looks_like_another_is_a_question():
    season = read_season(ranked("Chloé Kiln 1 1", "Chloé Loom 2 1"))
    with pytest.raises(Questions) as asked:
        revise(season, {"Chloe": ["Loom", "Kiln"]})
    assert [(each.name, each.suggestions) for each in asked.value.unknown] == [("Chloe", ["Chloé"])]


def test_the_verdict_says_when_no_matched_pair_has_met(season):
    result = match_now(season, without_interviews=True).result
    assert result.unmet == result.matching != []
    assert "no matched pair has met" in verdict(result)


def test_a_shared_order_has_refused_nobody(tmp_path):
    (tmp_path / "marks.csv").write_text("Student,Mark\nAnn,71\nBo,58\nCy,64\n")
    lists = {"Ann": ["Kiln"], "Bo": ["Kiln", "Loom"], "Cy": ["Loom"]}
    season = start_season(applicant_lists=lists, position_lists=tmp_path / "marks.csv")
    assert revise(season, {"Ann": ["Loom", "Kiln"]})[0].unanswered == [("position", "Loom", "Ann")]
