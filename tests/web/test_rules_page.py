"""The Matching page's goal, fixed places and closings."""

from io import BytesIO

import openpyxl
import pytest

from interim_app.season.next_round import match_now
from interim_app.season.state import start_season
from interim_app.season.workbook import write_season
from markets import ROOT

DEPARTMENT = ROOT / "docs/examples/department"


def opened(tab, folder, final):
    season = start_season(
        DEPARTMENT / "projects.csv",
        applicant_lists=DEPARTMENT / "students.csv",
        position_lists=DEPARTMENT / "marks.csv",
        caps=DEPARTMENT / "supervisors.csv",
        fixed=DEPARTMENT / "agreed.csv",
        minimums=True,
    )
    season = match_now(season, without_interviews=True) if final else season
    write_season(season, folder / "season-001-start.xlsx")
    tab.open("/matching")
    return tab


@pytest.fixture
def final(tab, folder):
    return opened(tab, folder, final=True)


def places(tab):
    rows = tab.page.select("#places tbody tr")
    return {row.th.text: " ".join(row.td.text.split()) for row in rows}


def test_the_summary_is_on_the_page_and_in_the_download(final):
    assert places(final)["Ines"] == "Her own survey fixed"
    assert final.texts("#chart [role=listitem]")[-1] == "No place: 2"
    assert final.texts("#goals tbody tr")[0] == "Placed789"
    assert "best-choices places 9" in final.text("#goals")
    assert not final.page.select(".notice.error")
    book = openpyxl.load_workbook(BytesIO(final.app.test_client().get("/matching.xlsx").data))
    assert ("Ines", "Her own survey", "matched") in book["matching"].values
    assert ("Placed", 7, 8, 9) in book["summary"].values
    assert ("Dr North", 3, 3) in book["groups"].values
    assert ("Ines", "Her own survey", "Dr South", None, "yes") in book["places"].values
    assert "stable" in book["findings"]["A2"].value


def test_fixing_a_place_shows_who_moves_and_can_be_taken_back(final):
    before = places(final)
    final.press("Fix a place: Hugo")
    assert final.texts("optgroup:first-child option") == ["Volcanoes", "Glaciers", "Tides"]
    final.open("/matching/change?applicant=Hugo&position=Glaciers")
    moves = {row.th.text for row in final.page.select("#moves tbody tr")}
    assert "only a fixed place" in final.text("#blocking")
    final.press("Save this change")
    assert places(final)["Hugo"] == "Glaciers fixed"
    assert moves == {name for name, place in places(final).items() if place != before[name]}
    assert len(moves) > 1
    final.press("Change: Hugo", "Free this place", "Save this change")
    assert places(final) == before


def test_a_position_that_falls_short_is_closed_and_opened_again(final):
    before = places(final)
    assert "Soils has 1, and needs 2" in final.text("#short")
    final.press("Close Soils", "Save this change")
    assert "Soils" not in places(final).values()
    assert not final.page.select("#short")
    final.press("Open Soils", "Save this change")
    assert places(final) == before


def test_best_choices_places_everyone_and_says_that_it_is_not_stable(final):
    final.open("/matching/change?goal=best-choices")
    final.press("Save this change")
    assert "not matched" not in places(final).values()
    assert final.text(".verdict.warning h2") == "This matching is not stable"
    assert not final.page.select("#short")


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ("close=Nowhere", "no position is called"),
        ("goal=best", "unknown goal"),
        ("applicant=Nobody&position=Tides", "no applicant is called"),
        ("applicant=Ada&position=Nowhere", "no position is called"),
    ],
)
def test_a_change_that_cannot_be_made_is_refused(final, folder, asked, words):
    final.open(f"/matching/change?{asked}")
    assert words in final.text(".notice.error")
    assert len(list(folder.glob("*.xlsx"))) == 1


def test_before_the_end_a_change_keeps_the_season_open(tab, folder):
    opened(tab, folder, final=False).open("/matching/change?applicant=Ada&position=Fossils")
    tab.press("Save this change")
    assert tab.text("h1") == "No matching yet"
    assert tab.texts("main .names li") == ["Ines · Her own survey", "Ada · Fossils"]
