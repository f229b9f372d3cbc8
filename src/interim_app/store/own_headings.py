"""A table from an earlier release may have a column or sheet of the user's where ours now stand."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import polars as pl

from interim.errors import InputError
from interim_app.notes import Notes
from interim_app.store.statuses import (
    BOOKED_AS,
    BOOKING_COLUMNS,
    BOTH,
    END,
    LEFT_OFF_BY,
    NEEDED,
    REVISED_BY,
    SPARE,
    START,
    WAVE,
    words_in,
)
from interim_app.store.table import Table
from interim_app.tables.headings import NAME_COLUMNS
from interim_app.tables.sheet import Sheet


def with_own_columns_renamed(sheet: Sheet) -> Sheet:
    """Every table that we write now has its waves. In any other, these columns may be hers."""
    cells, own = sheet.whole, []
    if BOOKED_AS not in cells or not words_in(cells, BOOKED_AS).is_in(["", NEEDED, SPARE]).any():
        own += [name for name in BOOKING_COLUMNS if name not in (WAVE, START, END)]
    if not _has_waves(cells):
        own += [WAVE, START, END]
        for name in REVISED_BY, LEFT_OFF_BY:
            if name in cells and not words_in(cells, name).is_in(["", *NAME_COLUMNS, BOTH]).all():
                own.append(name)
    own = [name for name in own if name in cells]
    for name in own:
        renamed = own_heading(name, cells.columns)
        sheet.notes.say(
            "own-column",
            sheet.label,
            f"the column {name} is taken as your own, and kept as '{renamed}'",
        )
        cells = cells.rename({name: renamed})
    return replace(sheet, whole=cells)


def own_heading(name: str, taken: list[str]) -> str:
    heading = f"own {name}"
    while heading in taken:
        heading += "_"
    return heading


@contextmanager
def unless_own_sheet(table: Table, notes: Notes | None = None) -> Iterator[None]:
    """In an older workbook, a sheet that cannot be read as its title suggests is the user's own."""
    try:
        yield
    except InputError as error:
        if WAVE in table.cells.columns:
            raise
        fault = str(error).splitlines()[0]
        text = f"{fault} So that sheet is taken as your own, and is not used."
        (notes or Notes(aloud=True)).warn("own-sheet", "", text)


def _has_waves(cells: pl.DataFrame) -> bool:
    """One typo among them does not make the column hers."""
    if WAVE not in cells.columns:
        return False
    words = words_in(cells, WAVE)
    return (words == "").all() or words.str.contains("^[0-9]+$").any()
