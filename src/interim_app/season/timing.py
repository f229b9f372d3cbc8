"""Give a season's interviews their times."""

from dataclasses import replace
from datetime import datetime

import polars as pl

from interim_app.season import times
from interim_app.season.outcome import NextRound
from interim_app.season.pair_rows import END, START
from interim_app.season.progress import Flags
from interim_app.season.state import Season, absences_in, openings_in
from interim_app.season.times import Pair, Span, time_text
from interim_app.tables.headings import NAMES
from interim_app.tables.sheet import warn


def given_times(season: Season, pairs: Flags | pl.Series) -> dict[Pair, Span]:
    """The times that these pairs have in the pairs sheet."""
    cells = season.pairs.filter(pairs).select(*NAMES, start=START, end=END)
    return times.read_given_times(cells, season.table.label, season.table.rows[pairs].tolist())


def with_times(season: Season, result: NextRound) -> NextRound:
    """If the positions offer times, only the interviews that get one are advised."""
    if season.times is None or not season.offers_times:
        return result
    table = season.table
    openings = openings_in(season.times, table)
    absences = absences_in(season.away, table) if season.away else None
    booked, held = given_times(season, season.progress.booked), given_times(season, table.held)
    for clash in times.clashes(booked, openings, absences, held):
        warn(clash)
    wanted = [result.booked, result.needed, result.spare]
    timetable = times.give_times(wanted, openings, absences, booked, held)
    if not timetable.is_best:
        warn("no times clash, but there were too many to prove that no more interviews fit.")
    starts = [span.start for span in timetable.times.values()]
    if starts and min(starts) < datetime.now(min(starts).tzinfo):
        warn(f"some of the times given are in the past, such as {time_text(min(starts))}")
    needed, spare = (
        [pair for pair in pairs if pair in timetable.times]
        for pairs in (result.needed, result.spare)
    )
    spans = booked | timetable.times
    return replace(
        result,
        interviews=needed + spare,
        needed=needed,
        spare=spare,
        times=[
            (*pair, *map(time_text, spans[pair])) for pair in sorted(spans, key=spans.__getitem__)
        ],
        unplaced=[(*pair, reason) for pair, reason in timetable.unplaced.items()],
    )
