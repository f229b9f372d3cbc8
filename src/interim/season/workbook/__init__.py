"""The season's workbook: every table of a season in one file, which `next` reads back."""

import os
import re
import shlex
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

import openpyxl

from interim.errors import InputError, InputWarning
from interim.market.priors import Offsets
from interim.season.limits import Limits
from interim.season.outcome import NextRound
from interim.season.progress import Progress
from interim.season.workbook import other_sheets, pairs_sheet
from interim.season.workbook.untouched import is_untouched, record_contents
from interim.tables.headings import SEATS
from interim.tables.pairs import read_table
from interim.tables.seats import Seats
from interim.tables.table import StatedPairs
from interim.tables.workbook import MAX_ROWS, save_as_ours
from interim.tables.writing import require_writable, write_file


def require_new(path: Path, inputs: Iterable[object] = ()) -> None:
    """A workbook may replace only one of ours in which nothing has been typed."""
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the workbook's name must end in .xlsx")
    require_writable(path, (Path(item) for item in inputs if isinstance(item, str | os.PathLike)))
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
        table = replace(read_table(frame, room), seats_cells=seats.cells)
    command = next_command(path, {}, last=False)
    write_workbook(path, Progress.of(table), None, None, None, command)


def write_workbook(
    path: Path,
    progress: Progress,
    limits: Limits | None,
    result: NextRound | None,
    forecast: Offsets | None,
    command: str,
) -> None:
    """`forecast` is the pairs that match if all goes as expected. `command` is to be run next."""
    table = progress.table
    if table.cells.height >= MAX_ROWS:
        raise InputError(f"{table.cells.height:,} pairs do not fit in a workbook. Keep to CSV.")
    rows = pairs_sheet.season_rows(progress, result)
    sheets = [pairs_sheet.pairs_sheet(rows, ranked=table.ranked)]
    if result is not None:
        sheets += other_sheets.side_sheets(rows)
        if result.matching is not None:
            sheets.append(other_sheets.matching_sheet(result))
    sheets += [other_sheets.seats_sheet(table), other_sheets.limits_sheet(table, limits)]
    sheets.append(other_sheets.status_sheet(progress, limits, result, forecast, command))
    book = openpyxl.Workbook(write_only=True)
    record_contents(book, sheets)
    for sheet in sheets:
        sheet.add_to(book)
    write_file(path, save_as_ours(book))


def next_command(path: Path, settings: Mapping[str, object], *, last: bool) -> str:
    """The command that continues from this workbook, with the settings that should not change."""
    words = ["interim", "next", path.name]
    for name, value in settings.items():
        words += [f"--{name.replace('_', '-')}", *([] if value is True else [str(value)])]
    numbered = re.fullmatch(r"(wave\D?)(\d+)", path.stem, re.IGNORECASE)
    following = f"{numbered[1]}{int(numbered[2]) + 1}" if numbered else "NEW"
    words += ["--finish"] if last else []
    return shlex.join([*words, "--workbook", f"{'final' if last else following}.xlsx"])
