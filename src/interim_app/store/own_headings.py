"""A table from 0.2 or before may have a column or sheet of the user's where ours now stand."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import polars as pl

from interim.errors import InputError
from interim_app.store.statuses import BOTH, END, LEFT_OFF_BY, REVISED_BY, START, WAVE, words_in
from interim_app.store.table import Table
from interim_app.tables.headings import NAMES
from interim_app.tables.sheet import Sheet, say, warn


def with_own_columns_renamed(sheet: Sheet) -> Sheet:
    """Every table that we write now has its waves. In any other, these columns may be hers."""
    cells = sheet.whole
    if _has_waves(cells):
        return sheet
    own = [name for name in (WAVE, START, END) if name in cells.columns]
    for name in REVISED_BY, LEFT_OFF_BY:
        if not words_in(cells, name).is_in(["", *NAMES, BOTH]).all():
            own.append(name)
    for name in own:
        renamed = own_heading(name, cells.columns)
        say(f"{sheet.label}: the column {name} is taken as your own, and kept as '{renamed}'")
        cells = cells.rename({name: renamed})
    return replace(sheet, whole=cells)


def own_heading(name: str, taken: list[str]) -> str:
    heading = f"own {name}"
    while heading in taken:
        heading += "_"
    return heading


@contextmanager
def unless_own_sheet(table: Table) -> Iterator[None]:
    """In an older workbook, a sheet that cannot be read as its title suggests is the user's own."""
    try:
        yield
    except InputError as error:
        if WAVE in table.cells.columns:
            raise
        fault = str(error).splitlines()[0]
        warn(f"{fault} So that sheet is taken as your own, and is not used.")


def _has_waves(cells: pl.DataFrame) -> bool:
    """One typo among them does not make the column hers."""
    if WAVE not in cells.columns:
        return False
    words = words_in(cells, WAVE)
    return (words == "").all() or words.str.contains("^[0-9]+$").any()
