"""The season's workbook: every table of a season in one file, which `next` reads back."""

import os
from collections.abc import Iterable
from pathlib import Path

from interim.errors import InputError
from interim_app.season.settings import STATUS_SHEET
from interim_app.season.state import AWAY, MATCHING, TIMES, Season
from interim_app.season.workbook import other_sheets
from interim_app.season.workbook.cells import sheet_of
from interim_app.season.workbook.pairs_sheet import pairs_sheet
from interim_app.season.workbook.sending_sheets import sending_sheets
from interim_app.season.workbook.status_sheet import status_sheet
from interim_app.season.workbook.untouched import is_untouched, marked_untouched
from interim_app.store.people import PEOPLE
from interim_app.store.result import pairs_frame
from interim_app.tables.formats.workbook import sheets_bytes
from interim_app.tables.formats.writing import require_not_input, write_file
from interim_app.tables.sheet import listing, say

__all__ = ["require_new", "season_bytes", "write_season"]

_OUR_TITLES = ("pairs", "applicants", "positions", MATCHING, "seats", "limits", STATUS_SHEET)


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


def write_season(season: Season, path: Path, *, replaceable: bool = False) -> None:
    """Only a workbook that could be made again from its inputs is `replaceable`.

    It may replace another such, in which nothing has been typed. Any other needs a new name.
    """
    if path.exists() and not replaceable:
        raise InputError(f"{path}: exists. Pick a new name.")
    require_new(path)
    content = season_bytes(season, path)
    write_file(path, marked_untouched(content) if replaceable else content)
    advice = "" if season.is_final else ". Its status sheet says what to do next."
    say(f"{path}: written{advice}")
    _name_what_stays_behind(season)


def season_bytes(season: Season, path: Path) -> bytes:
    """`path` is only for the command on the status sheet."""
    sheets = [pairs_sheet(season), status_sheet(path, season)]
    if season.matching is not None:
        sheets.append(sheet_of(MATCHING, pairs_frame(season.matching)))
    if season.wave or season.is_final or season.result:
        sheets += sending_sheets(season)
    sheets += [
        other_sheets.people_sheet(season),
        other_sheets.seats_sheet(season),
        other_sheets.limits_sheet(season),
        *other_sheets.time_sheets(season),
    ]
    return sheets_bytes(sheets, opening_on=STATUS_SHEET)


def _name_what_stays_behind(season: Season) -> None:
    book = season.table.workbook
    if book is None or not book.ours:
        return
    was_read = {PEOPLE: season.people_cells.height, TIMES: season.times, AWAY: season.away}
    ours = [*_OUR_TITLES, *(title for title, read in was_read.items() if read)]
    if added := [page.title for page in book.sheets if page.title not in ours]:
        say(f"{book.label}: your own sheets stay behind there: {listing(added)}")
