import csv
import io
import re
from dataclasses import replace
from datetime import datetime
from html import unescape
from pathlib import Path

import icalendar
import pytest

from interim import InputError
from interim_app.season.letters import News, letter_files, write_letters
from interim_app.season.times import Span

MORNING = Span(datetime(2099, 3, 24, 9), datetime(2099, 3, 24, 9, 30))
WAVE = News(
    applicants=["Cy", "Ann", "Bo", "Dee"],
    positions=["Loom", "Kiln", "Mill"],
    interviews=[("Bo", "Kiln"), ("Ann", "Loom"), ("Ann", "Kiln")],
    emails={("applicant", "Ann"): "ann@example.org"},
    withdrawn={("applicant", "Dee")},
    wave=2,
)


def rows_of(files):
    return list(csv.DictReader(io.StringIO(files["mail-merge.csv"].decode("utf-8-sig"), "")))


def test_everyone_gets_a_letter_that_names_only_her_own_partners():
    files, everyone = letter_files(WAVE), [*WAVE.applicants, *WAVE.positions]
    named = {
        row["name"]: {name for name in everyone if f">{name}<" in files[row["page"]].decode()}
        for row in rows_of(files)
    }
    assert named == {
        "Ann": {"Ann", "Kiln", "Loom"},
        "Bo": {"Bo", "Kiln"},
        "Cy": {"Cy"},
        "Dee": {"Dee"},
        "Kiln": {"Kiln", "Ann", "Bo"},
        "Loom": {"Loom", "Ann"},
        "Mill": {"Mill"},
    }
    assert b"no interview in this wave" in files["applicants/Cy.html"]
    assert b"withdrawn" in files["applicants/Dee.html"]
    assert rows_of(files)[0]["email"] == "ann@example.org"


def test_no_order_of_the_season_shows_in_the_letters():
    lists = {name: getattr(WAVE, name)[::-1] for name in ("applicants", "positions", "interviews")}
    assert list(letter_files(replace(WAVE, **lists)).items()) == list(letter_files(WAVE).items())


def test_the_final_letters_give_the_result_and_no_interviews():
    final = replace(WAVE, matching=[("Ann", "Kiln")], times={("Ann", "Kiln"): MORNING})
    rows = {row["name"]: row for row in rows_of(letter_files(final))}
    assert (rows["Ann"]["partners"], rows["Ann"]["calendar"]) == ("Kiln", "")
    assert "not matched" in rows["Bo"]["message"]
    assert "not matched" in rows["Loom"]["message"]


def test_both_sides_get_the_time_in_their_page_and_calendar():
    files = letter_files(replace(WAVE, times={("Ann", "Loom"): MORNING}))
    calendars = {name for name in files if name.endswith(".ics")}
    assert calendars == {"applicants/Ann.ics", "positions/Loom.ics"}
    (event,) = icalendar.Calendar.from_ical(files["applicants/Ann.ics"]).events
    assert (event["summary"], event.start, event.end) == ("Interview with Loom", *MORNING)
    assert b"Tuesday 24 March 2099, 09:00 to 09:30" in files["positions/Loom.html"]


AWKWARD = [
    *("<script>x</script>", "{{ 7 * 7 }}", "=1+1", "../up", "a/b", "a\\b", "A B", "CON", "..."),
    *("Zoë", "ZOË", "名" * 200, "x\r\nEND:VEVENT\r\nBEGIN:VEVENT", "a;b,c"),
]


def test_names_stay_text(tmp_path):
    pairs = [(name, name) for name in AWKWARD]
    news = News(AWKWARD, AWKWARD, pairs, dict.fromkeys(pairs, MORNING))
    write_letters(tmp_path / "out", news)
    written = [path.relative_to(tmp_path / "out") for path in tmp_path.rglob("*.*")]
    assert len({str(path).casefold() for path in written}) == 1 + 4 * len(AWKWARD)
    assert all(re.fullmatch(r"[\w-]+\.\w+", path.name) and path.stem != "CON" for path in written)

    files, greeted = letter_files(news), set()
    for row in rows_of(files):
        assert not any(cell.startswith("=") for cell in row.values())
        page = files[row["page"]].decode()
        assert "<script>" not in page
        greeted.add(unescape(re.search("Dear <bdi>(.*?)</bdi>", page, re.DOTALL)[1]))
        (event,) = icalendar.Calendar.from_ical(files[row["calendar"]]).events
        assert event.start == MORNING.start
    assert greeted == set(AWKWARD)


def test_letters_go_only_into_a_new_or_empty_folder(tmp_path):
    (tmp_path / "out").mkdir()
    write_letters(tmp_path / "out", WAVE)
    with pytest.raises(InputError, match="not an empty folder"):
        write_letters(tmp_path / "out", replace(WAVE, wave=3))
    assert "wave 2" in (tmp_path / "out/applicants/Ann.html").read_text()


def test_a_failed_write_leaves_nothing(tmp_path, monkeypatch):
    write_bytes = Path.write_bytes

    def fill_up(path, content):
        if path.stem == "Kiln":
            raise OSError(28, "No space left on device")
        write_bytes(path, content)

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    with pytest.raises(InputError, match="No space left"):
        write_letters(tmp_path / "out", WAVE)
    assert list(tmp_path.iterdir()) == []
