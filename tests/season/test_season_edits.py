"""A season as a value: each edit survives a workbook, with no wave planned in between."""

import itertools

import openpyxl
import pytest
from polars.testing import assert_frame_equal

import interim
from interim_app.season import edits
from interim_app.season.explain import explain_final
from interim_app.season.next_round import final_result, plan
from interim_app.season.revision import revise
from interim_app.season.sending import news_of
from interim_app.season.state import read_season, start_season
from interim_app.season.workbook import write_season
from season_tables import limits, table

LISTS = {
    "applicant_lists": {"Ann": ["Kiln", "Loom"], "Bo": ["Kiln", "Loom"], "Cy": ["Kiln"]},
    "position_lists": {"Kiln": ["Ann", "Bo", "Cy"], "Loom": ["Ann", "Bo"]},
}
ANN, BO = ("Ann", "Kiln"), ("Bo", "Loom")


@pytest.fixture
def saved(tmp_path):
    numbers = itertools.count()

    def save_and_open(season):
        path = tmp_path / f"{next(numbers)}.xlsx"
        write_season(season, path)
        opened = read_season(path)
        assert_frame_equal(opened.people, season.people)
        assert (opened.wave, opened.matching) == (season.wave, season.matching)
        assert opened.unanswered == season.unanswered
        return opened

    return save_and_open


def test_a_season_on_ranks_from_its_lists_to_an_explanation(saved):
    season = saved(start_season(**LISTS))
    assert (season.wave, season.on_ranks, season.settings.slots) == (0, True, 3)
    season = saved(plan(season, slots=1, seed=4))
    assert (season.wave, season.settings.slots, season.settings.seed) == (1, 1, 4)
    assert news_of(season).interviews == [ANN, BO]

    season = saved(edits.set_status(season, {ANN: "met", BO: "missed"}))
    assert season.unanswered == [("applicant", *ANN), ("position", "Kiln", "Ann")]
    season = saved(revise(season, {"Ann": ["Kiln", "Loom"]})[0])
    season = saved(edits.keep_lists(season, [("position", "Kiln")]))
    assert (season.unanswered, season.bookings.height) == ([], 0)

    season = saved(plan(season))
    assert season.pairs.filter(status="booked")["interview_wave", "note"].rows() == [(2, "missed")]
    season = edits.set_status(season, {BO: "met"})
    season = saved(plan(edits.keep_lists(season, [("applicant", "Bo"), ("position", "Loom")])))
    assert season.matching == [ANN, BO]
    assert season.pairs.filter(status="met")["interview_wave"].to_list() == [1, 2]
    assert final_result(season).never_interviewed == ["Cy"]
    assert explain_final(season, "Cy").reasons["Kiln"].kind == "full"

    assert edits.set_people(season, {("applicant", "Cy"): {"email": "cy@example.org"}}).matching
    assert (
        saved(edits.set_people(season, {("applicant", "Ann"): {"withdrawn": True}})).matching
        is None
    )


def test_a_season_on_scores_takes_values_limits_and_a_late_applicant(saved):
    season = read_season(table("ann x 5 5", "bob x 5 4"), limits=limits("- x 2", "- x - 9"))
    season = plan(season)
    season = edits.set_numbers(season, {("ann", "x"): {"applicant_value": "4,5"}})
    season = edits.set_people(
        season, {("position", "x"): {"seats": 2, "slots": "3"}, ("applicant", "bob"): {"slots": 0}}
    )
    priors = {"applicant_prior": 1, "position_prior": 9}
    season = saved(edits.add_person(season, "applicant", "=cy", {"x": priors}, "cy@example.org"))
    assert season.pairs["applicant_value"].to_list() == [4.5, None, None]
    assert season.unanswered == [("position", "x", "ann")]
    assert season.people["name", "email", "seats", "slots", "budget"].rows() == [
        ("ann", None, None, None, None),
        ("bob", None, None, 0, None),
        ("=cy", "cy@example.org", None, None, None),
        ("x", None, 2, 3, 9),
    ]
    assert plan(season).result.needed == [("=cy", "x")]


@pytest.mark.parametrize(
    ("edit", "arguments", "message"),
    [
        (edits.set_status, [{("ann", "y"): "met"}], "not a pair"),
        (edits.set_status, [{("ann", "x"): "done"}], "unknown status"),
        (edits.set_status, [{("ann", "x"): "missed"}], "a score is in"),
        (edits.set_numbers, [{("anne", "x"): {"applicant_value": 1}}], "Did you mean 'ann'"),
        (edits.set_numbers, [{("ann", "x"): {"applicant_value": "nan"}}], "not a number"),
        (
            edits.set_numbers,
            [{("bob", "x"): {"applicant_prior": None}}],
            "bob's expected score for x is missing",
        ),
        (edits.set_people, [{("applicant", "ann"): {"slots": 1.5}}], "not a whole number"),
        (edits.set_people, [{("applicant", "ann"): {"seats": 1}}], "only a position"),
        (edits.add_person, ["applicant", "ANN", {"x": {}}], "already"),
        (edits.add_person, ["applicant", "cy", {"x": {"applicant_prior": 1}}], "is missing"),
        (revise, [{"ann": ["x"]}], "need a season on ranks"),
    ],
)
def test_a_wrong_edit_is_refused(edit, arguments, message):
    with pytest.raises(interim.InputError, match=message):
        edit(read_season(table("ann x 5 5 5 5", "bob x 5 4")), *arguments)


def test_lists_that_are_final_give_the_matching_of_match(saved):
    season = saved(plan(start_season(**LISTS), without_interviews=True))
    assert season.matching == interim.match(**LISTS).matching
    assert final_result(season).stable
    assert explain_final(season, "Bo").reasons["Kiln"].kind == "full"


def test_a_stored_matching_is_judged_on_what_was_typed_since(tmp_path):
    path = tmp_path / "final.xlsx"
    interim.next_round(table("ann x 5 5 5 5", "bob x 5 4 5 4"), workbook=path)
    book = openpyxl.load_workbook(path)
    book["pairs"]["H3"] = 6
    book.save(path)
    assert final_result(read_season(path)).blocking == [("bob", "x")]


def test_a_workbook_that_holds_edits_is_never_replaced(tmp_path):
    path, pairs = tmp_path / "1.xlsx", table("ann x 1 1")
    write_season(read_season(pairs), path)
    with pytest.raises(interim.InputError, match="exists"):
        write_season(read_season(pairs), path)
    with pytest.raises(interim.InputError, match="may hold results"):
        interim.next_round(pairs, workbook=path)
