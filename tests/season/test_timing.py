"""A season's times, zones and letters, from the files that a coordinator hands in."""

import csv
import io
from datetime import UTC, datetime
from pathlib import Path

import icalendar
import openpyxl
import pytest

import interim
from interim import InputError, InputWarning
from interim_app.allocation.rules import Rules
from interim_app.notes import note_of
from interim_app.season import edits, timing
from interim_app.season.arrangements import with_absences, with_details, with_offered_times
from interim_app.season.letters import letter_files, reminder_files
from interim_app.season.next_round import match_now, plan
from interim_app.season.revision import revise
from interim_app.season.sending import news_of
from interim_app.season.state import read_season, start_season
from interim_app.season.workbook import write_season

LISTS = {
    "applicant_lists": {"Ann": ["Kiln", "Loom"], "Bo": ["Kiln", "Loom"]},
    "position_lists": {"Kiln": ["Ann", "Bo"], "Loom": ["Ann", "Bo"]},
}
ANN = "Ann", "Kiln"
# On this day New York has summer time and London has not, so both offer 13:00 to 16:00 UTC.
TIMES = """Programme,Date,From,To,Minutes,Time zone
Kiln,2099-03-16,09:00,12:00,60,America/New_York
Loom,2099-03-16,13:00,16:00,60,Europe/London
"""


@pytest.fixture
def hand_in(tmp_path):
    def take(how, season, text):
        (tmp_path / "given.csv").write_text(text)
        return how(season, tmp_path / "given.csv").season

    return take


@pytest.fixture
def offered(hand_in):
    return hand_in(with_offered_times, start_season(**LISTS), TIMES)


@pytest.fixture
def planned(offered):
    return plan(offered, slots=2)


def merged(files, name="mail-merge.csv"):
    rows = csv.DictReader(io.StringIO(files[name].decode("utf-8-sig"), ""))
    return {row["name"]: row for row in rows}


def letters(season):
    return merged(letter_files(news_of(season)))


def event(season, name="Ann", partner="Kiln"):
    calendar = icalendar.Calendar.from_ical(letter_files(news_of(season))[f"applicants/{name}.ics"])
    (found,) = (each for each in calendar.events if partner in each["summary"])
    return found


def refusal_of(work):
    with pytest.raises(InputError) as raised:
        work()
    return note_of(raised.value).kind


def test_clashes_are_judged_in_real_time(planned):
    starts = [event(planned, partner=name).start for name in ("Kiln", "Loom")]
    assert starts == [datetime(2099, 3, 16, hour, tzinfo=UTC) for hour in (13, 14)]


def test_each_letter_has_its_readers_own_hour_and_the_place(planned, hand_in):
    season = hand_in(with_details, planned, "When,Who,Time zone\n1,Ann,asia/tokyo\n2,Bo,\n")
    season = hand_in(with_details, season, "Site,Video link\nKiln,https://example.org/kiln\n")
    rows = letters(season)
    assert "22:00 to 23:00, Tokyo time; https://example.org/kiln" in rows["Ann"]["partners"]
    assert "Ann (Monday 16 March 2099, 09:00 to 10:00, New York time" in rows["Kiln"]["partners"]
    assert "13:00 to 14:00, London time" in rows["Bo"]["partners"]  # who has no zone
    assert event(season)["location"] == "https://example.org/kiln"
    in_paris = edits.set_settings(season, time_zone="Europe/Paris")
    assert "14:00 to 15:00, Paris time" in letters(in_paris)["Bo"]["partners"]


def test_a_time_with_no_zone_is_never_compared_with_one_that_has(offered, hand_in):
    away = hand_in(with_absences, offered, "Name,Date\nAnn,2099-03-16\n")
    assert refusal_of(lambda: plan(away)) == "no-zone"
    booked = plan(edits.set_settings(away, time_zone="UTC"), slots=2).bookings
    assert set(booked["applicant"]) == {"Bo"}


@pytest.mark.parametrize(
    ("how", "text", "kind"),
    [
        (with_details, "Name,Referee email\nAnn,x@example.org\n", "missing-column"),
        (with_details, "Name,Email\nAnn,unknown\n", "bad-address"),
        (with_details, "Name,Time zone\nAnn,EST\n", "bad-zone"),
        (with_details, "Name,Room\nAnn,4\n", "no-details"),
        (with_details, "Name,Email\nEve,x@example.org\n", "no-names"),
        (with_offered_times, "Name,start,end\nAnn,2099-03-16 09:00,10:00\n", "no-names"),
        (with_offered_times, "Name,Seats\nKiln,4\n", "missing-column"),
    ],
)
def test_a_wrong_file_is_refused_with_its_cause(hand_in, how, text, kind):
    assert refusal_of(lambda: hand_in(how, start_season(**LISTS), text)) == kind


def test_a_file_replaces_only_the_times_of_whom_it_names(offered, hand_in):
    def days(season, wave):
        openings = timing.commitments(season, wave).openings
        return sorted({(each.position, each.span.start.day) for each in openings})

    text = "position,start,end,wave,time zone\nKiln,2099-03-{} 09:00,10:00,{},UTC\n"
    season = hand_in(with_offered_times, offered, text.format(20, 1))
    season = hand_in(with_offered_times, season, text.format(27, 2))
    assert days(season, 1) == [("Kiln", 20), ("Loom", 16)]
    assert days(season, 2) == [("Kiln", 27), ("Loom", 16)]
    assert days(hand_in(with_offered_times, season, "position,start,end\nKiln,,\n"), 2) == [
        ("Loom", 16)
    ]


def test_times_that_come_after_the_plan_go_to_its_bookings(hand_in, planned):
    late = hand_in(with_offered_times, plan(start_season(**LISTS), slots=2), TIMES)
    assert news_of(timing.with_bookings_timed(late)[0]).times == news_of(planned).times


def test_a_zone_that_comes_after_the_times_reaches_the_calendars(hand_in):
    text = "position,start,end\nKiln,2099-03-16 09:00,10:00\n"
    season = plan(hand_in(with_offered_times, start_season(**LISTS), text))
    assert event(season).start == datetime(2099, 3, 16, 9)
    season, _ = timing.with_bookings_timed(edits.set_settings(season, time_zone="Asia/Tokyo"))
    assert (event(season).start, event(season)["sequence"]) == (
        datetime(2099, 3, 16, tzinfo=UTC),
        1,
    )
    assert timing.misfits(season, timing.commitments(season, 1)) == {}


def test_a_calendar_follows_an_interview_that_moves_and_is_cancelled(planned):
    (time,) = timing.other_times(planned, ANN)
    moved = timing.moved(planned, ANN, time)
    cancelled = edits.cancel(moved, [ANN])
    events = [event(season) for season in (planned, moved, cancelled)]
    assert len({each["uid"] for each in events}) == 1
    assert [(each["sequence"], each["status"], each.start.hour) for each in events] == [
        (0, "CONFIRMED", 13),
        (1, "CONFIRMED", 15),
        (2, "CANCELLED", 15),
    ]
    assert event(cancelled, partner="Loom")["sequence"] == 0
    assert set(merged(letter_files(news_of(cancelled)), "cancellations.csv")) == set(ANN)
    assert refusal_of(lambda: timing.moved(moved, ("Bo", "Kiln"), time)) == "time-not-free"


def test_two_seasons_share_no_calendar_entry(planned, hand_in):
    other = plan(hand_in(with_offered_times, start_season(**LISTS), TIMES), slots=2)
    assert event(other)["uid"] != event(planned)["uid"]


@pytest.mark.parametrize(
    ("typed", "status"),
    [((datetime(2099, 3, 17, 9), "10:00"), "CONFIRMED"), ((None, None), "CANCELLED")],
)
def test_a_time_that_is_typed_over_or_cleared_counts_once(planned, tmp_path, typed, status):
    write_season(planned, tmp_path / "1.xlsx")
    assert event(read_season(tmp_path / "1.xlsx"))["sequence"] == 0
    book = openpyxl.load_workbook(tmp_path / "1.xlsx")
    header, *rows = book["pairs"].iter_rows()
    (row,) = (row for row in rows if (row[0].value, row[1].value) == ANN)
    first = [cell.value for cell in header].index("interview_start")
    row[first].value, row[first + 1].value = typed
    row[first].number_format = "m/d/yy"
    book.save(tmp_path / "1.xlsx")
    opened = read_season(tmp_path / "1.xlsx")
    for season in opened, opened.edited(), opened.edited().edited():
        assert (event(season)["sequence"], event(season)["status"]) == (1, status)


def test_a_letter_stays_the_same_as_results_come_in_and_reminders_do_the_chasing(planned):
    planned = edits.set_settings(planned, paragraph="By Friday: https://example.org/form")
    season = edits.set_status(planned, {ANN: "met", ("Bo", "Loom"): "missed"})
    before, after = (letter_files(news_of(each)) for each in (planned, season))
    assert all(after[name] == before[name] for name in before if not name.endswith(".ics"))
    assert event(season)["sequence"] == 0
    assert b'href="https://example.org/form"' in after["applicants/Ann.html"]

    assert reminder_files(news_of(planned)) == {}
    reminders = merged(reminder_files(news_of(season)))
    assert list(reminders) == ["Ann", "Kiln"]
    assert (reminders["Ann"]["partners"], reminders["Ann"]["own_list"]) == (
        "Kiln",
        "1. Kiln\n2. Loom",
    )
    answered, _ = revise(season, {"Ann": ["Loom", "Kiln"]}, None)
    assert list(merged(reminder_files(news_of(answered)))) == ["Kiln"]


def test_the_final_letters_cancel_what_was_still_booked_and_drop_the_deadline(planned):
    season = edits.set_status(edits.set_settings(planned, paragraph="By Friday"), {ANN: "met"})
    final = match_now(season, use_priors=True)
    assert letters(final)["Ann"]["partners"].splitlines()[0] == "Kiln"
    assert event(final, partner="Loom")["status"] == "CANCELLED"
    assert letters(final)["Ann"]["paragraph"] == ""
    assert (
        letters(edits.set_settings(final, final_paragraph="Thanks"))["Bo"]["paragraph"] == "Thanks"
    )


@pytest.fixture
def grouped(offered, hand_in):
    groups = dict.fromkeys(["Kiln", "Loom", "Own"], "Dr Oak")
    season = offered.edited(rules=Rules(groups=groups, caps={"Dr Oak": 3}, fixed={"Cy": "Own"}))
    season = hand_in(with_details, season, "Supervisor,Email,Room\nDr Oak,oak@example.org,B12\n")
    return plan(hand_in(with_details, season, "Name,Email\nCy,cy@example.org\n"), slots=2)


def test_a_group_has_one_letter_and_is_never_in_two_interviews_at_once(grouped):
    assert sorted(grouped.bookings["position"]) == ["Kiln", "Loom"]
    rows = letters(grouped)
    assert list(rows) == ["Ann", "Bo", "Cy", "Dr Oak"]
    assert (rows["Dr Oak"]["email"], rows["Cy"]["email"]) == ("oak@example.org", "cy@example.org")
    events = [event(grouped, name, "Dr Oak") for name in ("Ann", "Bo")]
    assert [(each.start.hour, each["location"]) for each in events] == [(13, "B12"), (14, "B12")]
    assert "need no interview" in rows["Cy"]["message"]
    met = edits.set_status(grouped, dict.fromkeys(grouped.bookings[:, :2].rows(), "met"))
    reminders = merged(reminder_files(news_of(met)))
    assert (reminders["Dr Oak"]["partners"], reminders["Dr Oak"]["own_list"]) == (
        "Ann\nBo",
        "1. Ann\n2. Bo",
    )


def test_a_group_may_offer_times_under_its_own_name(grouped, hand_in):
    text = "Supervisor,start,end\nDr Oak,2099-03-20 09:00,10:00\n"
    assert len(timing.other_times(hand_in(with_offered_times, grouped, text), ANN)) == 2


def test_a_fixed_place_is_in_the_final_letters(grouped):
    rows = letters(match_now(grouped, without_interviews=True))
    assert rows["Cy"]["partners"] == "Own (Dr Oak)"
    assert rows["Dr Oak"]["partners"].splitlines()[:3] == ["Ann (Kiln)", "Bo (Loom)", "Cy (Own)"]


def test_a_time_in_the_past_draws_a_warning(hand_in):
    season = hand_in(with_offered_times, start_season(**LISTS), TIMES.replace("2099", "2001"))
    with pytest.warns(InputWarning, match="in the past, such as 2001-03-16 13:00"):
        plan(season)


@pytest.mark.parametrize(
    ("name", "starts"),
    [
        ("dots", ["24 10:30"]),
        ("away-locale", []),
        ("away-hidden-clock", ["24 09:00"]),
        ("drift-midnight", ["24 09:00"]),
        ("fill-drift", ["24 10:00"]),
    ],
)
def test_a_date_cell_counts_by_its_value_to_the_nearest_second(name, starts):
    result = interim.next_round(Path(__file__).parent / f"cases/date-cells/{name}.xlsx", slots=2)
    assert [start[8:] for applicant, _, start, _ in result.times if applicant == "A1"] == starts
    assert all(moment.endswith(("00", "30")) for row in result.times for moment in row[2:])
