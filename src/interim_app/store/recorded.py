"""The settings that a season's workbook records, as text, whichever release wrote it."""

import re

from interim_app.store.season_book import STATUS_SHEET, settings_cells, sheet_called
from interim_app.tables.formats.sources import Book

RANKS_SETTING, YES, NO = "ranks", "yes", "no"
COMMAND = "interim next "
_LASTING, _PLANNED, _REMEMBERED = "Use in every wave: ", "Planned with: ", "Remembered: "


def recorded_cells(book: Book | None) -> dict[str, str]:
    return settings_cells(book) or _flags_on_status_sheet(book)


def records_ranks(book: Book) -> bool:
    return recorded_cells(book).get(RANKS_SETTING, "").strip().lower() == YES


def _flags_on_status_sheet(book: Book | None) -> dict[str, str]:
    """Until 0.3, that was where they stood."""
    page, lines = sheet_called(book, STATUS_SHEET), []
    for line, *_ in filter(None, page.head if page else []):
        lines.append(line)
        if line.startswith(COMMAND):  # names follow, which might look like anything
            break
    flags = _flags(lines, _LASTING, _PLANNED, _REMEMBERED)
    if not _flags(lines, _PLANNED):  # the command that it suggests is all there is to go by
        suggested = _flags(lines, COMMAND)
        of_a_wave = suggested.keys() & {"slots", "min_interviews", "optimism"}
        flags |= {name: suggested[name] for name in of_a_wave}
    return flags


def _flags(lines: list[str], *openings: str) -> dict[str, str]:
    text = "\n".join(line for line in lines if line.startswith(openings))
    flags = re.findall(r"(?<= )--([\w-]+)(?: (\w[\w.+-]*))?", text)
    return {name.replace("-", "_"): value or YES for name, value in flags}
