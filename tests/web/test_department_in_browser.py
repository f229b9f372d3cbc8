"""In Chromium: a season with supervisors, from their files to the final letters."""

import csv
import zipfile
from collections import Counter

import openpyxl
from serving import drop, press

import interim
from interim_app.season.state import read_season
from markets import ROOT

FOLDER = ROOT / "docs/examples/department"
UPLOADS = {
    "Applicants' lists": "students.csv",
    "Positions' lists": "marks.csv",
    "Seats (optional)": "projects.csv",
    "Caps (optional)": "supervisors.csv",
    "Fixed places (optional)": "agreed.csv",
}
# What each supervisor thinks once they have met, which is not what the marks say.
LISTS = {
    "Dr North": ["Ada", "Gita", "Dev", "Cleo", "Hugo", "Ben"],
    "Dr South": ["Ben", "Eva", "Cleo", "Dev", "Gita", "Finn", "Hugo"],
    "Dr West": ["Finn", "Eva", "Ada"],
}


def latest(folder):
    return read_season(max(folder.glob("season-*.xlsx")))


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("link", name=name).click()
    return started.value.path().open("rb")


def test_a_season_with_groups_runs_to_its_end(page, folder, tmp_path):
    page.get_by_text("Supervisors' caps").click()
    for label, name in UPLOADS.items():
        drop(page, label, FOLDER / name)
    press(page, "See how they were read")
    press(page, "Looks right")
    page.get_by_label("Interviews each").fill("1")
    press(page, "Plan wave 1")

    lists, meetings = tmp_path / "lists.csv", Counter()
    with lists.open("w", newline="") as file:
        header = ["Name", *(f"Choice {k}" for k in range(1, 8))]
        csv.writer(file).writerows([header, *([name, *hers] for name, hers in LISTS.items())])
    while not (season := latest(folder)).is_final:
        booked = season.bookings.select("applicant", "position").rows()
        meetings.update((student, season.rules.groups[project]) for student, project in booked)
        press(page, "Record results")
        press(page, "Mark all the rest as met")
        press(page, "Save and continue")
        owing = page.locator("#silent tbody th").all_inner_texts()
        assert {name for name in owing if "position" in name} <= {f"{n} position" for n in LISTS}
        drop(page, "Positions' revised lists", lists)
        press(page, "Save these lists")
        press(page, "No change from any of them")
        press(page, "Continue to the next wave")
        press(page, f"Plan wave {season.wave + 1}")
    assert season.wave > 1
    assert set(meetings.values()) == {1}
    assert "Ines" not in {student for student, _ in meetings}

    assert page.inner_text(".verdict h2") == "This matching is stable"
    expected = interim.match(
        applicant_lists=FOLDER / "students.csv",
        position_lists=LISTS,
        seats=FOLDER / "projects.csv",
        caps=FOLDER / "supervisors.csv",
        fixed=FOLDER / "agreed.csv",
    )
    assert sorted(season.matching) == sorted(expected.matching)

    press(page, "Fix a place: Hugo")
    page.get_by_label("Position", exact=True).select_option("Soils")
    press(page, "See what changes")
    assert page.locator("#moves tbody th").all_inner_texts() == ["Hugo"]
    press(page, "Save this change")
    page.get_by_text("Change the goal").click()
    page.get_by_role("radio", name="Best choices").check()
    press(page, "Try this goal")
    press(page, "Save this change")
    with download(page, "Download the matching") as file:
        book = openpyxl.load_workbook(file)
    assert ("Hugo", "Soils", "matched") in book["matching"].values
    assert all(placed <= cap for _, placed, cap in list(book["groups"].values)[1:])
    with download(page, "Download the letters") as file, zipfile.ZipFile(file) as letters:
        texts = {
            name: letters.read(name).decode() for name in letters.namelist() if ".html" in name
        }
    assert len(texts) == 9 + len(LISTS)
    (to_south,) = (text for name, text in texts.items() if "south" in name.lower())
    assert "Ines" in to_south
