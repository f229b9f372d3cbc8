"""The sheets for sending out. They have everyone, and no rank, score, advice or note."""

import polars as pl

from interim_app.season.pair_rows import END, START
from interim_app.season.state import Season
from interim_app.season.workbook.cells import by_name, sheet_of
from interim_app.store.people import EMAIL, NAME, WITHDRAWN
from interim_app.store.result import pairs_frame
from interim_app.tables.formats.workbook import GROUP_NAME, GROUP_START, Layout
from interim_app.tables.headings import NAMES

_NEWS = "news"


def sending_sheets(season: Season) -> list[Layout]:
    """For each side, a row for each interview or match, and one for anybody who has none."""
    if season.matching is not None:
        pairs, some, none = pairs_frame(season.matching), "matched", "not matched"
    else:
        pairs = season.bookings.rename({START: "start", END: "end"})
        some, none = "interview", "no interview in this wave"
        if pairs["start"].is_null().all():
            pairs = pairs.select(NAMES)

    sheets = []
    for side, other in NAMES, NAMES[::-1]:
        people = season.people.filter(side=side).select(pl.col(NAME).alias(side), EMAIL, WITHDRAWN)
        has_some = pl.when(pl.col(other).is_not_null()).then(pl.lit(some))
        news = has_some.when(WITHDRAWN).then(pl.lit(WITHDRAWN)).otherwise(pl.lit(none))
        rows = people.join(pairs, on=side, how="left").with_columns(news.alias(_NEWS))
        rows = rows.select(side, other, _NEWS, *pairs.columns[2:], EMAIL)
        # By name, since the order of the advice would give the forecast away.
        rows = by_name(rows, side, other)
        sheet = sheet_of(f"{side}s", rows)
        for column in rows.columns:
            look = GROUP_NAME if column == side else GROUP_START
            sheet.mark(column, rows[side].is_first_distinct(), look)
        sheets.append(sheet)
    return sheets
