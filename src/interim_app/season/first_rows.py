"""What a first workbook takes from the lists, beyond the pairs that both sides listed."""

import polars as pl

from interim.market.priors import RULED_OUT
from interim_app.notes import warn
from interim_app.store.people import (
    EMAIL,
    LIST_SENT,
    NAME,
    NO_PEOPLE,
    SIDE,
)
from interim_app.tables.formats.limits import MAX_ROWS
from interim_app.tables.headings import NAME_COLUMNS, RANKS, STATUS
from interim_app.tables.market import StatedMarket
from interim_app.tables.stated import StatedPairs


def first_people(market: StatedMarket) -> pl.DataFrame:
    """Those of whom a form tells an address, or when they answered."""
    rows = []
    for side in NAME_COLUMNS:
        emails, timestamps = market.emails[side], market.timestamps[side]
        for name in emails | timestamps:
            details = {EMAIL: emails.get(name), LIST_SENT: timestamps.get(name)}
            rows.append({NAME: name, SIDE: side, **details})
    return pl.DataFrame(rows, NO_PEOPLE.schema).with_columns(pl.col(pl.Boolean).fill_null(False))


def with_one_sided(rows: pl.DataFrame, pairs: StatedPairs) -> pl.DataFrame:
    """A choice that is not returned keeps its rank, for the day that the other side lists it."""
    if pairs.one_sided is None or RANKS[0] not in rows.columns:
        return rows
    one_sided = pairs.one_sided()
    if one_sided.height > MAX_ROWS - 1 - rows.height:
        problem = f"{one_sided.height:,} choices that are not returned do not fit in a workbook"
        warn(f"{pairs.label}: {problem}. When you revise lists, give both sides' together.")
        return rows
    ranks = pl.col(RANKS).cast(pl.Float64).fill_null(RULED_OUT)
    one_sided = one_sided.select(*NAME_COLUMNS, ranks)
    rows = rows.update(one_sided, on=NAME_COLUMNS)  # someone with no pair has a row already
    added = one_sided.join(rows, on=NAME_COLUMNS, how="anti", maintain_order="left")
    return pl.concat([rows, added.with_columns(pl.lit("").alias(STATUS))], how="diagonal")
