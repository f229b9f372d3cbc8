import itertools
import random
from collections import Counter
from datetime import datetime, timedelta

import pytest

from interim_app.season.times import Opening, Span, clashes, give_times, solver

DAY = datetime(2099, 3, 24)


def hours(start, end):
    return Span(DAY + timedelta(hours=start), DAY + timedelta(hours=end))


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
def test_the_timetable_is_the_best_of_all_that_fit(seed, monkeypatch):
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

    monkeypatch.setattr(solver, "MOST_VARIABLES", 0)
    quick = give_times([needed, spare], openings, absences, booked)
    assert fits(quick.times | booked, openings, absences)
    assert merit(quick.times) == best or not quick.is_best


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
        (("Bo", "Loom"), {"Bo": [hours(0, 24)]}, "Bo is booked for an interview while away"),
    ],
)
def test_the_users_own_clashes_stay_put_with_a_warning(second, absences, warning):
    booked = {("Ann", "Kiln"): hours(9, 10), second: hours(9.5, 10.5)}
    openings = [Opening("Kiln", hours(9, 10))]
    (clash,) = clashes(openings, absences, booked, {})
    assert warning in clash
    found = give_times([[*booked]], openings, absences, booked)
    assert found.times == found.unplaced == {}


@pytest.mark.parametrize("limit", ["SECONDS_ALLOWED", "MOST_VARIABLES"])
def test_a_search_cut_short_says_so_and_still_has_no_clash(monkeypatch, limit):
    monkeypatch.setattr(solver, limit, 0)
    openings = [Opening(name, hours(k, k + 1)) for name in "PQRS" for k in range(3)]
    found = give_times([list(itertools.product("ABC", "PQRS"))], openings)
    assert found.times
    assert not found.is_best
    assert fits(found.times, openings, dict.fromkeys("ABCD", ()))


def test_the_quick_search_alone_fills_a_timetable_with_no_time_to_spare(monkeypatch):
    monkeypatch.setattr(solver, "MOST_VARIABLES", 0)
    openings = [Opening(name, hours(k, k + 1)) for name in "PQRST" for k in range(5)]
    found = give_times([list(itertools.product("ABCDE", "PQRST"))], openings)
    assert (len(found.times), found.is_best) == (25, True)
    assert fits(found.times, openings, dict.fromkeys("ABCDE", ()))


def test_a_booking_that_was_left_over_from_an_earlier_wave_draws_a_warning():
    booked, held = {("Ann", "Kiln"): hours(9, 10)}, {("Bo", "Kiln"): hours(11, 12)}
    (clash,) = clashes([], {}, booked, held)
    assert "Ann is still booked for a time that has passed" in clash
