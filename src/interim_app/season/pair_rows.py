"""A season's pairs as a frame, which is easy to edit and to write, and back as a `Table`."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import polars as pl

from interim.errors import InputError
from interim.market.priors import indices, listed_pairs
from interim_app.store import statuses
from interim_app.store.own_headings import own_heading
from interim_app.store.result import pairs_frame
from interim_app.store.statuses import ADVICE as ADVICE
from interim_app.store.statuses import (
    BOOKED_AS,
    BOOKING_COLUMNS,
    CANCELLED,
    CANCELLED_BECAUSE,
    CARRIED_TO,
    LEFT_OFF_BY,
    NEEDED,
    REVISED_BY,
    SEQUENCE,
    SPARE,
    TIME_SENT,
)
from interim_app.store.statuses import END as END
from interim_app.store.statuses import START as START
from interim_app.store.statuses import WAVE as WAVE
from interim_app.store.table import NamedPair, Table, to_table
from interim_app.tables.formats.pages import as_text
from interim_app.tables.headings import (
    BOOKED,
    MET,
    NAME_COLUMNS,
    PRIORS,
    RANKS,
    SEATS,
    STATUS,
    TIE_ORDER,
    VALUES,
)
from interim_app.tables.sheet import quoted
from interim_app.tables.stated import Seats, StatedPairs, stable_order

NOTE = "note"
NUMBERS = (*PRIORS, *VALUES, *RANKS)
OURS = (
    *NAME_COLUMNS,
    ADVICE,
    STATUS,
    *NUMBERS,
    REVISED_BY,
    LEFT_OFF_BY,
    *BOOKING_COLUMNS,
    TIE_ORDER,
)
OPTIONAL = (CARRIED_TO, CANCELLED_BECAUSE, SEQUENCE, TIME_SENT)  # not written while empty
_COUNTS = (WAVE, CARRIED_TO, SEQUENCE)

MATCHED, EARLIER = "matched", "booked earlier"
LATE, UNNEEDED, POSTPONED = "a value is late", "no longer needed", "postponed"
UNPLACED = "no time found"
ADVICES = (MATCHED, NEEDED, SPARE, EARLIER, LATE, UNNEEDED, POSTPONED, UNPLACED)  # top row first
BOOKED_ADVICES = (NEEDED, SPARE, EARLIER, UNNEEDED)


def rows_of(table: Table) -> pl.DataFrame:
    """A row for each of the table's listed pairs, in their order."""
    given = table.cells[table.places]
    applicant, position = listed_pairs(table.market.priors)
    numbers = RANKS if RANKS[0] in table.stated else PRIORS + VALUES
    blank = np.full(given.height, np.nan)
    own = given.drop(*(name for name in OURS if name not in NUMBERS), *numbers, SEATS, strict=False)
    advice = _text(given, ADVICE)
    if not advice.is_in(["", *ADVICES]).all():
        own = own.hstack([advice.alias(own_heading(ADVICE, given.columns))])
        advice = pl.repeat("", given.height, eager=True)
    words = statuses.words_in(given, STATUS)
    columns = [
        pl.Series(NAME_COLUMNS[0], table.applicants, pl.String).gather(applicant),
        pl.Series(NAME_COLUMNS[1], table.positions, pl.String).gather(position),
        advice.replace("", None).alias(ADVICE),
        words.zip_with(words.is_in(["", *statuses.STATUSES]), _text(given, STATUS)).alias(STATUS),
        *(pl.Series(name, table.stated.get(name, blank), nan_to_null=True) for name in numbers),
        *(
            statuses.words_in(given, name).replace("", None).alias(name)
            for name in (REVISED_BY, LEFT_OFF_BY)
            if name in given.columns
        ),
        *(_booking_column(table, given, name, advice) for name in BOOKING_COLUMNS),
        *own.get_columns(),
        pl.Series(TIE_ORDER, table.places + 1, pl.Int64),
    ]
    return pl.DataFrame(columns)


def table_of(rows: pl.DataFrame, seats: pl.DataFrame, before: Table) -> Table:
    """The table that a workbook with these rows and seats reads as."""
    rows = rows.sort(TIE_ORDER, nulls_last=True, maintain_order=True)
    applicants, positions = (
        rows[side].unique(maintain_order=True).to_list() for side in NAME_COLUMNS
    )
    counts = dict(seats.select(NAME_COLUMNS[1], SEATS).iter_rows())
    positions = list(dict.fromkeys([*positions, *counts]))
    applicant, position = (
        indices(rows[side].cast(pl.Enum(names)).to_physical().to_numpy())
        for side, names in zip(NAME_COLUMNS, (applicants, positions), strict=True)
    )
    order = stable_order(applicant.astype(np.int64) * len(positions) + position)
    on_ranks = RANKS[0] in before.stated
    names = RANKS if on_ranks else PRIORS + VALUES
    numbers = {name: rows[name].to_numpy()[order] for name in names}
    met = (statuses.meanings(rows) == MET).to_numpy()[order] if on_ranks else None
    sides = applicants, positions, applicant[order], position[order]
    stated = StatedPairs(before.label, *sides, numbers, before.ranked, met)
    room = Seats(positions, indices([counts.get(name, 1) for name in positions]), seats)
    table = replace(
        to_table(statuses.with_blank_ranks_last(stated), room),
        stated=numbers,
        rows=order + 2,
        places=order,
        cells=rows,
        workbook=before.workbook,
        assumed_seats=[name for name in positions if name not in counts],
    )
    return statuses.with_statuses(table)


def with_status(rows: pl.DataFrame, where: pl.Series, status: str) -> pl.DataFrame:
    """What the status said before moves to the column of notes, unless it was a step on the way."""
    before = pl.col(STATUS)
    moved = pl.when(where & ~before.is_in(["", BOOKED, MET, CANCELLED, status])).then(before)
    if rows.select(moved.is_not_null().any()).item():
        old = pl.lit(_text(rows, NOTE).replace("", None))
        notes = pl.concat_str(old, moved, separator="; ", ignore_nulls=True).replace("", None)
        rows = rows.with_columns(notes.alias(NOTE)).select(pl.exclude(TIE_ORDER), TIE_ORDER)
    return rows.with_columns(pl.when(where).then(pl.lit(status)).otherwise(before).alias(STATUS))


def is_among(rows: pl.DataFrame, pairs: Iterable[NamedPair]) -> pl.Series:
    wanted = pairs_frame(pairs).unique().with_columns(is_wanted=True)
    joined = rows.select(NAME_COLUMNS).join(
        wanted, on=NAME_COLUMNS, how="left", maintain_order="left"
    )
    return joined["is_wanted"].is_not_null()


def blanked(rows: pl.DataFrame, where: pl.Series | pl.Expr, *columns: str) -> pl.DataFrame:
    present = [name for name in columns if name in rows.columns]
    return rows.with_columns(pl.when(~where).then(pl.col(name)).alias(name) for name in present)


def filled(
    rows: pl.DataFrame, where: pl.Series | pl.Expr, column: str, cells: pl.Expr
) -> pl.DataFrame:
    return rows.with_columns(pl.when(where).then(cells).otherwise(column).alias(column))


def with_next_sequence(rows: pl.DataFrame, where: pl.Series) -> pl.DataFrame:
    """A calendar takes a change only if its number is higher than the last."""
    return filled(rows, where, SEQUENCE, pl.col(SEQUENCE).fill_null(0) + 1)


def in_wave(rows: pl.DataFrame, where: pl.Series, wave: int) -> pl.DataFrame:
    """These interviews belong to this wave. One from an earlier wave keeps that number too."""
    number = pl.lit(wave, pl.Int32)
    rows = filled(rows, where & pl.col(WAVE).is_null(), WAVE, number)
    return filled(rows, where & (pl.col(WAVE) < wave), CARRIED_TO, number)


def _booking_column(table: Table, given: pl.DataFrame, name: str, advice: pl.Series) -> pl.Series:
    if name == BOOKED_AS:  # which earlier releases had only in the advice, until the next plan
        words = statuses.words_in(given, name) if name in given else advice
        return pl.select(pl.when(words.is_in([NEEDED, SPARE])).then(words).alias(name)).to_series()
    text = _text(given, name).str.strip_chars().replace("", None).alias(name)
    if name not in _COUNTS:
        return text
    counts = text.cast(pl.Int32, strict=False)
    if len(bad := (counts.is_null() & text.is_not_null()).arg_true()):
        where = f"{table.label}, row {table.rows[bad[0]]}, column {name}"
        what = "count" if name == SEQUENCE else "wave"
        raise InputError(f"{where}: {quoted(text[bad[0]])} is no {what}. Write its number.")
    return counts


def _text(cells: pl.DataFrame, column: str) -> pl.Series:
    return as_text(cells.get_column(column, default=pl.repeat("", cells.height, eager=True)))
