"""The season's workbook: every table of a season in one file, which `next` reads back."""

import os
import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import openpyxl

from interim.errors import InputError, InputWarning
from interim_app.season.progress import Progress
from interim_app.season.workbook import other_sheets, pairs_sheet
from interim_app.season.workbook.layout import Layout
from interim_app.season.workbook.status_sheet import Plan, status_sheet
from interim_app.season.workbook.untouched import is_untouched, record_contents
from interim_app.tables.formats.workbook import MAX_ROWS, save_as_ours
from interim_app.tables.formats.writing import require_not_input, write_file
from interim_app.tables.headings import SEATS
from interim_app.tables.pairs import read_table
from interim_app.tables.seats import Seats
from interim_app.tables.sheet import listing, say
from interim_app.tables.table import StatedPairs

__all__ = ["Plan", "require_new", "write_first_workbook", "write_workbook"]

_OUR_TITLES = ("pairs", "applicants", "positions", "matching", "seats", "limits", "status")


def require_new(path: Path, inputs: Iterable[object] = ()) -> None:
    """A workbook may replace only one of ours in which nothing has been typed."""
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the workbook's name must end in .xlsx")
    require_not_input(path, (Path(item) for item in inputs if isinstance(item, str | os.PathLike)))
    if path.exists() and not is_untouched(path):
        raise InputError(
            f"{path}: exists, and may hold results that were typed in. "
            "Pick a new name, or delete it."
        )


def write_first_workbook(path: Path, pairs: StatedPairs, seats: Seats) -> None:
    """A season in which nothing has been planned yet."""
    frame = pairs.to_frame(seats).drop(SEATS, strict=False)
    room = {"position": seats.positions, SEATS: seats.counts}
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # given once already
        table = replace(read_table(frame, room, ranks=pairs.ranks), seats_cells=seats.cells)
    write_workbook(path, Progress.of(table), None)


def write_workbook(path: Path, progress: Progress, plan: Plan | None) -> None:
    table, result = progress.table, plan.result if plan else None
    if table.cells.height >= MAX_ROWS:
        raise InputError(f"{table.cells.height:,} pairs do not fit in a workbook. Keep to CSV.")
    rows = pairs_sheet.season_rows(progress, result)
    sheets = [pairs_sheet.pairs_sheet(rows, ranked=table.ranked)]
    if result is not None:
        sheets += other_sheets.side_sheets(rows)
        if result.matching is not None:
            sheets.append(Layout.of("matching", result.to_frame()))
    sheets.append(other_sheets.seats_sheet(table))
    sheets.append(other_sheets.limits_sheet(table, plan.limits.cells if plan else None))
    sheets.append(status_sheet(path, progress, plan))
    book = openpyxl.Workbook(write_only=True)
    record_contents(book, sheets)
    for sheet in sheets:
        sheet.add_to(book)
    write_file(path, save_as_ours(book))

    is_final = result is not None and result.matching is not None
    say(f"{path}: written" + ("" if is_final else ". Its status sheet says what to do next."))
    if table.workbook and table.workbook.ours:
        if added := [page.title for page in table.workbook.sheets if page.title not in _OUR_TITLES]:
            say(f"{table.workbook.label}: your own sheets stay behind there: {listing(added)}")
