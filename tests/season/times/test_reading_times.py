import zoneinfo
from datetime import UTC, datetime, timedelta

import polars as pl
import pytest

from interim import InputError
from interim_app.season.times import (
    Opening,
    Span,
    read_absences,
    read_given_times,
    read_openings,
    time_text,
    zone_named,
    zones,
)

DAY = datetime(2099, 3, 24)


def hours(start, end):
    return Span(DAY + timedelta(hours=start), DAY + timedelta(hours=end))


def openings_in(**row):
    return read_openings(pl.DataFrame({"position": "Kiln"} | row), "times", ["Kiln"])


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("2099-03-24 09:00", "2099-03-24 13:30"),
        ("2099-03-24T09:00:00", "13:30"),
        ("24 March 2099 9:00", "1:30 PM"),
        ("Mar 24, 2099 9:00am", "2099/03/24 13:30"),
        ("2099-03-24 08:59:59.995", "13:30:00.004"),
        hours(9, 13.5),
    ],
)
def test_ways_to_write_a_time(start, end):
    assert openings_in(start=start, end=end) == [Opening("Kiln", hours(9, 13.5), 1)]


def test_minutes_cut_a_row_into_whole_interviews():
    found = openings_in(start="2099-03-24 09:00", end="10:15", minutes="30", at_once=2)
    assert found == [Opening("Kiln", hours(9, 9.5), 2), Opening("Kiln", hours(9.5, 10), 2)]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"start": "03/11/2099 09:00"}, "column start: .* year first"),
        ({"start": "9999-12-31 09:00"}, "not a time"),
        ({"time_zone": "EST"}, "column time_zone: .*America/New_York"),
        ({"time_zone": "new york"}, "Did you mean 'America/New_York'"),
        ({"time_zone": "Europe/Paris", "start": "2031-03-30 02:30"}, "skip 2031-03-30 02:30"),
        ({"time_zone": "Europe/Paris", "start": "2031-10-26 02:30"}, r"twice.*02:30\+01:00"),
        ({"wave": "first"}, "column wave"),
        ({"start": "2099-03-24"}, "needs a date and a clock time"),
        ({"start": "09:00"}, "needs a date and a clock time"),
        ({"end": ""}, "column end: it needs a clock time"),
        ({"end": "1:00"}, "is not after the start"),
        ({"end": "2099-03-27 10:00"}, "over a day"),
        ({"position": "Klin"}, "Did you mean 'Kiln'"),
        ({"position": ""}, "blank"),
        ({"at_once": "two"}, "column at_once"),
        ({"minutes": "90"}, "do not fit"),
    ],
)
def test_a_bad_time_is_refused_with_its_cause(change, cause):
    with pytest.raises(InputError, match=f"times, row 2, .*{cause}"):
        openings_in(**{"start": "2099-03-24 09:00", "end": "10:00"} | change)


def test_an_absence_without_clock_times_covers_whole_days():
    cells = {
        "applicant": ["Ann", "Ann", "Bo", None],
        "start": ["2099-03-24", "2099-03-25", "2099-03-24 09:00", None],
        "end": [None, "2099-03-26", "12:00", None],
    }
    assert read_absences(pl.DataFrame(cells), "away", ["Ann", "Bo"]) == {
        "Ann": [hours(0, 24), hours(24, 72)],
        "Bo": [hours(9, 12)],
    }


def test_given_times_are_read_only_where_there_are_any():
    pairs = pl.DataFrame({"applicant": ["Ann", "Bo"], "position": ["Kiln", "Kiln"]})
    assert read_given_times(pairs, "pairs") == {}
    timed = pairs.with_columns(
        start=pl.Series([None, "2099-03-24 09:00"]), end=pl.Series([None, "10:00"])
    )
    assert read_given_times(timed, "pairs") == {("Bo", "Kiln"): hours(9, 10)}


def test_a_row_across_a_change_of_clocks_is_cut_in_real_time():
    row = {"start": "2031-03-30 01:00", "end": "04:00", "minutes": "60"}
    found = openings_in(**row, time_zone="europe/paris")
    assert [time_text(each.span.start) for each in found] == [
        "2031-03-30 01:00+01:00",
        "2031-03-30 03:00+02:00",
    ]


def test_an_offset_in_the_cell_says_which_of_a_repeated_hour_is_meant():
    row = {"start": "2031-10-26 02:30+02:00", "end": "02:15+01:00", "time_zone": "Europe/Paris"}
    ((_, span, _),) = openings_in(**row)
    assert span == tuple(datetime(2031, 10, 26, *clock, tzinfo=UTC) for clock in [(0, 30), (1, 15)])


def test_a_day_away_is_a_day_on_the_applicants_own_clock():
    cells = pl.DataFrame({"applicant": ["Ann"], "start": ["2031-03-09"]})
    own = {"Ann": zone_named("America/New_York")}
    ((start, end),) = read_absences(cells, "away", ["Ann"], zones=own)["Ann"]
    assert (start, end - start) == (datetime(2031, 3, 9, 5, tzinfo=UTC), timedelta(hours=23))


def test_zones_are_known_where_the_system_has_none_as_on_windows():
    zoneinfo.reset_tzpath([])
    zoneinfo.ZoneInfo.clear_cache()
    zones._zone_names.cache_clear()
    try:
        assert zone_named("Asia/Kathmandu").utcoffset(DAY) == timedelta(hours=5.75)
    finally:
        zoneinfo.reset_tzpath()


def test_a_row_with_a_wave_is_offered_only_in_that_wave():
    starts = ["2099-03-24 09:00", "2099-03-24 10:00", "2099-03-24 11:00"]
    cells = pl.DataFrame(
        {"position": "Kiln", "start": starts, "end": "12:00", "wave": [1, 2, None]}
    )
    found = read_openings(cells, "times", ["Kiln"], wave=2)
    assert [each.span for each in found] == [hours(10, 12), hours(11, 12)]


def test_too_many_openings_are_refused_before_they_are_made():
    with pytest.raises(InputError, match="1,439,000 times, and the limit is 500,000"):
        openings_in(start=["2099-03-24 00:00"] * 1000, end="23:59", minutes="1")
