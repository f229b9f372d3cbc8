"""The sheets for sending out. They have everyone, and no rank, score, advice or note."""

import polars as pl

from interim_app.season.state import Season
from interim_app.season.workbook.cells import by_name, sheet_of
from interim_app.store.people import EMAIL, NAME, WITHDRAWN
from interim_app.store.result import pairs_frame
from interim_app.store.statuses import CANCELLED
from interim_app.tables.formats.workbook import GROUP_NAME, GROUP_START, Layout
from interim_app.tables.headings import NAME_COLUMNS

_NEWS = "news"


def sending_sheets(season: Season) -> list[Layout]:
    """For each side, a row for each interview or match, and one for anybody who has none."""
    if season.matching is not None:
        pairs = pairs_frame(season.matching).with_columns(pl.lit("matched").alias(_NEWS))
        none = "not matched"
    else:
        word = pl.when(state=CANCELLED).then(pl.lit(CANCELLED)).otherwise(pl.lit("interview"))
        pairs = season.interviews.filter("in_wave").select(
            *NAME_COLUMNS, word.alias(_NEWS), "start", "end"
        )
        none = "no interview in this wave"
        if pairs["start"].is_null().all():
            pairs = pairs.drop("start", "end")

    sheets = []
    for side, other in NAME_COLUMNS, NAME_COLUMNS[::-1]:
        people = season.people.filter(side=side).select(pl.col(NAME).alias(side), EMAIL, WITHDRAWN)
        staying = pairs.join(people.filter(WITHDRAWN), on=side, how="anti")
        rows = people.join(staying, on=side, how="full", coalesce=True)
        no_news = pl.when(WITHDRAWN).then(pl.lit(WITHDRAWN)).otherwise(pl.lit(none))
        rows = rows.with_columns(pl.col(_NEWS).fill_null(no_news))
        rows = rows.select(side, other, *pairs.columns[2:], EMAIL)
        # By name, since the order of the advice would give the forecast away.
        rows = by_name(rows, side, other)
        sheet = sheet_of(f"{side}s", rows)
        for column in rows.columns:
            look = GROUP_NAME if column == side else GROUP_START
            sheet.mark(column, rows[side].is_first_distinct(), look)
        sheets.append(sheet)
    return sheets
