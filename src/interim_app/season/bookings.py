"""Enter a plan in the season's pairs. A booking keeps its wave, and what it was booked as."""

from dataclasses import replace

import numpy as np
import polars as pl

from interim.market.priors import Flags
from interim_app.season.cancellations import BY_HAND
from interim_app.season.outcome import NextRound
from interim_app.season.pair_rows import (
    EARLIER,
    LATE,
    MATCHED,
    POSTPONED,
    UNNEEDED,
    UNPLACED,
    blanked,
    filled,
    in_wave,
    is_among,
    with_next_sequence,
    with_status,
)
from interim_app.season.state import Season
from interim_app.store.result import pairs_frame
from interim_app.store.statuses import (
    ADVICE,
    BOOKED_AS,
    CANCELLED,
    CANCELLED_BECAUSE,
    CARRIED_TO,
    DECLINED,
    END,
    MISSED,
    NEEDED,
    REVISED_BY,
    SPARE,
    START,
    WAVE,
    meanings,
)
from interim_app.store.table import NamedPair
from interim_app.tables.headings import BOOKED, MET, NAME_COLUMNS, STATUS


def book(season: Season, wave: int) -> Season:
    """A season that has just been advised, with the advice in its pairs and this wave booked."""
    result, rows = season.result, _tidied(season)
    assert result is not None
    wave = wave if result.interviews else max(season.wave, 1)
    carried = pl.Series(season.progress.booked) | is_among(rows, season.newly_cancelled)
    rows = in_wave(rows, carried, wave)

    new = is_among(rows, result.interviews)
    rows = with_next_sequence(rows, new & rows[WAVE].is_not_null())
    rows = blanked(rows, new, WAVE, CARRIED_TO, START, END, CANCELLED_BECAUSE)
    rows = in_wave(with_status(rows, new, BOOKED), new, wave)
    timed = pl.DataFrame(
        result.times, dict.fromkeys((*NAME_COLUMNS, START, END), pl.String), orient="row"
    )
    rows = rows.update(timed, on=NAME_COLUMNS)
    rows = blanked(rows, pl.lit(True), ADVICE).update(_advice(result), on=NAME_COLUMNS)
    rows = filled(rows, new, BOOKED_AS, pl.col(ADVICE))
    booked = season.edited(rows, keeps_final=True, result=result, expected=season.expected)
    return replace(booked, has_settings=True, newly_cancelled=[])


def called_off(season: Season, wave: int) -> Flags:
    """By pair: she has cancelled it herself in this wave, so it must wait for another."""
    if wave != season.wave or CANCELLED_BECAUSE not in season.table.cells:
        return np.zeros_like(season.progress.booked)
    hers = season.interviews.filter("in_wave", state=CANCELLED, **{CANCELLED_BECAUSE: BY_HAND})
    return season.table.by_meeting(
        is_among(season.pairs, hers.select(NAME_COLUMNS).rows()).to_numpy()
    )


def _tidied(season: Season) -> pl.DataFrame:
    """Without what no longer fits a status that was typed, or a value."""
    rows, held = season.pairs, pl.Series(season.table.held)
    status = meanings(rows)
    is_answered = pl.Series(~season.progress.waiting)
    has_met = held & (status.is_in([MISSED, CANCELLED]) | ((status == BOOKED) & is_answered))
    rows = with_status(rows, has_met, MET)
    rows = blanked(rows, held | ~status.is_in([CANCELLED, DECLINED]), CANCELLED_BECAUSE)
    rows = blanked(rows, pl.Series(~season.table.has_met), REVISED_BY)
    is_cleared = ~held & (pl.col(STATUS) == "")
    return blanked(rows, is_cleared, WAVE, CARRIED_TO, BOOKED_AS, START, END)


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
