"""Know a season's workbook by its cells, and notice what was done to its sheets."""

import hashlib
from collections.abc import Collection
from dataclasses import replace

import polars as pl

from interim.errors import suggestion
from interim_app.notes import refusal, warn
from interim_app.store.statuses import ADVICE, BOOKED_AS, WAVE
from interim_app.tables.formats.pages import Page, as_text
from interim_app.tables.formats.sources import Book
from interim_app.tables.headings import NAME_COLUMNS, SEATS, STATUS, TIE_ORDER, key
from interim_app.tables.sheet import listing, quoted

PAIRS, STATUS_SHEET, SETTINGS, MATCHING = "pairs", "status", "settings", "matching"
PEOPLE, LIMITS_SHEET, TIMES, AWAY = "people", "limits", "times", "away"
SETTING, VALUE = "setting", "value"  # the settings sheet's columns
SHEETS, CHECKSUM_OF = "sheets", "checksum of "  # its rows about the workbook itself
APART = "/"

# Without one of these, what a sheet says would be lost in silence.
_COLUMNS = {
    PAIRS: (STATUS,),
    SETTINGS: (SETTING, VALUE),
    MATCHING: NAME_COLUMNS,
    PEOPLE: ("name", "side", "withdrawn"),
    SEATS: (NAME_COLUMNS[1], SEATS),
    LIMITS_SHEET: (*NAME_COLUMNS, "slots", "budget"),
    TIMES: (NAME_COLUMNS[1], "start"),
    AWAY: (NAME_COLUMNS[0], "start"),
}


def as_season_book(book: Book, given: Collection[str] = ()) -> Book:
    """If it is a season's workbook, with its hidden sheets too. Any other book is left as it is.

    It is refused if a sheet of ours is gone, unless that table is `given` as a file.
    """
    everything = replace(book, sheets=book.sheets + book.hidden, hidden=[], ours=True)
    is_marked = book.ours or any(sheet_called(everything, t) for t in (STATUS_SHEET, SETTINGS))
    if not is_marked or (pairs := _pairs_sheet(everything, book.ours)) is None:
        return book
    if book.found is book.sheets:  # no sheet was picked
        everything.found = [pairs]
    _require_columns(pairs, PAIRS)
    for title in _sheets_written(everything, pairs):
        if title not in given:
            page = require_sheet(everything, title)
            if page.cells().is_empty():
                everything.sheets = [each for each in everything.sheets if each is not page]
    return everything


def sheet_called(book: Book | None, title: str) -> Page | None:
    return next((page for page in book.sheets if key(page.title) == title), None) if book else None


def require_sheet(book: Book, title: str) -> Page:
    """An empty sheet of that name is how she says that she meant to drop it."""
    if page := sheet_called(book, title):
        _require_columns(page, title)
        return page
    others = (page for page in book.sheets if key(page.title) not in _COLUMNS)
    alike = [page.title for page in others if title in _COLUMNS and not _lacking(page, title)]
    guess = f" Is it now called {quoted(alike[0])}?" if len(alike) == 1 else ""
    raise refusal(
        "missing-sheet",
        book.label,
        f"the season's sheet {quoted(title)} is missing.{guess} Give it its name back, or take an "
        "earlier workbook. If you meant to drop all that it held, add an empty sheet of that name.",
    )


def settings_cells(book: Book | None) -> dict[str, str] | None:
    """The settings sheet's values, if there is one of ours. Rows of one name are joined."""
    page = sheet_called(book, SETTINGS) if book and book.ours else None
    if page is None or _lacking(page, SETTINGS):
        return None
    cells: dict[str, str] = {}
    for name, value in _columns(page, [SETTING, VALUE]).iter_rows():
        if name := name.strip().lower():
            cells[name] = cells.get(name, "") + value
    return cells


def checksum(cells: pl.DataFrame) -> str:
    """It survives sorting, and saving in another program."""
    # A time may be shown with or without its seconds, and a name with an apostrophe in front.
    plain = [as_text(column).str.replace_all(r"([ :T]00)+$|[\W_]", "") for column in cells]
    rows = pl.select(pl.concat_str(plain)).to_series()
    content = rows.filter(rows != "").sort().str.join("\n").item()
    return hashlib.sha256(content.encode()).hexdigest()[:12]


def warn_of_unread_edits(book: Book, settings: Collection[str]) -> None:
    """Some sheets are only for her to read. Columns that she adds to them are her own."""
    for name, recorded in (settings_cells(book) or {}).items():
        if name not in (*settings, SHEETS) and not name.startswith(CHECKSUM_OF):
            problem = f"{quoted(name)} is no setting, so has no effect.{suggestion(name, settings)}"
            warn(problem, kind="unread-edit", where=f"{book.label}, sheet {quoted(SETTINGS)}")
        page = sheet_called(book, name.removeprefix(CHECKSUM_OF))
        if not name.startswith(CHECKSUM_OF) or page is None:
            continue
        written, *headings = recorded.split(APART)
        found = _columns(page, headings) if headings else page.cells().select("text")
        if checksum(found) != written:
            warn(
                "this sheet was edited, but it is never read, so that has no effect. Did you mean "
                f"to make the change on the sheet {PAIRS}, {PEOPLE} or {SETTINGS}?",
                kind="unread-edit",
                where=page.label,
            )


def _pairs_sheet(book: Book, is_ours: bool) -> Page | None:
    """Even if it was renamed."""
    titled = sheet_called(book, PAIRS)
    if titled and is_ours:
        return titled if _header(titled, set(NAME_COLUMNS)) >= 0 else None
    ours = {*NAME_COLUMNS, ADVICE, key(TIE_ORDER)}
    return next((p for p in ([titled] if titled else book.sheets) if _header(p, ours) >= 0), None)


def _sheets_written(book: Book, pairs: Page) -> list[str]:
    """Those that are read. Earlier releases kept no list, but each had columns of its own."""
    if recorded := (settings_cells(book) or {}).get(SHEETS):
        return [title for title in recorded.split(APART) if title != MATCHING]
    titles = [SEATS, LIMITS_SHEET]
    if _header(pairs, {key(WAVE)}) >= 0:
        titles += [PEOPLE, TIMES, AWAY]
    has_settings = _header(pairs, {key(BOOKED_AS)}) >= 0
    return [*titles, SETTINGS if has_settings else STATUS_SHEET]


def _require_columns(page: Page, title: str) -> None:
    if page.cells().height and (lacking := _lacking(page, title)):
        problem = f"the column {listing(lacking)} is missing. Was it renamed? Put its heading back."
        raise refusal("missing-column", page.label, problem)


def _lacking(page: Page, title: str) -> list[str]:
    rows = [set(map(key, row)) for row in page.head] or [set()]
    return min(([n for n in _COLUMNS.get(title, ()) if key(n) not in row] for row in rows), key=len)


def _header(page: Page, keys: set[str]) -> int:
    """The place of the first row that has all these headings, or -1."""
    return next((place for place, row in enumerate(page.head) if keys <= set(map(key, row))), -1)


def _columns(page: Page, headings: list[str]) -> pl.DataFrame:
    if (place := _header(page, set(map(key, headings)))) < 0:
        return page.cells().select("text")
    sheet = page.under(place)
    keys = list(map(key, sheet.header))
    return pl.DataFrame({name: as_text(sheet.cells[:, keys.index(key(name))]) for name in headings})
