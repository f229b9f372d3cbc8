"""The season's workbook: every table of a season in one file, which `next` reads back."""

import hashlib
import os
import time
from collections.abc import Iterable
from pathlib import Path

from interim.errors import InputError
from interim.files import write_atomically
from interim_app.notes import explain_failure, refusal, say
from interim_app.season.state import Season
from interim_app.season.stored_rules import rule_sheets
from interim_app.season.workbook import other_sheets
from interim_app.season.workbook.cells import sheet_of
from interim_app.season.workbook.pairs_sheet import pairs_sheet
from interim_app.season.workbook.sending_sheets import sending_sheets
from interim_app.season.workbook.settings_sheet import settings_sheet
from interim_app.season.workbook.status_sheet import status_sheet
from interim_app.season.workbook.untouched import is_untouched, marked_untouched
from interim_app.store.people import PEOPLE
from interim_app.store.result import pairs_frame
from interim_app.store.season_book import AWAY, MATCHING, SETTINGS, STATUS_SHEET, TIMES
from interim_app.tables.formats.sources import read_bytes
from interim_app.tables.formats.workbook import sheets_bytes
from interim_app.tables.formats.writing import require_not_input
from interim_app.tables.sheet import listing

__all__ = ["require_new", "season_bytes", "write_season"]

_OUR_TITLES = ("pairs", "applicants", "positions", MATCHING, "seats", "limits", STATUS_SHEET)
_CLAIM_SECONDS = 60


def require_new(path: Path, inputs: Iterable[object] = ()) -> bytes:
    """A workbook may replace only one of ours in which nothing has been typed.

    Returns the content of that one, or no bytes if there is none.
    """
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the workbook's name must end in .xlsx")
    require_not_input(path, (Path(item) for item in inputs if isinstance(item, str | os.PathLike)))
    content = read_bytes(path) if path.is_file() else b""
    if path.exists() and not is_untouched(path):
        raise InputError(
            f"{path}: exists, and may hold results that were typed in. "
            "Pick a new name, or delete it."
        )
    return content


def write_season(
    season: Season, path: Path, *, replaceable: bool = False, replacing: bytes | None = None
) -> None:
    """Only a workbook that could be made again from its inputs is `replaceable`.

    It may replace another such. If `require_new` was asked earlier, `replacing` is its answer.
    """
    if replacing is None:
        if path.exists() and not replaceable:
            raise _taken(path)
        replacing = require_new(path)
    content = season_bytes(season, path)
    content = marked_untouched(content) if replaceable else content
    try:
        if not replacing:
            write_atomically(path, content, replace=False)
        else:
            _replace(path, replacing, content)
    except FileExistsError:
        raise _taken(path) from None
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {explain_failure(error)}") from None
    advice = "" if season.is_final else ". Its status sheet says what to do next."
    say(f"written{advice}", "written", str(path))
    _name_what_stays_behind(season)


def _replace(path: Path, old: bytes, new: bytes) -> None:
    """Only one command can create the claim, so nobody writes between its check and its write."""
    claim = path.with_name(f".{path.name}.{hashlib.sha256(old).hexdigest()[:16]}.claim")
    if claim.exists() and time.time() - claim.stat().st_mtime > _CLAIM_SECONDS:
        claim.unlink(missing_ok=True)  # its command was killed
    claim.touch(exist_ok=False)
    try:
        if path.read_bytes() != old:
            raise FileExistsError
        write_atomically(path, new)
    finally:
        claim.unlink(missing_ok=True)
    say("replaced the file that was there", "replaced", str(path))


def _taken(path: Path) -> InputError:
    problem = "exists, or was saved by another program meanwhile. Nothing was written."
    return refusal("workbook-taken", str(path), f"{problem} Pick a new name.")


def season_bytes(season: Season, path: Path) -> bytes:
    """`path` is only for the command on the status sheet."""
    pairs, status = pairs_sheet(season), status_sheet(path, season)
    matching = [] if season.matching is None else [sheet_of(MATCHING, pairs_frame(season.matching))]
    sending = sending_sheets(season) if season.wave or season.is_final or season.result else []
    others = [
        other_sheets.people_sheet(season),
        other_sheets.seats_sheet(season),
        other_sheets.limits_sheet(season),
        *other_sheets.time_sheets(season),
        *(sheet_of(title, cells) for title, cells in rule_sheets(season.rules).items()),
    ]
    settings = settings_sheet(season, read=others, unread=[status, *sending])
    sheets = [pairs, status, *matching, *sending, *others, settings]
    return sheets_bytes(sheets, opening_on=STATUS_SHEET)


def _name_what_stays_behind(season: Season) -> None:
    book = season.table.workbook
    if book is None or not book.ours:
        return
    was_read = {PEOPLE: season.people_cells.height, TIMES: season.times, AWAY: season.away}
    was_read[SETTINGS] = season.has_settings
    ours = [
        *_OUR_TITLES,
        *rule_sheets(season.rules),
        *(title for title, read in was_read.items() if read),
    ]
    if added := [page.title for page in book.sheets if page.title not in ours]:
        say(f"{book.label}: your own sheets stay behind there: {listing(added)}")
