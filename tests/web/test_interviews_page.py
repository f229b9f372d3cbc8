"""The Interviews page: times, moves, cancellations, and letters that are never the wrong ones."""

import csv
import io
import zipfile

import pytest
from tab import Tab

from interim_app.season.state import read_season
from interim_app.web.history import History

TIMES, AWAY = "When positions can interview", "When applicants are away"


@pytest.fixture
def planned(example):
    example.press("Plan wave 1")
    return example


@pytest.fixture
def timed(planned, folder):
    positions = read_season(History(folder).latest().path).table.positions
    rows = [f'"{name}",2099-03-16 09:00,17:00,20' for name in positions]
    planned.drop(TIMES, "\n".join(["position,start,end,minutes", *rows]))
    return planned


def download(tab, name="Download the letters"):
    link = next(each for each in tab.page.find_all("a") if each.text.startswith(name))
    return tab.app.test_client().get(link["href"])


def merged(response, name="mail-merge.csv"):
    text = zipfile.ZipFile(io.BytesIO(response.data)).read(name).decode("utf-8-sig")
    return {row["name"]: row for row in csv.DictReader(io.StringIO(text, ""))}


def first_interview(tab):
    tag = tab.page.select_one("a.tag")
    return tag.find_parent("tr").th.text, tag.text, tag["href"]


def test_she_moves_and_cancels_an_interview_and_sees_whom_to_tell(timed):
    applicant, position, address = first_interview(timed)
    timed.drop("Addresses, zones and places", f"Name,Email\n{applicant},a@example.org\n")
    timed.open(address)
    timed.fill("Another time at which both are free", "Monday 16 March 2099, 16:40 to 17:00")
    timed.press("Move it")
    assert (
        f"{position} (Monday 16 March 2099, 16:40" in merged(download(timed))[applicant]["partners"]
    )

    timed.open(address)
    timed.press("Cancel this interview")
    assert f"{applicant} a@example.org" in timed.text("#cancelled")
    assert set(merged(download(timed), "cancellations.csv")) == {applicant, position}
    timed.open(address)
    assert "is not booked" in timed.text(".notice")


def test_a_later_file_moves_nobody_until_she_asks(timed):
    applicant, _, _ = first_interview(timed)
    before = merged(download(timed))
    timed.drop(AWAY, f"applicant,start,end\n{applicant},2099-03-16 09:00,12:00\n")
    assert f"{applicant} is away" in timed.text("#misfits")
    assert merged(download(timed)) == before
    timed.press("Find new times")
    assert not timed.text("#misfits")
    assert "12:00 to 12:20" in merged(download(timed))[applicant]["partners"]


def test_a_bad_zone_is_refused_and_kept_in_its_box(planned):
    planned.fill("The season's time zone", "Paris")
    planned.press("Save the zone")
    assert "Europe/Paris" in planned.text(".notice.error")
    assert planned.control("The season's time zone")["value"] == "Paris"


def test_a_stale_tab_gets_no_rejections_and_learns_that_the_season_is_over(planned):
    other = Tab(planned.app, "/results")
    other.press("Mark all the rest as met")
    other.open("/matching")
    other.press("Match now")
    assert download(planned).status_code == 302
    planned.press("Download the letters")
    assert planned.text("h1") == "The season is over"
    subjects = {row["subject"] for row in merged(download(planned, "Download the final")).values()}
    assert subjects == {"Your result"}
