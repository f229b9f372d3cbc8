"""What the sheets share: rules for what may be typed, and how names are written and sorted."""

from typing import Any

import polars as pl

from interim_app.store.people import ALSO_SPELT, LIST_SENT, NAME, PEOPLE
from interim_app.tables.cells import FORMULA_START, NO
from interim_app.tables.formats.workbook import Layout
from interim_app.tables.headings import NAME_COLUMNS

_ALWAYS_TEXT = (*NAME_COLUMNS, NAME, ALSO_SPELT, LIST_SENT)

# A formula about the cell `{0}`, and the message if it fails.
SCORE = f'OR(ISNUMBER({{0}}),{{0}}="{NO}")', f"Type a number, or {NO} to rule the pair out."
RANK = (
    f'IF(ISNUMBER({{0}}),{{0}}>0,{{0}}="{NO}")',
    f"Type a rank, where 1 is best and 2.5 is between 2 and 3, or {NO} to rule the pair out.",
)
COUNT = "IF(ISNUMBER({0}),AND({0}>=0,{0}=INT({0})),FALSE)", "Type a whole number, 0 or more."


def sheet_of(title: str, frame: pl.DataFrame, **looks: Any) -> Layout:
    """Names stay text. Other text that spells a number or a date becomes one."""
    names = [column for column in frame.columns if column in _ALWAYS_TEXT]
    # Reading takes one apostrophe off a name that would otherwise start a formula.
    frame = frame.with_columns(
        pl.col(column).cast(pl.String).str.replace(f"^('+{FORMULA_START})", "'$1")
        for column in names
        if column in NAME_COLUMNS or title == PEOPLE
    )
    as_typed = [column for column in frame.columns if column not in names]
    return Layout(title, frame, as_typed=as_typed, **looks)


def by_name(frame: pl.DataFrame, *columns: str) -> pl.DataFrame:
    """In the order in which people look names up: ann before Bob, and A9 before A10."""
    keys = []
    for column in columns:
        padded = pl.col(column).str.replace_all("[0-9]+", "0" * 12 + "$0")
        keys += [padded.str.replace_all("0*([0-9]{12,})", "$1").str.to_lowercase(), pl.col(column)]
    return frame.sort(keys, maintain_order=True)
