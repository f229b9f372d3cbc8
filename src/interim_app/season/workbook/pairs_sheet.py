"""The workbook's pairs sheet: this wave's rows on top, with the cells to fill in marked."""

import numpy as np
import polars as pl

from interim.market.priors import RULED_OUT
from interim_app.season.outcome import NEEDED, SPARE, NextRound
from interim_app.season.progress import Progress
from interim_app.season.workbook.layout import AMONG_NUMBERS, RANK, SCORE, TO_FILL_IN, Layout
from interim_app.tables.pairs import BOOKED, MET, NAMES, PRIORS, RANKS, STATUS, TIE_ORDER, VALUES
from interim_app.tables.result import pairs_frame
from interim_app.tables.table import NamedPair

ADVICE, NOTE = "advice", "note"
EARLIER, LATE, UNNEEDED = "booked earlier", "a value is late", "no longer needed"
POSTPONED, MATCHED = "postponed", "matched"
ADVICES = (MATCHED, NEEDED, SPARE, EARLIER, LATE, UNNEEDED, POSTPONED)  # in the order of the rows
THIS_WAVE = (NEEDED, SPARE, EARLIER)
OURS = (*NAMES, ADVICE, STATUS, *PRIORS, *VALUES, *RANKS, "seats", TIE_ORDER)


def season_rows(progress: Progress, result: NextRound | None) -> pl.DataFrame:
    """The pairs table with this wave booked, in the order and with the columns of the sheet."""
    table = progress.table
    given = table.cells[table.places]
    numbers = RANKS if RANKS[0] in table.stated else PRIORS + VALUES
    blank = np.full(given.height, np.nan)
    rows = pairs_frame(progress.named(np.arange(given.height))).with_columns(
        pl.Series(name, table.stated.get(name, blank)) for name in numbers
    )
    rows = rows.join(_advice(result), on=NAMES, how="left", maintain_order="left")

    # A note in the status column moves aside for a booking.
    status = _text(given, STATUS)
    booking = rows[ADVICE].is_in([NEEDED, SPARE]).fill_null(False)
    moved = status.zip_with(
        booking & (status.str.strip_chars() != ""), pl.Series([None], dtype=pl.String)
    )
    own = given.drop(*rows.columns, STATUS, "seats", TIE_ORDER, strict=False)
    if moved.is_not_null().any():
        notes = pl.DataFrame({"old": _text(given, NOTE).replace("", None), "moved": moved})
        joined = pl.concat_str("old", "moved", separator="; ", ignore_nulls=True)
        own = given.with_columns(notes.select(joined.alias(NOTE))).select(
            *dict.fromkeys([*own.columns, NOTE])
        )
    theirs = _text(given, ADVICE)
    if not theirs.is_in(["", *ADVICES]).all():
        own = own.hstack([theirs.alias(_unused(f"own {ADVICE}", given.columns))])
    status = status.scatter(booking.arg_true(), BOOKED)
    done = table.booked & progress.held & ~progress.waiting
    status = status.scatter(np.flatnonzero(done), MET)

    first = rows.select(*NAMES, ADVICE, status.alias(STATUS), pl.exclude(*NAMES, ADVICE))
    whole = first.hstack(own.get_columns()).with_columns(pl.Series(TIE_ORDER, table.places + 1))
    return whole.sort(pl.col(ADVICE).cast(pl.Enum(ADVICES)), TIE_ORDER, nulls_last=True)


def pairs_sheet(rows: pl.DataFrame, *, ranked: bool) -> Layout:
    numbers = [name for name in rows.columns if name in PRIORS + VALUES + RANKS]
    rules = dict.fromkeys(numbers, RANK if ranked else SCORE)
    sheet = Layout.of("pairs", rows, rules=rules, choices={STATUS: (BOOKED, MET)})
    for name in numbers:
        for place in (rows[name] == RULED_OUT).arg_true():
            sheet.styles[place, rows.columns.index(name)] = AMONG_NUMBERS
    has_values = VALUES[0] in rows.columns
    columns = [rows.columns.index(name) for name in (VALUES if has_values else (STATUS, *RANKS))]
    for place in rows[ADVICE].is_in([*THIS_WAVE, LATE]).arg_true():
        for column in columns:
            if not has_values or sheet.rows[place][column] is None:
                sheet.styles[place, column] = TO_FILL_IN
    return sheet


def _advice(result: NextRound | None) -> pl.DataFrame:
    advice: dict[NamedPair, str] = {}
    if result is not None:
        for word, pairs in (  # the last word on a pair stands
            (POSTPONED, result.postponed),
            (LATE, result.waiting),
            (EARLIER, result.booked),
            (UNNEEDED, result.unneeded),
            (SPARE, result.spare),
            (NEEDED, result.needed),
            (MATCHED, result.matching or []),
        ):
            advice |= dict.fromkeys(pairs, word)
    return pairs_frame(advice).with_columns(pl.Series(ADVICE, list(advice.values()), pl.String))


def _text(cells: pl.DataFrame, column: str) -> pl.Series:
    blank = pl.repeat("", cells.height, eager=True)
    return cells.get_column(column, default=blank).cast(pl.String).fill_null("")


def _unused(heading: str, taken: list[str]) -> str:
    return _unused(f"{heading}_", taken) if heading in taken else heading
