"""Count the changes to each interview's time, since a calendar obeys only a higher number.

The column `time_sent` has the time as it was last counted, so a time that she types counts too.
"""

import polars as pl

from interim_app.store.statuses import END, SEQUENCE, START, TIME_SENT
from interim_app.tables.headings import NAME_COLUMNS

_UNTIL, _NO_LONGER = " to ", "no longer "


def with_changes_counted(pairs: pl.DataFrame) -> pl.DataFrame:
    if TIME_SENT not in pairs.columns:
        return pairs
    sent = pl.col(TIME_SENT)
    taken_back = _NO_LONGER + sent.str.strip_prefix(_NO_LONGER)
    present = pl.concat_str(START, END, separator=_UNTIL).fill_null(taken_back)
    count = pl.when(present != sent).then(pl.col(SEQUENCE).fill_null(0) + 1).otherwise(SEQUENCE)
    return pairs.with_columns(count.alias(SEQUENCE), present.alias(TIME_SENT))


def former_times(pairs: pl.DataFrame) -> pl.DataFrame:
    """The start and end that these pairs had, where they have none now."""
    pairs = pairs.filter(pl.col(TIME_SENT).str.starts_with(_NO_LONGER))
    parts = pl.col(TIME_SENT).str.strip_prefix(_NO_LONGER).str.splitn(_UNTIL, 2)
    return pairs.select(*NAME_COLUMNS, parts.struct.rename_fields(["start", "end"])).unnest(
        TIME_SENT
    )
