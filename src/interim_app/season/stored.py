"""A season's phase, settings and final matching, as its workbook holds them."""

from dataclasses import replace

from interim.errors import InputError, require_choice
from interim_app.notes import refusal, warn
from interim_app.season.pair_rows import MATCHED
from interim_app.season.settings import Settings
from interim_app.store.matchings import named_pairs_in
from interim_app.store.season_book import (
    MATCHING,
    SETTINGS,
    require_sheet,
    sheet_called,
)
from interim_app.store.statuses import (
    ADVICE,
    BOOKED_AS,
    words_in,
)
from interim_app.store.table import NamedPair, Table
from interim_app.tables.mapping import Mapping, from_json

PLANNING, UNDER_WAY, FINAL = PHASES = ("planning", "under way", "final")
PHASE, MAPPINGS = "phase", "mappings"  # on the settings sheet


def sheet_label(table: Table, title: str) -> str:
    page = sheet_called(table.workbook, title)
    return page.label if page else table.label


def stored_settings(table: Table, cells: dict[str, str]) -> tuple[Settings, dict[str, Mapping]]:
    try:
        return Settings.of(cells), from_json(cells[MAPPINGS]) if cells.get(MAPPINGS) else {}
    except InputError as error:
        raise refusal("bad-setting", sheet_label(table, SETTINGS), str(error)) from None


def stored_matching(table: Table, cells: dict[str, str]) -> list[NamedPair] | None:
    book, phase = table.workbook, cells.get(PHASE, "").strip().lower()
    if book is None or not book.ours:
        return None
    if not phase:  # as in an earlier release
        has_matched = (words_in(table.cells, ADVICE) == MATCHED).any()
        phase = FINAL if has_matched or sheet_called(book, MATCHING) else UNDER_WAY
    require_choice(f"{PHASE} on the {SETTINGS} sheet,", phase, PHASES)
    if phase == PLANNING and (words_in(table.cells, BOOKED_AS) != "").any():
        problem = f"interviews were booked, so the phase stays {UNDER_WAY}. Start a new season?"
        warn(problem, kind="unread-edit", where=sheet_label(table, SETTINGS))
    if phase != FINAL or not (page := require_sheet(book, MATCHING)).cells().height:
        return None
    return [pair for pair in named_pairs_in(replace(book, found=[page]), MATCHING)[1] if all(pair)]
