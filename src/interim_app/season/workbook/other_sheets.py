"""The workbook's sheets for people, seats, limits and times."""

import polars as pl

from interim_app.season.limits import LIMITS, NO_LIMITS
from interim_app.season.state import AWAY, TIMES, Season
from interim_app.season.stored_rules import with_rule_columns
from interim_app.season.times import AWAY_COLUMNS, TIMES_COLUMNS
from interim_app.season.workbook.cells import COUNT, by_name, sheet_of
from interim_app.store.people import MARKS, NAME, PEOPLE, SENT_EARLY, SIDE
from interim_app.tables.formats.workbook import TO_FILL_IN, Layout
from interim_app.tables.headings import NAME_COLUMNS, SEATS
from interim_app.tables.sheet import Sheet

_YES = "yes"


def people_sheet(season: Season) -> Layout:
    """Everyone once. A row that names nobody in the pairs is kept, as it may hold an address."""
    given = season.people_cells
    others = _surely_real(season).join(given, on=[SIDE, NAME], how="anti")
    rows = by_name(pl.concat([given, others], how="diagonal"), SIDE, NAME)
    rows = rows.with_columns(pl.when(mark).then(pl.lit(_YES)).alias(mark) for mark in MARKS)
    if rows[SENT_EARLY].is_null().all():
        rows = rows.drop(SENT_EARLY)
    sheet = sheet_of(PEOPLE, rows, choices=dict.fromkeys(MARKS, (_YES,)) | {SIDE: NAME_COLUMNS})
    sheet.mark(AWAY, rows[AWAY].is_not_null(), TO_FILL_IN)  # it holds until it is cleared
    return sheet


def seats_sheet(season: Season) -> Layout:
    return sheet_of(
        SEATS,
        by_name(with_rule_columns(season.seats, season.table), "position"),
        rules={SEATS: COUNT},
    )


def limits_sheet(season: Season) -> Layout:
    """The limits as given, and then a blank row for everyone else."""
    given = NO_LIMITS if season.limit_cells is None else season.limit_cells
    parts = [given]
    for side in reversed(NAME_COLUMNS):
        names = _surely_real(season).filter(side=side).select(pl.col(NAME).alias(side))
        parts.append(by_name(names.join(given, on=side, how="anti"), side))
    rows = pl.concat(parts, how="diagonal")
    sheet = sheet_of("limits", rows, rules=dict.fromkeys(LIMITS, COUNT))
    # An absence carries over to the next wave until it is cleared, so it must catch the eye.
    sheet.mark("slots", rows["slots"] == 0, TO_FILL_IN)
    return sheet


def time_sheets(season: Season) -> list[Layout]:
    return [
        sheet_of(TIMES, _as_given(season.times, TIMES_COLUMNS), times=("start",)),
        sheet_of(AWAY, _as_given(season.away, AWAY_COLUMNS)),
    ]


def _as_given(sheet: Sheet | None, columns: tuple[str, ...]) -> pl.DataFrame:
    if sheet is None:
        return pl.DataFrame(schema=dict.fromkeys(columns, pl.String))
    return sheet.cells.hstack(sheet.whole.drop(columns, strict=False).get_columns())


def _surely_real(season: Season) -> pl.DataFrame:
    """Not a position that the seats table lacks, which may be a typo."""
    is_doubted = (pl.col(SIDE) == NAME_COLUMNS[1]) & pl.col(NAME).is_in(season.table.assumed_seats)
    return season.everyone.filter(~is_doubted)
