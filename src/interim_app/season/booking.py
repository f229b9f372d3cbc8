"""Give a wave's interviews their times, and enter a plan in the season's pairs."""

from dataclasses import replace

import numpy as np
import polars as pl

from interim_app.season import times
from interim_app.season.outcome import NEEDED, SPARE, NextRound
from interim_app.season.pair_rows import (
    ADVICE,
    EARLIER,
    END,
    LATE,
    MATCHED,
    POSTPONED,
    START,
    UNNEEDED,
    UNPLACED,
    WAVE,
    blanked,
    is_among,
    with_status,
)
from interim_app.season.progress import Flags
from interim_app.season.state import Season, absences_in, openings_in
from interim_app.season.times import Span, time_text
from interim_app.store.result import pairs_frame
from interim_app.store.statuses import MISSED, REVISED_BY, meanings
from interim_app.store.table import NamedPair
from interim_app.tables.headings import BOOKED, MET, NAMES, STATUS
from interim_app.tables.sheet import say


def given_times(season: Season, pairs: Flags) -> dict[NamedPair, Span]:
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
    booked = given_times(season, season.progress.booked)
    without_time = [pair for pair in result.booked if pair not in booked]
    timetable = times.give_times(
        [without_time, result.needed, result.spare],
        openings,
        absences,
        booked,
        given_times(season, table.held),
    )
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


def book(season: Season) -> Season:
    """A season that has just been advised, with the advice in its pairs and the wave booked."""
    result, table, progress = season.result, season.table, season.progress
    assert result is not None
    rows = season.pairs
    wave = season.wave + _latest_wave_has_begun(season)

    lapsed = (meanings(rows) == BOOKED) & pl.Series(~table.booked & ~table.held)
    for applicant, position in rows.filter(lapsed).select(NAMES).iter_rows():
        say(
            f"the interview of {applicant} at {position} is cancelled, as one of them has withdrawn"
        )
    rows = with_status(rows, lapsed, "")
    rows = with_status(rows, pl.Series(table.booked & table.held & ~progress.waiting), MET)
    # A time, and an answer, belong to the interview that they were given for.
    rows = blanked(rows, pl.Series(~progress.booked & ~table.held), START, END)
    rows = blanked(rows, pl.Series(~table.held), REVISED_BY)
    rows = blanked(rows, pl.Series(~table.held) & (pl.col(STATUS) == ""), WAVE)

    new = is_among(rows, result.interviews)
    rows = with_status(rows, new, BOOKED)
    if not season.is_final:
        is_due = new | pl.Series(progress.booked)
        rows = rows.with_columns(pl.when(is_due).then(wave).otherwise(WAVE).alias(WAVE))
    timed = pl.DataFrame(result.times, dict.fromkeys((*NAMES, START, END), pl.String), orient="row")
    rows = rows.update(timed, on=NAMES)
    rows = blanked(rows, pl.lit(True), ADVICE).update(_advice(result), on=NAMES)
    return season.edited(rows, is_final=season.is_final, result=result, expected=season.expected)


def _latest_wave_has_begun(season: Season) -> bool:
    """Until it has, planning again only adds to it."""
    rows = season.pairs
    is_over = pl.Series(season.table.held) | (meanings(rows) == MISSED)
    waves = rows[WAVE].filter(is_over).fill_null(1).to_numpy()
    return season.wave == 0 or bool(np.any(waves == season.wave))


def _advice(result: NextRound) -> pl.DataFrame:
    advice: dict[NamedPair, str] = {}
    for word, pairs in (  # the last word on a pair stands
        (POSTPONED, result.postponed),
        (UNPLACED, [(applicant, position) for applicant, position, _ in result.unplaced]),
        (LATE, result.waiting),
        (EARLIER, result.booked),
        (UNNEEDED, result.unneeded),
        (SPARE, result.spare),
        (NEEDED, result.needed),
        (MATCHED, result.matching or []),
    ):
        advice |= dict.fromkeys(pairs, word)
    return pairs_frame(advice).with_columns(pl.Series(ADVICE, list(advice.values()), pl.String))
