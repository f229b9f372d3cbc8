import itertools
import random
from collections import Counter
from datetime import datetime, timedelta

import polars as pl
import pytest

from interim import InputError, InputWarning
from interim_app.season.times import (
    Opening,
    Span,
    give_times,
    read_absences,
    read_given_times,
    read_openings,
    solver,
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
        ({"start": "2099-03-24 09:00+02:00"}, "no time zone"),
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


def fits(times, openings, absences):
    """The rules, tried at every half hour."""
    at_once = {(each.position, each.span): each.at_once for each in openings}
    uses = Counter((position, span) for (_, position), span in times.items())
    if any(count > at_once[key] for key, count in uses.items()):
        return False
    for moment in (DAY + timedelta(minutes=30 * k) for k in range(12)):
        ongoing = [pair for pair, span in times.items() if span.start <= moment < span.end]
        for applicant, count in Counter(pair[0] for pair in ongoing).items():
            if count > 1 or any(start <= moment < end for start, end in absences[applicant]):
                return False
        for position, count in Counter(pair[1] for pair in ongoing).items():
            offered = [
                k for (p, s), k in at_once.items() if p == position and s[0] <= moment < s[1]
            ]
            if count > max(offered):
                return False
    return True


@pytest.mark.parametrize("seed", range(60))
def test_the_timetable_is_the_best_of_all_that_fit(seed):
    rng = random.Random(seed)
    openings = [
        Opening(
            position, hours(start / 2, start / 2 + rng.choice([0.5, 1, 1.5])), rng.randint(1, 2)
        )
        for position in "PQR"
        for start in rng.sample(range(4), 2)
    ]
    absences = {name: [hours(0, 1)] * (rng.random() < 0.3) for name in "AB"} | {"C": []}
    pairs = rng.sample(list(itertools.product("AB", "PQR")), 5)
    needed, spare = pairs[:2], pairs[2:]
    booked = {("C", "P"): openings[0].span}

    def merit(times):
        return sum(pair in times for pair in needed), sum(pair in times for pair in spare)

    choices = [[None, *(each.span for each in openings if each.position == p)] for _, p in pairs]
    every = (
        {pair: span for pair, span in zip(pairs, spans, strict=True) if span}
        for spans in itertools.product(*choices)
    )
    best = max(merit(times) for times in every if fits(times | booked, openings, absences))
    found = give_times([[*booked], needed, spare], openings, absences, booked)
    assert fits(found.times | booked, openings, absences)
    assert merit(found.times) == best
    assert sorted([*found.times, *found.unplaced]) == sorted(pairs)


def test_each_interview_without_a_time_has_its_reason():
    openings = [Opening("Kiln", hours(9, 10)), Opening("Loom", hours(7, 8))]
    needed = [("Cy", "Kiln"), ("Ann", "Mill"), ("Ann", "Loom"), ("Bo", "Kiln")]
    found = give_times(
        [needed, [("Ann", "Kiln")]],
        openings,
        {"Bo": [hours(0, 24)]},
        held={("Dee", "Loom"): hours(8, 9)},
    )
    assert found.times == {("Cy", "Kiln"): hours(9, 10)}
    assert found.unplaced == {
        ("Ann", "Kiln"): "at each of its times, Kiln is full or Ann is not free",
        ("Ann", "Loom"): "all of Loom's times are before interviews that have been held",
        ("Ann", "Mill"): "Mill offers no times",
        ("Bo", "Kiln"): "Bo is away at all of Kiln's times",
    }


def test_a_time_does_not_tell_which_interview_is_needed():
    openings = [Opening(name, hours(k, k + 1)) for name in ("Kiln", "Loom") for k in (9, 10)]
    one, other = [("Ann", "Kiln")], [("Ann", "Loom")]
    assert give_times([one, other], openings) == give_times([other, one], openings)


@pytest.mark.parametrize(
    ("second", "absences", "warning"),
    [
        (("Ann", "Loom"), {}, "Ann is booked for two"),
        (("Bo", "Kiln"), {}, "Kiln is booked for more"),
        (("Bo", "Loom"), {"Bo": [hours(0, 24)]}, "Bo is booked for a time at which she is away"),
    ],
)
def test_the_users_own_clashes_stay_put_with_a_warning(second, absences, warning):
    booked = {("Ann", "Kiln"): hours(9, 10), second: hours(9.5, 10.5)}
    with pytest.warns(InputWarning, match=warning):
        found = give_times([[*booked]], [Opening("Kiln", hours(9, 10))], absences, booked)
    assert found.times == found.unplaced == {}


def test_a_time_in_the_past_draws_a_warning():
    opening = Opening("Kiln", Span(datetime(2001, 1, 1, 9), datetime(2001, 1, 1, 10)))
    with pytest.warns(InputWarning, match="in the past, such as 2001-01-01 09:00"):
        give_times([[("Ann", "Kiln")]], [opening])


def test_a_search_cut_short_says_so_and_still_has_no_clash(monkeypatch):
    monkeypatch.setattr(solver, "SECONDS_ALLOWED", 0)
    openings = [Opening(name, hours(k, k + 1)) for name in "PQRS" for k in range(3)]
    with pytest.warns(InputWarning, match="stopped after"):
        found = give_times([list(itertools.product("ABCD", "PQRS"))], openings)
    assert found.times
    assert fits(found.times, openings, dict.fromkeys("ABCD", ()))


def test_a_booking_that_was_left_over_from_an_earlier_wave_draws_a_warning():
    booked, held = {("Ann", "Kiln"): hours(9, 10)}, {("Bo", "Kiln"): hours(11, 12)}
    with pytest.warns(InputWarning, match="Ann is still booked for a time that has passed"):
        give_times([], [], booked=booked, held=held)
