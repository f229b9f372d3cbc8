"""Give a season's interviews their times, and move them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import chain
from typing import NamedTuple

import polars as pl

from interim_app.notes import refusal, warn
from interim_app.season import times
from interim_app.season.clocks import Clocks
from interim_app.season.outcome import NextRound
from interim_app.season.pair_rows import END, START, blanked, is_among
from interim_app.season.state import Season
from interim_app.season.times import Opening, Pair, Span, Timetable, time_text
from interim_app.tables.headings import BOOKED, MET, NAME_COLUMNS


class Commitments(NamedTuple):
    """All that a new time must fit, in the order in which `times` takes it."""

    openings: list[Opening]
    absences: dict[str, list[Span]]
    booked: dict[Pair, Span]
    held: dict[Pair, Span]


def commitments(season: Season, wave: int) -> Commitments:
    clocks = Clocks(season)
    booked, held = (clocks.given(season.interviews.filter(state=state)) for state in (BOOKED, MET))
    found = Commitments(clocks.openings(wave), clocks.absences(), booked, held)
    clocks.require_comparable(
        chain(
            ((opening.position, opening.span) for opening in found.openings),
            ((position, span) for (_, position), span in (booked | held).items()),
            ((name, span) for name, spans in found.absences.items() for span in spans),
        )
    )
    return found


def with_times(season: Season, result: NextRound, wave: int) -> NextRound:
    """If the positions offer times, only the interviews that get one are advised."""
    if not season.offers_times:
        return result
    fixed = commitments(season, wave)
    for clash in times.clashes(*fixed):
        warn(clash, kind="clash")
    timetable = _timetable(season, [result.booked, result.needed, result.spare], fixed)
    needed, spare = (
        [pair for pair in pairs if pair in timetable.times]
        for pairs in (result.needed, result.spare)
    )
    meeting = Clocks(season).meeting
    booked = {pair: fixed.booked.get(meeting(pair)) for pair in result.booked}
    spans = {pair: span for pair, span in booked.items() if span} | timetable.times
    return replace(
        result,
        interviews=needed + spare,
        needed=needed,
        spare=spare,
        times=_as_text(spans),
        unplaced=[(*pair, reason) for pair, reason in timetable.unplaced.items()],
    )


def with_bookings_timed(season: Season) -> tuple[Season, Timetable]:
    """Give a time to each booking that has none, as when times come in after the plan."""
    booked = (
        season.interviews.filter(state=BOOKED) if season.offers_times else season.interviews[:0]
    )
    is_spare = pl.col("booked_as").eq_missing("spare")
    wanted = [booked.filter(which).select(NAME_COLUMNS).rows() for which in (~is_spare, is_spare)]
    fixed, meeting = commitments(season, season.wave), Clocks(season).meeting
    timetable = _timetable(season, wanted, fixed)
    # A time from before there were zones now gains its own, which calendars must hear of.
    given = {pair: fixed.booked.get(meeting(pair)) for pair in chain(*wanted)}
    zoned = {pair: span for pair, span in given.items() if span and span.has_zone}
    return _with_spans(season, zoned | timetable.times), timetable


def misfits(season: Season, fixed: Commitments) -> dict[Pair, str]:
    """The bookings that her later files have left at a time that no longer fits, and why."""
    offered = {(each.position, each.span) for each in fixed.openings if each.at_once}
    hosts, found, meeting = {host for host, _ in offered}, {}, Clocks(season).meeting
    for pair in season.bookings.select(NAME_COLUMNS).iter_rows():
        applicant, host = meeting(pair)
        if span := fixed.booked.get((applicant, host)):
            if any(map(span.overlaps, fixed.absences.get(applicant, ()))):
                found[pair] = f"{applicant} is away then"
            elif host in hosts and (host, span) not in offered:
                found[pair] = f"{host} does not offer that time"
    return found


def without_times(season: Season, pairs: Iterable[Pair]) -> Season:
    return season.edited(blanked(season.pairs, is_among(season.pairs, pairs), START, END))


def other_times(season: Season, pair: Pair) -> dict[str, Span]:
    """Where this booking could go, with every other left as it is. `moved` takes the keys."""
    fixed, meeting = commitments(season, season.wave), Clocks(season).meeting(pair)
    present = fixed.booked.pop(meeting, None)
    free = (span for span in times.free_times(meeting, *fixed) if span != present)
    return {"/".join(map(time_text, span)): span for span in free}


def moved(season: Season, pair: Pair, time: str) -> Season:
    free = other_times(season, pair) if pair in season.bookings.select(NAME_COLUMNS).rows() else {}
    if time not in free:
        raise refusal("time-not-free", "", "That time is not free for this interview.")
    return _with_spans(season, {pair: free[time]})


def _timetable(season: Season, wanted: Sequence[Sequence[Pair]], fixed: Commitments) -> Timetable:
    """By pair, though it is found by meeting."""
    meeting = Clocks(season).meeting
    timetable = times.give_times([list(map(meeting, pairs)) for pairs in wanted], *fixed)
    if not timetable.is_best:
        problem = "the search for times was cut short. None clash, but more interviews might fit."
        warn(problem, kind="timetable-not-proved")
    first = min((span.start for span in timetable.times.values()), default=None)
    if first and first < datetime.now(first.tzinfo):
        problem = f"some of the times given are in the past, such as {time_text(first)}"
        warn(problem, kind="past-times")
    pair_of = {meeting(pair): pair for pairs in wanted for pair in pairs}
    return Timetable(
        {pair_of[each]: span for each, span in timetable.times.items()},
        {pair_of[each]: reason for each, reason in timetable.unplaced.items()},
        timetable.is_best,
    )


def _as_text(spans: Mapping[Pair, Span]) -> list[tuple[str, ...]]:
    in_order = sorted(spans.items(), key=lambda item: times.seconds_of(item[1]))
    return [(*pair, time_text(span.start), time_text(span.end)) for pair, span in in_order]


def _with_spans(season: Season, spans: Mapping[Pair, Span]) -> Season:
    if not spans:
        return season
    timed = pl.DataFrame(_as_text(spans), [*NAME_COLUMNS, START, END], orient="row")
    return season.edited(season.pairs.update(timed, on=NAME_COLUMNS))
