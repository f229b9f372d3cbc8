"""The workbook's pairs sheet: this wave's rows on top, with the cells to fill in marked."""

import polars as pl

from interim.market.priors import RULED_OUT
from interim_app.season.pair_rows import ADVICE, ADVICES, END, OPTIONAL, START
from interim_app.season.state import Season
from interim_app.season.workbook.cells import RANK, SCORE, sheet_of
from interim_app.store.statuses import BOTH, REVISED_BY, STATUSES
from interim_app.tables.formats.workbook import AMONG_NUMBERS, TO_FILL_IN, Layout
from interim_app.tables.headings import NAME_COLUMNS, PRIORS, RANKS, STATUS, TIE_ORDER, VALUES


def pairs_sheet(season: Season) -> Layout:
    progress, rows = season.progress, season.pairs
    place = pl.col(ADVICE).cast(pl.Enum(ADVICES))
    order = rows.select(pl.arg_sort_by(place, TIE_ORDER, nulls_last=True)).to_series()
    rows = rows[order]
    if not season.offers_times and not any(rows[name].is_not_null().any() for name in (START, END)):
        rows = rows.drop(START, END)
    rows = rows.drop(name for name in OPTIONAL if rows[name].is_null().all())
    booked, waiting = (pl.Series(pairs)[order] for pairs in (progress.booked, progress.waiting))

    numbers = RANKS if season.on_ranks else PRIORS + VALUES
    sheet = sheet_of(
        "pairs",
        rows,
        rules=dict.fromkeys(numbers, RANK if season.table.ranked else SCORE),
        choices={STATUS: STATUSES, REVISED_BY: (*NAME_COLUMNS, BOTH)},
        times=(START, END),
    )
    for name in numbers:
        sheet.mark(name, rows[name] == RULED_OUT, AMONG_NUMBERS)
    if season.on_ranks:
        # Not the ranks: an interview moves a whole list, and retyping two cells makes it untrue.
        sheet.mark(STATUS, booked, TO_FILL_IN)
    for name in () if season.on_ranks else VALUES:
        sheet.mark(name, (booked | waiting) & rows[name].is_null(), TO_FILL_IN)
    return sheet
